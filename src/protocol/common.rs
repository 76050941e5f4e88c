//! The receiver of unknown make, the commands that every family has, and the parts that vendors' commands share.

use chrono::NaiveDateTime;

use super::aliases::alias;
use super::args::{Arg, Given, bytes, choice, decimal, integer, moment, one_of, text};
use super::command::{Call, Command, Mode, Planned, Stop};
pub use super::common_base::*;
pub use super::common_words::*;
use super::plan::{Effect, Plan, Start, Step};
use super::schema::{Choices, OFF_ON};
use super::{Family, Vendor, nmea};
use crate::frame::line::{Framing, Line, Parity};
use crate::frame::{self, Packet, Protocol};
use crate::gnss::{Position, System, time};

pub static VENDOR: Vendor = Vendor {
    families: &[&UNKNOWN],
    messages: nmea::MESSAGES,
    catalogue: None,
    read: nmea::read_antenna_notice,
    alias: |_| None,
};

pub static UNKNOWN: Family = Family { name: "nmea", label: "NMEA", default_baud: 4800, ..Family::BASE };

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("identify", "", "Find the family with harmless polls", &[], identify)
        .also(&[alias(&["detect", "probe"], "")]),
    Command::new("raw", "GPGPQ,GGA", "Send any sentence",
        &[text("body", "the sentence; $ and the checksum are added")], raw),
    Command::new("hex", "0D0A", "Send any bytes", &[bytes("bytes", 4096, "sent as they are")],
        |call| Ok(Plan::send(Packet::bytes(call.bytes("bytes"))))),
];

fn identify(call: &Call) -> Planned {
    let known = call.context.family.probe.filter(|_| call.context.mode == Mode::Offline);
    Ok(known.map_or_else(|| Plan::default().step(Step::Identify), |probe| probe().plan()))
}

pub fn raw(call: &Call) -> Planned {
    let typed = call.field("body");
    let body = typed.strip_prefix('$').unwrap_or(&typed);
    let body = if frame::nmea::has_checksum(body.as_bytes()) { &body[..body.rfind('*').unwrap_or(0)] } else { body };
    if body.is_empty() || body.len() > 4000 || body.chars().any(|c| matches!(c, '$' | '*') || !(' '..='~').contains(&c))
    {
        return Err(Stop::Usage(
            "a sentence is up to 4000 plain ASCII characters without $ or *; `hex` sends any bytes".into(),
        ));
    }
    let (address, fields) = body.split_at(body.find(',').unwrap_or(body.len()));
    Ok(Plan::send(frame::nmea::sentence(address.to_uppercase() + fields)))
}

pub const FACTORY: &str = "erases the receiver's settings, its speed among them";
pub const SILENCES: &str = "silences the receiver";
pub const NO_POSITION: &str = "leaves no sentence that tells the position";
pub const BOOT_MODE: &str = "starts the boot loader, and only a power cycle brings the receiver back";

pub const SWITCH: Arg = choice("state", OFF_ON, "turn it on or off");
pub const SYSTEMS_HELP: &str = "the systems to use; the others are turned off";
pub const PROTOCOLS: Arg = choice("protocol", &[("nmea", "1"), ("binary", "0")], "the protocol to speak");

pub const fn start(kinds: Choices) -> Arg {
    choice("kind", kinds, "hot keeps all, warm drops orbits, cold drops time and place too, factory the settings too")
}

pub const fn sentence(names: Choices) -> Arg {
    choice("sentence", names, "which message")
}

pub const fn every(most: i64) -> Arg {
    integer("every", 1, most, "send it with every N-th fix").words(&[("off", "0")])
}

pub const fn speed(speeds: &'static [u32]) -> Arg {
    one_of("baud", speeds, "bits a second")
}

pub const fn mask(lowest: i64) -> Arg {
    integer("elevation", lowest, 90, "the lowest elevation in use").unit("°")
}

/// Guards the limits that next to no fix can meet: an `elevation`, a `cn0` or `snr`, or one of these DOPs.
pub fn guard_limits(call: &Call, dops: &[&str], plan: Plan) -> Plan {
    let asked = |name: &str| call.maybe(name).filter(|_| call.asks_for(name));
    let too_high = asked("elevation").is_some_and(|degrees| degrees > 60.0);
    let too_strong = asked("cn0").or(asked("snr")).is_some_and(|db_hz| db_hz > 45.0);
    let too_exact = dops.iter().filter_map(|name| asked(name)).any(|dop| dop <= 1.0);
    plan.guarded_if(too_high || too_strong || too_exact, "sets a limit that can end all fixes")
}

/// Ends the plan of a `reset` with its proof.
pub fn restart(call: &Call, plan: Plan) -> Planned {
    let factory = matches!(call.word("kind"), "factory" | "factory-xo");
    let start = match call.word("kind") {
        "cold" => Start::Cold,
        "warm" => Start::Warm,
        _ => Start::Hot,
    };
    Ok(if factory { plan.restores_factory_settings(call.context.family.default_baud) } else { plan.restarts_as(start) })
}

/// What a `rate` should bring about.
pub fn new_rate(call: &Call) -> Effect {
    Effect::Rate(call.word("sentence").into(), call.int("every"))
}

/// The line at the speed that a `baud` asks for.
pub fn new_line(call: &Call) -> Line {
    Line { baud: call.int("baud"), framing: call.context.line.map(|line| line.framing).unwrap_or_default() }
}

/// The milliseconds between fixes that an `update-rate` asks for, and what they should bring about.
pub fn fix_interval(call: &Call) -> (u16, Effect) {
    let millis = (1000.0 / call.number("hz")).round();
    (millis as u16, Effect::UpdateRate(1000.0 / millis))
}

/// What a `constellations` should bring about.
pub fn chosen_systems(call: &Call) -> Effect {
    let offered = |word: &str| call.command.args.iter().flat_map(|arg| arg.words).any(|(offered, _)| *offered == word);
    let all = [System::Gps, System::Glonass, System::Galileo, System::BeiDou, System::Qzss, System::Navic];
    let word = |system: &System| system.name().to_lowercase();
    let (wanted, dropped) =
        all.into_iter().filter(|system| offered(&word(system))).partition(|system| call.has("systems", &word(system)));
    Effect::Systems { wanted, dropped }
}

/// The start-up test, on a family's own `reset`.
pub const TTFF: Command = Command::new(
    "ttff",
    "warm runs=3",
    "Repeat a reset and report each time to first fix",
    &[
        choice("kind", &[("hot", "hot"), ("warm", "warm"), ("cold", "cold")], "the kind of reset"),
        integer("runs", 1, 1000, "how many resets").default("3"),
    ],
    ttff,
);

fn ttff(call: &Call) -> Planned {
    let reset = call.context.family.command("reset").ok_or(Stop::Unable("this family has no reset".into()))?;
    let kind = reset.args[0].parse(call.word("kind"))?;
    let plan = call.widened(reset, &[("kind", kind)]).plan()?;
    Ok(Plan { runs: Some(call.int("runs")), ..plan })
}

pub const LAT: Arg = decimal("lat", -90.0, 90.0, "north is positive; the last fix if left out").unit("°").optional();
pub const LON: Arg = decimal("lon", -180.0, 180.0, "east is positive; the last fix if left out").unit("°").optional();
pub const HEIGHT: Arg = decimal("alt", -1000.0, 18_000.0, "height; the last fix if left out").unit("m").optional();
pub const WHEN: Arg = moment("date", "the present time; the receiver's own if left out").optional();

/// Where and when an aided start tells the receiver that it is.
pub struct Aiding {
    pub position: Position,
    pub height: f64,
    pub week: u16,
    pub second: u32,
}

/// The position in `LAT`, `LON` and `HEIGHT`, or else the last fix.
pub fn place(call: &Call) -> Result<(Position, f64), Stop> {
    let (position, height) = match (call.maybe("lat"), call.maybe("lon"), call.context.last_fix) {
        (Some(lat), Some(lon), _) => (Position { lat, lon }, 0.0),
        (None, None, Some(fix)) => fix,
        (None, None, None) if call.context.mode == Mode::Offline => {
            call.context.assume("the last fix");
            (Position { lat: 0.0, lon: 0.0 }, 0.0)
        }
        (None, None, None) => return Err(Stop::Unable("there has been no fix yet; give lat= and lon=".into())),
        _ => return Err(Stop::Usage("give both lat= and lon=, or neither".into())),
    };
    Ok((position, call.maybe("alt").unwrap_or(height)))
}

pub fn aiding(call: &Call) -> Result<Aiding, Stop> {
    let (position, height) = place(call)?;
    let utc: NaiveDateTime = match (call.given("date"), call.context.utc) {
        (Given::Time(utc), _) => *utc,
        (_, Some(utc)) => utc,
        _ if call.context.mode == Mode::Offline => {
            call.context.assume("the receiver's date");
            time::WRITTEN.into()
        }
        _ => return Err(Stop::Unable("the receiver has sent no date; give date=".into())),
    };
    let gps = time::to_gps(utc).filter(|(week, _)| *week <= 9999);
    let (week, second) = gps.ok_or(Stop::Usage("date takes 1980-01-06 to 2171-01-01".into()))?;
    Ok(Aiding { position, height, week, second })
}

pub const DATA_BITS: Arg = one_of("data-bits", &[7, 8], "bits in a character").default("8");
pub const STOP_BITS: Arg = integer("stop-bits", 0, 1, "as the manual counts them").default("1");
pub const PARITY: Arg =
    choice("parity", &[("none", "0"), ("odd", "1"), ("even", "2")], "the check bit").default("none");

/// The line that a command's `speed`, `DATA_BITS` and `PARITY` ask for.
pub fn asked_line(call: &Call) -> Line {
    let parity = match call.word("parity") {
        "odd" => Parity::Odd,
        "even" => Parity::Even,
        _ => Parity::None,
    };
    let data_bits = call.maybe("data-bits").map_or(8, |bits| bits as u8);
    Line { baud: call.int("baud"), framing: Framing { data_bits, parity, stop_bits: 1 } }
}

/// Says so where a new line has another framing than the present one, and none was asked for.
pub fn note_framing(call: &Call, line: Line, plan: Plan) -> Plan {
    let Some(Line { framing: present, .. }) = call.context.line else { return plan };
    let changes = [
        ("data-bits", present.data_bits != line.framing.data_bits),
        ("parity", present.parity != line.framing.parity),
        ("stop-bits", present.stop_bits != line.framing.stop_bits),
    ];
    if changes.iter().any(|(name, changes)| *changes && !call.asks_for(name)) {
        plan.note(format!("the framing changes from {present} to {}", line.framing))
    } else {
        plan
    }
}

/// The code of a parity, in the order of `PARITY`.
pub fn parity_code(line: Line) -> u8 {
    match line.framing.parity {
        Parity::None => 0,
        Parity::Odd => 1,
        Parity::Even => 2,
    }
}

/// The protocol that a `protocol` asks for.
pub fn asked_protocol(call: &Call, binary: Protocol) -> Protocol {
    if call.word("protocol") == "nmea" { Protocol::Nmea } else { binary }
}

/// `ddmm.mmmm,N,dddmm.mmmm,E`
pub fn nmea_position(position: Position) -> String {
    let angle = |degrees: f64, width: usize, [positive, negative]: [char; 2]| {
        let steps = (degrees.abs() * 600_000.0).round() as u64;
        let side = if degrees < 0.0 { negative } else { positive };
        format!("{:0width$}{:02}.{:04},{side}", steps / 600_000, steps / 10_000 % 60, steps % 10_000)
    };
    format!("{},{}", angle(position.lat, 2, ['N', 'S']), angle(position.lon, 3, ['E', 'W']))
}

/// Whether any of these sentences tells the position.
pub fn tells_position<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    names.any(|name| matches!(name, "GGA" | "GLL" | "GNS" | "RMC"))
}

/// Ends a plan with the proof that the regular sentences have become exactly those in `names`, each with every fix.
pub fn only_these(call: &Call, plan: Plan) -> Plan {
    let offered = |name: &str| call.command.args.iter().flat_map(|arg| arg.words).any(|(word, _)| *word == name);
    let wanted = || call.chosen("names").iter().map(|(name, _)| *name);
    let regular = call.context.rates.iter().map(|(name, _)| name.as_str());
    let dropped = regular.filter(|name| offered(name) && !call.has("names", name));
    let changes = wanted().map(|name| (name, 1)).chain(dropped.map(|name| (name, 0)));
    let plan = changes.fold(plan, |plan, (name, every)| plan.see(Effect::Rate(name.into(), every)));
    plan.guarded_if(!tells_position(wanted()), NO_POSITION)
}
