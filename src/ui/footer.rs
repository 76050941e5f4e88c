//! The bottom lines: what is wrong, what a command is doing, and the keys.

use std::time::Duration;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw::Row;
use super::theme::{BOLD, PLAIN};
use super::{View, commands, draw};
use crate::model::Connection;
use crate::model::diagnosis::{Diagnosis, Fault, Severity, diagnose};
use crate::model::past::incidents::{Incident, USUAL_START};
use crate::ui::state::pane::Tab;
use crate::words::{count, span};

const OUTCOME_LASTS: Duration = Duration::from_secs(15);
const NOTE_LASTS: Duration = Duration::from_secs(6);
type Keys = &'static [(&'static str, &'static str)];

/// The first that fits is shown.
const KEYS: [Keys; 4] = [
    &[(":", " command "), ("Tab", " view "), ("?", " help "), ("q", " quit")],
    &[(":", " command "), ("?", " help "), ("q", " quit")],
    &[("?", " help")],
    &[("?", "")],
];
const BRIEF_KEYS: usize = 2;

/// Those that are over. To wait for the first fix when the watch begins is none worth the alarm.
fn incidents(view: &View, has_room: bool) -> Option<String> {
    let past = &view.model.past;
    let is_start = |incident: &&Incident| incident.start.is_zero() && incident.length <= USUAL_START;
    let is_over = |incident: &&Incident| past.incidents.present() != Some(*incident) && !is_start(incident);
    let last = past.incidents.all().iter().rfind(is_over)?;
    let left_out = past.incidents.all().iter().filter(|incident| !is_over(incident)).count() as u64;
    let (count, when) = (count(past.incidents.count - left_out, "incident"), past.when(last.start).time());
    let last = if has_room { format!(", the last at {when}") } else { String::new() };
    Some(format!("{count} since the start{last} (view 5)"))
}

fn diagnosis(view: &View, width: u16) -> (char, String, Style) {
    let (model, theme) = (view.model, view.theme);
    let Diagnosis { mut findings, doubt, notes } = diagnose(model, view.now, chrono::Utc::now().date_naive());
    // A transfer is meant to fill the line.
    let is_transferring = view.state.desk.current.as_ref().is_some_and(|current| current.progress.is_some());
    findings.retain(|finding| !is_transferring || finding.fault != Fault::Overload);
    let recording = view.state.recording.as_ref().and_then(|recording| recording.error.as_ref());
    let incidents = incidents(view, width >= 110);
    let problem = findings.first().map(|first| {
        let more = if findings.len() > 1 { format!(" (+{} in view 3)", findings.len() - 1) } else { String::new() };
        format!("{}: {}{more}", first.problem, first.advice)
    });
    match (recording, problem, &model.link.connection) {
        (Some(why), problem, _) => {
            ('✗', format!("Recording fails: {why}. {}", problem.unwrap_or_default()), theme.bad())
        }
        (_, Some(problem), _) if findings[0].severity == Severity::Critical => ('✗', problem, theme.bad()),
        (_, Some(problem), _) => ('▲', problem, theme.warning()),
        (_, _, Connection::Opening) => ('…', format!("Waiting for {} to open", model.link.name), theme.faint()),
        _ if doubt.is_some() => ('…', doubt.unwrap_or_default(), theme.warning()),
        (_, _, Connection::Hunting(_)) => ('…', "Listening for the receiver's speed".into(), theme.faint()),
        _ if model.is_base() => ('✓', "A base that sends sound RTCM3".into(), theme.good()),
        _ if model.readings.arrival.is_none() || view.stalled.is_some() => {
            ('…', "Waiting for the next fix".into(), theme.faint())
        }
        _ if incidents.is_some() => ('·', format!("Fine now; {}", incidents.unwrap_or_default()), theme.warning()),
        _ if !notes.is_empty() => ('›', format!("Note: {}", notes.join("; ")), theme.accent()),
        _ => ('✓', "No problems found".into(), theme.good()),
    }
}

fn activity(view: &View) -> Option<(char, String, Style)> {
    let (desk, model) = (&view.state.desk, &view.state.model);
    if let Some(note) = view.state.note.as_ref().filter(|note| view.uptime < note.at + NOTE_LASTS) {
        return Some(('›', note.text.clone(), view.theme.accent()));
    }
    if let Some(current) = &desk.current {
        let queued = if desk.queue.is_empty() { String::new() } else { format!(", {} queued", desk.queue.len()) };
        let cancel = if desk.committed || desk.is_beyond_reach { "" } else { " (Ctrl-X cancels)" };
        return Some((
            '…',
            format!("{}: {}{queued}{cancel}", current.command, current.activity('█', '░')),
            view.theme.accent(),
        ));
    }
    let done = desk.history.back()?;
    let is_reset = done.account.has_restarted;
    let first_fix = match (model.restart, model.time_to_first_fix) {
        (Some(_), _) if is_reset => "; waiting for the first fix".into(),
        (_, Some(time)) if is_reset => format!("; first fix after {}", span(time)),
        _ => String::new(),
    };
    let since = if is_reset { done.at.max(model.readings.fix_since) } else { done.at };
    let is_recent = view.uptime < since + OUTCOME_LASTS || is_reset && model.restart.is_some();
    let (mark, style) = commands::mark(done.account.outcome, view.theme);
    is_recent.then(|| (mark, commands::summary(&done.account) + &first_fix, style))
}

/// Draws at the bottom of `area`, and gives the rows that it took.
pub fn render(canvas: &mut Canvas, area: Rect, view: &View) -> u16 {
    let (diagnosis, activity) = (diagnosis(view, area.width), activity(view));
    // On a small screen, good news makes way, so that the panes can stay as they are.
    let is_needless = matches!(diagnosis.0, '✓' | '·') && activity.is_some() && area.height <= 30;
    let most = if area.width < 72 && area.height >= 24 { 4 } else { 2 };
    let mut lines = Vec::new();
    for (mark, text, style) in [Some(diagnosis).filter(|_| !is_needless), activity].into_iter().flatten() {
        let mut wrapped = draw::wrap(&text, area.width.saturating_sub(4));
        if wrapped.len() > most {
            let rest = wrapped.split_off(most - 1).join(" ");
            wrapped.push(rest);
        }
        let marks = std::iter::once(mark).chain(std::iter::repeat(' '));
        lines.extend(marks.zip(wrapped).map(|(mark, line)| (format!(" {mark} {line}"), style)));
    }
    let height = (lines.len() as u16 + 1).min(area.height.saturating_sub(1));
    let area = Rect { y: area.bottom() - height, height, ..area };
    lines.iter().enumerate().for_each(|(index, (line, style))| _ = draw::row(canvas, area, index).fit(line, *style));

    let tabs_end = tabs(draw::row(canvas, area, lines.len()), view);
    let above_end = lines.last().map_or(area.width, |(line, _)| draw::width(line) + 1);
    // The keys stand beside the views; where those leave too little room, above them.
    let places = [(lines.len(), tabs_end), (lines.len().saturating_sub(1), above_end)];
    let choices = places.iter().flat_map(|place| KEYS[..BRIEF_KEYS].iter().map(move |keys| (*place, *keys)));
    let fits = |((_, start), keys): &((usize, u16), Keys)| start + keys_width(keys) <= area.width;
    if let Some(((index, _), keys)) = choices.chain(KEYS[BRIEF_KEYS..].iter().map(|keys| (places[0], *keys))).find(fits)
    {
        let mut row = draw::row(canvas, area, index);
        row.x = area.right() - keys_width(keys);
        keys.iter().for_each(|(key, what)| _ = row.put(" ", PLAIN).put(key, BOLD).put(what, view.theme.faint()));
    }
    height
}

/// With a blank after them.
fn keys_width(keys: Keys) -> u16 {
    keys.iter().map(|(key, what)| draw::width(key) + draw::width(what) + 1).sum::<u16>() + 1
}

/// Gives the column at which they end.
fn tabs(mut row: Row, view: &View) -> u16 {
    let (width, faint) = (row.room(), view.theme.faint());
    for (tab, number) in Tab::ALL.into_iter().zip(1..) {
        let (is_shown, name) = (tab == view.screen.tab, tab.name());
        let label = match width {
            130.. => format!(" {number} {name} "),
            78.. => format!(" {number} {name}"),
            _ if is_shown => format!(" {number} {name}"),
            _ => format!(" {number}"),
        };
        row.put(&label, if is_shown { view.theme.accent().patch(BOLD) } else { faint });
    }
    row.x
}
