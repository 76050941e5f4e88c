//! Epochs, frames and diagnoses as other programs read them.

mod csv;
mod gpx;
pub mod health;
pub mod json;
pub mod prometheus;
pub mod report;
mod satellites;
mod text;

use crate::model::Epoch;
use crate::model::sky::Sky;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Json,
    Csv,
    Gpx,
}

/// Appends records to a buffer, which the caller writes out.
pub struct Writer {
    format: Format,
    track: gpx::Track,
}

impl Writer {
    pub fn begin(format: Format, out: &mut Vec<u8>) -> Self {
        match format {
            Format::Json => {}
            Format::Csv => out.extend(csv::HEADER.as_bytes()),
            Format::Gpx => out.extend(gpx::HEADER.as_bytes()),
        }
        Self { format, track: gpx::Track::default() }
    }

    pub fn epoch(&mut self, epoch: &Epoch, sky: &Sky, out: &mut Vec<u8>) {
        match self.format {
            Format::Json => json::epoch(epoch, sky, out),
            Format::Csv => csv::epoch(epoch, sky, out),
            Format::Gpx => self.track.add(epoch, out),
        }
    }

    /// An epoch is left out, so a track must not be drawn through to the next.
    pub fn skip(&mut self) {
        self.track.interrupt();
    }

    pub fn end(self, out: &mut Vec<u8>) {
        if self.format == Format::Gpx {
            self.track.end(out);
        }
    }
}

pub use csv::{FRAME_HEADER as CSV_FRAME_HEADER, frame as csv_frame};

/// A whole file of epochs that come without a sky.
pub fn document(format: Format, epochs: impl IntoIterator<Item = Epoch>) -> Vec<u8> {
    let (mut out, sky) = (Vec::new(), Sky::default());
    let mut writer = Writer::begin(format, &mut out);
    epochs.into_iter().for_each(|epoch| writer.epoch(&epoch, &sky, &mut out));
    writer.end(&mut out);
    out
}
