#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| satwatch::fuzz::command(text));
