//! The config file, and the limits on scripts and macros.

use std::fs;

use crate::rig::{Folder, Ran, dashboard, run, shell};
use crate::support::process::satwatch;

fn macro_of(command: &str, count: usize) -> String {
    format!("[macros]\nmany = [{}]", format!("'{command}',").repeat(count))
}

#[test]
fn the_config_takes_its_words_in_any_letter_case() {
    let folder = Folder::new();
    let settings =
        "units = 'NAUTICAL'\ncoordinates = 'Dms'\ntheme = 'Dark'\n[ports.x]\nreceiver = 'MTK'\nframing = '8n1'";
    dashboard(&["--demo", "--config", &folder.file("config.toml", settings)]).shows(" kn");
}

#[test]
fn a_relative_config_home_is_ignored() {
    let folder = Folder::new();
    for (base, command) in [("relative", "reset cold"), (".config", "reset hot")] {
        fs::create_dir_all(folder.path(&format!("{base}/satwatch"))).unwrap();
        folder.file(&format!("{base}/satwatch/config.toml"), macro_of(command, 1));
    }
    let mut program = satwatch(["encode", "--receiver", "mtk", "many"]);
    program.current_dir(folder.path("")).env("HOME", folder.path("")).env("XDG_CONFIG_HOME", "relative");
    Ran::of(&mut program).ends(0, "$PMTK101*");
}

#[test]
fn a_script_that_expands_beyond_the_limit_is_refused_in_little_memory() {
    let folder = Folder::new();
    let script = folder.file("script", "many\n".repeat(20_000));
    let long_command = format!("rate GSV{}5", " ".repeat(300_000));
    for (config, line) in [(macro_of("rate GSV 5", 2000), 6), (macro_of(&long_command, 1), 4)] {
        let call = r#"ulimit -v 100000; exec "$0" send - --script "$1" --config "$2""#;
        Ran::of(&mut shell(call, &[&script, &folder.file("config.toml", config)]))
            .ends(1, &format!("line {line}: the limit is 10000 commands or 1.0 MB"));
    }
}

#[test]
fn the_longest_script_is_checked_to_its_end() {
    let folder = Folder::new();
    let script = folder.file("script", "rate GSV 5\n".repeat(9999) + "rset cold");
    run(&["send", "-", "--script", &script]).ends(2, "line 10000");
}

#[test]
fn macros_have_a_limit_too() {
    let folder = Folder::new();
    let config = folder.file("config.toml", macro_of("version", 10_001));
    run(&["commands", "--config", &config]).ends(1, "line 2: the limit is 10000 commands");
}
