//! Bytes to epochs, for `decode`, for replay, and for other programs.

use std::time::Duration;

use crate::frame::Transcoder;
use crate::frame::{Frame, Framer};
use crate::gnss::{Fix, Tenths};
use crate::model::assembler::{DOUBT_IN_LOG, DOUBT_LIVE};
use crate::model::sky::Sky;
use crate::model::{self, Assembler};
use crate::protocol::report::{Report, Role};
use crate::vendor;

const MAX_HELD: usize = 128;

/// Frames to epochs, with nothing else kept.
#[derive(Debug, Default)]
pub(crate) struct Epochs {
    pub assembler: Assembler,
    pub report: Report,
    /// The first epochs of a stand-in, until it is known whether better ones follow.
    provisional: Vec<model::Epoch>,
    /// Nobody waits for its epochs, so those of a base can be held for longer.
    pub is_log: bool,
    /// The first epochs of a base, until it is known whether the receiver has its own.
    held: Vec<(model::Epoch, Sky)>,
    is_base: bool,
}

impl Epochs {
    /// Calls `emit` with each epoch that the frame makes final: nearly always one or none.
    pub fn take(&mut self, frame: &Frame, mut emit: impl FnMut(&model::Epoch, &Sky)) {
        vendor::read(frame, &mut self.report);
        match &self.assembler.admit(frame, &mut self.report, Duration::ZERO) {
            Some(ended) if !ended.is_record => {}
            Some(ended) if self.doubts_base() => self.held.push((ended.epoch, self.assembler.sky().clone())),
            Some(ended) if ended.is_provisional => self.provisional.push(ended.epoch),
            Some(ended) => self.release(Some(ended.epoch), &mut emit),
            None => {}
        }
        if self.report.role == Role::Position && !self.report.is_stand_in {
            self.provisional.clear();
        }
        self.assembler.add(&self.report, Duration::ZERO);
    }

    fn doubts_base(&self) -> bool {
        let doubt = if self.is_log { DOUBT_IN_LOG } else { DOUBT_LIVE };
        !self.is_base && self.held.len() < MAX_HELD && self.assembler.base_age().is_some_and(|age| age < doubt)
    }

    pub fn finish(&mut self, mut emit: impl FnMut(&model::Epoch, &Sky)) {
        let last = self.assembler.finish().filter(|ended| ended.is_record);
        self.release(last.map(|ended| ended.epoch), &mut emit);
    }

    fn release(&mut self, newest: Option<model::Epoch>, emit: &mut impl FnMut(&model::Epoch, &Sky)) {
        self.is_base = self.assembler.base_age().is_some();
        for (epoch, sky) in std::mem::take(&mut self.held).iter().filter(|_| self.is_base) {
            emit(epoch, sky);
        }
        self.provisional.drain(..).chain(newest).for_each(|epoch| emit(&epoch, self.assembler.sky()));
    }
}

/// Turns a receiver's bytes into one [`Epoch`] for each fix time.
///
/// It reads NMEA, SiRF binary and UBX, mixed with each other and with noise, in pieces of any size. A stream of RTCM3
/// alone is a base's, and gives one for each observation time; those of its first five seconds come together.
///
/// ```
/// let mut decoder = satwatch::Decoder::new();
/// let mut epochs = decoder.push(b"$GPGGA,002153.000,3342.6618,N,11751.3858,W,1,10,1.2,27.0,M,-34.2,M,,0000*5E\r\n");
/// epochs.extend(decoder.finish());
/// assert_eq!(epochs[0].fix, satwatch::Fix::ThreeD);
/// assert_eq!(epochs[0].alt_msl, Some(27.0));
/// ```
#[derive(Debug, Default)]
pub struct Decoder {
    transcoder: Transcoder,
    framer: Framer,
    epochs: Epochs,
}

/// One fix time. Metres, metres a second and degrees; what is unknown is `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Epoch {
    /// UTC, in milliseconds since 1970. `None` until the receiver has sent a date that needs no guess.
    pub unix_millis: Option<i64>,
    /// Whether there is a fix.
    pub fix: Fix,
    /// North is positive. Present exactly when there is a fix.
    pub lat: Option<f64>,
    /// East is positive. Present exactly when there is a fix.
    pub lon: Option<f64>,
    /// The height above mean sea level.
    pub alt_msl: Option<f64>,
    /// The height above the ellipsoid.
    pub alt_hae: Option<f64>,
    /// The speed over ground.
    pub speed: Option<f64>,
    /// The course over ground, from true north.
    pub course: Option<f64>,
    /// The horizontal dilution of precision.
    pub hdop: Option<f64>,
    /// The sky as last reported.
    pub satellites: Vec<Satellite>,
}

/// A satellite in view.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Satellite {
    /// Its RINEX id, such as `G07`; or `?` and its number where the system is unknown.
    pub id: String,
    /// Degrees above the horizon.
    pub elevation: Option<f64>,
    /// Degrees from true north.
    pub azimuth: Option<f64>,
    /// Of its strongest signal, in dB-Hz.
    pub cn0: Option<f64>,
    /// Whether the fix uses it.
    pub used: bool,
}

impl Epoch {
    fn new(epoch: &model::Epoch, sky: &Sky) -> Self {
        let solution = &epoch.solution;
        let satellite = |satellite: &model::sky::Satellite| Satellite {
            id: satellite.id.to_string(),
            elevation: satellite.elevation.map(Tenths::value),
            azimuth: satellite.azimuth.map(Tenths::value),
            cn0: satellite.cn0().map(Tenths::value),
            used: satellite.used,
        };
        Self {
            unix_millis: epoch.utc().filter(|_| !epoch.date_guessed).map(|utc| utc.and_utc().timestamp_millis()),
            fix: epoch.fix,
            lat: solution.position.map(|at| at.lat),
            lon: solution.position.map(|at| at.lon),
            alt_msl: solution.alt_msl,
            alt_hae: solution.alt_hae,
            speed: solution.speed,
            course: solution.course,
            hdop: solution.hdop,
            satellites: sky.satellites().iter().map(satellite).collect(),
        }
    }
}

impl Decoder {
    /// A decoder that has seen nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes more bytes, and returns the epochs that they end. An epoch ends when the next begins.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Epoch> {
        let mut plain = Vec::new();
        self.transcoder.convert(bytes, &mut plain);
        self.framer.push(&plain);
        self.drain()
    }

    /// Ends the stream, and returns the epochs that were still open.
    pub fn finish(mut self) -> Vec<Epoch> {
        self.framer.end();
        let mut ended = self.drain();
        self.epochs.finish(|epoch, sky| ended.push(Epoch::new(epoch, sky)));
        ended
    }

    fn drain(&mut self) -> Vec<Epoch> {
        let mut ended = Vec::new();
        while let Some(frame) = self.framer.pop() {
            self.epochs.take(&frame, |epoch, sky| ended.push(Epoch::new(epoch, sky)));
        }
        ended
    }
}
