//! The questions: whether to send, which family, and which port.

use std::cell::Cell;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::{self, Parts};
use super::state::screen::Choice;
use super::theme::{BOLD, MARKED, PLAIN, Theme};
use crate::control::Order;
use crate::vendor::named_families;

const WIDTH: u16 = 76;

fn paragraph(text: &str, area: Rect, style: ratatui::style::Style) -> impl Iterator<Item = Parts> + use<> {
    draw::wrap(text, WIDTH.min(area.width).saturating_sub(4)).into_iter().map(move |line| vec![(line, style)])
}

/// Keeps the line `focus` in sight.
fn show(buffer: &mut Buffer, area: Rect, titles: [&str; 3], lines: &[Parts], focus: usize, theme: Theme) {
    let inner = draw::dialog(buffer, area, (WIDTH, lines.len()), titles, theme);
    draw::scrolled(buffer, inner, lines, &Cell::new((focus + 1).saturating_sub(inner.height.into())), theme);
}

pub fn question(buffer: &mut Buffer, area: Rect, order: &Order, why: &str, messages: &[String], theme: Theme) {
    let mut lines: Vec<Parts> = paragraph(&format!("Send {}?", order.lines.join("; ")), area, BOLD).take(3).collect();
    lines.extend(paragraph(&format!("It {why}."), area, theme.warning()));
    lines.push(Vec::new());
    lines.extend(messages.iter().flat_map(|message| paragraph(message, area, theme.accent())).take(6));
    lines.push(Vec::new());
    lines.push(
        [("y", BOLD), (" yes, send it    ", PLAIN), ("n", BOLD), (" no", PLAIN)]
            .map(|(text, style)| (text.into(), style))
            .into(),
    );
    show(buffer, area, ["Confirm", "", "y/n"], &lines, 0, theme);
}

fn answer(key: &str, text: &str, area: Rect, style: ratatui::style::Style) -> Vec<Parts> {
    draw::labelled(key, text, (7, WIDTH.min(area.width).saturating_sub(4)), [BOLD, style])
}

pub fn choice(buffer: &mut Buffer, area: Rect, choice: &Choice, theme: Theme) {
    let mut lines: Vec<Parts> = paragraph(&format!("Send {}?", choice.command), area, BOLD).take(3).collect();
    lines.extend(paragraph(&choice.why, area, theme.warning()));
    lines.push(Vec::new());
    lines.extend(answer("Enter", &choice.way_in_words, area, theme.accent().patch(BOLD)));
    lines.extend(choice.alone.iter().flat_map(|_| answer("y", "send just that", area, PLAIN)));
    lines.extend(answer("n", "send nothing", area, PLAIN));
    show(buffer, area, ["Confirm", "", ""], &lines, lines.len() - 1, theme);
}

pub fn start_anew(buffer: &mut Buffer, area: Rect, theme: Theme) {
    let mut lines: Vec<Parts> = paragraph("Forget the positions so far, and start anew?", area, BOLD).collect();
    lines.push(Vec::new());
    lines.extend([answer("y", "yes", area, PLAIN), answer("n", "no", area, PLAIN)].concat());
    show(buffer, area, ["Confirm", "", "y/n"], &lines, 0, theme);
}

fn choices(rows: impl IntoIterator<Item = String>, selected: usize, theme: Theme) -> impl Iterator<Item = Parts> {
    rows.into_iter().enumerate().map(move |(index, row)| {
        vec![if index == selected {
            (format!("› {row} "), theme.accent().patch(MARKED))
        } else {
            (format!("  {row}"), PLAIN)
        }]
    })
}

pub fn family(buffer: &mut Buffer, area: Rect, selected: usize, theme: Theme) {
    let families = named_families().into_iter().map(|family| format!("{:13} {}", family.name, family.label));
    let rows = [format!("{:13} find out, with harmless polls", "identify")].into_iter().chain(families);
    show(
        buffer,
        area,
        ["Which receiver family is this?", "", "↑↓ choose  Enter take  Esc close"],
        &choices(rows, selected, theme).collect::<Vec<_>>(),
        selected,
        theme,
    );
}

/// Each row is a name, a description and a state.
pub fn render_picker(buffer: &mut Buffer, rows: &[[String; 3]], selected: usize, complaint: &str, theme: Theme) {
    let area = buffer.area;
    let texts = rows.iter().map(|[name, description, state]| format!("{name:14} {description:30.30} {state}"));
    let mut lines: Vec<Parts> = choices(texts, selected, theme).collect();
    let (note, style) = match (complaint, rows.len()) {
        ("", ..=1) => {
            ("No serial port was found. Plug a receiver in, or name a file, tcp:// or gpsd://.", theme.faint())
        }
        ("", _) => ("No port is opened until you choose it.", theme.faint()),
        _ => (complaint, theme.bad()),
    };
    lines.push(Vec::new());
    lines.extend(paragraph(note, area, style));
    show(buffer, area, ["satwatch: choose a receiver", "", "↑↓ choose  Enter open  q quit"], &lines, selected, theme);
}
