//! The data logger of SiRFstarIV and V: its settings, and its download.

use std::collections::BTreeMap;
use std::path::Path;

use chrono::NaiveDate;

use super::messages::RECORDS;
use crate::export::{self, Format};
use crate::files;
use crate::frame::nmea::sentence as nmea;
use crate::frame::{Frame, Packet, Protocol};
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Position, Solution};
use crate::model::Epoch;
use crate::protocol;
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::nmea::parse;
use crate::protocol::plan::{Exchange, Failure, Plan, Query, Reply};
use crate::protocol::schema::{Choices, Fields};

/// More than the largest flash chip holds.
const MAX_RECORDS: usize = 250_000;
pub const WHEN_FULL: Choices = &[("overwrite", "0"), ("stop", "1")];
const INTERVAL: Arg = integer("interval", 1, 65535, "the least time between records").unit("s");

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("log-start", "10", "Start the data logger", &[INTERVAL.default("1")],
        |call| Ok(shows_active(call.sentence("PSRF121,0"), "yes"))),
    Command::new("log-stop", "", "Stop the data logger", &[], |_| Ok(shows_active(nmea("PSRF121,1,0"), "no"))),
    Command::new("log-status", "", "Ask for the data logger's state", &[], |_| Ok(status().plan())),
    Command::new("log-download", "track.gpx", "Download the data logger as GPX or CSV", &[
        path("file", "the file to make"),
        choice("format", &[("gpx", "gpx"), ("csv", "csv")], "by the file's name if left out").optional(),
    ], plan_download),
    Command::new("log-clear", "", "Erase the data logger's records", &[], |_| {
        let emptied = status().judged(|status| match (status.text("when_full"), status.int("memory_used")) {
            (_, Some(used @ 1..)) => Reply::Differs(format!("the logger still holds {used} bytes")),
            ("stop", _) => Reply::Holds("the logger is empty".into()),
            _ => Reply::Unclear("a logger that overwrites does not tell how full it is".into()),
        });
        Ok(Plan::send(nmea("PSRF121,2,0")).check(&status(), emptied).guarded("erases the logger's records"))
    }),
    Command::new("log-interval", "10", "Set the least time between records",
        &[integer("interval", 0, 65535, "the least time between records").unit("s")], |call| setting(call, "PSRF122")),
    Command::new("log-threshold", "distance=25 speed=2", "Log only after moving so far or so fast", &[
        integer("distance", 0, 65535, "0 always logs").unit("m").kept("0"),
        integer("speed", 0, 65535, "0 always logs").unit("m/s").kept("0"),
    ], |call| setting(call, "PSRF123")),
    Command::new("log-memory", "when-full=stop record=speed", "Set what the stopped logger records, and what it does when full", &[
        choice("when-full", WHEN_FULL, "what happens when the memory is full").kept("overwrite"),
        choice("record", RECORDS, "each kind holds what the one before holds").kept("compatible"),
    ], memory),
];

pub fn status() -> Query {
    Query::new(nmea("PSRF121,4,0"), "PSRF192")
}

fn shows_active(packet: Packet, wanted: &'static str) -> Plan {
    let state = status().judged(move |status| {
        let told = if status.text("active") == "yes" { "the logger runs" } else { "the logger is stopped" }.into();
        if status.text("active") == wanted { Reply::Holds(told) } else { Reply::Differs(told) }
    });
    Plan::send(packet).check(&status(), state)
}

fn setting(call: &Call, head: &str) -> Planned {
    Ok(Plan::send(call.keeping(&status())?.sentence(head)).check(&status(), call.read_back(&status())))
}

fn memory(call: &Call) -> Planned {
    if call.word("record") == "extended" && call.context.family != &super::STAR_5 {
        return Err(Stop::Unable("only SiRFstarV has record=extended; the nearest is record=accuracy".into()));
    }
    Ok(setting(call, "PSRF124")?.guarded_if(call.maybe("record").is_some(), "erases the records if their type changes"))
}

fn retrieve() -> Packet {
    nmea("PSRF121,3,0")
}

fn plan_download(call: &Call) -> Planned {
    let path = call.path("file");
    let named_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let format = if call.word("format") == "csv" || call.word("format").is_empty() && named_csv {
        Format::Csv
    } else {
        Format::Gpx
    };
    Ok(Plan::job(vec![retrieve()], move |link| download(link, &path, format))
        .note("a download stops the logger")
        .offer("log-start"))
}

/// Records that share a time stay apart by their position.
type Records = BTreeMap<(Option<NaiveDate>, Option<TimeOfDay>, u64, u64), Epoch>;

fn download(link: &mut dyn Exchange, path: &Path, format: Format) -> Result<String, Failure> {
    files::check_writable(path).map_err(Failure::Error)?;
    let mut records = Records::new();
    let mut expected = 0;
    // The passes are merged, because a receiver may not send again what it counts as read.
    for _ in 0..link.attempts() {
        link.send(&retrieve())?;
        let pass = read_pass(link, &mut records)?;
        expected = expected.max(pass.whole + pass.damaged);
        let clean = pass.damaged == 0 && pass.whole >= records.len() && (pass.whole > 0 || expected == 0);
        if pass.ended && (clean || records.len() >= expected && pass.whole > 0) {
            files::write(path, &export::document(format, records.values())).map_err(Failure::Error)?;
            return Ok(format!("saved {} records in {}", records.len(), path.display()));
        }
    }
    if records.is_empty() {
        return Err(Failure::Unanswered("the receiver sent no whole record".into()));
    }
    let partial = path.with_added_extension("partial");
    files::check_writable(&partial)
        .and_then(|()| files::write(&partial, &export::document(format, records.values())))
        .map_err(Failure::Error)?;
    Err(Failure::Unanswered(format!(
        "records were lost on every try; the {} whole ones are in {}",
        records.len(),
        partial.display()
    )))
}

#[derive(Default)]
struct Pass {
    whole: usize,
    damaged: usize,
    ended: bool,
}

fn read_pass(link: &mut dyn Exchange, records: &mut Records) -> Result<Pass, Failure> {
    let wanted = |frame: &Frame| match frame.valid {
        true => matches!(&*protocol::kind(frame), "PSRF190" | "PSRF191"),
        false => frame.raw.windows(4).any(|bytes| bytes == b"F190"),
    };
    let mut pass = Pass::default();
    // The fields of the record in progress, and the part that is due; none while the rest of a damaged one passes.
    let mut open: Option<(Fields, i64)> = None;
    let mut skipping = false;
    while let Some(packet) = link.receive(link.patience(), &wanted)? {
        if pass.whole + pass.damaged >= MAX_RECORDS || records.len() >= MAX_RECORDS {
            return Err(Failure::Unanswered(format!("the receiver sent over {MAX_RECORDS} records without an end")));
        }
        if protocol::kind(&packet.frame()) == "PSRF191" {
            pass.ended = true;
            break;
        }
        let fields =
            protocol::fields(&packet.frame()).filter(|_| packet.protocol == Protocol::Nmea).unwrap_or_default();
        let (part, parts) = (fields.int("part"), fields.int("parts"));
        open = match (open.take(), part) {
            (unfinished, Some(1)) => {
                pass.damaged += usize::from(unfinished.is_some());
                Some((fields, 2))
            }
            (Some((mut record, due)), Some(part)) if part == due => {
                record.0.extend(fields.0);
                Some((record, due + 1))
            }
            _ => {
                pass.damaged += usize::from(!skipping);
                None
            }
        };
        skipping = open.is_none();
        if let Some((record, _)) = open.take_if(|_| part == parts) {
            let epoch = to_epoch(&record);
            let place = epoch.solution.position.map_or((0, 0), |at| (at.lat.to_bits(), at.lon.to_bits()));
            records.insert((epoch.date, epoch.time, place.0, place.1), epoch);
            pass.whole += 1;
            link.progress(pass.whole, None);
        }
    }
    pass.damaged += usize::from(open.is_some());
    Ok(pass)
}

fn to_epoch(record: &Fields) -> Epoch {
    let solution = Solution {
        position: record.number("lat").zip(record.number("lon")).and_then(|(lat, lon)| Position::new(lat, lon)),
        alt_msl: record.number("alt_msl"),
        alt_hae: record.number("alt_hae"),
        speed: record.number("speed"),
        course: record.number("course"),
        pdop: record.number("pdop"),
        hdop: record.number("hdop"),
        vdop: record.number("vdop"),
        h_error: record.number("h_error"),
        used: record.int("used").and_then(|used| used.try_into().ok()),
        ..Solution::default()
    };
    Epoch::new(record.text("date").parse().ok(), parse::time(record.text("time").replace(':', "").as_bytes()), solution)
}
