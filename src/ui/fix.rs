//! The fix and its DOP. A value that the newest fix does not hold is faint, and shows its age.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::draw::{self, Parts};
use super::theme::{BOLD, PLAIN};
use crate::gnss::{Fix, Quality};
use crate::model::readings::Reading;
use crate::words::span;

const COLUMN: u16 = 30;
const LABEL: usize = 7;
const ROWS: usize = 15;
/// After this long, an old value other than the position is not shown at all.
const FORGOTTEN: Duration = Duration::from_secs(120);

fn columns(width: u16) -> usize {
    usize::from(width.saturating_sub(2) / COLUMN).clamp(1, 3)
}

/// The rows that the pane needs at this width.
pub fn height(width: u16) -> u16 {
    ROWS.div_ceil(columns(width)) as u16 + 2
}

/// Nothing while it is current. One that comes only every few fixes is current until its turn has passed.
fn age<T>(reading: &Reading<T>, view: &View) -> Option<Duration> {
    let behind = view.model.clock().saturating_sub(reading.at);
    let cycle = view.model.traffic.cycle().unwrap_or(Duration::from_secs(1));
    let is_current =
        view.model.readings.has_fix() && behind <= reading.gap.clamp(cycle, cycle.max(Duration::from_secs(10)));
    view.stalled.map(|stalled| stalled + behind).or((!is_current).then_some(behind))
}

fn value<T: Copy>(reading: Option<Reading<T>>, view: &View, style: Style, text: impl Fn(T) -> String) -> Parts {
    match reading.map(|reading| (reading.value, age(&reading, view))) {
        Some((value, None)) => vec![(text(value), style)],
        Some((value, Some(age))) if age < FORGOTTEN => {
            vec![(format!("{} ({}s)", text(value), age.as_secs()), view.theme.faint())]
        }
        _ => vec![("-".into(), view.theme.faint())],
    }
}

fn rating(dop: f64, view: &View) -> (String, Style) {
    let (word, style) = match dop {
        ..=1.0 => ("ideal", view.theme.good()),
        ..=2.0 => ("excellent", view.theme.good()),
        ..=5.0 => ("good", view.theme.good()),
        ..=10.0 => ("moderate", view.theme.warning()),
        ..=20.0 => ("fair", view.theme.bad()),
        _ => ("poor", view.theme.bad()),
    };
    (word.into(), style)
}

/// For what means nothing once it is old, such as a DOP.
fn current(reading: Option<Reading>, view: &View) -> Option<f64> {
    reading.filter(|reading| age(reading, view).is_none()).map(|reading| reading.value)
}

/// SiRF reports 50 for anything from 50 up.
fn dop_text(dop: Option<f64>) -> String {
    match dop {
        None => "-".into(),
        Some(50.0) => "50+".into(),
        Some(dop) => format!("{dop:.*}", if dop < 10.0 { 2 } else { 1 }),
    }
}

fn kind(view: &View) -> Parts {
    let (epoch, theme) = (&view.model.readings.epoch, view.theme);
    let quality = match epoch.solution.quality.unwrap_or(Quality::Gnss) {
        Quality::Gnss => "GNSS",
        Quality::Dgnss => "DGNSS",
        Quality::Coarse => "coarse",
        Quality::Pps => "PPS",
        Quality::RtkFloat => "RTK float",
        Quality::RtkFixed => "RTK fixed",
        Quality::Estimated => "estimated",
        Quality::FixedPosition => "fixed position",
        Quality::Simulated => "simulated",
    };
    vec![match epoch.fix {
        _ if view.stalled.is_some() || view.model.readings.arrival.is_none() => ("unknown".into(), theme.faint()),
        Fix::None => ("none".into(), theme.bad().patch(BOLD)),
        Fix::TwoD => (format!("2D {quality}"), theme.warning().patch(BOLD)),
        Fix::ThreeD => (format!("3D {quality}"), theme.good().patch(BOLD)),
    }]
}

fn rows(view: &View, is_compact: bool) -> Vec<Parts> {
    let (model, readings, settings, faint) =
        (view.model, &view.model.readings, &view.screen.settings, view.theme.faint());
    let (epoch, units, live) = (&readings.epoch, settings.units, if view.stalled.is_some() { faint } else { PLAIN });
    let is_fast = model.traffic.cycle().is_some_and(|cycle| cycle < Duration::from_millis(900));
    let time = epoch.time.map_or("-".into(), |time| format!("{time:.*}", if is_fast && !is_compact { 10 } else { 8 }));
    let date =
        epoch.date.map(|date| format!("{date}{}", if epoch.date_guessed { "?" } else { " " })).unwrap_or_default();
    let position = |side: usize| match readings.position {
        None => vec![("-".into(), faint)],
        Some(reading) => {
            let (degrees, sides) = [(reading.value.lat, ['N', 'S']), (reading.value.lon, ['E', 'W'])][side];
            let text = settings.coordinates.angle(degrees, sides);
            // The space that a third digit of longitude would take is given up, to line up with the other values.
            let text = if reading.value.lon.abs() < 100.0 { text.replacen(' ', "", 1) } else { text };
            vec![(text, if age(&reading, view).is_some() { faint } else { BOLD })]
        }
    };
    let in_view = Some(model.sky().satellites().len()).filter(|count| *count > 0);
    let used = model.used().map(usize::from);
    let count = |count: Option<usize>| count.map_or("-".into(), |count| count.to_string());
    let mut error = value(readings.h_error, view, PLAIN, |metres| format!("±{}", units.distance(metres)));
    if let Some(metres) = current(readings.v_error, view) {
        error.extend([(" v".into(), faint), (format!("±{}", units.distance(metres)), PLAIN)]);
    }
    let mut rows = vec![
        ("UTC", vec![(date + &time, live)]),
        ("Fix", kind(view)),
        ("Lat", position(0)),
        ("Lon", position(1)),
        ("Alt", value(readings.alt_msl, view, PLAIN, |metres| format!("{} MSL", units.height(metres)))),
        ("Alt", value(readings.alt_hae, view, PLAIN, |metres| format!("{} HAE", units.height(metres)))),
        ("Speed", value(readings.speed, view, PLAIN, |speed| units.speed(speed))),
        ("Course", value(readings.course, view, PLAIN, |degrees| format!("{degrees:.1}°"))),
        ("Sats", vec![(format!("{} used, {} in view", count(used), count(in_view)), live)]),
        ("Error", error),
        ("Corr", value(readings.correction_age, view, PLAIN, |seconds| format!("{seconds:.1} s old"))),
    ];
    let dops = [("PDOP", readings.pdop), ("HDOP", readings.hdop), ("VDOP", readings.vdop)]
        .map(|(name, dop)| (name, current(dop, view)));
    let labelled =
        |(label, parts): (&str, Parts)| [(format!("{label:LABEL$}"), faint)].into_iter().chain(parts).collect();
    if is_compact {
        let values = dops.iter().map(|(_, dop)| (format!("{:5}", dop_text(*dop)), PLAIN));
        let rated = values.chain(dops.iter().find_map(|(_, dop)| *dop).map(|dop| rating(dop, view)));
        return rows
            .into_iter()
            .map(labelled)
            .chain([vec![("PDOP HDOP VDOP".into(), faint)], rated.collect()])
            .collect();
    }
    let first_fix = match (model.restart, model.time_to_first_fix) {
        (Some(restart), _) => {
            (format!("waiting, {} s", view.now.saturating_sub(restart.sent).as_secs()), view.theme.warning())
        }
        (_, Some(time)) => (span(time), PLAIN),
        _ => ("-".into(), faint),
    };
    rows.push(("TTFF", vec![first_fix]));
    let dop_row = |(name, dop): (&'static str, Option<f64>)| {
        (
            name,
            [(format!("{:6}", dop_text(dop)), if dop.is_some() { PLAIN } else { faint })]
                .into_iter()
                .chain(dop.map(|dop| rating(dop, view)))
                .collect(),
        )
    };
    rows.into_iter().chain(dops.map(dop_row)).map(labelled).collect()
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let (model, theme) = (view.model, view.theme);
    let inner = draw::pane(buffer, area, ["Fix", "", if area.width >= 40 { "u units  c format" } else { "" }], theme);
    let old = model
        .readings
        .position
        .and_then(|position| age(&position, view))
        .map(|age| format!("last known, {}", span(age)));
    let notes = [
        old,
        model.receiver.datum.as_ref().map(|datum| format!("{datum}, not WGS 84")),
        model.readings.epoch.date_guessed.then(|| "date is a guess".into()),
    ];
    // The first stands on the top edge, and the next on the bottom one.
    for (note, edge) in
        notes.iter().flatten().zip([0, usize::from(area.height.saturating_sub(1))]).filter(|_| !inner.is_empty())
    {
        let mut row = draw::row(buffer, draw::inset(area), edge);
        row.x += if edge == 0 { 5 } else { 0 };
        row.fit(&format!(" {note} "), theme.warning());
    }
    let columns = columns(area.width);
    let is_compact = usize::from(inner.height) * columns < ROWS || inner.width < COLUMN;
    let (rows, width) = (rows(view, is_compact), inner.width / columns as u16);
    let height = rows.len().div_ceil(columns);
    for (index, parts) in rows.iter().enumerate() {
        let column = Rect { x: inner.x + (index / height) as u16 * width, width, ..inner };
        let mut row = draw::row(buffer, column, index % height);
        row.x += u16::from(!is_compact);
        row.parts(parts);
    }
}
