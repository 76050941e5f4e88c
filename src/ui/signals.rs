//! Every tracked satellite at once: a bar for each, grouped by system, on a scale of dB-Hz.
//!
//! The richest look that has room for all is taken: a bar for each band with numbers, a bar and a gap, or a bar alone.
//! Groups that do not fit side by side go on in a further strip.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw::{self, BLOCKS};
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, satellite, sky};
use crate::gnss::{Band, System, Tenths};
use crate::model::sky::Satellite;
use crate::words::Arrange;

/// The columns of the scale's marks.
const AXIS: u16 = 3;

/// What the rows of a bar stand for, in dB-Hz.
#[derive(Clone, Copy)]
struct Scale {
    rows: u16,
    floor: u16,
    per_row: u16,
}

impl Scale {
    fn within(rows: u16) -> Self {
        let (rows, floor, per_row) = match rows {
            ..=2 => (2, 20, 15),
            3 => (3, 20, 10),
            4 | 5 => (4, 10, 10),
            6 => (6, 20, 5),
            7 | 8 => (7, 15, 5),
            _ => (8, 15, 5),
        };
        Self { rows, floor, per_row }
    }

    /// The weakest signal still shows.
    fn eighths(self, cn0: Tenths) -> u16 {
        let rows = (cn0.value() - f64::from(self.floor)) / f64::from(self.per_row);
        ((rows * 8.0).round() as u16).clamp(1, self.rows * 8)
    }
}

#[derive(Clone, Copy)]
struct Look {
    /// The columns of one satellite, its gap included.
    slot: u16,
    least_rows: u16,
}

impl Look {
    fn has_numbers(self) -> bool {
        self.slot >= 3
    }

    /// The rows of a strip that hold no bar.
    fn text_rows(self) -> u16 {
        1 + u16::from(self.has_numbers())
    }
}

/// The satellites of one system that stand side by side.
struct Group<'a> {
    satellites: &'a [&'a Satellite],
    label: String,
    strip: u16,
    column: u16,
}

fn label(system: System, all: &[&Satellite], room: u16) -> String {
    let counts = format!("{}/{}", all.iter().filter(|satellite| satellite.used).count(), all.len());
    let named = format!("{} {counts}", system.name());
    if draw::width(&named) <= room { named } else { format!("{} {counts}", system.letter()) }
}

/// A system is split only if no strip is wide enough for it.
fn pack<'a>(tracked: &'a [&'a Satellite], look: Look, columns: u16) -> Vec<Group<'a>> {
    let (mut groups, mut strip, mut column) = (Vec::new(), 0, 0);
    for all in tracked.chunk_by(|one, next| one.id.system == next.id.system) {
        for satellites in all.chunks(usize::from(columns / look.slot).max(1)) {
            let bars = satellites.len() as u16 * look.slot;
            let label = label(all[0].id.system, all, if look.has_numbers() { columns } else { bars });
            let width = bars.max(draw::width(&label));
            if column > 0 && column + width > columns {
                (strip, column) = (strip + 1, 0);
            }
            groups.push(Group { satellites, label, strip, column });
            column += width + 1;
        }
    }
    groups
}

fn strips(groups: &[Group]) -> u16 {
    groups.last().map_or(1, |last| last.strip + 1)
}

/// A level for each column of the satellite's bar.
fn levels(satellite: &Satellite, columns: u16) -> Vec<Tenths> {
    let bands: Vec<_> = Band::ALL.into_iter().filter_map(|band| satellite.cn0_on(band)).collect();
    match (bands.len(), satellite.cn0()) {
        (_, None) => Vec::new(),
        (count @ 2.., _) if count <= columns.into() => bands,
        (_, Some(strongest)) => vec![strongest; columns.min(2).into()],
    }
}

/// A used signal is solid, and one that is only tracked is shaded.
fn column(canvas: &mut Canvas, x: u16, bottom: u16, eighths: u16, is_used: bool, style: Style) {
    for row in 0..eighths.div_ceil(8) {
        let filled = (eighths - row * 8).min(8);
        let symbol = if is_used || filled < 7 { BLOCKS[usize::from(filled)] } else { '░' };
        draw::cell(canvas, x, bottom - row, symbol, style);
    }
}

/// `area` reaches from the top of the strip down to the foot of the bar.
fn bar(canvas: &mut Canvas, area: Rect, satellite: &Satellite, look: Look, scale: Scale, view: &View) {
    let (style, foot) = (sky::style(satellite, view), area.bottom() - 1);
    // A base has no fix to use them in, and passes all on.
    let is_solid = satellite.used || view.state.model.is_base();
    let bar_style = if is_solid { style } else { view.theme.faint() };
    let levels = levels(satellite, (look.slot - 1).max(1));
    for (x, level) in (area.x..).zip(&levels) {
        column(canvas, x, foot, scale.eighths(*level), is_solid, bar_style);
    }
    let height = satellite.cn0().map_or(0, |cn0| scale.eighths(cn0).div_ceil(8));
    let above = usize::from(area.height.saturating_sub(height + 1));
    let is_selected = view.screen.selected == Some(satellite.id);
    if !look.has_numbers() {
        if is_selected {
            draw::row(canvas, area, above).put("↓", MARKED.patch(BOLD));
        }
        return;
    }
    let value = satellite.cn0().map_or("-".into(), |cn0| format!("{:2}", cn0.round().min(99)));
    let fills_foot = satellite.cn0().is_some() && levels.iter().all(|level| scale.eighths(*level) >= 8);
    if area.height > scale.rows || look.slot > 3 && !fills_foot && height < area.height {
        draw::row(canvas, area, above).put(&value, PLAIN);
    } else if look.slot > 3 && fills_foot {
        draw::row(canvas, area, usize::from(area.height) - 1).put(&value, bar_style.patch(MARKED));
    }
    let (id, number) = (satellite.id.to_string(), format!("{:02}", satellite.id.number));
    let name = [id, number].into_iter().find(|name| draw::width(name) < look.slot).unwrap_or_default();
    let below = Rect { y: area.bottom(), height: 1, ..area };
    draw::row(canvas, below, 0).put(&name, if is_selected { style.patch(MARKED).patch(BOLD) } else { style });
}

/// Gives how many satellites had no room.
fn chart(canvas: &mut Canvas, area: Rect, tracked: &[&Satellite], view: &View) -> usize {
    let bands = |it: &&Satellite| Band::ALL.into_iter().filter(|band| it.cn0_on(*band).is_some()).count() as u16;
    let by_band = tracked.iter().map(bands).max().unwrap_or(0).max(2) + 1;
    let looks = [(by_band.max(4), 3), (by_band, 3), (2, 3), (1, 3), (1, 2)];
    let looks = looks.map(|(slot, least_rows)| Look { slot, least_rows });
    let columns = area.width - AXIS;
    let fits =
        |look: &Look| strips(&pack(tracked, *look, columns)) * (look.least_rows + look.text_rows()) <= area.height;
    let look = looks.into_iter().find(fits).unwrap_or(looks[looks.len() - 1]);
    let groups = pack(tracked, look, columns);
    let room = (area.height / strips(&groups)).max(look.least_rows + look.text_rows()) - look.text_rows();
    let scale = Scale::within(room);
    // A spare row takes the value of the tallest bar.
    let rows = room.min(scale.rows + 1);
    let mut hidden = 0;
    for group in &groups {
        let top = area.y + group.strip * (rows + look.text_rows());
        let strip = Rect { y: top, height: rows + look.text_rows(), ..area };
        if strip.bottom() > area.bottom() {
            hidden += group.satellites.len();
            continue;
        }
        for step in (0..scale.rows).filter(|_| group.column == 0) {
            let mark = format!("{}_", scale.floor + step * scale.per_row);
            draw::row(canvas, strip, usize::from(rows - 1 - step)).put(&mark, view.theme.faint());
        }
        let x = area.x + AXIS + group.column;
        for (satellite, index) in group.satellites.iter().zip(0..) {
            bar(canvas, Rect::new(x + index * look.slot, top, look.slot, rows), satellite, look, scale, view);
        }
        let mut row = draw::row(canvas, strip, usize::from(strip.height) - 1);
        row.x = x - 1;
        row.put(&format!(" {} ", group.label), sky::style(group.satellites[0], view).patch(BOLD));
    }
    hidden
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (sky, theme) = (view.model.sky(), view.theme);
    let mut tracked = view.screen.sorted(sky);
    let listed = tracked.len();
    tracked.retain(|satellite| satellite.is_tracked());
    tracked.arrange_by_key(|satellite| satellite.id.system);
    let selected = view.screen.selected.and_then(|id| sky.get(id));
    let keys = selected.map_or_else(|| "t table  o one system  ↑↓ select  s sort".into(), satellite::in_brief);
    let legend = match listed {
        0 => "",
        _ if view.state.model.is_base() => "used/tracked",
        _ => "used/tracked  ░ not used",
    };
    // A low pane needs its bottom edge for the counts.
    let is_low = area.height < 8 && !tracked.is_empty();
    let both = if selected.is_some() { keys.clone() } else { format!("{legend}  {keys}") };
    let [note, foot] = if is_low { [&both, ""] } else { [legend, &keys] };
    let mut inner = draw::pane(canvas, area, [&sky::title("Signal, dB-Hz", view), note, foot], theme);
    inner.height += u16::from(is_low);
    if tracked.is_empty() || inner.width < AXIS + 7 {
        let why = if listed == 0 { sky::why_empty(view) } else { "No satellite is heard" };
        return draw::notice(canvas, inner, why, theme);
    }
    let hidden = chart(canvas, inner, &tracked, view);
    if hidden > 0 {
        draw::edge_note(canvas, area, draw::Edge::Bottom, &format!("{hidden} more"), PLAIN);
    }
}
