//! The command palette: the line, what could follow, and what it would send.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};

use super::View;
use super::draw::{self, Parts};
use super::theme::{BOLD, MARKED, PLAIN};
use crate::control::guard::Guard;
use crate::protocol::command::Stop;
use crate::protocol::schema::Basis;
use crate::ui::state::palette::{Palette, Preview};

const LABEL: usize = 9;
const MOST_MESSAGES: usize = 4;

fn explanation(palette: &Palette, columns: u16, view: &View) -> Vec<Parts> {
    let (theme, mut lines) = (view.theme, Vec::new());
    let mut add = |label: &str, text: &str, style| {
        lines.extend(draw::labelled(label, text, (LABEL, columns), [theme.faint(), style]).into_iter().take(3))
    };
    if let Some(command) = palette.command {
        add("", command.summary, BOLD);
    }
    if let Some(arg) = palette.argument {
        let left_out = arg.if_left_out().map(|value| format!(" [{value}]")).unwrap_or_default();
        add(arg.name, &format!("{}: {}{left_out}", arg.help, arg.allowed()), PLAIN);
    }
    match &palette.preview {
        Preview::Nothing | Preview::Action(_) => {}
        Preview::Wrong(Stop::OtherProtocol(why, _)) => {
            add("", &format!("{why}. Enter offers the switch."), theme.warning())
        }
        // While a word is being typed, the list says more than a complaint would.
        Preview::Wrong(Stop::Usage(_)) if !palette.was_refused && !palette.suggestions.is_empty() => {
            palette.command.into_iter().for_each(|command| add("Example", &command.example(), theme.faint()));
        }
        Preview::Wrong(why) => add("", &why.to_string(), theme.bad()),
        Preview::Ready { messages, notes, guard, .. } => {
            messages
                .iter()
                .take(MOST_MESSAGES)
                .enumerate()
                .for_each(|(index, message)| add(if index == 0 { "Sends" } else { "" }, message, theme.accent()));
            if messages.len() > MOST_MESSAGES {
                add("", &format!("and {} more", messages.len() - MOST_MESSAGES), theme.faint());
            }
            add("", &notes.join("; "), theme.faint());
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

pub fn render(buffer: &mut Buffer, area: Rect, palette: &Palette, view: &View) {
    let (theme, width) = (view.theme, area.width.saturating_sub(4).min(96));
    let explanation = explanation(palette, width.saturating_sub(4), view);
    let room = usize::from(area.height).saturating_sub(explanation.len() + 5).clamp(1, 10);
    let listed = palette.suggestions.len().min(room);
    let rules = usize::from(listed > 0) + usize::from(!explanation.is_empty());
    let height = (3 + listed + rules + explanation.len()) as u16;
    let area = Rect { y: area.y + u16::from(area.height > height + 1), height: height.min(area.height), ..area }
        .centered_horizontally(Constraint::Length(width));
    draw::clear(buffer, area);
    let family = view.model.receiver.family().map_or("family unknown", |family| family.label);
    let inner = draw::inset(draw::pane(
        buffer,
        area,
        ["Command", family, "Tab complete  ↑ history  ↓ pick  Enter send  Esc close"],
        theme,
    ));

    let cursor = palette.input.cursor();
    let first = (cursor + 3).saturating_sub(inner.width.into());
    let mut row = draw::row(buffer, inner, 0);
    row.put(": ", theme.accent().patch(BOLD));
    for (index, symbol) in palette.input.value().chars().chain([' ']).enumerate().skip(first).take(inner.width.into()) {
        row.put(symbol.encode_utf8(&mut [0; 4]), if index == cursor { MARKED } else { BOLD });
    }

    let rule = vec![("─".repeat(inner.width.into()), theme.faint())];
    let skipped = palette.highlight.map_or(0, |index| (index + 1).saturating_sub(listed));
    let suggestions = palette.suggestions.iter().enumerate().skip(skipped).take(listed).map(|(index, suggestion)| {
        let style = if palette.highlight == Some(index) { theme.accent().patch(MARKED) } else { theme.accent() };
        let unseen = palette.suggestions.len() - skipped - listed;
        let more =
            if index + 1 == skipped + listed && unseen > 0 { format!("  (↓ {unseen} more)") } else { String::new() };
        vec![
            (format!("{:19}", suggestion.label), style),
            (format!(" {}", suggestion.help), PLAIN),
            (more, theme.faint()),
        ]
    });
    let mut lines: Vec<Parts> = Vec::new();
    for part in [suggestions.collect(), explanation].into_iter().filter(|part: &Vec<Parts>| !part.is_empty()) {
        lines.push(rule.clone());
        lines.extend(part);
    }
    lines.iter().enumerate().for_each(|(index, line)| _ = draw::row(buffer, inner, index + 1).parts(line));
}
