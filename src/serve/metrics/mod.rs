//! `--metrics`: `check`'s series and the service's counters, for Prometheus. The position is never among them.
//!
//! It has a thread of its own, which takes the state's lock only to copy figures, and at most ten times a second.

mod http;

use std::io;
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use chrono::Utc;

use crate::disk::names;
use crate::disk::store::Writer;
use crate::export::health::Health;
use crate::export::prometheus::{Kind, Page};
use crate::link::LinkError;
use crate::model::diagnosis::diagnose;
use crate::model::past::Past;
use crate::session::Handle;

const FRESH_FOR: Duration = Duration::from_millis(100);

/// A figure of the past, as a counter that starts with the service and never falls: Prometheus takes any fall for a
/// restart, and all that is left for new. The past itself may take an outage back, or be replaced by the store's.
#[derive(Clone, Copy, Default)]
struct Counter {
    value: f64,
    /// What the past has that is not ours.
    inherited: f64,
}

impl Counter {
    fn follow(&mut self, figure: f64) {
        self.value = self.value.max(figure - self.inherited);
    }

    fn go_on_from(&mut self, figure: f64) {
        self.inherited = figure - self.value;
    }
}

#[derive(Clone, Copy, Default)]
struct Figures {
    counters: [Counter; COUNTED.len()],
    is_store_failing: bool,
    lost_bytes: u64,
}

struct Series {
    name: &'static str,
    help: &'static str,
    figure: fn(&Past) -> f64,
}

const COUNTED: [Series; 3] = [
    Series {
        name: "outages_total",
        help: "Stretches without a fix or without output",
        figure: |past| past.incidents.count as f64,
    },
    Series {
        name: "outage_seconds_total",
        help: "Time without a fix or without output",
        figure: |past| past.incidents.total().as_secs_f64().round(),
    },
    Series { name: "restarts_total", help: "Restarts of the receiver", figure: |past| past.restarts as f64 },
];

impl Figures {
    fn count(&mut self, past: &Past, how: fn(&mut Counter, f64)) {
        self.counters.iter_mut().zip(&COUNTED).for_each(|(counter, series)| how(counter, (series.figure)(past)));
    }

    fn text(&self, source: &str) -> String {
        let mut page = Page::of(source);
        for (counter, series) in self.counters.iter().zip(&COUNTED) {
            page.single(Kind::Counter, series.name, series.help, counter.value);
        }
        page.single(
            Kind::Gauge,
            "store_failing",
            "1 while nothing can be stored",
            u8::from(self.is_store_failing).into(),
        );
        page.single(Kind::Counter, "store_lost_bytes_total", "Bytes that could not be stored", self.lost_bytes as f64);
        page.text
    }
}

/// What the service tells the metrics beyond the state. Its lock is taken after the state's.
#[derive(Clone, Default)]
pub struct Ledger(Arc<Mutex<Figures>>);

impl Ledger {
    fn lock(&self) -> MutexGuard<'_, Figures> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_store(&self, writer: &Writer) {
        let mut figures = self.lock();
        figures.is_store_failing = writer.trouble().is_some();
        figures.lost_bytes = writer.loss().map_or(0, |loss| loss.bytes);
    }

    /// To be called under the same lock as the change itself.
    pub fn note_new_past(&self, old: &Past, new: &Past) {
        let mut figures = self.lock();
        figures.count(old, Counter::follow);
        figures.count(new, Counter::go_on_from);
    }
}

/// A port that listens, and does not answer yet.
pub struct Metrics {
    listener: TcpListener,
    source: String,
}

impl Metrics {
    /// `source` is the label of every series.
    pub fn listen(address: &str, source: String) -> Result<Self, LinkError> {
        let bound = names::addresses(address)
            .and_then(|all| TcpListener::bind(&all[..]))
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
        let listener = bound.map_err(|error| LinkError::CannotListen {
            address: address.into(),
            cause: crate::words::cause(&error),
            remedy: "give --metrics an address of this machine and a free port, as in 127.0.0.1:9101",
        })?;
        Ok(Self { listener, source })
    }

    pub fn start(self, session: Handle, ledger: Ledger) -> io::Result<()> {
        let serve = move || {
            let (mut text, mut made) = (String::new(), None);
            http::serve(&self.listener, http::PATIENCE, &mut || {
                if made.is_none_or(|made| session.now() > made + FRESH_FOR) {
                    (text, made) = (self.page(&session, &ledger), Some(session.now()));
                }
                text.clone()
            })
        };
        std::thread::Builder::new().spawn(serve).map(drop)
    }

    fn page(&self, session: &Handle, ledger: &Ledger) -> String {
        let (state, now) = (session.state(), session.now());
        let model = &state.model;
        let health = Health::of(self.source.clone(), model, diagnose(model, now, Utc::now().date_naive()), now);
        ledger.lock().count(&model.past, Counter::follow);
        drop(state);
        let figures = *ledger.lock();
        health.prometheus() + &figures.text(&self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_never_falls_and_leaves_out_what_was_before_the_service() {
        let mut counter = Counter::default();
        counter.follow(2.0);
        counter.follow(1.0);
        assert_eq!(counter.value, 2.0);
        counter.go_on_from(40.0);
        counter.follow(41.0);
        assert_eq!(counter.value, 3.0);
    }
}
