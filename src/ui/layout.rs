//! Where each pane goes. It depends on the size alone, so that nothing jumps when a satellite rises. A pane that has
//! no room is left out, and fills the screen when it gets the focus. View 1 has five shapes:
//!
//! ```text
//!  narrow: 50x30    low: 100x15            usual: 80x24      large: 120x40     from 160x48
//! ┌─────┬─────┐    ┌─────┬─────┬────────┐  ┌─────┬───────┐   ┌─────┬────────┐  ┌─────┬────────────┐
//! │ Sky │ Fix │    │ Sky │ Fix │ Signal │  │ Sky │ Fix   │   │ Sky │ Fix    │  │ Sky │ Fix        │
//! ├─────┴─────┤    └─────┴─────┴────────┘  │     │ Log   │   │     │ Signal │  │     │ Signal     │
//! │ Signal    │                            ├─────┴───────┤   ├─────┴────────┤  │     │ Satellites │
//! └───────────┘                            │ Signal      │   │ Log          │  ├─────┴────────────┤
//!                                          └─────────────┘   └──────────────┘  │ Log              │
//! ```

use ratatui::layout::{Rect, Size};

use super::fix;
use super::state::pane::{Pane, Placed, Tab};
use super::state::screen::Screen;

/// Below this, two panes of text do not fit side by side.
const NARROW: u16 = 72;
const LEAST_FIX: u16 = 23;
const LEAST_SIGNALS: u16 = 6;

/// The first so many columns, and the rest.
fn left(area: Rect, columns: u16) -> [Rect; 2] {
    let width = columns.min(area.width);
    [Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area }]
}

/// The first so many rows, and the rest.
fn top(area: Rect, rows: u16) -> [Rect; 2] {
    let height = rows.min(area.height);
    [Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area }]
}

/// The width of a round plot of this height, with a margin for labels.
fn round(rows: u16) -> u16 {
    rows * 2 + 2
}

fn place<const N: usize>(panes: [Pane; N], areas: [Rect; N]) -> Vec<Placed> {
    panes.into_iter().zip(areas).map(|(pane, area)| Placed { pane, area, is_alone: N == 1 }).collect()
}

fn sky_narrow(body: Rect) -> Vec<Placed> {
    let sky_width = body.width.saturating_sub(LEAST_FIX).max(body.width / 2);
    let rows = if body.height < 11 + LEAST_SIGNALS { body.height } else { body.height - LEAST_SIGNALS };
    let [upper, lower] = top(body, if rows == body.height { rows } else { rows.min(sky_width / 2 + 2) });
    let [sky, fix] = left(upper, sky_width.min(round(upper.height)));
    let [signals, log] = top(lower, if lower.height >= 17 { 12 } else { lower.height });
    place([Pane::Sky, Pane::Fix, Pane::Signals, Pane::Log], [sky, fix, signals, log])
}

fn sky_low(body: Rect) -> Vec<Placed> {
    let [sky, rest] = left(body, round(body.height).min(body.width / 3));
    let [fix, signals] = left(rest, if rest.width >= 120 { 48 } else { LEAST_FIX + 2 });
    place([Pane::Sky, Pane::Fix, Pane::Signals], [sky, fix, signals])
}

fn sky_usual(body: Rect) -> Vec<Placed> {
    let [upper, signals] = top(body, body.height - (body.height * 3 / 10).clamp(LEAST_SIGNALS, 14));
    let [sky, right] = left(upper, round(upper.height).min(body.width - fix::TWO_COLUMNS));
    let rows = fix::height(right.width);
    let [fix, log] = top(right, if right.height >= rows + 3 { rows } else { right.height });
    place([Pane::Sky, Pane::Fix, Pane::Log, Pane::Signals], [sky, fix, log, signals])
}

fn sky_large(screen: Size, body: Rect) -> Vec<Placed> {
    // Only the log gives way to a taller footer.
    let [upper, log] = top(body, screen.height - 3 - (screen.height / 5).min(14));
    let [sky, right] = left(upper, round(upper.height).min(body.width - 62));
    let [fix, lower] = top(right, fix::height(right.width));
    let has_table = screen.width >= 160 && screen.height >= 48;
    let [signals, table] = top(lower, if has_table { lower.height * 3 / 5 } else { lower.height });
    place([Pane::Sky, Pane::Fix, Pane::Signals, Pane::Satellites, Pane::Log], [sky, fix, signals, table, log])
}

fn rtk(body: Rect) -> Vec<Placed> {
    let [upper, grades] =
        top(body, if body.height < 20 { body.height } else { (body.height * 3 / 5).max(body.height.min(22) - 7) });
    let [state, messages] = match body.width {
        ..NARROW => top(upper, upper.height),
        _ => left(upper, body.width - (body.width * 2 / 5).max(30)),
    };
    place([Pane::Rtk, Pane::Rtcm, Pane::Grades], [state, messages, grades])
}

fn usual(tab: Tab, screen: Size, body: Rect) -> Vec<Placed> {
    let (Rect { width, height, .. }, is_narrow) = (body, body.width < NARROW);
    let [first, second] = match tab {
        Tab::Sky if is_narrow => return sky_narrow(body),
        Tab::Sky if height < 17 => return sky_low(body),
        Tab::Sky if screen.width >= 110 && screen.height >= 34 => return sky_large(screen, body),
        Tab::Sky => return sky_usual(body),
        Tab::Log | Tab::Commands => return place([tab.panes()[0]], [body]),
        Tab::Rtk => return rtk(body),
        Tab::Radio if height < 17 && !is_narrow => left(body, width * 3 / 5),
        Tab::History if height < 17 && !is_narrow => left(body, width * 3 / 5),
        _ if is_narrow && height < 17 => top(body, height),
        Tab::History => top(body, height - (height / 4).max(5)),
        Tab::Radio => top(body, (height * 3 / 5).max(height.saturating_sub(19))),
        Tab::Receiver if is_narrow => top(body, height * 2 / 3),
        Tab::Receiver => left(body, width - if width >= 100 { 42 } else { 30 }),
        Tab::Position if is_narrow => top(body, height.saturating_sub(11).max(height / 2)),
        Tab::Position => left(body, width - 34),
        Tab::Coverage if is_narrow => top(body, height.div_ceil(2).max(15)),
        Tab::Coverage => left(body, width / 2),
    };
    place([tab.panes()[0], tab.panes()[1]], [first, second])
}

/// `body` is what the header and the footer leave of a screen of this size.
pub fn arrange(screen: &Screen, size: Size, body: Rect) -> Vec<Placed> {
    let mut placed = usual(screen.tab, size, body);
    placed.retain(|it| it.area.height >= 3 && it.area.width >= 12);
    let is_placed = |placed: &[Placed], pane| placed.iter().any(|it| it.pane == pane);
    if screen.focus() == Pane::Satellites && !is_placed(&placed, Pane::Satellites) {
        let roomy_chart = placed.iter_mut().find(|it| it.pane == Pane::Signals && it.area.height >= 15);
        roomy_chart.into_iter().for_each(|chart| chart.pane = Pane::Satellites);
    }
    if screen.is_enlarged || !is_placed(&placed, screen.focus()) {
        return place([screen.focus()], [body]);
    }
    placed
}
