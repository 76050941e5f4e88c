//! The commands that were given, and what became of each.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::canvas::Canvas;
use super::dialogs::shortened;
use super::draw::{self, Parts};
use super::theme::{BOLD, PLAIN, Theme};
use crate::control::{Account, Outcome};
use crate::session::desk::{Done, FirstFix};
use crate::words::span;

const INDENT: usize = 11;
/// Below so many columns, the details begin under the time.
const NARROW: u16 = 60;

pub fn mark(outcome: Outcome, theme: Theme) -> (char, Style) {
    match outcome {
        Outcome::Confirmed => ('✓', theme.good()),
        Outcome::Sent => ('›', theme.accent()),
        Outcome::Held | Outcome::Cancelled => ('▲', theme.warning()),
        Outcome::Refused | Outcome::NoEffect | Outcome::Error | Outcome::Invalid => ('✗', theme.bad()),
    }
}

fn detail(account: &Account) -> String {
    account.offer.iter().fold(account.detail.clone(), |detail, offer| format!("{detail}. Press : for `{offer}`"))
}

pub fn summary(account: &Account) -> String {
    format!("{}: {}, {}", account.command, account.outcome.word(), detail(account))
}

fn first_fix(done: &Done, view: &View) -> Option<String> {
    Some(match (done.first_fix?, view.state.model.time_to_first_fix) {
        (FirstFix::After(time), _) | (FirstFix::Latest, Some(time)) => format!("first fix after {}", span(time)),
        (FirstFix::Latest, None) => "no fix yet".into(),
        (FirstFix::Overtaken, _) => "no fix before the next restart".into(),
    })
}

/// The time, the mark, the command and a word for its state, on as many lines as they need.
fn head(time: &str, (mark, style): (char, Style), command: &str, word: &str, columns: u16, theme: Theme) -> Vec<Parts> {
    let room = columns.saturating_sub(INDENT as u16);
    let mut lines = draw::labelled("", command, (INDENT, columns), [PLAIN, BOLD]);
    lines[0].splice(..1, [(format!("{time:8} "), theme.faint()), (format!("{mark} "), style)]);
    match &mut lines[..] {
        [only] if draw::width(command) + 2 + draw::width(word) <= room => only.push((format!("  {word}"), style)),
        _ => lines.push(vec![(format!("{:INDENT$}{word}", ""), style)]),
    }
    lines
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (desk, theme) = (&view.state.desk, view.theme);
    let inner = draw::inset(draw::pane(
        canvas,
        area,
        ["Commands", "newest first", ": command  Ctrl-X cancel  ↑↓ scroll"],
        theme,
    ));
    let indent = if inner.width < NARROW { 2 } else { INDENT };
    let indented = |text: &str, style| draw::labelled("", text, (indent, inner.width), [PLAIN, style]);
    let head = |time: &str, mark, command: &str, word: &str| head(time, mark, command, word, inner.width, theme);
    let mut lines: Vec<Parts> = Vec::new();
    for order in desk.queue.iter().rev() {
        lines.extend(head("", ('·', theme.faint()), &order.lines.join("; "), "queued"));
    }
    if let Some(current) = &desk.current {
        lines.extend(head("", ('…', theme.accent()), &current.command, "running"));
        lines.extend(indented(&current.activity('█', '░'), PLAIN));
    }
    for done in desk.history.iter().rev() {
        let (account, time) = (&done.account, done.time.map(|time| format!("{time:.8}")).unwrap_or_default());
        lines.extend(head(&time, mark(account.outcome, theme), &account.command, account.outcome.word()));
        lines.extend(indented(&detail(account), PLAIN));
        lines.extend(first_fix(done, view).iter().flat_map(|text| indented(text, BOLD)));
        for packet in account.sent.iter().take(4) {
            lines.extend(shortened(indented(&packet.frame().text(), theme.faint()), 2));
        }
    }
    if lines.is_empty() {
        draw::notice(
            canvas,
            inner,
            "No command has been given, and nothing has been sent. Press : to type one.",
            theme,
        );
    }
    draw::scrolled(canvas, inner, &lines, &view.screen.scroll, theme);
}
