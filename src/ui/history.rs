//! Signal level, satellites used and DOP over time, with what happened marked below them.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;

use super::draw::BLOCKS;
use super::theme::{BOLD, PLAIN, Theme};
use super::{View, draw};
use crate::model::history::{EventKind, Mean, STEPS, Sample};
use crate::words::span;

const AXIS: u16 = 5;

/// The stretch of time on show, cut into one slice for each column.
struct Slices {
    /// The second at which the first starts; before the stream's start where that is young.
    start: i64,
    seconds: i64,
    samples: Vec<Sample>,
}

impl Slices {
    fn cut(view: &View, columns: u16) -> Self {
        let (zoom, columns) = (view.screen.zoom, i64::from(columns.max(1)));
        let (tier, step) = (&view.model.history.tiers[zoom], STEPS[zoom] as i64);
        // The view widens as the history grows, until the tier is full.
        let held = tier.front().map_or(0, |first| view.model.clock().as_secs().saturating_sub(first.second)) as i64;
        let seconds = (held.min(720 * step) / step / columns + 1) * step;
        let start = (view.model.clock().as_secs() as i64 / seconds + 1 - columns) * seconds;
        let mut slices = Self { start, seconds, samples: vec![Sample::default(); columns as usize] };
        for sample in tier {
            let Some(column) = slices.column(sample.second) else { continue };
            let slice = &mut slices.samples[column];
            slice.level.join(sample.level);
            slice.used.join(sample.used);
            slice.dop.join(sample.dop);
            slice.lacked_fix |= sample.lacked_fix;
        }
        slices
    }

    fn column(&self, second: u64) -> Option<usize> {
        usize::try_from((second as i64 - self.start).div_euclid(self.seconds))
            .ok()
            .filter(|column| *column < self.samples.len())
    }
}

fn mark(kind: EventKind, theme: Theme) -> (char, Style) {
    match kind {
        EventKind::Reset => ('R', theme.warning()),
        EventKind::Command => ('C', theme.accent()),
        EventKind::FixLost => ('×', theme.bad()),
        EventKind::Fix => ('●', theme.good()),
        EventKind::Link => ('L', PLAIN),
        EventKind::Notice => ('!', PLAIN),
    }
}

/// `unit` is the step to which the scale is rounded.
fn chart(buffer: &mut Buffer, area: Rect, (title, unit): (&str, f32), means: Vec<Mean>, style: Style, theme: Theme) {
    let values = || means.iter().filter_map(|mean| mean.value());
    let latest = values().next_back().map(|value| format!("  {value:.*}", usize::from(unit < 2.0))).unwrap_or_default();
    draw::row(buffer, area, 0).put(&" ".repeat(AXIS.into()), PLAIN).put(title, BOLD).put(&latest, style);
    let (Some(least), Some(most), rows @ 1..) =
        (values().reduce(f32::min), values().reduce(f32::max), area.height.saturating_sub(1))
    else {
        return;
    };
    let (bottom, top) = ((((least / unit).ceil() - 1.0) * unit).max(0.0), ((most / unit).floor() + 1.0) * unit);
    draw::row(buffer, area, rows.into()).put(&format!("{bottom:>4}"), theme.faint());
    draw::row(buffer, area, usize::from(rows > 1)).put(&format!("{top:>4}"), theme.faint());
    for (x, value) in (area.x + AXIS..area.right()).zip(&means).filter_map(|(x, mean)| Some((x, mean.value()?))) {
        let eighths = (((value - bottom) / (top - bottom) * f32::from(rows * 8)).round() as u16).max(1);
        for row in 0..rows {
            draw::cell(
                buffer,
                x,
                area.bottom() - 1 - row,
                BLOCKS[usize::from(eighths.saturating_sub(row * 8).min(8))],
                style,
            );
        }
    }
}

fn timeline(buffer: &mut Buffer, area: Rect, slices: &Slices, view: &View) {
    let (theme, mut kinds) = (view.theme, vec![None; slices.samples.len()]);
    for event in &view.model.history.events {
        slices
            .column(event.clock.as_secs())
            .into_iter()
            .for_each(|column| kinds[column] = kinds[column].max(Some(event.kind)));
    }
    let mut row = draw::row(buffer, area, 0);
    row.x += AXIS;
    for (kind, sample) in kinds.into_iter().zip(&slices.samples) {
        let (symbol, style) = kind
            .map_or(if sample.lacked_fix { ('×', theme.bad()) } else { ('─', theme.faint()) }, |kind| {
                mark(kind, theme)
            });
        row.put(symbol.encode_utf8(&mut [0; 4]), style);
    }
    let whole = std::time::Duration::from_secs((slices.seconds * slices.samples.len() as i64) as u64);
    let mut row = draw::row(buffer, area, 1);
    row.x += AXIS;
    row.put(&format!("{} ago", span(whole)), theme.faint())
        .put_last(if view.stalled.is_some() { "last data" } else { "now" }, theme.faint());
}

pub fn charts(buffer: &mut Buffer, area: Rect, view: &View) {
    use Constraint::{Fill, Length};
    let (history, theme) = (&view.model.history, view.theme);
    let reach = format!("z span: up to {}", span(std::time::Duration::from_secs(720 * STEPS[view.screen.zoom])));
    let inner =
        draw::inset(draw::pane(buffer, area, ["History", "R reset  C command  × no fix  L link", &reach], theme));
    if history.tiers[0].is_empty() {
        draw::notice(buffer, inner, "Waiting for the first fixes", theme);
    } else {
        let slices = Slices::cut(view, inner.width.saturating_sub(AXIS));
        let [level, used, dop, marks] = Layout::vertical([Fill(1), Fill(1), Fill(1), Length(2)]).areas(inner);
        let means = |pick: fn(&Sample) -> Mean| slices.samples.iter().map(pick).collect();
        chart(buffer, level, ("Four strongest signals, dB-Hz", 5.0), means(|sample| sample.level), theme.good(), theme);
        chart(buffer, used, ("Satellites used", 4.0), means(|sample| sample.used), theme.accent(), theme);
        chart(buffer, dop, ("HDOP, or PDOP without it", 0.5), means(|sample| sample.dop), theme.warning(), theme);
        timeline(buffer, marks, &slices, view);
    }
}

pub fn events(buffer: &mut Buffer, area: Rect, view: &View) {
    let (history, theme) = (&view.model.history, view.theme);
    let inner = draw::inset(draw::pane(buffer, area, ["Events", "newest first", "↑↓ scroll"], theme));
    let line = |event: &crate::model::history::Event| {
        let (symbol, style) = mark(event.kind, theme);
        let time = event.time.map(|time| format!("{time:.8}")).unwrap_or_default();
        let mut lines = draw::labelled("", &event.text, (11, inner.width), [PLAIN, PLAIN]);
        lines[0].splice(..1, [(format!("{time:8} "), theme.faint()), (format!("{symbol} "), style)]);
        lines
    };
    if history.events.is_empty() {
        draw::notice(buffer, inner, "Nothing has happened yet", theme);
    }
    draw::scrolled(
        buffer,
        inner,
        &history.events.iter().rev().flat_map(line).collect::<Vec<_>>(),
        &view.screen.scroll,
        theme,
    );
}
