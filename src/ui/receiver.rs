//! All that the receiver has told about itself, and the measured rate of each of its messages.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

use super::View;
use super::draw::{self, Parts};
use super::theme::{BOLD, PLAIN};
use crate::model::diagnosis::diagnose;
use crate::protocol::report::{Antenna, Strength};
use crate::vendor;
use crate::words::Arrange;
use crate::words::{hertz, span};

const LABEL: usize = 14;

fn facts(view: &View, columns: u16) -> Vec<Parts> {
    let (model, receiver, theme) = (view.model, &view.model.receiver, view.theme);
    let mut lines = Vec::new();
    let mut add = |label: &str, text: Option<String>, style| {
        let style = if text.is_some() { style } else { theme.faint() };
        lines.extend(draw::labelled(
            label,
            text.as_deref().unwrap_or("not told"),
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
    if let Some(datum) = &receiver.datum {
        add("Datum", Some(format!("{datum}, not WGS 84")), theme.warning());
    }
    if let Some(time) = model.time_to_first_fix {
        add("First fix", Some(format!("{} after the last reset", span(time))), PLAIN);
    }
    let counts = &model.tally.total;
    add("Frames", Some(format!("{} sound, {} bad, {} bytes of junk", counts.good, counts.bad, counts.junk)), PLAIN);
    if let Some(recording) = &view.state.recording {
        let fault = recording.loss.map(|loss| format!("; {loss}")).unwrap_or_default();
        add(
            "Recording",
            Some(format!("{}, {}{fault}", recording.path.display(), crate::words::size(recording.written))),
            PLAIN,
        );
    }
    for status in &receiver.status {
        let age = view.now.saturating_sub(status.at);
        let age = if age.as_secs() >= 5 && model.link.replay.is_none() {
            format!(", {} ago", span(age))
        } else {
            String::new()
        };
        lines.push(Vec::new());
        lines.push(vec![
            (status.message.summary.into(), theme.accent().patch(BOLD)),
            (format!("  {}{age}", status.message.name()), theme.faint()),
        ]);
        let fields = vendor::fields(&status.packet.frame()).unwrap_or_default().to_string();
        lines.extend(draw::wrap(&fields, columns).into_iter().take(8).map(|line| vec![(line, PLAIN)]));
    }
    lines
}

fn rates(buffer: &mut Buffer, area: Rect, view: &View) {
    let (traffic, theme) = (&view.model.traffic, view.theme);
    let note = traffic
        .cycle()
        .filter(|_| view.stalled.is_none())
        .map(|cycle| format!("fixes at {}", hertz(cycle)))
        .unwrap_or_default();
    let inner = draw::inset(draw::pane(buffer, area, ["Messages", &note, ""], theme));
    draw::row(buffer, inner, 0)
        .put(&format!("{:11} {:>7} {:>6} {:>8}", "name", "every", "B/s", "count"), theme.faint());
    let mut kinds: Vec<_> =
        traffic.kinds.iter().map(|kind| (kind, traffic.period(kind).filter(|_| view.stalled.is_none()))).collect();
    kinds.arrange_by_key(|(kind, period)| (period.is_none(), &kind.name));
    for (index, (kind, period)) in kinds.into_iter().enumerate() {
        let (every, flow) = period.map_or(("-".into(), "-".into()), |period| {
            (span(period), format!("{:.0}", kind.bytes() as f64 / period.as_secs_f64()))
        });
        let text = format!("{:11.11} {every:>7} {flow:>6} {:>8}", kind.name, kind.count);
        draw::row(buffer, inner, index + 1).put(&text, if period.is_some() { PLAIN } else { theme.faint() });
    }
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let [left, right] =
        Layout::horizontal([Constraint::Fill(1), Constraint::Length(if area.width >= 100 { 39 } else { 30 })])
            .areas(area);
    let inner = draw::inset(draw::pane(buffer, left, ["Receiver", "", ":status asks for more  ↑↓ scroll"], view.theme));
    draw::scrolled(buffer, inner, &facts(view, inner.width), &view.screen.scroll, view.theme);
    rates(buffer, right, view);
}
