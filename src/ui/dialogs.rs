//! The questions: whether to send, which family, and which port.

use std::cell::Cell;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::draw::{self, Parts};
use super::state::pane::Tab;
use super::state::screen::Choice;
use super::theme::{BOLD, MARKED, PLAIN, Theme};
use crate::control::Order;
use crate::vendor::named_families;

const WIDTH: u16 = 76;

fn paragraph(text: &str, area: Rect, style: ratatui::style::Style) -> impl Iterator<Item = Parts> + use<> {
    draw::wrap(text, WIDTH.min(area.width).saturating_sub(4)).into_iter().map(move |line| vec![(line, style)])
}

/// Keeps the line `focus` in sight.
fn show(canvas: &mut Canvas, area: Rect, titles: [&str; 3], lines: &[Parts], focus: usize, theme: Theme) {
    let inner = draw::dialog(canvas, area, (WIDTH, lines.len()), titles, theme);
    draw::scrolled(canvas, inner, lines, &Cell::new((focus + 1).saturating_sub(inner.height.into())), theme);
}

/// At most so many lines; where more were left out, the last one says so.
pub fn shortened(mut lines: Vec<Parts>, most: usize) -> Vec<Parts> {
    if lines.len() > most {
        lines.truncate(most);
        if let Some((text, _)) = lines.last_mut().and_then(|line| line.last_mut()) {
            let last_word = text.rfind(' ').or(text.char_indices().next_back().map(|(at, _)| at));
            text.replace_range(last_word.unwrap_or(0).., "…");
        }
    }
    lines
}

/// The text gives way to the answers, which are always in sight.
fn ask(canvas: &mut Canvas, area: Rect, text: Vec<Parts>, answers: &[Parts], theme: Theme) {
    let mut lines = shortened(text, usize::from(area.height).saturating_sub(answers.len() + 3));
    lines.push(Vec::new());
    lines.extend_from_slice(answers);
    show(canvas, area, ["Confirm", "", ""], &lines, lines.len() - 1, theme);
}

fn whether_to_send(command: &str, why: &str, area: Rect, theme: Theme) -> Vec<Parts> {
    let mut lines = shortened(paragraph(&format!("Send {command}?"), area, BOLD).collect(), 3);
    lines.extend(paragraph(why, area, theme.warning()));
    lines
}

fn yes_or_no(yes: &str) -> [Parts; 1] {
    [[("y ", BOLD), (yes, PLAIN), ("    n ", BOLD), ("no", PLAIN)].map(|(text, style)| (text.into(), style)).into()]
}

pub fn question(canvas: &mut Canvas, area: Rect, order: &Order, why: &str, messages: &[String], theme: Theme) {
    let mut lines = whether_to_send(&order.lines.join("; "), &format!("It {why}."), area, theme);
    lines.push(Vec::new());
    lines.extend(shortened(messages.iter().flat_map(|message| paragraph(message, area, theme.accent())).collect(), 6));
    ask(canvas, area, lines, &yes_or_no("yes, send it"), theme);
}

fn answer(key: &str, text: &str, area: Rect, style: ratatui::style::Style) -> Vec<Parts> {
    draw::labelled(key, text, (7, WIDTH.min(area.width).saturating_sub(4)), [BOLD, style])
}

pub fn choice(canvas: &mut Canvas, area: Rect, choice: &Choice, theme: Theme) {
    let mut answers = shortened(answer("Enter", &choice.way_in_words, area, theme.accent().patch(BOLD)), 8);
    answers.extend(choice.alone.iter().flat_map(|_| answer("y", "send it alone", area, PLAIN)));
    answers.extend(answer("n", "send nothing", area, PLAIN));
    ask(canvas, area, whether_to_send(&choice.command, &choice.why, area, theme), &answers, theme);
}

pub fn start_anew(canvas: &mut Canvas, area: Rect, tab: Tab, theme: Theme) {
    let what = if tab == Tab::Radio { "peaks" } else { "positions" };
    let lines = paragraph(&format!("Forget the {what} so far, and start anew?"), area, BOLD).collect();
    ask(canvas, area, lines, &yes_or_no("yes, forget them"), theme);
}

/// Each row is a name and what it stands for. Gives the lines, and the last of those of the selected row.
fn choices(rows: &[(&str, String)], selected: usize, area: Rect, theme: Theme) -> (Vec<Parts>, usize) {
    let columns = WIDTH.min(area.width).saturating_sub(4);
    let longest = rows.iter().map(|(name, _)| draw::width(name)).max().unwrap_or(0);
    let indent = usize::from(longest.min(columns / 3)) + 4;
    let (mut lines, mut focus) = (Vec::new(), 0);
    for (index, (name, text)) in rows.iter().enumerate() {
        let (mark, style) = if index == selected { ('›', theme.accent().patch(MARKED)) } else { (' ', PLAIN) };
        let mut label = format!("{mark} {name}");
        if usize::from(draw::width(&label)) >= indent {
            lines.extend(paragraph(&std::mem::take(&mut label), area, style));
        }
        lines.extend(draw::labelled(&label, text, (indent, columns), [style, style]));
        if index == selected {
            focus = lines.len() - 1;
        }
    }
    (lines, focus)
}

pub fn family(canvas: &mut Canvas, area: Rect, selected: usize, theme: Theme) {
    let mut rows = vec![("identify", "find out, with harmless polls".to_string())];
    rows.extend(named_families().into_iter().map(|family| (family.name, family.label.into())));
    let (lines, focus) = choices(&rows, selected, area, theme);
    show(
        canvas,
        area,
        ["Which receiver family is this?", "", "Enter take  Esc close  ↑↓ choose"],
        &lines,
        focus,
        theme,
    );
}

/// Each row is a name, a description and a state.
pub fn render_picker(canvas: &mut Canvas, rows: &[[String; 3]], selected: usize, complaint: &str, theme: Theme) {
    let area = canvas.area();
    let mut texts = Vec::new();
    for [name, description, state] in rows {
        let comma = if description.is_empty() || state.is_empty() { "" } else { ", " };
        texts.push((name.as_str(), format!("{description}{comma}{state}")));
    }
    let (mut lines, focus) = choices(&texts, selected, area, theme);
    let (note, style) = match (complaint, rows.len()) {
        ("", ..=1) => {
            ("No serial port was found. Plug a receiver in, or name a file, tcp:// or gpsd://.", theme.faint())
        }
        ("", _) => ("No port is opened until you choose it.", theme.faint()),
        _ => (complaint, theme.bad()),
    };
    // The list scrolls, so that the note stays in sight.
    let note = shortened(paragraph(note, area, style).collect(), usize::from(area.height / 2));
    let room = usize::from(area.height).saturating_sub(note.len() + 3).max(1);
    lines.drain(..(focus + 1).saturating_sub(room));
    lines.truncate(room);
    lines.push(Vec::new());
    lines.extend(note);
    show(canvas, area, ["satwatch: choose a receiver", "", "Enter open  q quit  ↑↓ choose"], &lines, 0, theme);
}
