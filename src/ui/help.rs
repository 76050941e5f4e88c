//! The keys.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::theme::{BOLD, PLAIN};
use super::{View, draw};

const WIDTH: u16 = 78;
const KEYS: &[(&str, &str)] = &[
    (":", "type a command; Tab completes, ↑ recalls, ↓ picks"),
    ("Ctrl-X", "cancel the running and the queued commands"),
    ("f", "say which family the receiver is"),
    ("Tab  1 to 9", "Sky, Log, Receiver, Commands, History, Position, Coverage, RTK, RF"),
    ("e  w", "enlarge the pane in focus, or shrink it; focus the next"),
    ("↑ ↓  j k", "select a satellite, or scroll; Esc lets go"),
    ("t", "the satellites as a table, and back"),
    ("s", "sort them by name, strength, elevation or azimuth"),
    ("o", "show one system alone, then the next"),
    ("u  c", "change the units; the format of positions"),
    ("p  PgUp", "pause the log, and scroll back in it"),
    ("/  x", "filter the log; show it in hex"),
    ("Enter", "details of the selected satellite, or of a frame"),
    ("z", "History: change the time span; Position, RF: start anew"),
    ("r", "record to a file, or stop"),
    ("Left Right", "in a log or with a service: a minute back; forward"),
    ("< >  , .", "an hour back; forward; a fix back; forward"),
    ("b  N", "the incident before; the next"),
    ("g  G", "the start; the end, or live again"),
    ("Space + -", "pause or play; faster; slower"),
    ("Ctrl-L", "redraw"),
    ("Ctrl-Z", "suspend satwatch"),
    ("q  Ctrl-C", "quit"),
    ("", ""),
    ("● ○ ×", "used in the fix, tracked, unheard"),
    ("G R E C", "GPS, GLONASS, Galileo, BeiDou"),
    ("J I S", "QZSS, NavIC, SBAS"),
    ("GPS 9/12", "9 used of the 12 that are tracked"),
    ("DOP", "how the satellites' geometry magnifies errors; less is better"),
    ("Corr  TTFF", "the age of corrections; time to first fix after a reset"),
    ("line  age", "how full the serial line is; time since the last frame"),
    ("MSL  HAE", "above sea level; above the ellipsoid"),
    ("±  v±", "the receiver's estimate of its error: across; vertical"),
];

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (columns, styles) = (WIDTH.min(area.width).saturating_sub(4), [view.theme.accent().patch(BOLD), PLAIN]);
    let lines: Vec<_> =
        KEYS.iter().flat_map(|(keys, what)| draw::labelled(keys, what, (13, columns), styles)).collect();
    let inner = draw::dialog(
        canvas,
        area,
        (WIDTH, lines.len()),
        ["Help", concat!("satwatch ", env!("CARGO_PKG_VERSION")), "Esc close  ↑↓ scroll"],
        view.theme,
    );
    draw::scrolled(canvas, inner, &lines, &view.screen.scroll, view.theme);
}
