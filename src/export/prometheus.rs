//! Prometheus's text format, with the source as a label of every sample.

use std::fmt::Write;

use crate::words::printable;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Gauge,
    Counter,
}

pub struct Page {
    source: String,
    pub text: String,
}

pub fn label(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"")
}

impl Page {
    pub fn of(source: &str) -> Self {
        Self { source: label(source), text: String::new() }
    }

    pub fn begin(&mut self, kind: Kind, name: &str, help: &str) {
        let kind = if kind == Kind::Gauge { "gauge" } else { "counter" };
        let _ = writeln!(self.text, "# HELP satwatch_{name} {help}\n# TYPE satwatch_{name} {kind}");
    }

    /// Each of `labels` has a comma before it.
    pub fn sample(&mut self, name: &str, labels: &str, value: f64) {
        let _ = writeln!(self.text, "satwatch_{name}{{source=\"{}\"{labels}}} {value}", self.source);
    }

    pub fn single(&mut self, kind: Kind, name: &str, help: &str, value: f64) {
        self.begin(kind, name, help);
        self.sample(name, "", value);
    }
}
