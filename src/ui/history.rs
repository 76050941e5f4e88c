//! The worst signal level, count of satellites and DOP of each interval, over a UTC axis on which incidents and events
//! are marked; and the list of those.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::draw::{self, BLOCKS, Parts};
use super::theme::{BOLD, PLAIN, Theme};
use super::{View, state::pane::Pane};
use crate::model::past::events::EventKind;
use crate::model::past::history::{SAMPLES, STEPS, Worst};
use crate::model::past::{Past, When, axis::Axis};
use crate::words::{Arrange, span};

const SCALE: u16 = 5;
const INCIDENT: char = '×';

struct Chart {
    title: &'static str,
    /// The step to which the scale is rounded.
    unit: f32,
    value: fn(&Worst) -> Option<f32>,
    style: fn(Theme) -> Style,
}

/// The last gives way first.
const CHARTS: [Chart; 3] = [
    Chart { title: "Best signals, dB-Hz", unit: 5.0, value: |it| it.level.map(f32::from), style: Theme::good },
    Chart { title: "Satellites used", unit: 4.0, value: |it| it.used.map(f32::from), style: Theme::accent },
    Chart { title: "HDOP", unit: 0.5, value: |it| it.dop.map(|dop| f32::from(dop) / 100.0), style: Theme::warning },
];

/// It widens as the history grows, until the tier is full.
fn axis(past: &Past, tier: usize, columns: u16) -> Axis {
    let (step, columns, now) = (STEPS[tier], u64::from(columns.max(1)), past.now().as_secs());
    let per_column = (now.min(SAMPLES as u64 * step) / step / columns.saturating_sub(1).max(1) + 1) * step;
    let start = ((now / per_column + 1).saturating_sub(columns)) * per_column;
    Axis { start: Duration::from_secs(start), per_column: Duration::from_secs(per_column), columns: columns as usize }
}

fn mark(kind: EventKind, theme: Theme) -> (char, Style) {
    match kind {
        EventKind::Reset => ('R', theme.warning()),
        EventKind::Command => ('C', theme.accent()),
        EventKind::Fix => ('●', theme.good()),
        EventKind::Quality => ('Q', theme.accent()),
        EventKind::Interference => ('J', theme.warning()),
        EventKind::Link => ('L', PLAIN),
        EventKind::Notice => ('!', PLAIN),
    }
}

fn chart(buffer: &mut Buffer, area: Rect, chart: &Chart, columns: &[Worst], view: &View) {
    let (theme, style, unit) = (view.theme, (chart.style)(view.theme), chart.unit);
    let values = || columns.iter().filter_map(chart.value);
    let mut heading = draw::row(buffer, area, 0);
    heading.x += SCALE;
    heading.put(chart.title, BOLD);
    if let Some(newest) = (chart.value)(&view.model.past.history.newest).filter(|_| view.stalled.is_none()) {
        heading.put(&format!("  now {newest:.*}", usize::from(unit < 2.0)), style);
    }
    let (Some(least), Some(most)) = (values().reduce(f32::min), values().reduce(f32::max)) else { return };
    let (bottom, top) = ((((least / unit).ceil() - 1.0) * unit).max(0.0), ((most / unit).floor() + 1.0) * unit);
    let rows = area.height - 1;
    draw::row(buffer, area, rows.into()).put(&format!("{bottom:>4.*}", usize::from(bottom % 1.0 > 0.0)), theme.faint());
    draw::row(buffer, area, usize::from(rows > 1))
        .put(&format!("{top:>4.*}", usize::from(top < 99.0 && top % 1.0 > 0.0)), theme.faint());
    for (x, value) in (area.x + SCALE..area.right()).zip(columns).filter_map(|(x, it)| Some((x, (chart.value)(it)?))) {
        let eighths = (((value - bottom) / (top - bottom) * f32::from(rows * 8)).round() as u16).max(1);
        for row in 0..eighths.div_ceil(8).min(rows) {
            draw::cell(buffer, x, area.bottom() - 1 - row, BLOCKS[usize::from((eighths - row * 8).min(8))], style);
        }
    }
}

/// Two rows: the marks, and the times.
fn marks(buffer: &mut Buffer, area: Rect, axis: &Axis, view: &View) {
    let (theme, past) = (view.theme, &view.model.past);
    let mut kinds = vec![None; axis.columns];
    for event in past.events.all() {
        axis.column(event.at).into_iter().for_each(|column| kinds[column] = kinds[column].max(Some(event.kind)));
    }
    let mut row = draw::row(buffer, area, 0);
    row.x += SCALE;
    for (kind, is_out) in kinds.into_iter().zip(axis.incidents(past)) {
        let (symbol, style) = match kind {
            Some(EventKind::Reset) if is_out => ('R', theme.bad().patch(BOLD)),
            _ if is_out => (INCIDENT, theme.bad().patch(BOLD)),
            Some(kind) => mark(kind, theme),
            None => ('─', theme.faint()),
        };
        row.put(symbol.encode_utf8(&mut [0; 4]), style);
    }
    let has_utc = !matches!(past.when(past.now()), When::SinceStart(_));
    let name = if has_utc { "UTC" } else { "" };
    draw::row(buffer, area, 1).put(&format!("{name:1$}{}", axis.labels(past, '│'), SCALE.into()), theme.faint());
}

pub fn charts(buffer: &mut Buffer, area: Rect, view: &View) {
    let (past, theme, tier) = (&view.model.past, view.theme, view.screen.history_tier(&view.model.past));
    let axis = axis(past, tier, area.width.saturating_sub(4 + SCALE));
    let title = format!("History, the worst of each {}", span(axis.per_column));
    let keys = "z span  × incident  R restart  C command  L link  Q quality";
    let inner = draw::inset(draw::pane(buffer, area, [&title, "", keys], theme));
    if past.epochs == 0 && past.incidents.all().is_empty() || inner.height < 4 {
        return draw::notice(buffer, inner, "Waiting for the first fixes", theme);
    }
    let columns = axis.worst(past, &past.history.tiers[tier], STEPS[tier]);
    let rows = inner.height - 2;
    let count = (rows / 3).clamp(1, CHARTS.len() as u16);
    for (it, index) in CHARTS.iter().zip(0..count) {
        let (top, bottom) = (rows * index / count, rows * (index + 1) / count);
        chart(buffer, Rect { y: inner.y + top, height: bottom - top, ..inner }, it, &columns, view);
    }
    marks(buffer, Rect { y: inner.y + rows, height: 2, ..inner }, &axis, view);
}

struct Line {
    at: Duration,
    mark: (char, Style),
    text: String,
    style: Style,
}

pub fn events(buffer: &mut Buffer, area: Rect, view: &View) {
    let (past, theme) = (&view.model.past, view.theme);
    let inner = draw::inset(draw::pane(buffer, area, ["Events", "newest first", "↑↓ scroll"], theme));
    let events = past.events.all().iter();
    let mut all: Vec<_> =
        events.map(|it| Line { at: it.at, mark: mark(it.kind, theme), text: it.text.clone(), style: PLAIN }).collect();
    all.extend(past.incidents.all().iter().map(|incident| {
        let lasts = if past.incidents.present() == Some(incident) { ", and it goes on" } else { "" };
        Line {
            at: incident.start,
            mark: (INCIDENT, theme.bad()),
            text: incident.in_words() + lasts,
            style: theme.bad(),
        }
    }));
    all.arrange_by_key(|line| std::cmp::Reverse(line.at));
    if all.is_empty() {
        draw::notice(buffer, inner, "Nothing has happened yet", theme);
    }
    let scroll =
        if view.screen.focus() == Pane::Charts { view.scroll(Pane::Charts) } else { view.scroll(Pane::Events) };
    let (mut lines, mut last_date): (Vec<Parts>, _) = (Vec::new(), None);
    for Line { at, mark, text, style } in all.iter().take(scroll.get().saturating_add(usize::from(inner.height) + 1)) {
        // A narrow pane has the date on a line of its own.
        let when = past.when(*at);
        let date = if let When::Utc(utc) = when { Some(utc.date()).filter(|_| inner.width < 60) } else { None };
        lines.extend(date.filter(|_| date != last_date).map(|date| vec![(date.to_string(), theme.faint())]));
        last_date = date;
        let time = if inner.width < 60 { when.time() } else { when.to_string() };
        let mut wrapped = draw::labelled("", text, (time.len() + 3, inner.width), [PLAIN, *style]);
        wrapped[0].splice(..1, [(time, theme.faint()), (format!(" {} ", mark.0), mark.1)]);
        lines.extend(wrapped);
    }
    draw::scrolled(buffer, inner, &lines, scroll, theme);
}
