//! The real program, on pseudo-terminals, files and loopback sockets.

mod check;
mod corrections;
mod dashboard;
mod decode;
mod faults;
mod fleet;
mod limits;
mod logs;
mod peers;
mod ports;
mod process;
mod recording;
mod report;
mod rig;
mod send;
mod serve;
mod settings;
mod sources;
mod ssh;
#[path = "../support/mod.rs"]
mod support;
mod suspend;
mod timeline;
