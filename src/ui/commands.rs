//! The commands that were given, and what became of each.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::draw::{self, Parts};
use super::theme::{BOLD, PLAIN, Theme};
use crate::control::{Account, Outcome};

const INDENT: usize = 11;

pub fn mark(outcome: Outcome, theme: Theme) -> (char, Style) {
    match outcome {
        Outcome::Confirmed => ('✓', theme.good()),
        Outcome::Sent => ('›', theme.accent()),
        Outcome::Held | Outcome::Cancelled => ('▲', theme.warning()),
        Outcome::Refused | Outcome::NoEffect | Outcome::Error | Outcome::Invalid => ('✗', theme.bad()),
    }
}

fn detail(account: &Account) -> String {
    // `--yes` is for `send`; here, giving the command again brings the question.
    let detail = account.detail.replace("--yes sends it anyway", "give it again to be asked");
    account.offer.iter().fold(detail, |detail, offer| format!("{detail}. Press : for `{offer}`"))
}

pub fn summary(account: &Account) -> String {
    format!("{}: {}, {}", account.command, account.outcome.word(), detail(account))
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let (desk, theme) = (&view.state.desk, view.theme);
    let inner = draw::inset(draw::pane(
        buffer,
        area,
        ["Commands", "newest first", ": command  Ctrl-X cancel  ↑↓ scroll"],
        theme,
    ));
    let indented = |text: &str, style| draw::labelled("", text, (INDENT, inner.width), [PLAIN, style]);
    let head = |time: String, mark: char, command: &str, word: &str, style: Style| {
        vec![
            (format!("{time:8} "), theme.faint()),
            (format!("{mark} "), style),
            (command.into(), BOLD),
            (format!("  {word}"), style),
        ]
    };
    let mut lines: Vec<Parts> = desk
        .queue
        .iter()
        .rev()
        .map(|order| head(String::new(), '·', &order.lines.join("; "), "queued", theme.faint()))
        .collect();
    if let Some(current) = &desk.current {
        lines.push(head(String::new(), '…', &current.command, "running", theme.accent()));
        lines.extend(indented(&current.activity('█', '░'), PLAIN));
    }
    for done in desk.history.iter().rev() {
        let (account, (mark, style)) = (&done.account, mark(done.account.outcome, theme));
        lines.push(head(
            done.time.map(|time| format!("{time:.8}")).unwrap_or_default(),
            mark,
            &account.command,
            account.outcome.word(),
            style,
        ));
        lines.extend(indented(&detail(account), PLAIN));
        lines.extend(
            account
                .sent
                .iter()
                .take(4)
                .flat_map(|packet| indented(&packet.frame().text(), theme.faint()).into_iter().take(2)),
        );
    }
    if lines.is_empty() {
        draw::notice(
            buffer,
            inner,
            "No command has been given, and nothing has been sent. Press : to type one.",
            theme,
        );
    }
    draw::scrolled(buffer, inner, &lines, &view.screen.scroll, theme);
}
