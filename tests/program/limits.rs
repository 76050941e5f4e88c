//! Input made to exhaust us, with too little memory to keep it in.

use crate::rig::{Folder, Ran, shell, watched_port};
use crate::support::stream::{self, floods};
use crate::support::terminal::Terminal;

const FLOOD: usize = 24_000_000;

#[test]
fn floods_are_decoded_in_less_memory_than_they_fill() {
    let folder = Folder::new();
    for (kind, flood) in floods(FLOOD) {
        let log = folder.file("flood", [&flood, stream::epoch(0).as_bytes()].concat());
        for (verb, proof) in [("decode", r#""lat":47.28"#), ("check", "fix=3")] {
            let ran = Ran::of(&mut shell(r#"ulimit -v 22000; exec "$0" "$1" "$2""#, &[verb, &log]));
            assert!(ran.out.to_lowercase().contains(proof), "{kind}: {ran:?}");
        }
    }
}

#[test]
fn the_dashboard_outlasts_floods_in_flat_memory() {
    // Each thread's allocator reserves address space that it never touches, unless they share one.
    let limited = r#"ulimit -v 50000; MALLOC_ARENA_MAX=1 exec "$0" "$1" --baud 921600"#;
    let (port, mut terminal) = watched_port(|port| Terminal::start(shell(limited, &[port]), 120, 40));
    let mut memory = Vec::new();
    for second in 1..=3 {
        floods(FLOOD / 48).iter().for_each(|(_, flood)| port.write(flood));
        port.write(stream::epoch(second * 1000).as_bytes());
        terminal.shows(&format!("00:00:0{second}Z"));
        memory.push(terminal.process.memory("VmData"));
    }
    assert!(memory[2] < memory[0] + 500, "{memory:?} kB");
}
