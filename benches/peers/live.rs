//! A stream through one pseudo-terminal, and the screen through another.

use std::io::Write;
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::event::PollFlags;

use crate::support::process::{command, satwatch};
use crate::support::pty::Pty;
use crate::support::stream;
use crate::support::terminal::Terminal;
use crate::table::{Pair, Target};
use crate::{Table, cpu, median, megabytes};

pub const WARM_UP: u64 = 5;
pub const SECONDS: u64 = 30;
const MEMORY_SHARE: f64 = 0.9;
/// A board's UART hands over what its FIFO holds.
const FIFO: usize = 16;
/// The time that this takes at 38400 baud, ten bits a byte.
const FIFO_FILLS: Duration = Duration::from_nanos(FIFO as u64 * 10 * 1_000_000_000 / 38_400);

/// How the epochs arrive.
#[derive(Clone, Copy)]
enum Feed {
    /// Each in one piece, so many a second.
    Whole(u64),
    /// One a second, through a UART.
    Uart,
}

struct Trial {
    name: &'static str,
    feed: Feed,
    bytes_share: f64,
    cpu_share: f64,
}

const TRIALS: [Trial; 3] = [
    Trial { name: "at 1 Hz", feed: Feed::Whole(1), bytes_share: 0.33, cpu_share: 0.4 },
    Trial { name: "at 10 Hz", feed: Feed::Whole(10), bytes_share: 0.1, cpu_share: 0.25 },
    Trial { name: "on a UART", feed: Feed::Uart, bytes_share: 0.33, cpu_share: 0.33 },
];

struct Watched {
    port: Pty,
    terminal: Terminal,
}

struct Cost {
    kilobytes_per_second: f64,
    cpu_percent: f64,
    peak_megabytes: f64,
}

impl Watched {
    fn start(program: impl FnOnce(&str) -> Command) -> Self {
        let port = Pty::raw();
        let mut watched = Self { terminal: Terminal::start(program(&port.path), 120, 40), port };
        watched.read_until(Instant::now() + Duration::from_millis(500));
        watched
    }

    fn satwatch() -> Self {
        Self::start(|port| satwatch([port]))
    }

    fn read_until(&mut self, end: Instant) {
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            self.terminal.pty.is_ready(PollFlags::IN, left);
            self.terminal.screen();
            // gpsmon probes the receiver.
            self.port.take();
        }
    }

    fn play(&mut self, feed: Feed, seconds: std::ops::Range<u64>) {
        let (step, piece_length) = match feed {
            Feed::Whole(hertz) => (1000 / hertz, usize::MAX),
            Feed::Uart => (1000, FIFO),
        };
        let start = Instant::now();
        for millis in (seconds.start * 1000..seconds.end * 1000).step_by(step as usize) {
            let begins = start + Duration::from_millis(millis - seconds.start * 1000);
            for (piece, number) in stream::epoch(millis).as_bytes().chunks(piece_length).zip(0..) {
                self.read_until(begins + FIFO_FILLS * number);
                self.port.write(piece);
            }
            self.read_until(begins + Duration::from_millis(step));
        }
    }

    fn cost_of(&mut self, work: impl FnOnce(&mut Self)) -> Cost {
        let (start, before, bytes) = (Instant::now(), cpu(&self.terminal.process), self.terminal.received.len());
        work(self);
        let seconds = start.elapsed().as_secs_f64();
        Cost {
            kilobytes_per_second: (self.terminal.received.len() - bytes) as f64 / 1000.0 / seconds,
            cpu_percent: (cpu(&self.terminal.process) - before) * 100.0 / seconds,
            peak_megabytes: megabytes(&self.terminal.process, "VmHWM"),
        }
    }

    fn cost_with(mut self, feed: Feed) -> Cost {
        self.play(feed, 0..WARM_UP);
        let cost = self.cost_of(|watched| watched.play(feed, WARM_UP..WARM_UP + SECONDS));
        let screen = self.terminal.screen();
        assert!(screen.contains(&format!("00:00:{}", WARM_UP + SECONDS - 1)), "it did not keep up:\n{screen}");
        cost
    }

    /// Milliseconds until `text` is on the screen.
    fn time_to(&mut self, text: &str) -> f64 {
        let start = Instant::now();
        while !self.terminal.screen().contains(text) {
            assert!(self.terminal.pty.is_ready(PollFlags::IN, Duration::from_secs(5)), "`{text}` did not show");
            assert!(start.elapsed().as_secs() < 5, "`{text}` did not show");
        }
        start.elapsed().as_secs_f64() * 1000.0
    }
}

pub fn beside_gpsmon(table: &mut Table) {
    for Trial { name, feed, bytes_share, cpu_share } in TRIALS {
        let ours = Watched::satwatch().cost_with(feed);
        let theirs = Watched::start(|port| command("gpsmon", [port])).cost_with(feed);
        let mut compare = |what: &str, unit: &str, figure: fn(&Cost) -> f64, share: f64| {
            let pair = Pair { ours: figure(&ours), theirs: figure(&theirs), peer: "gpsmon", unit };
            table.compare(&format!("{what} {name}"), pair, Target::Share(share));
        };
        compare("Terminal bytes", " kB/s", |cost| cost.kilobytes_per_second, bytes_share);
        compare("CPU", "%", |cost| cost.cpu_percent, cpu_share);
        compare("Peak memory", " MB", |cost| cost.peak_megabytes, MEMORY_SHARE);
    }
}

pub fn silent_port(table: &mut Table) {
    let cost = Watched::satwatch().cost_of(|watched| watched.read_until(Instant::now() + Duration::from_secs(SECONDS)));
    let ours = format!("{:.2}% CPU, {:.0} B/s", cost.cpu_percent, cost.kilobytes_per_second * 1000.0);
    table.row("A silent port", ours, "under 0.1%", cost.cpu_percent < 0.1);
}

pub fn latency(table: &mut Table) {
    let (mut watched, mut epochs, mut keys) = (Watched::satwatch(), Vec::new(), Vec::new());
    watched.play(Feed::Whole(1), 0..WARM_UP);
    for second in WARM_UP..WARM_UP + SECONDS {
        let start = Instant::now();
        watched.port.write(stream::epoch(second * 1000).as_bytes());
        epochs.push(watched.time_to(&format!("00:00:{second:02}Z")));
        for (key, text, until) in [("3", "Messages", 400), ("1", "Signal", 700)] {
            watched.read_until(start + Duration::from_millis(until));
            watched.terminal.keys(key);
            keys.push(watched.time_to(text));
        }
        watched.read_until(start + Duration::from_secs(1));
    }
    for (name, times, limit) in [("Key to screen", keys, 20.0), ("End of epoch to screen at 1 Hz", epochs, 100.0)] {
        let worst = times.iter().copied().fold(0.0, f64::max);
        let ours = format!("{:.1} ms, at worst {worst:.1}", median(times));
        table.row(name, ours, &format!("{limit} ms"), worst <= limit);
    }
}

pub fn endurance(table: &mut Table) {
    let (mut watched, mut memory) = (Watched::satwatch(), Vec::new());
    for hour in 0..7 * 24 {
        watched.port.write(stream::log(hour * 3600..(hour + 1) * 3600).as_bytes());
        watched.time_to(&format!("{:02}:59:59Z", hour % 24));
        watched.terminal.keys(&(1 + hour % 7).to_string()).received.clear();
        memory.push(megabytes(&watched.terminal.process, "VmHWM"));
    }
    let (full, last) = (memory[47], memory[memory.len() - 1]);
    let ours = format!("{full:.2} MB after two days, {last:.2} MB after seven");
    table.row("Peak memory over a week of fixes", ours, "flat, under 12 MB", last < 12.0 && last < full * 1.05);

    // A UART does not wait for its reader, so neither does this.
    let mut watched = Watched::start(|port| satwatch([port, "--baud", "921600"]));
    let log: String = (0..2400).map(|index| stream::epoch(index * 20)).collect();
    let cost = watched.cost_of(|watched| {
        let start = Instant::now();
        for (slice, number) in log.as_bytes().chunks(92_160 / 200).zip(1..) {
            let _ = watched.port.master.write(slice);
            watched.read_until(start + Duration::from_millis(5) * number);
        }
    });
    let screen = watched.terminal.keys("3").shows_while(" good, ", |_| {});
    let read: usize = screen.split(" good, ").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
    let (sent, cpu) = (log.lines().count(), cost.cpu_percent);
    table.row("A full line at 921600 baud", format!("{read} of {sent} frames, {cpu:.1}% CPU"), "all", read == sent);
}
