//! The top line: which link, which receiver, and how both are doing.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw};
use crate::gnss::{Fix, Quality};
use crate::model::{Connection, LinkKind};
use crate::words::{hertz, span};

const GAP: u16 = 2;
const USUAL_ITEMS: usize = 10;

/// Where the line is too short, the items of the highest `expendable` go first.
struct Item {
    text: String,
    style: Style,
    expendable: u8,
}

fn badge(view: &View) -> (&'static str, Style) {
    let (model, theme) = (view.model, view.theme);
    let is_blank = view.stalled.is_some() || model.readings.arrival.is_none();
    let has_frames = model.tally.last_sound.is_some() && model.silence(view.now).is_none();
    match (&model.link.connection, model.readings.epoch.fix) {
        (Connection::Opening, _) => ("OPENING", theme.warning()),
        (Connection::Lost(_), _) => ("DISCONNECTED", theme.bad()),
        (Connection::Hunting(_), _) if is_blank || model.readings.arrival < Some(model.link.since) => {
            ("FINDING SPEED", theme.warning())
        }
        _ if has_frames && model.is_base() => ("RTCM3 BASE", theme.good()),
        _ if has_frames && !model.receiver.has_told_position() => ("NO POSITION", theme.warning()),
        _ if is_blank => ("NO DATA", theme.bad()),
        (_, Fix::None) => ("NO FIX", theme.bad()),
        (_, fix) => match (model.readings.epoch.solution.quality, fix) {
            (Some(Quality::RtkFixed), _) => ("RTK FIXED", theme.good()),
            (Some(Quality::RtkFloat), _) => ("RTK FLOAT", theme.accent()),
            (Some(Quality::Estimated), _) => ("DEAD RECKONING", theme.warning()),
            (Some(Quality::FixedPosition), _) => ("FIXED POSITION", theme.accent()),
            (Some(Quality::Simulated), _) => ("SIMULATED FIX", theme.warning()),
            (Some(Quality::Dgnss), Fix::TwoD) => ("2D FIX DGNSS", theme.warning()),
            (Some(Quality::Dgnss), _) => ("3D FIX DGNSS", theme.good()),
            (_, Fix::TwoD) => ("2D FIX", theme.warning()),
            _ => ("3D FIX", theme.good()),
        },
    }
}

fn items(view: &View) -> Vec<Item> {
    let (model, theme, link) = (view.model, view.theme, &view.model.link);
    let mut items = Vec::with_capacity(USUAL_ITEMS);
    let mut add =
        |expendable, style, text: Option<String>| items.extend(text.map(|text| Item { text, style, expendable }));
    let name = match link.name.chars().count().checked_sub(24) {
        Some(excess @ 1..) => format!("…{}", link.name.chars().skip(excess + 1).collect::<String>()),
        _ => link.name.clone(),
    };
    add(1, BOLD, Some(name));
    add(0, theme.warning().patch(BOLD), (link.kind == LinkKind::Demo).then(|| "SIMULATED".into()));
    let is_past = view.state.timeline.earlier.is_some();
    add(0, theme.warning().patch(MARKED).patch(BOLD), is_past.then(|| " THE PAST ".into()));
    add(1, theme.warning(), is_past.then(|| "Esc live".into()));
    let doubt = if matches!(link.connection, Connection::Hunting(_)) { "?" } else { "" };
    add(2, PLAIN, link.line.map(|line| format!("{line}{doubt}")));
    add(6, PLAIN, model.receiver.family().map(|family| family.label.into()));
    let (state, colour) = badge(view);
    add(0, colour.patch(MARKED).patch(BOLD), Some(format!(" {state} ")));
    let is_live = view.stalled.is_none();
    add(8, if is_live { PLAIN } else { theme.faint() }, model.readings.epoch.time.map(|time| format!("{time:.8}Z")));
    add(5, PLAIN, view.cycle.filter(|_| is_live).map(hertz));
    let load = model.load().filter(|_| is_live);
    add(
        4,
        if load >= Some(0.9) { theme.warning() } else { PLAIN },
        load.map(|load| format!("line {:.0}%", load * 100.0)),
    );
    let age = model
        .tally
        .last_sound
        .filter(|_| link.replay.is_none() && link.connection != Connection::Ended)
        .map(|at| view.now.saturating_sub(at));
    let in_words = |age: std::time::Duration| {
        if age.as_secs() < 120 { format!("age {} s", age.as_secs()) } else { format!("age {}", span(age)) }
    };
    add(3, if is_live { PLAIN } else { theme.bad() }, age.map(in_words));
    let lag = Some(view.screen.lag.as_secs()).filter(|seconds| *seconds >= 3);
    add(1, theme.warning(), lag.map(|seconds| format!("panes up to {} s old", seconds.next_multiple_of(5))));
    let playing = match (&link.connection, link.replay) {
        (Connection::Ended, _) => Some("ended".into()),
        (_, Some(replay)) if is_past => {
            Some(format!("{} {}x", if replay.paused { "paused" } else { "▶" }, replay.speed))
        }
        (_, Some(replay)) => Some(format!(
            "{} {}x {:.0}%",
            if replay.paused { "paused" } else { "▶" },
            replay.speed,
            replay.done * 100.0
        )),
        _ => None,
    };
    add(1, theme.accent(), playing);
    add(1, theme.accent(), link.service.as_ref().map(|_| "via service".into()));
    add(2, theme.accent(), link.read_only.then(|| "read-only".into()));
    if let Some(recording) = &view.state.recording {
        let (text, style) =
            if recording.error.is_some() { ("REC FAILED", theme.bad()) } else { ("● REC", theme.accent()) };
        add(0, style.patch(BOLD), Some(text.into()));
    }
    items
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let mut items = items(view);
    while items.iter().map(|item| draw::width(&item.text) + GAP).sum::<u16>() > area.width + 1 {
        let Some(index) = (0..items.len()).max_by_key(|index| items[*index].expendable) else { break };
        items.remove(index);
    }
    let mut row = draw::row(canvas, area, 0);
    row.x += 1;
    for item in items {
        row.put(&item.text, item.style).x += GAP;
    }
}
