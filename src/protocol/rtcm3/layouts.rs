//! The messages that are a plain row of fields, as tables.

use Unit::*;

use super::bits::Bits;
use crate::frame::Frame;
use crate::gnss::{SatId, System};
use crate::protocol::schema::{Fields, Value};

/// One without a name is read and not shown.
#[derive(Clone, Copy)]
struct Column {
    name: &'static str,
    kind: Kind,
    width: u8,
    step: Step,
    unit: Unit,
}

#[derive(Clone, Copy)]
enum Kind {
    Unsigned,
    Signed,
    /// A sign and a size, as GLONASS has it.
    Magnitude,
    Flag,
    Satellite(System),
    /// GLONASS's, from -7.
    Channel,
    /// A count, and so many characters of ISO 8859-1.
    Text,
}

#[derive(Clone, Copy)]
enum Step {
    Times(u16),
    Per(u16),
    PowerOfTwo(i8),
}

/// A byte, where the symbol would take a pointer in each row.
#[derive(Clone, Copy)]
enum Unit {
    Bare,
    Seconds,
    Nanoseconds,
    Drift,
    DriftRate,
    Metres,
    RootMetres,
    Radians,
    Semicircles,
    Turning,
    Kilometres,
    Speed,
    Acceleration,
}

impl Unit {
    fn symbol(self) -> &'static str {
        match self {
            Bare => "",
            Seconds => "s",
            Nanoseconds => "ns",
            Drift => "s/s",
            DriftRate => "s/s^2",
            Metres => "m",
            RootMetres => "m^0.5",
            Radians => "rad",
            Semicircles => "semicircles",
            Turning => "semicircles/s",
            Kilometres => "km",
            Speed => "km/s",
            Acceleration => "km/s^2",
        }
    }
}

const fn column(name: &'static str, kind: Kind, width: u8) -> Column {
    Column { name, kind, width, step: Step::Times(1), unit: Bare }
}

const fn count(name: &'static str, width: u8) -> Column {
    column(name, Kind::Unsigned, width)
}

const fn signed(name: &'static str, width: u8, power: i8, unit: Unit) -> Column {
    column(name, Kind::Signed, width).by(Step::PowerOfTwo(power), unit)
}

const fn magnitude(name: &'static str, width: u8, power: i8, unit: Unit) -> Column {
    column(name, Kind::Magnitude, width).by(Step::PowerOfTwo(power), unit)
}

const fn seconds(name: &'static str, width: u8, step: u16) -> Column {
    count(name, width).by(Step::Times(step), Seconds)
}

const fn coordinate(name: &'static str) -> Column {
    column(name, Kind::Signed, 38).by(Step::Per(10_000), Metres)
}

const fn flag(name: &'static str) -> Column {
    column(name, Kind::Flag, 1)
}

const fn text(name: &'static str) -> Column {
    column(name, Kind::Text, 8)
}

const fn satellite(system: System) -> Column {
    column("satellite", Kind::Satellite(system), 6)
}

const STATION: Column = count("station", 12);
const ECCENTRICITY: Column = count("e", 32).by(Step::PowerOfTwo(-33), Bare);
const ROOT_AXIS: Column = count("sqrt_a", 32).by(Step::PowerOfTwo(-19), RootMetres);

#[rustfmt::skip]
static POSITION: [Column; 13] = [
    STATION, count("itrf_year", 6), flag("gps"), flag("glonass"), flag("galileo"), flag("virtual"),
    coordinate("x"), flag("single_oscillator"), count("", 1), coordinate("y"), count("quarter_cycle", 2), coordinate("z"),
    count("antenna_height", 16).by(Step::Per(10_000), Metres),
];

#[rustfmt::skip]
static EQUIPMENT: [Column; 7] = [
    STATION, text("antenna"), count("antenna_setup", 8), text("antenna_serial"),
    text("receiver"), text("firmware"), text("receiver_serial"),
];

#[rustfmt::skip]
static PARAMETERS: [Column; 5] = [
    STATION, count("modified_julian_day", 16), seconds("second_of_day", 17, 1), count("announced_messages", 5),
    seconds("leap_seconds", 8, 1),
];

static BIASES: [Column; 3] = [STATION, flag("aligned"), count("", 3)];

#[rustfmt::skip]
static GPS_CLOCK: [Column; 11] = [
    satellite(System::Gps), count("week", 10), count("ura", 4), count("l2_code", 2), signed("idot", 14, -43, Turning),
    count("iode", 8), seconds("toc", 16, 16), signed("af2", 8, -55, DriftRate), signed("af1", 16, -43, Drift),
    signed("af0", 22, -31, Seconds), count("iodc", 10),
];

#[rustfmt::skip]
static GALILEO_CLOCK: [Column; 9] = [
    satellite(System::Galileo), count("week", 12), count("iodnav", 10), count("sisa", 8), signed("idot", 14, -43, Turning),
    seconds("toc", 14, 60), signed("af2", 6, -59, DriftRate), signed("af1", 21, -46, Drift), signed("af0", 31, -34, Seconds),
];

/// GPS and Galileo share what comes before `toe`, and what comes after it.
#[rustfmt::skip]
static ELLIPSE: [Column; 7] = [
    signed("crs", 16, -5, Metres), signed("delta_n", 16, -43, Turning), signed("m0", 32, -31, Semicircles),
    signed("cuc", 16, -29, Radians), ECCENTRICITY, signed("cus", 16, -29, Radians), ROOT_AXIS,
];

#[rustfmt::skip]
static PLANE: [Column; 7] = [
    signed("cic", 16, -29, Radians), signed("omega0", 32, -31, Semicircles), signed("cis", 16, -29, Radians),
    signed("i0", 32, -31, Semicircles), signed("crc", 16, -5, Metres), signed("omega", 32, -31, Semicircles),
    signed("omega_dot", 24, -43, Turning),
];

static GPS_TOE: [Column; 1] = [seconds("toe", 16, 16)];
static GPS_END: [Column; 4] =
    [signed("tgd", 8, -31, Seconds), count("health", 6), count("l2p_flag", 1), count("fit_interval", 1)];
static GALILEO_TOE: [Column; 1] = [seconds("toe", 14, 60)];
static FNAV_END: [Column; 3] = [signed("bgd_e5a", 10, -32, Seconds), count("health", 2), count("data_invalid", 1)];

#[rustfmt::skip]
static INAV_END: [Column; 6] = [
    signed("bgd_e5a", 10, -32, Seconds), signed("bgd_e5b", 10, -32, Seconds), count("e5b_health", 2),
    count("e5b_data_invalid", 1), count("health", 2), count("data_invalid", 1),
];

#[rustfmt::skip]
static BEIDOU: [Column; 28] = [
    satellite(System::BeiDou), count("week", 13), count("urai", 4), signed("idot", 14, -43, Turning), count("aode", 5),
    seconds("toc", 17, 8), signed("af2", 11, -66, DriftRate), signed("af1", 22, -50, Drift),
    signed("af0", 24, -33, Seconds), count("aodc", 5),
    signed("crs", 18, -6, Metres), signed("delta_n", 16, -43, Turning), signed("m0", 32, -31, Semicircles),
    signed("cuc", 18, -31, Radians), ECCENTRICITY, signed("cus", 18, -31, Radians), ROOT_AXIS, seconds("toe", 17, 8),
    signed("cic", 18, -31, Radians), signed("omega0", 32, -31, Semicircles), signed("cis", 18, -31, Radians),
    signed("i0", 32, -31, Semicircles), signed("crc", 18, -6, Metres), signed("omega", 32, -31, Semicircles),
    signed("omega_dot", 24, -43, Turning), column("tgd1", Kind::Signed, 10).by(Step::Per(10), Nanoseconds),
    column("tgd2", Kind::Signed, 10).by(Step::Per(10), Nanoseconds), count("health", 1),
];

#[rustfmt::skip]
static GLONASS: [Column; 31] = [
    satellite(System::Glonass), column("channel", Kind::Channel, 5), count("", 4),
    count("tk_hour", 5), count("tk_minute", 6), seconds("tk_second", 1, 30), count("health", 1), count("", 1),
    seconds("tb", 7, 900),
    magnitude("vx", 24, -20, Speed), magnitude("x", 27, -11, Kilometres), magnitude("ax", 5, -30, Acceleration),
    magnitude("vy", 24, -20, Speed), magnitude("y", 27, -11, Kilometres), magnitude("ay", 5, -30, Acceleration),
    magnitude("vz", 24, -20, Speed), magnitude("z", 27, -11, Kilometres), magnitude("az", 5, -30, Acceleration),
    count("", 1), magnitude("gamma", 11, -40, Bare), count("", 3), magnitude("tau", 22, -30, Seconds),
    magnitude("delta_tau", 5, -30, Seconds), count("age_days", 5), count("", 1), count("ft", 4), count("nt", 11),
    count("", 14), magnitude("tau_c", 32, -31, Seconds), count("n4", 5), magnitude("tau_gps", 22, -30, Seconds),
];

impl Column {
    const fn by(self, step: Step, unit: Unit) -> Self {
        Self { step, unit, ..self }
    }

    fn read(&self, bits: &mut Bits) -> Option<Value> {
        let count = match self.kind {
            Kind::Signed => bits.signed(self.width)?,
            Kind::Magnitude => (if bits.flag()? { -1 } else { 1 }) * bits.unsigned(self.width - 1)? as i64,
            _ => bits.unsigned(self.width)? as i64,
        };
        Some(match (self.kind, self.step) {
            (Kind::Flag, _) => Value::text(if count == 1 { "yes" } else { "no" }),
            (Kind::Satellite(system), _) => Value::text(SatId::new(system, count as u16)),
            (Kind::Channel, _) => Value::Int(count - 7),
            (Kind::Text, _) => read_text(bits, count)?,
            (_, Step::Times(step)) => Value::Int(count * i64::from(step)),
            (_, Step::Per(steps)) => Value::Float(count as f64 / f64::from(steps)),
            (_, Step::PowerOfTwo(power)) => Value::Float(libm::scalbn(count as f64, power.into())),
        })
    }
}

fn read_text(bits: &mut Bits, length: i64) -> Option<Value> {
    let mut text = String::new();
    for _ in 0..length {
        let letter = char::from(bits.unsigned(8)? as u8);
        text.push(if letter.is_control() { ' ' } else { letter });
    }
    Some(Value::or_null(Some(text.trim()).filter(|text| !text.is_empty()), Value::text))
}

/// Only those that its mask names are sent.
fn with_biases(mut fields: Fields, bits: &mut Bits) -> Option<Fields> {
    let sent = bits.mask(4)?;
    for (place, name) in (1..).zip(["l1_ca_bias", "l1_p_bias", "l2_ca_bias", "l2_p_bias"]) {
        let bias = if sent.contains(&place) { bits.measured(16)? } else { None };
        fields = fields.with(name, Value::or_null(bias, |bias| Value::Float(bias / 50.0)), "m");
    }
    Some(fields)
}

pub fn read(frame: &Frame) -> Option<Fields> {
    let number = frame.number()?;
    let parts: &[&[Column]] = match number {
        1005 => &[&POSITION[..12]],
        1006 => &[&POSITION],
        1007 => &[&EQUIPMENT[..3]],
        1008 => &[&EQUIPMENT[..4]],
        1013 => &[&PARAMETERS],
        1019 => &[&GPS_CLOCK, &ELLIPSE, &GPS_TOE, &PLANE, &GPS_END],
        1020 => &[&GLONASS],
        1033 => &[&EQUIPMENT],
        1042 => &[&BEIDOU],
        1045 => &[&GALILEO_CLOCK, &ELLIPSE, &GALILEO_TOE, &PLANE, &FNAV_END],
        1046 => &[&GALILEO_CLOCK, &ELLIPSE, &GALILEO_TOE, &PLANE, &INAV_END],
        1230 => &[&BIASES],
        _ => return None,
    };
    let (mut bits, mut fields) = (Bits::of(frame), Fields::default());
    for column in parts.iter().copied().flatten() {
        let value = column.read(&mut bits)?;
        if !column.name.is_empty() {
            fields = fields.with(column.name, value, column.unit.symbol());
        }
    }
    if number == 1230 { with_biases(fields, &mut bits) } else { Some(fields) }
}
