//! The fix and its DOP. A value that the newest fix does not hold is faint, and shows its age.

use std::time::Duration;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, Edge, Parts};
use super::theme::{BOLD, PLAIN};
use crate::gnss::{Fix, Quality};
use crate::model::readings::Reading;
use crate::words::span;

const LEAST_COLUMN: u16 = 22;
/// The width from which the pane has two columns.
pub const TWO_COLUMNS: u16 = 2 * (LEAST_COLUMN + 1) + 1;
/// From this width on, a column has a margin, and the date beside the time.
const AMPLE_COLUMN: u16 = 29;
const LABEL: u16 = 7;
const ROWS: usize = 16;
/// After this long, an old value other than the position is not shown at all.
const FORGOTTEN: Duration = Duration::from_secs(120);

struct Field {
    label: &'static str,
    /// All but the first part are left out where the column is too narrow.
    value: Parts,
    /// Where the pane is too small, the fields with the highest go first.
    expendable: u8,
}

fn columns(width: u16) -> usize {
    match width {
        ..TWO_COLUMNS => 1,
        _ => usize::from((width - 2) / AMPLE_COLUMN).clamp(2, 4),
    }
}

/// The rows that the pane needs at this width.
pub fn height(width: u16) -> u16 {
    ROWS.div_ceil(columns(width)) as u16 + 2
}

/// Nothing while it is current. One that comes only every few fixes is current until its turn has passed.
fn age<T>(reading: &Reading<T>, view: &View) -> Option<Duration> {
    let behind = view.model.clock().saturating_sub(reading.at);
    let cycle = view.cycle.unwrap_or(Duration::from_secs(1));
    let is_current =
        view.model.readings.has_fix() && behind <= reading.gap.clamp(cycle, cycle.max(Duration::from_secs(10)));
    view.stalled.map(|stalled| stalled + behind).or((!is_current).then_some(behind))
}

fn value<T: Copy>(reading: Option<Reading<T>>, view: &View, style: Style, text: impl Fn(T) -> String) -> Parts {
    match reading.map(|reading| (reading.value, age(&reading, view))) {
        Some((value, None)) => vec![(text(value), style)],
        Some((value, Some(age))) if age < FORGOTTEN => {
            vec![(text(value), view.theme.faint()), (format!(" ({}s)", age.as_secs()), view.theme.faint())]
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
    (format!(" {word}"), style)
}

/// For what means nothing once it is old, such as a DOP.
fn current(reading: Option<Reading>, view: &View) -> Option<f64> {
    reading.filter(|reading| age(reading, view).is_none()).map(|reading| reading.value)
}

/// SiRF reports 50 for anything from 50 up.
fn dop_text(dop: f64) -> String {
    if dop == 50.0 { "50+".into() } else { format!("{dop:.*}", if dop < 10.0 { 2 } else { 1 }) }
}

fn kind(view: &View) -> Parts {
    let (epoch, theme) = (&view.model.readings.epoch, view.theme);
    let quality = epoch.solution.quality.unwrap_or(Quality::Gnss).name();
    vec![match epoch.fix {
        _ if view.stalled.is_some() || view.model.readings.arrival.is_none() => ("unknown".into(), theme.faint()),
        Fix::None => ("none".into(), theme.bad().patch(BOLD)),
        Fix::TwoD => (format!("2D {quality}"), theme.warning().patch(BOLD)),
        Fix::ThreeD => (format!("3D {quality}"), theme.good().patch(BOLD)),
    }]
}

fn correction_age(view: &View) -> Parts {
    let (exact, range) = (view.model.readings.correction_age, view.model.readings.correction_range);
    match range.filter(|range| current(exact, view).is_none() && exact.is_none_or(|exact| exact.at < range.at)) {
        None => value(exact, view, PLAIN, |seconds| format!("{seconds:.1} s old")),
        range => value(range, view, PLAIN, |range| format!("{range} old")),
    }
}

fn fields(view: &View, is_ample: bool) -> Vec<Field> {
    let (model, readings, settings, faint) =
        (view.model, &view.model.readings, &view.screen.settings, view.theme.faint());
    let (epoch, units, live) = (&readings.epoch, settings.units, if view.stalled.is_some() { faint } else { PLAIN });
    let is_fast = view.cycle.is_some_and(|cycle| cycle < Duration::from_millis(900));
    let time = epoch.time.map_or("-".into(), |time| format!("{time:.*}", if is_fast { 10 } else { 8 }));
    let date = epoch.date.map(|date| format!("{date}{}", if epoch.date_guessed { "?" } else { " " }));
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
        error.push((format!(" v±{}", units.distance(metres)), PLAIN));
    }
    let first_fix = match (model.restart, model.time_to_first_fix) {
        (Some(restart), _) => {
            (format!("waiting, {} s", view.now.saturating_sub(restart.sent).as_secs()), view.theme.warning())
        }
        (_, Some(time)) => (span(time), PLAIN),
        _ => ("-".into(), faint),
    };
    let dop = |reading| match current(reading, view) {
        Some(dop) => vec![(format!("{:4}", dop_text(dop)), PLAIN), rating(dop, view)],
        None => vec![("-".into(), faint)],
    };
    let height = |reading, datum| value(reading, view, PLAIN, |metres| format!("{} {datum}", units.height(metres)));
    let has_msl = readings.alt_msl.is_some() || readings.alt_hae.is_none();
    let satellites = format!("{} used{}", count(used), if is_ample { "," } else { " of" });
    let satellites = format!("{satellites} {}{}", count(in_view), if is_ample { " in view" } else { "" });
    let (date, time) = match is_ample {
        true => (None, date.unwrap_or_default() + &time),
        false => (Some((5, "Date", vec![(date.unwrap_or("-".into()), live)])), time),
    };
    let fields = date.into_iter().chain([
        (1, "UTC", vec![(time, live)]),
        (0, "Fix", kind(view)),
        (0, "Lat", position(0)),
        (0, "Lon", position(1)),
        (if has_msl { 1 } else { 8 }, "Alt", height(readings.alt_msl, "MSL")),
        (if has_msl { 8 } else { 1 }, "Alt", height(readings.alt_hae, "HAE")),
        (3, "Speed", value(readings.speed, view, PLAIN, |speed| units.speed(speed))),
        (7, "Course", value(readings.course, view, PLAIN, |degrees| format!("{degrees:.1}°"))),
        (2, "Sats", vec![(satellites, live)]),
        (4, "Error", error),
        (9, "Corr", correction_age(view)),
        (9, "TTFF", vec![first_fix]),
        (4, "PDOP", dop(readings.pdop)),
        (2, "HDOP", dop(readings.hdop)),
        (6, "VDOP", dop(readings.vdop)),
    ]);
    fields.map(|(expendable, label, value)| Field { label, value, expendable }).collect()
}

/// A long value moves left, towards its label.
fn draw_field(mut row: draw::Row, field: &Field, faint: Style) {
    let Some((main, extras)) = field.value.split_first() else { return };
    let indent = LABEL.min(row.room().saturating_sub(draw::width(&main.0))).max(draw::width(field.label) + 1);
    row.put(field.label, faint).x += indent - draw::width(field.label);
    row.put(&main.0, main.1);
    for (text, style) in extras {
        if draw::width(text) <= row.room() {
            row.put(text, *style);
        }
    }
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (model, theme) = (view.model, view.theme);
    let inner = draw::pane(canvas, area, ["Fix", "", "u units  c format"], theme);
    if inner.is_empty() {
        return;
    }
    let age = model.readings.position.and_then(|position| age(&position, view));
    let is_wide = area.width >= 30;
    let notes = [
        age.map(|age| if is_wide { format!("last known, {}", span(age)) } else { format!("{} old", span(age)) }),
        model.receiver.datum.as_ref().map(|datum| format!("not WGS 84  {datum}")),
        model.readings.epoch.date_guessed.then(|| "date guessed".into()),
    ];
    for (note, edge) in notes.iter().flatten().zip([Edge::Top, Edge::Bottom]) {
        draw::edge_note(canvas, area, edge, note, theme.warning());
    }
    let columns = columns(area.width).min(ROWS.div_ceil(inner.height.into()));
    let width = (inner.width + 1) / columns as u16 - 1;
    let is_ample = width >= AMPLE_COLUMN;
    let mut fields = fields(view, is_ample);
    while fields.len() > columns * usize::from(inner.height) {
        let least_needed = (0..fields.len()).max_by_key(|index| fields[*index].expendable);
        fields.remove(least_needed.unwrap_or(0));
    }
    let height = fields.len().div_ceil(columns);
    for (index, field) in fields.iter().enumerate() {
        let column = Rect { x: inner.x + (index / height) as u16 * (width + 1), width, ..inner };
        let mut row = draw::row(canvas, column, index % height);
        row.x += u16::from(is_ample);
        draw_field(row, field, theme.faint());
    }
}
