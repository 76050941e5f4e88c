//! The worst value of each interval, over a UTC axis on which incidents and events are marked.

use std::time::Duration;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, BLOCKS};
use super::events::{INCIDENT, mark};
use super::theme::{BOLD, PLAIN, Theme};
use crate::model::past::events::EventKind;
use crate::model::past::history::{SAMPLES, STEPS, Worst};
use crate::model::past::{Past, When, axis::Axis};
use crate::words::span;

const SCALE: u16 = 5;

struct Chart {
    title: &'static str,
    /// The step to which the scale is rounded.
    unit: f32,
    value: fn(&Worst) -> Option<f32>,
    style: fn(Theme) -> Style,
}

const RECEPTION: [Chart; 3] = [
    Chart { title: "Best signals, dB-Hz", unit: 5.0, value: |it| it.level.map(f32::from), style: Theme::good },
    Chart { title: "Satellites used", unit: 4.0, value: |it| it.used.map(f32::from), style: Theme::accent },
    Chart { title: "HDOP", unit: 0.5, value: |it| it.dop.map(|dop| f32::from(dop) / 100.0), style: Theme::warning },
];
const FRONT_END: [Chart; 3] = [
    Chart {
        title: "Jamming level, of 255",
        unit: 10.0,
        value: |it| it.jamming_level.map(f32::from),
        style: Theme::warning,
    },
    Chart { title: "Gain, %", unit: 5.0, value: |it| it.gain.map(f32::from), style: Theme::good },
    Chart { title: "Noise", unit: 10.0, value: |it| it.noise.map(|it| f32::from(it.min(9000))), style: Theme::accent },
];
const AGE: Chart =
    Chart { title: "Correction age, s", unit: 2.0, value: |it| it.correction_age.map(f32::from), style: Theme::accent };

/// It widens as the history grows, until the tier is full.
fn axis(past: &Past, tier: usize, columns: u16) -> Axis {
    let (step, columns, now) = (STEPS[tier], u64::from(columns.max(1)), past.now().as_secs());
    let per_column = (now.min(SAMPLES as u64 * step) / step / columns.saturating_sub(1).max(1) + 1) * step;
    let start = ((now / per_column + 1).saturating_sub(columns)) * per_column;
    Axis { start: Duration::from_secs(start), per_column: Duration::from_secs(per_column), columns: columns as usize }
}

fn chart(canvas: &mut Canvas, area: Rect, chart: &Chart, columns: &[Worst], view: &View) {
    let (theme, style, unit) = (view.theme, (chart.style)(view.theme), chart.unit);
    let values = || columns.iter().filter_map(chart.value);
    let mut heading = draw::row(canvas, area, 0);
    heading.x += SCALE;
    heading.put(chart.title, BOLD);
    if let Some(newest) = (chart.value)(&view.model.past.history.newest).filter(|_| view.stalled.is_none()) {
        heading.put(&format!("  now {newest:.*}", usize::from(unit < 2.0)), style);
    }
    let (Some(least), Some(most)) = (values().reduce(f32::min), values().reduce(f32::max)) else { return };
    let (bottom, top) = ((((least / unit).ceil() - 1.0) * unit).max(0.0), ((most / unit).floor() + 1.0) * unit);
    let rows = area.height - 1;
    draw::row(canvas, area, rows.into()).put(&format!("{bottom:>4.*}", usize::from(bottom % 1.0 > 0.0)), theme.faint());
    draw::row(canvas, area, usize::from(rows > 1))
        .put(&format!("{top:>4.*}", usize::from(top < 99.0 && top % 1.0 > 0.0)), theme.faint());
    for (x, value) in (area.x + SCALE..area.right()).zip(columns).filter_map(|(x, it)| Some((x, (chart.value)(it)?))) {
        let eighths = (((value - bottom) / (top - bottom) * f32::from(rows * 8)).round() as u16).max(1);
        for row in 0..eighths.div_ceil(8).min(rows) {
            draw::cell(canvas, x, area.bottom() - 1 - row, BLOCKS[usize::from((eighths - row * 8).min(8))], style);
        }
    }
}

/// Two rows: the marks, and the times.
fn marks(canvas: &mut Canvas, area: Rect, axis: &Axis, view: &View) {
    let (theme, past) = (view.theme, &view.model.past);
    let mut kinds = vec![None; axis.columns];
    for event in past.events.all() {
        axis.column(event.at).into_iter().for_each(|column| kinds[column] = kinds[column].max(Some(event.kind)));
    }
    let mut row = draw::row(canvas, area, 0);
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
    draw::row(canvas, area, 1).put(&format!("{name:1$}{}", axis.labels(past, '│'), SCALE.into()), theme.faint());
}

/// A pane with the marks and the times at its foot.
struct Sheet {
    /// What is left above those.
    area: Rect,
    columns: Vec<Worst>,
}

impl Sheet {
    /// Where there is nothing to show, it says `why_empty`.
    fn draw(canvas: &mut Canvas, area: Rect, title: &str, why_empty: Option<&str>, view: &View) -> Option<Self> {
        let (past, theme, tier) = (&view.model.past, view.theme, view.screen.history_tier(&view.model.past));
        let axis = axis(past, tier, area.width.saturating_sub(4 + SCALE));
        let title = format!("{title}, the worst of each {}", span(axis.per_column));
        let keys = "z span  × incident  R restart  C command  L link  Q quality  J jamming";
        let inner = draw::inset(draw::pane(canvas, area, [&title, "", keys], theme));
        let is_early = past.epochs == 0 && past.incidents.all().is_empty() || inner.height < 4;
        if let Some(why) = why_empty.or(is_early.then_some("Waiting for the first fixes")) {
            draw::notice(canvas, inner, why, theme);
            return None;
        }
        let area = Rect { height: inner.height - 2, ..inner };
        marks(canvas, Rect { y: area.bottom(), height: 2, ..inner }, &axis, view);
        Some(Self { area, columns: axis.worst(past, &past.history.tiers[tier], STEPS[tier]) })
    }

    /// Those that have values, as far as there are `least_rows` for each.
    fn fill(&self, canvas: &mut Canvas, charts: &[&Chart], least_rows: u16, view: &View) {
        let charts: Vec<_> =
            charts.iter().filter(|it| self.columns.iter().any(|worst| (it.value)(worst).is_some())).collect();
        let (rows, count) = (self.area.height, (self.area.height / least_rows).max(1).min(charts.len() as u16));
        for (it, index) in charts.into_iter().zip(0..count).filter(|_| rows >= 2) {
            let (top, bottom) = (rows * index / count, rows * (index + 1) / count);
            chart(canvas, Rect { y: self.area.y + top, height: bottom - top, ..self.area }, it, &self.columns, view);
        }
    }
}

pub fn history(canvas: &mut Canvas, area: Rect, view: &View) {
    if let Some(sheet) = Sheet::draw(canvas, area, "History", None, view) {
        sheet.fill(canvas, &RECEPTION.iter().chain(&FRONT_END).collect::<Vec<_>>(), 3, view);
    }
}

pub fn front_end(canvas: &mut Canvas, area: Rect, view: &View) {
    let why = match view.model.receiver.family().is_some_and(|family| family.can_repeat("MON-RF")) {
        true => {
            "No gain, noise or jamming level comes. `rate MON-RF 1` turns them on; before generation 9, `rate MON-HW 1`."
        }
        false => "The receiver does not tell of its gain, noise or jamming level.",
    };
    let why = Some(why).filter(|_| view.model.receiver.front_end.is_none());
    if let Some(sheet) = Sheet::draw(canvas, area, "Front end", why, view) {
        sheet.fill(canvas, &FRONT_END.each_ref(), 2, view);
    }
}

/// One row, in which the grades differ in height; and the age of the corrections.
pub fn grades(canvas: &mut Canvas, area: Rect, view: &View) {
    let theme = view.theme;
    let looks = [
        (INCIDENT, "none", theme.bad()),
        ('▁', "plain", PLAIN),
        ('▃', "DGNSS", theme.warning()),
        ('▅', "float", theme.accent()),
        ('█', "fixed", theme.good()),
    ];
    let Some(mut sheet) = Sheet::draw(canvas, area, "Quality", None, view) else { return };
    let mut legend = draw::row(canvas, sheet.area, 0);
    legend.x += SCALE;
    looks[1..].iter().rev().for_each(|(symbol, name, style)| _ = legend.fit(&format!("{symbol} {name}  "), *style));
    for (x, worst) in (sheet.area.x + SCALE..).zip(&sheet.columns) {
        if let Some((symbol, _, style)) = worst.grade.map(|grade| looks[grade as usize]) {
            draw::cell(canvas, x, sheet.area.y + 1, symbol, style);
        }
    }
    sheet.area = Rect { y: sheet.area.y + 2, height: sheet.area.height - 2, ..sheet.area };
    sheet.fill(canvas, &[&AGE], 2, view);
}
