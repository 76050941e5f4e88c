//! All that the receiver has told about itself, and the measured rate of each of its messages.

use ratatui::layout::Rect;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, Parts};
use super::state::pane::Pane;
use super::theme::{BOLD, PLAIN};
use crate::model::diagnosis::diagnose;
use crate::protocol::report::{Alarm, Antenna, Strength};
use crate::vendor;
use crate::words::Arrange;
use crate::words::{hertz, span};

const LABEL: usize = 14;
const LATELY: std::time::Duration = std::time::Duration::from_secs(15);
/// Of one message.
const MOST_LINES: usize = 30;

fn fact_lines(view: &View, columns: u16) -> Vec<Parts> {
    let (model, receiver, theme) = (view.model, &view.model.receiver, view.theme);
    let mut lines = Vec::new();
    let mut add = |label: &str, text: Option<String>, style| {
        let style = if text.is_some() { style } else { theme.faint() };
        lines.extend(draw::labelled(
            label,
            text.as_deref().unwrap_or("not reported"),
            (LABEL, columns),
            [theme.faint(), style],
        ));
    };
    let diagnosis = diagnose(model, view.now, chrono::Utc::now().date_naive());
    for finding in diagnosis.findings {
        add("Problem", Some(format!("{}: {}", finding.problem, finding.advice)), theme.warning());
    }
    diagnosis.notes.into_iter().for_each(|note| add("Note", Some(note), PLAIN));
    let certainty = match receiver.strength() {
        Some(Strength::Declared) => "as given",
        Some(Strength::Maker) => "generation not known; try `identify`",
        _ => "recognised",
    };
    let family = receiver
        .family()
        .map_or("not recognised; try `identify`".into(), |family| format!("{} ({certainty})", family.label));
    add("Family", Some(family), BOLD);
    add("Model", receiver.model.clone(), PLAIN);
    add("Firmware", receiver.firmware.clone(), PLAIN);
    let antenna = receiver.antenna.map(|antenna| match antenna {
        Antenna::Ok => ("ok", theme.good()),
        Antenna::Open => ("open circuit", theme.warning()),
        Antenna::Short => ("short circuit", theme.bad()),
    });
    add("Antenna", antenna.map(|(word, _)| word.into()), antenna.map_or(PLAIN, |(_, style)| style));
    add("Leap seconds", receiver.leap_seconds.map(|seconds| seconds.to_string()), PLAIN);
    if let Some(error) = receiver.time_error.as_ref().and_then(|it| it.if_within(LATELY, view.now)) {
        add("Time accuracy", Some(format!("±{error} ns")), PLAIN);
    }
    for (label, alarm) in [("Jamming", receiver.jamming()), ("Spoofing", receiver.spoofing())] {
        match alarm {
            Alarm::Unknown => {}
            Alarm::Clear => add(label, Some("none".into()), theme.good()),
            Alarm::Warning => add(label, Some("warning".into()), theme.warning()),
            Alarm::Critical => add(label, Some("reported".into()), theme.bad()),
        }
    }
    if let Some(datum) = &receiver.datum {
        add("Datum", Some(format!("{datum}, not WGS 84")), theme.warning());
    }
    if let Some(time) = model.time_to_first_fix {
        add("First fix", Some(format!("{} after the last reset", span(time))), PLAIN);
    }
    let counts = &model.tally.total;
    add("Frames", Some(format!("{} good, {} damaged, {} stray bytes", counts.good, counts.bad, counts.junk)), PLAIN);
    if let Some(recording) = &view.state.recording {
        let fault = recording.loss.map(|loss| format!("; {loss}")).unwrap_or_default();
        add(
            "Recording",
            Some(format!("{}, {}{fault}", recording.path.display(), crate::words::size(recording.written))),
            PLAIN,
        );
    }
    let paragraph = |text: &str, style| draw::wrap(text, columns).into_iter().map(move |line| vec![(line, style)]);
    for status in &receiver.status {
        let age = view.now.saturating_sub(status.at);
        let age = if age.as_secs() >= 5 && model.link.replay.is_none() {
            format!(", {} ago", span(age))
        } else {
            String::new()
        };
        lines.push(Vec::new());
        let (summary, source) = (status.message.summary, format!("{}{age}", status.message.name()));
        let heading = theme.accent().patch(BOLD);
        if draw::width(summary) + 2 + draw::width(&source) <= columns {
            lines.push(vec![(summary.into(), heading), (format!("  {source}"), theme.faint())]);
        } else {
            lines.extend(paragraph(summary, heading).chain(paragraph(&source, theme.faint())));
        }
        let fields = vendor::fields(&status.packet.frame()).unwrap_or_default().to_string();
        lines.extend(paragraph(&fields, PLAIN).take(MOST_LINES));
    }
    lines
}

pub fn facts(canvas: &mut Canvas, area: Rect, view: &View) {
    let inner = draw::inset(draw::pane(canvas, area, ["Receiver", "", "↑↓ scroll  :status fetches more"], view.theme));
    draw::scrolled(canvas, inner, &fact_lines(view, inner.width), view.scroll(Pane::Receiver), view.theme);
}

pub fn messages(canvas: &mut Canvas, area: Rect, view: &View) {
    let (traffic, theme) = (&view.model.traffic, view.theme);
    let cycle = traffic.cycle().filter(|_| view.stalled.is_none());
    let note = cycle.map(|cycle| format!("fixes at {}", hertz(cycle))).unwrap_or_default();
    let inner = draw::inset(draw::pane(canvas, area, ["Messages", &note, ""], theme));
    let names = traffic.kinds.iter().map(|kind| kind.name.len()).max().unwrap_or(0).clamp(4, 17);
    // Columns are given up from the right.
    let line = |name: &str, cells: [&str; 3], style| {
        let mut text = format!("{name:names$.names$}");
        for cell in [format!(" {:>7}", cells[0]), format!(" {:>7}", cells[1]), format!(" {:>8}", cells[2])] {
            if draw::width(&text) + draw::width(&cell) > inner.width {
                break;
            }
            text += &cell;
        }
        vec![(text, style)]
    };
    let mut kinds: Vec<_> =
        traffic.kinds.iter().map(|kind| (kind, traffic.period(kind).filter(|_| view.stalled.is_none()))).collect();
    kinds.arrange_by_key(|(kind, period)| (period.is_none(), &kind.name));
    let mut lines = vec![line("name", ["every", "bytes/s", "count"], theme.faint())];
    for (kind, period) in kinds {
        let (every, flow) = period.map_or(("-".into(), "-".into()), |period| {
            (span(period), format!("{:.0}", kind.bytes() as f64 / period.as_secs_f64()))
        });
        let style = if period.is_some() { PLAIN } else { theme.faint() };
        lines.push(line(&kind.name, [&every, &flow, &kind.count.to_string()], style));
    }
    draw::scrolled(canvas, inner, &lines, view.scroll(Pane::Messages), theme);
}
