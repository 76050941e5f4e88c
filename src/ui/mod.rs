//! State in, cells out: one file for each pane.
//!
//! ```text
//!  header                                      header
//! ╭ Sky ──────╮╭ Fix ────╮╭ Signal ╮          ╭ Sky ──────────╮╭ Fix ───────────────╮
//! │           ││         ││        │          │               │╰────────────────────╯
//! ╰───────────╯╰─────────╯╰────────╯          │               │╭ Signal ────────────╮
//! ╭ Log ───────────────────────────╮          ╰───────────────╯╰────────────────────╯
//! ╰────────────────────────────────╯          ╭ Log ────────────────────────────────╮
//!  diagnosis                                  ╰─────────────────────────────────────╯
//!  views, or a command's outcome    keys       ...and from 30 rows on, this
//! ```

mod commands;
mod dialogs;
mod dots;
mod draw;
mod fix;
mod footer;
mod header;
mod help;
mod history;
mod inspector;
mod log;
mod map;
mod palette;
mod position;
mod receiver;
mod signals;
mod sky;
pub mod state;
#[cfg(test)]
mod tests;
mod theme;
mod units;

use std::time::Duration;

pub use dialogs::render_picker;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
pub use theme::Theme;
pub use units::{Coordinates, Units};

use crate::model::{Connection, Model};
use crate::session::State;
use crate::ui::state::screen::{Overlay, Screen, Tab};

/// All that a pane may look at.
struct View<'a> {
    state: &'a State,
    model: &'a Model,
    screen: &'a Screen,
    theme: Theme,
    now: Duration,
    /// How long ago the stream stopped telling of fixes, once that is too long to be its rhythm.
    stalled: Option<Duration>,
}

impl<'a> View<'a> {
    fn new(state: &'a State, screen: &'a Screen, now: Duration) -> Self {
        let model = &state.model;
        let age = model.readings.arrival.map(|at| now.saturating_sub(at));
        let usual = model.traffic.cycle().unwrap_or_default().max(Duration::from_secs(1));
        let stalled = match model.link.connection {
            // A log stays up as it ended.
            _ if model.link.replay.is_some() => None,
            Connection::Ended => None,
            Connection::Lost(_) => age,
            _ => age.filter(|age| *age > usual * 2 + Duration::from_secs(1)),
        };
        Self { state, model, screen, theme: screen.settings.theme, now, stalled }
    }
}

struct Panes {
    sky: Rect,
    fix: Rect,
    signals: Rect,
    /// Down to the last row of the screen; the footer takes what it needs of that.
    below: Rect,
}

fn panes(area: Rect) -> Panes {
    use Constraint::{Fill, Length};
    let log_rows = (area.height / 5).clamp(6, 14).min(area.height.saturating_sub(18));
    let [_, top, below] = Layout::vertical([Length(1), Fill(1), Length(log_rows + 2)]).areas(area);
    let round = top.height * 2 + 2;
    if area.height >= 30 && area.width >= 110 {
        let [sky, right] = Layout::horizontal([Length(round.min(area.width - 62)), Fill(1)]).areas(top);
        let [fix, signals] = Layout::vertical([Length(fix::height(right.width)), Fill(1)]).areas(right);
        return Panes { sky, fix, signals, below };
    }
    let fix_width = if area.width >= 100 { 32 } else { 28 };
    let sky_width = round.min(area.width.saturating_sub(fix_width + 21));
    let sky_width = if sky_width < 15 { 0 } else { sky_width };
    let [sky, fix, signals] = Layout::horizontal([Length(sky_width), Length(fix_width), Fill(1)]).areas(top);
    Panes { sky, fix, signals, below }
}

fn header_row(area: Rect) -> Rect {
    Rect { height: area.height.min(1), ..area }
}

pub fn render(buffer: &mut Buffer, state: &State, screen: &Screen, now: Duration) {
    let (view, area) = (View::new(state, screen, now), buffer.area);
    header::render(buffer, header_row(area), &view);
    let footer_top = area.height.saturating_sub(footer::render(buffer, area, &view));
    let down_to_footer = |top: u16| Rect::new(0, top.min(footer_top), area.width, footer_top.saturating_sub(top));
    let body = down_to_footer(1);
    match screen.tab {
        Tab::Sky => {
            let panes = panes(area);
            sky::render(buffer, panes.sky.intersection(body), &view);
            fix::render(buffer, panes.fix.intersection(body), &view);
            signals::render(buffer, panes.signals.intersection(body), &view);
            log::render(buffer, down_to_footer(panes.below.y), &view);
        }
        Tab::Log => log::render(buffer, body, &view),
        Tab::Receiver => receiver::render(buffer, body, &view),
        Tab::Commands => commands::render(buffer, body, &view),
        Tab::History => history::render(buffer, body, &view),
        Tab::Position => position::render(buffer, body, &view),
        Tab::Map => map::render(buffer, body, &view),
    }
    match &screen.overlay {
        Overlay::None | Overlay::Filter => {}
        Overlay::Help => help::render(buffer, area, &view),
        Overlay::Palette(palette) => palette::render(buffer, body, palette, &view),
        Overlay::Question { order, why, messages } => dialogs::question(buffer, area, order, why, messages, view.theme),
        Overlay::Choice(choice) => dialogs::choice(buffer, area, choice, view.theme),
        Overlay::StartAnew => dialogs::start_anew(buffer, area, view.theme),
        Overlay::Family { selected } => dialogs::family(buffer, area, *selected, view.theme),
        Overlay::Inspector(entry) => inspector::render(buffer, area, entry, &view),
    }
}

fn shows_fix(area: Rect, screen: &Screen) -> bool {
    screen.tab == Tab::Sky && matches!(screen.overlay, Overlay::None) && area.height >= 24
}

/// Redraws only what must follow every fix.
pub fn render_urgent(buffer: &mut Buffer, state: &State, screen: &Screen, now: Duration) {
    let (view, area) = (View::new(state, screen, now), buffer.area);
    if matches!(screen.overlay, Overlay::None | Overlay::Filter | Overlay::Palette(_)) {
        draw::clear(buffer, header_row(area));
        header::render(buffer, header_row(area), &view);
    }
    if shows_fix(area, screen) {
        let fix = panes(area).fix;
        draw::clear(buffer, fix);
        fix::render(buffer, fix, &view);
    }
}

/// What goes first where bytes are scarce.
pub fn urgent_areas(area: Rect, screen: &Screen) -> Vec<Rect> {
    let footer = Rect::new(0, area.height.saturating_sub(2), area.width, area.height.min(2));
    [header_row(area), footer].into_iter().chain(shows_fix(area, screen).then(|| panes(area).fix)).collect()
}
