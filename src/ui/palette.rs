//! The command palette: the line, what could follow, and what it would send.

use ratatui::layout::{Constraint, Rect};

use super::View;
use super::canvas::Canvas;
use super::dialogs::shortened;
use super::draw::{self, Parts};
use super::theme::{BOLD, MARKED, PLAIN};
use crate::control::guard::Guard;
use crate::control::parse;
use crate::protocol::command::Stop;
use crate::protocol::schema::Basis;
use crate::ui::state::palette::{Palette, Preview};

const LABEL: usize = 9;
/// Below so many columns, the palette takes them all.
const NARROW: u16 = 60;
const MOST_MESSAGES: usize = 4;

/// With `is_brief`, only what Enter would do and what speaks against it.
fn explanation(palette: &Palette, columns: u16, is_brief: bool, view: &View) -> Vec<Parts> {
    let (theme, mut lines) = (view.theme, Vec::new());
    let mut add = |label: &str, text: &str, style| {
        lines.extend(shortened(draw::labelled(label, text, (LABEL, columns), [theme.faint(), style]), 6))
    };
    if let Some(command) = palette.command.filter(|_| !is_brief) {
        add("", command.help_for(parse::head(&palette.meant).1).unwrap_or(command.summary), BOLD);
    }
    if let Some(arg) = palette.argument {
        let left_out = arg.if_left_out().map(|value| format!("; if left out: {value}")).unwrap_or_default();
        add(arg.name, &format!("{}: {}{left_out}", arg.help, arg.allowed()), PLAIN);
    }
    match &palette.preview {
        Preview::Nothing | Preview::Action(_) => {}
        Preview::Corrections(Some(source)) => {
            add("Passes", &format!("RTCM3 from {source} to the receiver"), theme.accent())
        }
        Preview::Corrections(None) => add("", "Stops passing corrections to the receiver", theme.accent()),
        Preview::Wrong(Stop::OtherProtocol(why, _)) => {
            add("", &format!("{why}. Enter offers the way."), theme.warning())
        }
        // While a word is being typed, the list says more than a complaint would.
        Preview::Wrong(Stop::Usage(_)) if !palette.was_refused && !palette.suggestions.is_empty() => {
            palette.command.into_iter().for_each(|command| add("Example", &command.example(), theme.faint()));
        }
        Preview::Wrong(why) => add("", &why.to_string(), theme.bad()),
        Preview::Ready { messages, notes, guard, .. } => {
            let most = if is_brief { 1 } else { MOST_MESSAGES };
            messages
                .iter()
                .take(most)
                .enumerate()
                .for_each(|(index, message)| add(if index == 0 { "Sends" } else { "" }, message, theme.accent()));
            if messages.len() > most {
                add("", &format!("and {} more", messages.len() - most), theme.faint());
            }
            if !is_brief && !notes.is_empty() {
                add("", &notes.join("; "), theme.faint());
            }
            if let Some(Basis::Unconfirmed(what)) = palette.command.map(|command| command.basis) {
                add("", &format!("unconfirmed: {what}"), theme.faint());
            }
            match guard {
                Guard::Clear => {}
                Guard::Ask(why) | Guard::Approve(why) => add("Caution", &format!("It {why}."), theme.warning()),
                Guard::Never(why) => add("Held", &format!("It {why}."), theme.bad()),
            }
        }
    }
    if let Some((way, _)) = &palette.way {
        add("Better", &way.in_words, theme.accent());
    }
    lines
}

pub fn render(canvas: &mut Canvas, area: Rect, palette: &Palette, view: &View) {
    let (theme, width) = (view.theme, if area.width < NARROW { area.width } else { (area.width - 4).min(96) });
    // The frame, the line, two rules and one suggestion come first.
    let spare = usize::from(area.height).saturating_sub(if palette.suggestions.is_empty() { 4 } else { 6 });
    let explained = |is_brief| explanation(palette, width.saturating_sub(4), is_brief, view);
    let whole = Some(explained(false)).filter(|lines| lines.len() <= spare);
    let explanation = whole.unwrap_or_else(|| shortened(explained(true), spare));
    let room = usize::from(area.height).saturating_sub(explanation.len() + 5).clamp(1, 10);
    let listed = palette.suggestions.len().min(room);
    let rules = usize::from(listed > 0) + usize::from(!explanation.is_empty());
    let height = (3 + listed + rules + explanation.len()) as u16;
    let area = Rect {
        y: area.y + u16::from(width < area.width && area.height > height + 1),
        height: height.min(area.height),
        ..area
    }
    .centered_horizontally(Constraint::Length(width));
    draw::clear(canvas, area);
    let family = view.state.model.receiver.family().map_or("family unknown", |family| family.label);
    let inner = draw::inset(draw::pane(
        canvas,
        area,
        ["Command", family, "Enter send  Esc close  Tab complete  ↓ pick  ↑ history"],
        theme,
    ));

    let cursor = palette.input.cursor();
    let first = (cursor + 3).saturating_sub(inner.width.into());
    let mut row = draw::row(canvas, inner, 0);
    row.put(": ", theme.accent().patch(BOLD));
    for (index, symbol) in crate::words::starred(palette.input.value())
        .chars()
        .chain([' '])
        .enumerate()
        .skip(first)
        .take(row.room().into())
    {
        row.put(symbol.encode_utf8(&mut [0; 4]), if index == cursor { MARKED } else { BOLD });
    }

    let rule = "─".repeat(inner.width.into());
    let skipped = palette.highlight.map_or(0, |index| (index + 1).saturating_sub(listed));
    let shown = || palette.suggestions.iter().enumerate().skip(skipped).take(listed);
    let label_width = shown().map(|(_, it)| draw::width(&it.label)).max().unwrap_or(0).min(inner.width / 2).into();
    for (line, (index, suggestion)) in shown().enumerate() {
        let style = if palette.highlight == Some(index) { theme.accent().patch(MARKED) } else { theme.accent() };
        let mut row = draw::row(canvas, inner, line + 2);
        row.fit(&format!("{:label_width$}", suggestion.label), style);
        if !suggestion.help.is_empty() {
            row.fit(&format!("  {}", suggestion.help), PLAIN);
        }
    }
    let mut next = 1;
    if listed > 0 {
        draw::row(canvas, inner, next).put(&rule, theme.faint());
        let unseen = palette.suggestions.len() - skipped - listed;
        if unseen > 0 {
            draw::row(canvas, inner, next).put_last(&format!(" ↓ {unseen} more"), theme.faint());
        }
        next += 1 + listed;
    }
    if !explanation.is_empty() {
        draw::row(canvas, inner, next).put(&rule, theme.faint());
    }
    for (index, line) in explanation.iter().enumerate() {
        draw::row(canvas, inner, next + 1 + index).parts(line);
    }
}
