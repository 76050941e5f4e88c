//! A rover's solution, its corrections and its base; or a base's survey, and what it sends.

use std::time::Duration;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::View;
use super::canvas::Canvas;
use super::draw::{self, Parts};
use super::state::pane::Pane;
use super::theme::{BOLD, PLAIN};
use crate::gnss::{Fix, Quality, geodesy};
use crate::model::diagnosis::why_not_fixed;
use crate::model::rtk::{FeedState, STALE, Stream};
use crate::protocol::report::{Fate, Survey, SurveyState};
use crate::protocol::rtcm3;
use crate::words::{Arrange, exact_span, progress_bar, span};

const LABEL: usize = 12;

struct Sheet<'a> {
    view: &'a View<'a>,
    columns: u16,
    lines: Vec<Parts>,
}

impl Sheet<'_> {
    fn add(&mut self, label: &str, text: &str, style: Style) {
        self.lines.extend(draw::labelled(label, text, (LABEL, self.columns), [self.view.theme.faint(), style]));
    }

    fn distance(&self, metres: f64) -> String {
        let units = self.view.screen.settings.units;
        let (value, unit) = units.short(metres);
        if metres.abs() < 1000.0 { format!("{value:.3} {unit}") } else { units.distance(metres) }
    }

    fn ago(&self, at: Duration) -> Duration {
        self.view.now.saturating_sub(at)
    }

    fn solution(&mut self) {
        let (model, theme) = (self.view.model, self.view.theme);
        let (epoch, rtk) = (&model.readings.epoch, &model.rtk);
        let quality = epoch.solution.quality.unwrap_or(Quality::Gnss);
        match (self.view.stalled.is_some() || model.readings.arrival.is_none(), epoch.fix) {
            (true, _) => self.add("Solution", "unknown", theme.faint()),
            (_, Fix::None) => self.add("Solution", "no fix", theme.bad().patch(BOLD)),
            _ if quality == Quality::RtkFixed => self.add("Solution", quality.name(), theme.good().patch(BOLD)),
            _ => self.add("Solution", quality.name(), BOLD),
        }
        if let Some(reason) = why_not_fixed(model, self.view.now).filter(|_| self.view.stalled.is_none()) {
            self.add("Not fixed", &format!("{}; {}", reason.problem, reason.advice), theme.warning());
        }
        match (rtk.unfixed_since, rtk.time_to_fix) {
            // The model takes note of a fix only once its epoch has ended.
            (Some(since), _) if quality == Quality::RtkFixed => {
                self.add("Time to fix", &exact_span(self.ago(since)), PLAIN)
            }
            (Some(since), _) => {
                self.add("Time to fix", &format!("{} so far", exact_span(self.ago(since))), theme.warning())
            }
            (_, Some(time)) => self.add("Time to fix", &exact_span(time), PLAIN),
            _ => {}
        }
        let told = epoch.solution.correction_age.map(|age| format!("{age:.1} s, says the receiver"));
        let told = told.or_else(|| epoch.solution.correction_range.map(|range| format!("{range}, says the receiver")));
        let passed = || rtk.last_correction().map(|at| format!("{} since the last", span(self.ago(at))));
        if let Some(age) = told.filter(|_| self.view.stalled.is_none()).or_else(passed) {
            self.add("Age", &age, PLAIN);
        }
    }

    fn survey(&mut self, survey: &Survey) {
        let (theme, goal) = (self.view.theme, self.view.model.rtk.goal);
        let wanted = survey.wanted.or(goal.map(|goal| goal.time)).filter(|time| !time.is_zero());
        let limit = goal.and_then(|goal| goal.accuracy);
        let elapsed = exact_span(survey.elapsed.max(Duration::from_secs(1)));
        match (survey.state, wanted) {
            (SurveyState::Off, _) => return,
            (SurveyState::Done, _) => self.add("Survey", &format!("done, after {elapsed}"), theme.good()),
            (SurveyState::Running, None) => self.add("Survey", &format!("running for {elapsed}"), theme.accent()),
            (SurveyState::Running, Some(wanted)) => {
                // It ends once both the time and the accuracy are reached.
                let by_accuracy = limit.zip(survey.accuracy).map_or(1.0, |(limit, now)| limit / now);
                let share = survey.elapsed.div_duration_f64(wanted).min(by_accuracy).min(0.99);
                let bar = progress_bar(share, usize::from(self.columns).saturating_sub(LABEL + 5).min(30), ['█', '░']);
                self.add("Survey", &format!("{bar} {:.0}%", share * 100.0), theme.accent());
                self.add("", &format!("{elapsed} of at least {}", exact_span(wanted)), PLAIN);
            }
        }
        if let Some(accuracy) = survey.accuracy {
            let limit = limit.filter(|_| survey.state == SurveyState::Running);
            let limit = limit.map(|limit| format!(", of {} wanted", self.distance(limit))).unwrap_or_default();
            self.add("Accuracy", &format!("±{}{limit}", self.distance(accuracy)), PLAIN);
        }
    }

    fn station(&mut self, label: &str, stream: &Stream) {
        let Some(station) = stream.station else { return };
        let rate = stream.bytes_per_second.map(|rate| format!(", {rate:.0} bytes/s")).unwrap_or_default();
        self.add(label, &format!("station {station}{rate}"), PLAIN);
        let settings = &self.view.screen.settings;
        let place = stream.position.and_then(geodesy::from_ecef).map(|(at, height)| {
            let [lat, lon] =
                [(at.lat, ['N', 'S']), (at.lon, ['E', 'W'])].map(|(it, sides)| settings.coordinates.angle(it, sides));
            [lat.trim().into(), lon.trim().into(), format!("{} HAE", settings.units.height(height))]
        });
        match place {
            Some(parts) if draw::width(&parts.join(", ")) + LABEL as u16 <= self.columns => {
                self.add("", &parts.join(", "), PLAIN)
            }
            Some(parts) => parts.iter().for_each(|part| self.add("", part, PLAIN)),
            None => self.add("", "no position yet", self.view.theme.faint()),
        }
    }

    fn corrections(&mut self) {
        let (model, theme, now) = (self.view.model, self.view.theme, self.view.now);
        if let Some(feed) = &model.rtk.feed {
            let (state, style) = match &feed.state {
                FeedState::Connecting => ("connecting", theme.warning()),
                FeedState::Flowing => ("connected", PLAIN),
                FeedState::Down(why) | FeedState::Refused(why) => (why.as_str(), theme.bad()),
            };
            self.add("Corrections", &format!("{}: {state}", feed.source), style);
            if feed.sends_position {
                self.add("", "your position is sent to it, as its mount asks", theme.accent());
            }
            if feed.dropped + feed.damaged > 0 {
                self.add(
                    "",
                    &format!("{} dropped for lack of room, {} damaged", feed.dropped, feed.damaged),
                    theme.warning(),
                );
            }
            self.station("Base", &feed.stream);
        }
        if let Some(metres) = model.rtk.base_distance(&model.readings.epoch, now) {
            self.add("Distance", &self.distance(metres), PLAIN);
        }
        if let Some(common) = model.rtk.in_common(model.sky()) {
            let bands: String = common.bands.iter().map(|(band, count)| format!(", {count} on {band:?}")).collect();
            self.add("In common", &format!("{} satellites{bands}", common.satellites), PLAIN);
        }
        if let Some(baseline) = model.rtk.baseline.as_ref().and_then(|it| it.if_within(STALE, now)) {
            self.add(
                "Baseline",
                &format!("from station {}, ±{}", baseline.station, self.distance(baseline.error)),
                PLAIN,
            );
            for (label, metres) in ["  north", "  east", "  down"].into_iter().zip(baseline.north_east_down) {
                let (value, unit) = self.view.screen.settings.units.short(metres);
                self.add(label, &format!("{value:.3} {unit}"), PLAIN);
            }
            baseline.heading.into_iter().for_each(|heading| self.add("  heading", &format!("{heading:.2}°"), PLAIN));
        }
    }
}

pub fn state(canvas: &mut Canvas, area: Rect, view: &View) {
    let (rtk, theme) = (&view.model.rtk, view.theme);
    let inner = draw::inset(draw::pane(canvas, area, ["RTK", "", ":corrections  :base  :rtcm  ↑↓ scroll"], theme));
    let mut sheet = Sheet { view, columns: inner.width, lines: Vec::new() };
    sheet.solution();
    let is_current = |survey: &&crate::model::Dated<Survey>| {
        survey.value.state == SurveyState::Done || survey.if_within(STALE, view.now).is_some()
    };
    rtk.survey.iter().filter(is_current).for_each(|survey| sheet.survey(&survey.value));
    if rtk.own.last_at.is_some_and(|at| sheet.ago(at) < STALE) {
        sheet.station("It sends", &rtk.own);
    }
    sheet.corrections();
    if sheet.lines.len() == 1 {
        sheet.lines.push(Vec::new());
        let hint = "For a rover, :corrections takes a caster's address. For a base, :base survey finds its position, and :rtcm turns its messages on.";
        sheet.lines.extend(draw::wrap(hint, inner.width).into_iter().map(|line| vec![(line, theme.faint())]));
    }
    draw::scrolled(canvas, inner, &sheet.lines, view.scroll(Pane::Rtk), theme);
}

/// Those that we pass on, with what the receiver has made of each; or else those that it sends.
pub fn messages(canvas: &mut Canvas, area: Rect, view: &View) {
    let (rtk, theme) = (&view.model.rtk, view.theme);
    let is_base = rtk.feed.is_none() && rtk.uptake.is_empty() && !rtk.own.kinds.is_empty();
    let stream = if is_base { Some(&rtk.own) } else { rtk.feed.as_ref().map(|feed| &feed.stream) };
    let kinds = stream.map_or(&[][..], |stream| &stream.kinds);
    let can_tell = view.model.receiver.family().is_some_and(|family| family.can_repeat("RXM-RTCM"));
    let offer = if can_tell && rtk.uptake.is_empty() && !is_base { ":rate RXM-RTCM 1 tells use" } else { "" };
    let inner =
        draw::inset(draw::pane(canvas, area, [if is_base { "RTCM3 out" } else { "RTCM3 in" }, "", offer], theme));
    let mut numbers: Vec<_> =
        kinds.iter().map(|kind| kind.number).chain(rtk.uptake.iter().map(|it| it.last.value.number)).collect();
    numbers.arrange();
    numbers.dedup();
    if numbers.is_empty() {
        return draw::notice(canvas, inner, "No RTCM3 has been seen", theme);
    }
    // The meaning gives way to the rest.
    let line = |cells: [&str; 4], style| {
        let fate = if is_base { String::new() } else { format!("{:9}", cells[2]) };
        let start = format!("{:4} {:>6}  {fate}", cells[0], cells[1]);
        let meaning = Some(cells[3]).filter(|meaning| draw::width(&start) + draw::width(meaning) <= inner.width);
        vec![(start + meaning.unwrap_or_default(), style)]
    };
    let mut lines = vec![line(["type", "every", "receiver", ""], theme.faint())];
    for number in numbers {
        let kind = kinds.iter().find(|kind| kind.number == number);
        let uptake = rtk.uptake.iter().find(|it| it.last.value.number == number).map(|it| it.last);
        let last = kind.map(|kind| kind.last).max(uptake.map(|it| it.at)).unwrap_or_default();
        let period = kind.and_then(|kind| kind.period);
        let has_stopped = view.now.saturating_sub(last) > period.unwrap_or(STALE * 4) * 2 + Duration::from_secs(3);
        let fate = match uptake.map(|it| it.value.fate).filter(|_| !has_stopped) {
            Some(Fate::Used) => "used",
            Some(Fate::Unused) => "not used",
            Some(Fate::Damaged) => "damaged",
            Some(Fate::Received) => "got it",
            None => "-",
        };
        let every = period.filter(|_| !has_stopped).map_or("-".into(), span);
        let meaning = rtcm3::meaning(number).unwrap_or_default();
        lines
            .push(line([&number.to_string(), &every, fate, &meaning], if has_stopped { theme.faint() } else { PLAIN }));
    }
    draw::scrolled(canvas, inner, &lines, view.scroll(Pane::Rtcm), theme);
}
