//! Incidents and events, the newest first.

use std::time::Duration;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, Parts};
use super::state::pane::Pane;
use super::theme::{PLAIN, Theme};
use crate::model::past::When;
use crate::model::past::events::EventKind;
use crate::words::Arrange;

pub const INCIDENT: char = '×';

pub fn mark(kind: EventKind, theme: Theme) -> (char, Style) {
    match kind {
        EventKind::Reset => ('R', theme.warning()),
        EventKind::Command => ('C', theme.accent()),
        EventKind::Fix => ('●', theme.good()),
        EventKind::Quality => ('Q', theme.accent()),
        EventKind::Interference => ('J', theme.warning()),
        EventKind::Link => ('L', PLAIN),
        EventKind::Notice => ('!', PLAIN),
    }
}

struct Line {
    at: Duration,
    mark: (char, Style),
    text: String,
    style: Style,
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (past, theme) = (&view.model.past, view.theme);
    let inner = draw::inset(draw::pane(canvas, area, ["Events", "newest first", "↑↓ scroll"], theme));
    let events = past.events.all().iter();
    let mut all: Vec<_> =
        events.map(|it| Line { at: it.at, mark: mark(it.kind, theme), text: it.text.clone(), style: PLAIN }).collect();
    all.extend(past.incidents.all().iter().map(|incident| {
        let lasts = if past.incidents.present() == Some(incident) { ", and it goes on" } else { "" };
        Line {
            at: incident.start,
            mark: (INCIDENT, theme.bad()),
            text: incident.in_words() + lasts,
            style: theme.bad(),
        }
    }));
    all.arrange_by_key(|line| std::cmp::Reverse(line.at));
    if all.is_empty() {
        draw::notice(canvas, inner, "Nothing has happened yet", theme);
    }
    let scroll =
        if view.screen.focus() == Pane::Charts { view.scroll(Pane::Charts) } else { view.scroll(Pane::Events) };
    let (mut lines, mut last_date): (Vec<Parts>, _) = (Vec::new(), None);
    for Line { at, mark, text, style } in all.iter().take(scroll.get().saturating_add(usize::from(inner.height) + 1)) {
        // A narrow pane has the date on a line of its own.
        let when = past.when(*at);
        let date = if let When::Utc(utc) = when { Some(utc.date()).filter(|_| inner.width < 60) } else { None };
        lines.extend(date.filter(|_| date != last_date).map(|date| vec![(date.to_string(), theme.faint())]));
        last_date = date;
        let time = if inner.width < 60 { when.time() } else { when.to_string() };
        let mut wrapped = draw::labelled("", text, (time.len() + 3, inner.width), [PLAIN, *style]);
        wrapped[0].splice(..1, [(time, theme.faint()), (format!(" {} ", mark.0), mark.1)]);
        lines.extend(wrapped);
    }
    draw::scrolled(canvas, inner, &lines, scroll, theme);
}
