//! What the program has inherited of signals.

use std::ffi::c_int;
use std::fs;

/// `nohup` and a script's `&` leave signals ignored, and a handler would undo that.
pub fn is_ignored(signal: c_int) -> bool {
    let status = fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
