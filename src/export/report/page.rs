//! The report as a page of text, 80 columns wide.

use std::cmp::Reverse;
use std::time::Duration;

use super::Report;
use crate::model::past::When;
use crate::model::past::axis::Axis;
use crate::model::past::events::EventKind;
use crate::model::past::history::Worst;
use crate::model::past::survey::Whereabouts;
use crate::words::{Arrange, count, exact_span, printable, wrap};

const WIDTH: u16 = 80;
const LABEL: usize = 10;
/// What stands to the right of a strip.
const RANGE: usize = 10;
const MOST_OUTAGES: usize = 20;
const MOST_EVENTS: usize = 10;

/// The signs of the strip chart.
struct Glyphs {
    levels: [char; 8],
    fix: char,
    outage: char,
    tick: char,
}

const BLOCKS: Glyphs =
    Glyphs { levels: ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'], fix: '─', outage: 'X', tick: '│' };
const ASCII: Glyphs = Glyphs { levels: ['_', '.', ':', '-', '=', '+', '*', '#'], fix: '-', outage: 'X', tick: '|' };

#[derive(Default)]
struct Page(String);

impl Page {
    fn line(&mut self, text: &str) {
        self.0 += text.trim_end();
        self.0.push('\n');
    }

    /// What does not fit goes on below, in line with its start.
    fn beside(&mut self, label: &str, text: &str) {
        let indent = label.chars().count();
        for (index, line) in wrap(&printable(text), WIDTH - indent as u16).iter().enumerate() {
            self.line(&format!("{:indent$}{line}", if index == 0 { label } else { "" }));
        }
    }

    fn item(&mut self, label: &str, text: &str) {
        self.beside(&format!("{label:LABEL$}"), text);
    }
}

/// Never 0% or 100% for what is not quite that.
fn percent(share: f64) -> String {
    match share * 100.0 {
        percent if percent >= 100.0 - 1e-7 || percent <= 0.0 => format!("{percent:.0}%"),
        percent if (0.05..99.95).contains(&percent) => format!("{percent:.1}%"),
        percent => format!("{:.3}%", percent.clamp(0.001, 99.999)),
    }
}

impl Report<'_> {
    fn heading(&self, page: &mut Page) {
        let (past, incidents) = (self.past, &self.past.incidents);
        page.item("Source", self.source);
        let times = match [Duration::ZERO, past.now()].map(|at| past.when(at)) {
            [When::SinceStart(_), _] => "the receiver never told the time".into(),
            [start @ When::Utc(_), end] => format!("{start} to {end} UTC"),
            [start, end] => format!("{start} to {end} UTC, without a date"),
        };
        page.item("Span", &format!("{}, {times}", exact_span(past.now())));
        let mut facts = vec![format!("{} of the time", percent(self.availability()))];
        facts.push(match incidents.count {
            0 => "no outage".into(),
            outages => format!("{}, {} in all", count(outages, "outage"), exact_span(incidents.total())),
        });
        facts.extend((past.restarts > 0).then(|| count(past.restarts, "restart")));
        let unwatched = past.now() - self.watched();
        facts.extend((!unwatched.is_zero()).then(|| format!("{} not watched", exact_span(unwatched))));
        page.item("Fix", &facts.join("; "));
        let qualities: Vec<_> =
            self.qualities().map(|(it, share)| format!("{} {}", it.name(), percent(share))).collect();
        if !qualities.is_empty() {
            page.item("Quality", &qualities.join(", "));
        }
    }

    fn strips(&self, page: &mut Page, glyphs: &Glyphs) {
        let (past, most) = (self.past, usize::from(WIDTH) - LABEL - RANGE);
        let per_column = Duration::from_secs(past.now().as_secs() / most as u64 + 1);
        let columns = (past.now().as_secs() / per_column.as_secs()) as usize + 1;
        let axis = Axis { start: Duration::ZERO, per_column, columns };
        let worst = axis.worst(past, &self.survey.samples, self.survey.step());
        page.line(&format!("\nThe worst of each {}", exact_span(per_column)));
        let mut strip = |label: &str, value: fn(&Worst) -> Option<u8>, unit: &str| {
            let Some(top) = worst.iter().filter_map(value).max() else { return };
            let glyph = |value: u8| glyphs.levels[(usize::from(value) * 7).div_ceil(top.max(1).into())];
            let strip: String = worst.iter().map(|it| value(it).map_or(' ', glyph)).collect();
            page.line(&format!("{label:LABEL$}{strip} {top}{unit}"));
        };
        strip("  Signal", |worst| worst.level, " dB-Hz");
        strip("  Used", |worst| worst.used, " sats");
        let mut fix: Vec<_> =
            axis.incidents(past).into_iter().map(|out| if out { glyphs.outage } else { glyphs.fix }).collect();
        for unwatched in &past.breaks {
            fix[axis.covering(unwatched.start, unwatched.length)]
                .iter_mut()
                .filter(|it| **it == glyphs.fix)
                .for_each(|it| *it = '?');
        }
        page.line(&format!("{:LABEL$}{}", "  Outages", String::from_iter(fix)));
        let name = if matches!(past.when(Duration::ZERO), When::SinceStart(_)) { "" } else { "  UTC" };
        page.line(&format!("{name:LABEL$}{}", axis.labels(past, glyphs.tick)));
    }

    fn outages(&self, page: &mut Page) {
        let (past, all) = (self.past, self.past.incidents.count);
        let mut shown: Vec<_> = past.incidents.all().iter().collect();
        shown.arrange_by_key(|incident| Reverse(incident.length));
        shown.truncate(MOST_OUTAGES);
        shown.arrange_by_key(|incident| incident.start);
        match shown.len() {
            0 => return,
            longest if (longest as u64) < all => {
                page.line(&format!("\nThe {longest} longest outages; the JSON has more"))
            }
            _ => page.line("\nOutages"),
        }
        let lengths = shown.iter().map(|incident| exact_span(incident.length).len()).max().unwrap_or(0);
        for incident in shown {
            let what = if incident.is_silent() { "no output" } else { "no fix" };
            let lasts = if past.incidents.present() == Some(incident) { ", up to the end" } else { "" };
            let label = format!("  {}  {:>lengths$}  ", past.when(incident.start), exact_span(incident.length));
            page.beside(&label, &format!("{what}: {}{lasts}", incident.why()));
        }
    }

    fn events(&self, page: &mut Page) {
        let mut shown: Vec<_> = self.past.events.all().iter().filter(|event| event.kind != EventKind::Fix).collect();
        let all = shown.len() as u64 + self.past.events.forgotten;
        shown.arrange_by_key(|event| Reverse((event.kind, event.at)));
        shown.truncate(MOST_EVENTS);
        shown.arrange_by_key(|event| event.at);
        match shown.len() {
            0 => return,
            some if (some as u64) < all => page.line(&format!("\n{some} of {all} events; the JSON has more")),
            _ => page.line("\nEvents"),
        }
        for event in shown {
            let kind = if event.kind == EventKind::Command { "command: " } else { "" };
            page.beside(&format!("  {}  ", self.past.when(event.at)), &format!("{kind}{}", event.text));
        }
    }

    fn signals(&self, page: &mut Page) {
        for (index, it) in self.survey.reception().enumerate() {
            if index == 0 {
                page.line(&format!("\n{:LABEL$} tracked   used   mean   strongest", "Signals"));
            }
            let counts = format!("  {:8}{:8.1}{:7.1}", it.system.name(), it.tracked, it.used);
            page.line(&format!("{counts}{:7.1}{:12.1} dB-Hz", it.mean_cn0, it.strongest_cn0));
        }
    }

    fn place(&self, page: &mut Page) {
        page.line("");
        let site = match self.whereabouts {
            Whereabouts::Unknown => return page.item("Position", "there was no fix"),
            Whereabouts::Moved => return page.item("Position", "the receiver moved"),
            Whereabouts::At(site) => site,
        };
        let height = site.alt_msl.map(|it| (it, "MSL")).or(site.alt_hae.map(|it| (it, "HAE")));
        let height = height.map(|(height, datum)| format!(", {height:.1} m {datum}")).unwrap_or_default();
        page.item("Position", &format!("{:.7}, {:.7}{height}", site.position.lat, site.position.lon));
        let decimals = if site.r95 < 0.1 { 3 } else { 2 };
        page.item("Spread", &format!("50% within {:.decimals$} m, 95% within {:.decimals$} m", site.cep50, site.r95));
        let sectors = self.blocked();
        let sectors = sectors.iter().map(|it| format!("{it} (azimuth {} to {})", it.from_azimuth, it.to_azimuth));
        let sectors = Some(sectors.collect::<Vec<_>>().join("; ")).filter(|sectors| !sectors.is_empty());
        page.item("Blocked", &sectors.unwrap_or(self.past.horizon.why_none().into()));
    }

    /// With `is_plain`, the chart is drawn in ASCII.
    pub fn page(&self, is_plain: bool) -> String {
        let mut page = Page::default();
        self.heading(&mut page);
        self.strips(&mut page, if is_plain { &ASCII } else { &BLOCKS });
        self.outages(&mut page);
        self.events(&mut page);
        self.signals(&mut page);
        self.place(&mut page);
        page.0
    }
}
