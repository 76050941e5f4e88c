//! State in, cells out: one file for each pane, and `layout` for where they go. The header is the first row. The footer
//! takes what it needs of the last ones: the diagnosis, a command's outcome, and the views and keys.

pub mod canvas;
mod charts;
mod commands;
mod coverage;
mod dialogs;
mod dots;
mod draw;
mod events;
mod fix;
mod footer;
mod header;
mod help;
mod inspector;
mod labels;
mod layout;
mod log;

mod palette;
mod position;
mod receiver;
mod rtk;
mod satellite;
mod signals;
mod sky;
mod spectrum;
pub mod state;
mod table;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod units;

use std::cell::Cell;
use std::time::Duration;

use canvas::Canvas;
pub use dialogs::render_picker;
use ratatui::layout::Rect;
use theme::PLAIN;
pub use theme::Theme;
pub use units::{Coordinates, Units};

use crate::model::{Connection, Model};
use crate::session::State;
use crate::ui::state::pane::{Pane, Placed};
use crate::ui::state::screen::{Overlay, Screen};

/// All that a pane may look at.
struct View<'a> {
    state: &'a State,
    model: &'a Model,
    screen: &'a Screen,
    theme: Theme,
    /// The time of `model`, which in a replay is the log's own.
    now: Duration,
    /// The time of notes and commands.
    uptime: Duration,
    /// How long ago the stream stopped telling of fixes, once that is too long to be its rhythm.
    stalled: Option<Duration>,
    /// The receiver's, worked out once.
    cycle: Option<Duration>,
    unscrolled: Cell<usize>,
}

impl<'a> View<'a> {
    fn new(state: &'a State, screen: &'a Screen, uptime: Duration) -> Self {
        let model = state.shown();
        let now = if model.link.replay.is_some() { model.clock() } else { uptime };
        let age = model.readings.arrival.map(|at| now.saturating_sub(at));
        let cycle = model.traffic.cycle();
        let usual = cycle.unwrap_or_default().max(Duration::from_secs(1));
        let stalled = match model.link.connection {
            _ if model.link.replay.is_some() => model.silence(now),
            // A stream stays up as it ended.
            Connection::Ended => None,
            Connection::Lost(_) => age,
            _ => age.filter(|age| *age > usual * 2 + Duration::from_secs(1)),
        };
        Self {
            state,
            model,
            screen,
            theme: screen.settings.theme,
            now,
            uptime,
            stalled,
            cycle,
            unscrolled: Cell::new(0),
        }
    }

    /// Where a view has several long panes, the keys move the one in focus.
    fn scroll(&self, pane: Pane) -> &Cell<usize> {
        let is_moved = pane == self.screen.focus() && matches!(self.screen.overlay, Overlay::None);
        if is_moved { &self.screen.scroll } else { &self.unscrolled }
    }
}

fn header_row(area: Rect) -> Rect {
    Rect { height: area.height.min(1), ..area }
}

fn render_pane(canvas: &mut Canvas, Placed { pane, area, is_alone }: Placed, view: &View) {
    let render = match pane {
        Pane::Sky => sky::render,
        Pane::Fix => fix::render,
        Pane::Signals => signals::render,
        Pane::Satellites => table::render,
        Pane::Log => log::render,
        Pane::Receiver => receiver::facts,
        Pane::Messages => receiver::messages,
        Pane::Commands => commands::render,
        Pane::Charts => charts::history,
        Pane::Events => events::render,
        Pane::Rtk => rtk::state,
        Pane::Rtcm => rtk::messages,
        Pane::Grades => charts::grades,
        Pane::Spectrum => spectrum::render,
        Pane::FrontEnd => charts::front_end,
        Pane::Scatter => position::plot,
        Pane::Spread => position::figures,
        Pane::Trails => coverage::trails,
        Pane::Reception => coverage::reception,
    };
    render(canvas, area, view);
    if pane == view.screen.focus() && view.screen.tab.panes().len() > 1 {
        draw::outline(canvas, area, PLAIN);
        let keys = match (view.screen.is_enlarged, is_alone) {
            (true, _) => "e shrink  w next pane",
            (_, true) => "Esc back  w next pane",
            _ => "e enlarge  w next pane",
        };
        draw::edge_hints(canvas, area, draw::Edge::Top, keys, view.theme.faint());
    }
}

pub fn render(canvas: &mut Canvas, state: &State, screen: &Screen, now: Duration) {
    let (view, area) = (View::new(state, screen, now), canvas.area());
    header::render(canvas, header_row(area), &view);
    let footer_top = area.height.saturating_sub(footer::render(canvas, area, &view));
    let mut body = Rect::new(0, footer_top.min(1), area.width, footer_top.saturating_sub(1));
    if let Some(bar) = state.timeline.bar.as_ref().filter(|_| body.height > 0) {
        timeline::render(canvas, Rect { height: 1, ..body }, bar, &view);
        (body.y, body.height) = (body.y + 1, body.height - 1);
    }
    let panes = layout::arrange(screen, area.as_size(), body);
    panes.iter().for_each(|placed| render_pane(canvas, *placed, &view));
    let fix = panes.iter().find(|placed| placed.pane == Pane::Fix);
    screen.placed_fix.set(fix.filter(|_| matches!(screen.overlay, Overlay::None)).copied());
    match &screen.overlay {
        Overlay::None | Overlay::Filter => {}
        Overlay::Help => help::render(canvas, area, &view),
        Overlay::Palette(palette) => palette::render(canvas, body, palette, &view),
        Overlay::Question { order, why, messages } => dialogs::question(canvas, area, order, why, messages, view.theme),
        Overlay::Choice(choice) => dialogs::choice(canvas, area, choice, view.theme),
        Overlay::StartAnew => dialogs::start_anew(canvas, area, screen.tab, view.theme),
        Overlay::Family { selected } => dialogs::family(canvas, area, *selected, view.theme),
        Overlay::Satellite => screen.selected.into_iter().for_each(|id| satellite::render(canvas, area, id, &view)),
        Overlay::Inspector(entry) => inspector::render(canvas, area, entry, &view),
    }
}

/// Redraws only what must follow every fix.
pub fn render_urgent(canvas: &mut Canvas, state: &State, screen: &Screen, now: Duration) {
    let (view, area) = (View::new(state, screen, now), canvas.area());
    if matches!(screen.overlay, Overlay::None | Overlay::Filter | Overlay::Palette(_)) {
        draw::clear(canvas, header_row(area));
        header::render(canvas, header_row(area), &view);
    }
    if let Some(fix) = screen.placed_fix.get() {
        draw::clear(canvas, fix.area);
        render_pane(canvas, fix, &view);
    }
}

/// What goes first where bytes are scarce.
pub fn urgent_areas(area: Rect, screen: &Screen) -> Vec<Rect> {
    let footer = Rect::new(0, area.height.saturating_sub(2), area.width, area.height.min(2));
    [header_row(area), footer].into_iter().chain(screen.placed_fix.get().map(|fix| fix.area)).collect()
}
