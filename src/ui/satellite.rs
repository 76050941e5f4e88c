//! All that is known of one satellite.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::theme::PLAIN;
use super::{View, draw, sky};
use crate::gnss::{SatId, Tenths};
use crate::model::sky::Satellite;
use crate::words::span;

const WIDTH: u16 = 44;
const LABEL: usize = 11;

fn state(satellite: &Satellite) -> &'static str {
    match (satellite.used, satellite.is_tracked()) {
        (true, _) => "used",
        (_, true) => "tracked",
        _ => "unheard",
    }
}

/// As `draw::hints` takes them.
pub fn in_brief(satellite: &Satellite) -> String {
    let mut facts = vec![format!("{} {}", satellite.id, satellite.id.system.name()), state(satellite).into()];
    facts.extend(satellite.cn0().map(|cn0| format!("{cn0} dB-Hz")));
    facts.extend(satellite.elevation.map(|angle| format!("elevation {angle}°")));
    facts.extend(satellite.azimuth.map(|angle| format!("azimuth {angle}°")));
    facts.join("  ") + "  Enter details"
}

fn facts(satellite: &Satellite) -> Vec<(&'static str, String)> {
    let angle = |angle: Option<Tenths>| angle.map_or("unknown".into(), |angle| format!("{angle}°"));
    let level = |cn0: Option<Tenths>| cn0.map_or("not heard".into(), |cn0| format!("{cn0} dB-Hz"));
    let mut facts = vec![("State", format!("{} {}", sky::marker(satellite), state(satellite)))];
    facts.extend(satellite.tracking.map(|tracking| ("Tracking", tracking.into())));
    facts.extend([("Elevation", angle(satellite.elevation)), ("Azimuth", angle(satellite.azimuth))]);
    facts.push(("Strongest", level(satellite.cn0())));
    facts.extend(satellite.named_signals().map(|(name, cn0)| (name, level(cn0))));
    facts
}

pub fn render(canvas: &mut Canvas, area: Rect, id: SatId, view: &View) {
    let (theme, columns) = (view.theme, WIDTH.min(area.width).saturating_sub(4));
    let facts = view.model.sky().get(id).map_or_else(|| vec![("State", "no longer listed".into())], facts);
    let styles = [theme.faint(), if view.stalled.is_some() { theme.faint() } else { PLAIN }];
    let lines: Vec<_> =
        facts.iter().flat_map(|(label, value)| draw::labelled(label, value, (LABEL, columns), styles)).collect();
    let age = view.stalled.map(|age| format!("{} old", span(age))).unwrap_or_default();
    let titles = [&format!("{id}, {}", id.system.name()), &age, "Esc close  ↑↓ other satellite"];
    let inner = draw::dialog(canvas, area, (WIDTH, lines.len()), titles, theme);
    draw::scrolled(canvas, inner, &lines, &view.screen.scroll, theme);
}
