//! The spectrum of each band, with the highest level that each frequency has had.

use ratatui::layout::Rect;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, BLOCKS};
use super::state::screen::SPECTRUM_ON;
use super::theme::BOLD;
use crate::model::spectra::Held;
use crate::words::span;

const SCALE: u16 = 4;
/// A heading, two rows of bars, and the frequencies.
const LEAST_ROWS: u16 = 4;
const LABEL_EVERY: u16 = 10;

/// The highest of the bins that fall into a column, so that a narrow spike is never lost.
fn in_column(bins: &[u8], column: u16, columns: u16) -> u8 {
    let edge = |column: u16| usize::from(column) * bins.len() / usize::from(columns);
    bins.iter().take(edge(column + 1).max(edge(column) + 1)).skip(edge(column)).copied().max().unwrap_or(0)
}

fn band(canvas: &mut Canvas, area: Rect, Held { last, peaks }: &Held, is_old: bool, view: &View) {
    let (theme, columns, rows) = (view.theme, area.width - SCALE, area.height - 2);
    let megahertz = |hertz: f64| hertz / 1e6;
    let mut heading = draw::row(canvas, area, 0);
    heading.x += SCALE;
    heading
        .fit(&format!("{:.2} MHz", megahertz(last.centre.into())), BOLD)
        .fit(&format!("  gain {} dB", last.gain_db), theme.faint());
    let bottom = u32::from(last.levels.iter().min().map_or(0, |least| least / 10 * 10));
    let top = peaks.iter().max().map_or(0, |most| u32::from(*most) / 10 * 10).max(bottom) + 10;
    draw::row(canvas, area, 1).put(&format!("{top:3}"), theme.faint());
    draw::row(canvas, area, rows.into()).put(&format!("{bottom:3}"), theme.faint());
    let eighths =
        |level: u8| (u32::from(level).saturating_sub(bottom) * u32::from(rows) * 8 / (top - bottom)).max(1) as u16;
    let style = if is_old { theme.faint() } else { theme.accent() };
    for column in 0..columns {
        let (x, [now, peak]) =
            (area.x + SCALE + column, [&last.levels, peaks].map(|bins| eighths(in_column(bins, column, columns))));
        draw::cell(canvas, x, area.y + rows - (peak - 1) / 8, '─', theme.warning());
        for row in 0..now.div_ceil(8) {
            draw::cell(canvas, x, area.y + rows - row, BLOCKS[usize::from((now - row * 8).min(8))], style);
        }
    }
    for column in (0..columns.saturating_sub(7)).step_by(LABEL_EVERY.into()) {
        let offset = ((f64::from(column) + 0.5) / f64::from(columns) - 0.5) * f64::from(last.span);
        let mut row = draw::row(canvas, area, usize::from(rows) + 1);
        row.x += SCALE + column;
        row.put(&format!("│{:.0}", megahertz(f64::from(last.centre) + offset)), theme.faint());
    }
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (spectra, theme) = (&view.model.spectra, view.theme);
    let age = Some(view.now.saturating_sub(spectra.at)).filter(|age| age.as_secs() >= 5 && !spectra.bands.is_empty());
    let note = age.map(|age| format!("{} old", span(age))).unwrap_or_default();
    let foot =
        if spectra.bands.is_empty() { "" } else { "─ peak  z forget peaks  levels in the receiver's own steps" };
    let inner = draw::inset(draw::pane(canvas, area, ["Spectrum", &note, foot], theme));
    let shown = (inner.height / LEAST_ROWS).min(spectra.bands.len() as u16);
    if shown == 0 || inner.width < SCALE + 8 {
        let why = match view.model.receiver.family().filter(|family| family.can_repeat("MON-SPAN")) {
            _ if !spectra.bands.is_empty() => "There is no room for it".into(),
            Some(_) => {
                format!("No spectrum comes. From generation 9 on, Enter offers `{SPECTRUM_ON}`, which turns it on.")
            }
            None => "No spectrum comes. Only a u-blox of generation 9 or later sends one.".into(),
        };
        return draw::notice(canvas, inner, &why, theme);
    }
    for (held, index) in spectra.bands.iter().zip(0..shown) {
        let rows = inner.height / shown;
        band(canvas, Rect { y: inner.y + index * rows, height: rows, ..inner }, held, age.is_some(), view);
    }
    if usize::from(shown) < spectra.bands.len() {
        let more = format!("{} more", spectra.bands.len() - usize::from(shown));
        draw::edge_note(canvas, area, draw::Edge::Bottom, &more, theme.faint());
    }
}
