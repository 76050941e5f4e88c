//! The keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::theme::{BOLD, PLAIN};
use super::{View, draw};

const KEYS: &[(&str, &str)] = &[
    (":", "type a command; Tab completes, ↑ recalls, ↓ picks"),
    ("Ctrl-X", "cancel the running and the queued commands"),
    ("f", "say which family the receiver is"),
    ("Tab  1 to 7", "Sky, Log, Receiver, Commands, History, Position, Map"),
    ("↑ ↓  j k", "select a satellite, or scroll; Esc lets go"),
    ("s", "sort the signals by id, C/N0 or elevation"),
    ("u  c", "change the units; the format of positions"),
    ("p  PgUp", "pause the log, and scroll back in it"),
    ("/  x", "filter the log; show it in hex"),
    ("Enter", "inspect the newest or the selected frame"),
    ("z", "History: change the time span; Position: start anew"),
    ("r", "record to a file, or stop"),
    ("Space  .  +  -", "replay: pause, step, faster, slower"),
    ("Ctrl-L  Ctrl-Z", "redraw; suspend, until the shell's fg"),
    ("q  Ctrl-C", "quit"),
    ("", ""),
    ("● ○ ×", "used in the fix, tracked, unheard"),
    ("G R E C", "GPS, GLONASS, Galileo, BeiDou"),
    ("J I S", "QZSS, NavIC, SBAS"),
    ("MSL  HAE", "above sea level; above the ellipsoid"),
    ("±  v±", "the receiver's estimate of its error: across; vertical"),
];

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let lines: Vec<_> = KEYS
        .iter()
        .map(|(keys, what)| vec![(format!("{keys:16}"), view.theme.accent().patch(BOLD)), (what.to_string(), PLAIN)])
        .collect();
    let inner = draw::dialog(
        buffer,
        area,
        (74, lines.len()),
        ["Help", concat!("satwatch ", env!("CARGO_PKG_VERSION")), "Esc close"],
        view.theme,
    );
    draw::scrolled(buffer, inner, &lines, &view.screen.scroll, view.theme);
}
