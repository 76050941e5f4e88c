//! A base's measurements: the multiple signal messages (MSM), and the older 1001 to 1004 and 1009 to 1012.

use super::bits::Bits;
use super::signals;
use crate::frame::Frame;
use crate::gnss::time::{BEIDOU_BEHIND_MS, DAY_MS, MOSCOW_AHEAD_MS, TimeOfDay, WEEK_MS};
use crate::gnss::{SatId, Signal, System};
use crate::protocol::schema::{Fields, Value};

/// Each has ten numbers for its multiple signal messages, from 1070 on.
pub const MSM_SYSTEMS: [System; 7] =
    [System::Gps, System::Glonass, System::Galileo, System::Sbas, System::Qzss, System::BeiDou, System::Navic];
/// Metres that light goes in a millisecond.
const LIGHT_MS: f64 = 299_792.458;
const MAX_CELLS: usize = 64;

/// When something was measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    /// Milliseconds of the GPS week.
    Gps(u32),
    Utc(TimeOfDay),
}

/// One signal of one satellite.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub id: SatId,
    /// In an MSM's signal mask.
    place: u8,
    pub cn0: Option<f64>,
    /// Its phase has been followed for at least so long.
    lock_ms: Option<u64>,
    pseudorange: Option<f64>,
}

impl Cell {
    pub fn signal(&self) -> Signal {
        signals::signal(self.id.system, self.place)
    }
}

#[derive(Clone, Debug)]
pub struct Observations {
    pub number: u16,
    pub station: u16,
    pub system: System,
    /// In its system's own time: of the day for GLONASS, and of the week for the others.
    millis: u32,
    /// More messages of the same time follow.
    pub has_more: bool,
    pub satellites: Vec<SatId>,
    pub cells: Vec<Cell>,
}

impl Observations {
    /// The frame's number must be that of an observation.
    pub(super) fn read(frame: &Frame) -> Option<Self> {
        let (number, bits) = (frame.number()?, &mut Bits::of(frame));
        let system = match number {
            ..=1004 => System::Gps,
            1005..1070 => System::Glonass,
            _ => *MSM_SYSTEMS.get(usize::from(number - 1070) / 10)?,
        };
        let (is_msm, station) = (number > 1070, bits.unsigned(12)? as u16);
        let millis = match system {
            // An MSM has the day of the week before it.
            System::Glonass => bits.split_off(if is_msm { 3 } else { 0 }).and(bits.unsigned(27))?,
            _ => bits.unsigned(30)?,
        } as u32;
        let has_more = bits.flag()?;
        let mut all = Self { number, station, system, millis, has_more, satellites: Vec::new(), cells: Vec::new() };
        if is_msm { all.read_msm(bits) } else { all.read_legacy(bits) }.map(|()| all)
    }

    /// Each value is sent for all satellites or cells before the next, so each gets a reader of its own.
    fn read_msm(&mut self, bits: &mut Bits) -> Option<()> {
        let level = self.number % 10;
        let (is_fine, has_rates) = (level >= 6, matches!(level, 5 | 7));
        let width = |is_sent: bool, plain: u8, fine: u8| u8::from(is_sent) * if is_fine { fine } else { plain };
        bits.split_off(18)?;
        // SBAS counts from PRN 120, which is S20.
        let first = if self.system == System::Sbas { 19 } else { 0 };
        self.satellites = bits.mask(64)?.iter().map(|place| SatId::new(self.system, (first + place).into())).collect();
        let (places, count) = (bits.mask(32)?, self.satellites.len());
        let size = Some(places.len() * count).filter(|size| *size <= MAX_CELLS)?;
        let cells = bits.mask(size as u8)?;

        let mut wholes = bits.split_off(count * usize::from(width(level >= 4, 8, 8)))?;
        bits.split_off(if has_rates { count * 4 } else { 0 })?;
        let mut fractions = bits.split_off(count * 10)?;
        bits.split_off(if has_rates { count * 14 } else { 0 })?;
        let mut rough = Vec::new();
        for _ in 0..count {
            let whole = if level >= 4 { wholes.unsigned(8).filter(|whole| *whole != 255) } else { None };
            rough.push(whole.zip(fractions.unsigned(10)).map(|(whole, part)| whole as f64 + part as f64 / 1024.0));
        }

        let (range_width, has_phase) = (width(level != 2, 15, 20), level >= 2);
        let (lock_width, cn0_width) = (width(has_phase, 4, 10), width(level >= 4, 6, 10));
        let mut column = |width: u8| bits.split_off(cells.len() * usize::from(width));
        let (mut ranges, _phases) = (column(range_width)?, column(width(has_phase, 22, 24))?);
        let (mut locks, _half_cycles) = (column(lock_width)?, column(has_phase.into())?);
        let (mut levels, _rates) = (column(cn0_width)?, column(width(has_rates, 15, 15))?);
        let (range_steps, cn0_steps) = if is_fine { (1 << 29, 16.0) } else { (1 << 24, 1.0) };
        for cell in cells.iter().map(|cell| usize::from(cell - 1)) {
            let (row, lock) = (cell / places.len(), locks.unsigned(lock_width)?);
            let fine = if range_width > 0 { ranges.measured(range_width)? } else { None };
            self.cells.push(Cell {
                id: self.satellites[row],
                place: places[cell % places.len()],
                cn0: level_of(levels.unsigned(cn0_width)?, cn0_steps),
                lock_ms: if is_fine { fine_lock_ms(lock) } else { has_phase.then_some(plain_lock_ms(lock)) },
                pseudorange: rough[row].zip(fine).map(|(ms, fine)| (ms + fine / f64::from(range_steps)) * LIGHT_MS),
            });
        }
        Some(())
    }

    fn read_legacy(&mut self, bits: &mut Bits) -> Option<()> {
        let is_glonass = self.system == System::Glonass;
        let (is_extended, has_l2) = (self.number.is_multiple_of(2), matches!(self.number, 1003 | 1004 | 1011 | 1012));
        let (range_width, laps_width, lap) = if is_glonass { (25, 7, 2.0 * LIGHT_MS) } else { (24, 8, LIGHT_MS) };
        let l2_places = if is_glonass { [8, 9, 9, 9] } else { [17, 9, 10, 10] };
        let cn0_width = if is_extended { 8 } else { 0 };
        let count = bits.unsigned(5)?;
        bits.split_off(4)?;
        for _ in 0..count {
            let id = match bits.unsigned(6)? as u16 {
                number @ 40..=58 => SatId::new(System::Sbas, number - 20),
                number => SatId::new(self.system, number),
            };
            let place = 2 + bits.unsigned(1)? as u8;
            bits.split_off(if is_glonass { 5 } else { 0 })?;
            let (range, _phase, lock) = (bits.unsigned(range_width)?, bits.signed(20)?, bits.unsigned(7)?);
            let laps = if is_extended { Some(bits.unsigned(laps_width)?) } else { None };
            let pseudorange = laps.map(|laps| laps as f64 * lap + range as f64 * 0.02);
            let cn0 = level_of(bits.unsigned(cn0_width)?, 4.0);
            self.satellites.push(id);
            self.cells.push(Cell { id, place, cn0, lock_ms: Some(legacy_lock_ms(lock)), pseudorange });
            if !has_l2 {
                continue;
            }
            let (place, beyond, phase) =
                (l2_places[bits.unsigned(2)? as usize], bits.measured(14)?, bits.measured(20)?);
            let (lock_ms, cn0) = (Some(legacy_lock_ms(bits.unsigned(7)?)), level_of(bits.unsigned(cn0_width)?, 4.0));
            if beyond.or(phase).or(cn0).is_some() {
                let pseudorange = pseudorange.zip(beyond).map(|(first, beyond)| first + beyond * 0.02);
                self.cells.push(Cell { id, place, cn0, lock_ms, pseudorange });
            }
        }
        Some(())
    }

    /// Nothing for a time that does not exist.
    pub fn time(&self) -> Option<Time> {
        let millis = i64::from(self.millis);
        match self.system {
            System::Glonass => {
                (millis < DAY_MS + 1000).then(|| Time::Utc(TimeOfDay::wrapping(millis - MOSCOW_AHEAD_MS)))
            }
            _ if millis >= WEEK_MS => None,
            System::BeiDou => Some(Time::Gps(((millis + BEIDOU_BEHIND_MS) % WEEK_MS) as u32)),
            _ => Some(Time::Gps(self.millis)),
        }
    }

    pub(super) fn fields(&self) -> Fields {
        let thousandths = |count: f64| Value::Float(count.round() / 1000.0);
        let cell = |cell: &Cell| {
            let fields = Fields::default()
                .with("satellite", Value::text(cell.id), "")
                .with("signal", Value::Text(signals::code(cell.id.system, cell.place)), "")
                .with("cn0", Value::or_null(cell.cn0, Value::Float), "dB-Hz")
                .with("lock", Value::or_null(cell.lock_ms, |millis| thousandths(millis as f64)), "s")
                .with("pseudorange", Value::or_null(cell.pseudorange, |metres| thousandths(metres * 1000.0)), "m");
            Value::Group(fields)
        };
        let time = if self.system == System::Glonass { "time_of_day" } else { "time_of_week" };
        Fields::default()
            .with("station", Value::Int(self.station.into()), "")
            .with(time, thousandths(self.millis.into()), "s")
            .with("more_follow", Value::text(if self.has_more { "yes" } else { "no" }), "")
            .with("satellites", Value::List(self.satellites.iter().map(Value::text).collect()), "")
            .with("signals", Value::List(self.cells.iter().map(cell).collect()), "")
    }
}

/// 0 stands for a level that was not measured.
fn level_of(count: u64, steps_per_db: f64) -> Option<f64> {
    (count > 0).then(|| count as f64 / steps_per_db)
}

fn plain_lock_ms(indicator: u64) -> u64 {
    if indicator == 0 { 0 } else { 16 << indicator }
}

/// From 64 on, the step doubles with every 32 values. Those above 704 are reserved.
fn fine_lock_ms(indicator: u64) -> Option<u64> {
    let doublings = (indicator / 32).saturating_sub(1);
    (indicator <= 704).then(|| (indicator - 32 * doublings) << doublings)
}

/// The step doubles with every 24 values. The last means 937 s or more.
fn legacy_lock_ms(indicator: u64) -> u64 {
    let seconds = ((indicator % 24 + 24) << (indicator / 24)) - 24;
    seconds.min(937) * 1000
}
