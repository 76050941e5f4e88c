//! Frames in, records out.

use super::outlet::{Outlet, PIECE};
use crate::cli::output::{self, OutputError};
use crate::export::{self, Format, Writer};
use crate::frame::{Frame, Framer, Protocol};
use crate::model::Epoch;
use crate::model::decoder::Epochs;
use crate::model::sky::Sky;
use crate::protocol::Family;

/// What one record is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Epoch,
    Frame,
}

/// The text of the records, on its way to the outlet.
struct Document {
    format: Format,
    writer: Writer,
    text: Vec<u8>,
    has_record: bool,
    outlet: Outlet,
}

impl Document {
    fn add_epoch(&mut self, epoch: &Epoch, sky: &Sky) {
        if !self.outlet.admits() {
            return self.writer.skip();
        }
        let before = self.text.len();
        self.writer.epoch(epoch, sky, &mut self.text);
        self.has_record |= self.text.len() > before;
    }

    fn add_frame(&mut self, frame: &Frame) {
        if self.outlet.admits() {
            match self.format {
                Format::Csv => export::csv_frame(frame, &mut self.text),
                Format::Json | Format::Gpx => export::json::frame(frame, &mut self.text),
            }
            self.has_record = true;
        }
    }
}

pub struct Records {
    unit: Unit,
    epochs: Epochs,
    document: Document,
    sound: u64,
    bad: u64,
}

impl Records {
    pub fn new(unit: Unit, format: Format, family: Option<&'static Family>, outlet: Outlet) -> Self {
        let (mut text, mut epochs) = (Vec::new(), Epochs::default());
        let writer = Writer::begin(if unit == Unit::Frame { Format::Json } else { format }, &mut text);
        if unit == Unit::Frame && format == Format::Csv {
            text.extend(export::CSV_FRAME_HEADER.bytes());
        }
        epochs.report.skip_sky = format == Format::Gpx;
        family.into_iter().for_each(|family| epochs.assembler.declare(family));
        let document = Document { format, writer, text, has_record: false, outlet };
        Self { unit, epochs, document, sound: 0, bad: 0 }
    }

    /// Its source is all there already.
    pub fn of_log(mut self) -> Self {
        self.epochs.is_log = true;
        self
    }

    pub fn take(&mut self, frame: &Frame) -> Result<(), OutputError> {
        self.sound += u64::from(frame.valid);
        self.bad += u64::from(!frame.valid && frame.protocol != Protocol::Junk);
        match self.unit {
            Unit::Frame => self.document.add_frame(frame),
            Unit::Epoch => self.epochs.take(frame, |epoch, sky| self.document.add_epoch(epoch, sky)),
        }
        if self.document.text.len() >= PIECE { self.flush() } else { Ok(()) }
    }

    pub fn take_all(&mut self, framer: &mut Framer) -> Result<(), OutputError> {
        while let Some(frame) = framer.pop() {
            self.take(&frame)?;
        }
        Ok(())
    }

    /// Holds a header back until there is a record, so that a wrong file gives only its error.
    pub fn flush(&mut self) -> Result<(), OutputError> {
        let Document { text, outlet, has_record, .. } = &mut self.document;
        if *has_record {
            outlet.send(text)?;
        }
        Ok(())
    }

    pub fn has_found_messages(&self) -> bool {
        self.sound > 0 || self.unit == Unit::Frame && self.bad > 0
    }

    /// Lets out the records that there are, without making a document of them.
    pub fn abandon(mut self) -> Result<(), OutputError> {
        self.flush()?;
        self.document.outlet.finish(Vec::new())
    }

    pub fn finish(mut self) -> Result<(), OutputError> {
        self.epochs.finish(|epoch, sky| self.document.add_epoch(epoch, sky));
        let Document { writer, mut text, has_record, mut outlet, .. } = self.document;
        writer.end(&mut text);
        outlet.finish(text)?;
        if !has_record && self.sound == 0 {
            output::note("no message has come");
        } else if !has_record {
            output::note(format_args!("none of the {} messages holds a fix; --frames shows what they are", self.sound));
        }
        if self.bad > 0 && self.unit == Unit::Epoch {
            output::note(format_args!(
                "{} of {} frames had a bad checksum, and were left out",
                self.bad,
                self.bad + self.sound
            ));
        }
        Ok(())
    }
}
