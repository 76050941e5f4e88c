//! Where the satellites have been, and how well each direction is heard: what blocks the antenna shows as a gap.

use libm::{atan2, hypot};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::dots::Disc;
use super::theme::{BOLD, PLAIN, Theme};
use super::{View, draw, sky};
use crate::model::past::sky_map::Patch;

/// From which mean C/N0 on each shade stands.
const SHADES: [(f32, char); 4] = [(42.0, '█'), (35.0, '▓'), (28.0, '▒'), (0.0, '░')];
const UNHEARD: char = '×';

fn style(shade: char, theme: Theme) -> Style {
    if matches!(shade, '█' | '▓') { theme.good() } else { theme.warning() }
}

fn shade(patch: Patch) -> Option<char> {
    match patch.cn0.value() {
        Some(cn0) => SHADES.iter().find(|(from, _)| cn0 >= *from).map(|(_, shade)| *shade),
        None => patch.visited.then_some(UNHEARD),
    }
}

/// Down the left of the plot if that leaves the room, or else in the last two rows. Gives what is left for the plot.
fn legend(canvas: &mut Canvas, area: Rect, theme: Theme) -> Rect {
    const COLUMN: u16 = 17;
    let items = [('█', "42 and up"), ('▓', "35+"), ('▒', "28+"), ('░', "weaker"), (UNHEARD, "not heard")];
    let items =
        items.map(|(shade, meaning)| [(shade.to_string(), style(shade, theme)), (format!(" {meaning} "), PLAIN)]);
    let blank = "blank: no satellite passed yet";
    if area.width >= area.height * 2 + COLUMN {
        items.iter().enumerate().for_each(|(index, item)| _ = draw::row(canvas, area, index).parts(item));
        for (index, line) in draw::wrap(blank, COLUMN - 1).iter().enumerate() {
            draw::row(canvas, area, items.len() + index).fit(line, theme.faint());
        }
        return Rect { x: area.x + COLUMN, width: area.width - COLUMN, ..area };
    }
    let rows = area.height.saturating_sub(2);
    draw::row(canvas, area, rows.into()).parts(items[..4].as_flattened());
    let blank = if area.width >= 44 { blank } else { "blank: none passed yet" };
    draw::row(canvas, area, usize::from(rows) + 1).parts(&items[4]).fit(&format!(" {blank}"), theme.faint());
    Rect { height: rows, ..area }
}

/// In words, in the first rows. Gives the rest.
fn blocked(canvas: &mut Canvas, area: Rect, view: &View) -> Rect {
    let horizon = &view.model.past.horizon;
    let sectors: Vec<_> = horizon.blocked().iter().map(ToString::to_string).collect();
    let (text, style) = match sectors.is_empty() {
        true => (horizon.why_none().into(), view.theme.faint()),
        false => (sectors.join("; "), view.theme.warning().patch(BOLD)),
    };
    let mut lines = draw::wrap(&format!("Blocked: {text}"), area.width);
    let most = usize::from(area.height / 4).max(1);
    if lines.len() > most {
        let rest = lines.split_off(most - 1).join(" ");
        lines.push(rest);
    }
    lines.iter().enumerate().for_each(|(index, line)| _ = draw::row(canvas, area, index).fit(line, style));
    let rows = (lines.len() as u16).min(area.height);
    Rect { y: area.y + rows, height: area.height - rows, ..area }
}

pub fn trails(canvas: &mut Canvas, area: Rect, view: &View) {
    let disc =
        Disc::new(draw::pane(canvas, area, [&sky::title("Trails", view), "", "↑↓ select  o one system"], view.theme));
    sky::rings(canvas, &disc, view);
    let is_shown = |id| view.screen.shows(id) && view.screen.selected.is_none_or(|selected| selected == id);
    for point in view.model.past.sky_map.trail.iter().filter(|point| is_shown(point.id)) {
        disc.dot(
            canvas,
            Disc::direction(point.azimuth.value(), point.elevation.value()),
            view.theme.system(point.id.system),
        );
    }
    sky::satellites(canvas, &disc, view);
}

pub fn reception(canvas: &mut Canvas, area: Rect, view: &View) {
    let inner = draw::pane(canvas, area, ["Signal by direction", "mean dB-Hz", ""], view.theme);
    let inner = blocked(canvas, inner, view);
    let inner = legend(canvas, inner, view.theme);
    let disc = Disc::new(inner);
    sky::rings(canvas, &disc, view);
    for at in inner.positions() {
        let (east, north) = disc.point(at.x - inner.x, at.y - inner.y);
        let (azimuth, elevation) =
            (atan2(east, north).to_degrees().rem_euclid(360.0), 90.0 * (1.0 - hypot(east, north)));
        if let Some(shade) = shade(view.model.past.sky_map.patch(azimuth, elevation)).filter(|_| elevation >= 0.0) {
            draw::cell(canvas, at.x, at.y, shade, style(shade, view.theme));
        }
    }
    sky::COMPASS.iter().for_each(|(name, point)| disc.text(canvas, *point, name, BOLD));
    if view.model.past.sky_map.trail.is_empty() {
        draw::notice(canvas, inner, sky::why_empty(view), view.theme);
    }
}
