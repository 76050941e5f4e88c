//! The positions about their mean; on the move, the track.

use libm::{log10, pow};
use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::dots::Disc;
use super::theme::{BOLD, PLAIN};
use super::{View, draw, sky};
use crate::model::past::scatter::Spread;

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_up(value: f64) -> f64 {
    let decade = pow(10.0, log10(value).floor());
    [1.0, 1.5, 2.0, 3.0, 5.0, 7.5]
        .into_iter()
        .map(|step| step * decade)
        .find(|round| *round >= value)
        .unwrap_or(10.0 * decade)
}

/// Where there is none, the pane says why.
fn spread(canvas: &mut Canvas, area: Rect, title: &str, view: &View) -> Option<Spread> {
    let spread = view.model.past.scatter.spread();
    if spread.is_none() {
        let inner = draw::pane(canvas, area, [title, "", ""], view.theme);
        let had_fix = view.model.readings.position.is_some();
        let why = if had_fix { "Waiting for the next fix" } else { "There has been no fix yet" };
        draw::notice(canvas, inner, why, view.theme);
    }
    spread
}

pub fn plot(canvas: &mut Canvas, area: Rect, view: &View) {
    let Some(spread) = spread(canvas, area, "Scatter", view) else { return };
    let (theme, rim) = (view.theme, round_up(spread.farthest.max(0.01)));
    let (title, foot) = if spread.is_moving {
        ("Track", "● newest  z start anew")
    } else {
        ("Scatter", "rings: 50% and 95%  ● newest")
    };
    let disc = Disc::new(draw::pane(
        canvas,
        area,
        [title, &format!("rim at {}", view.screen.settings.units.distance(rim)), foot],
        theme,
    ));
    let scaled = |(east, north): &(f64, f64)| (east / rim, north / rim);
    disc.ring(canvas, 1.0, 3.0, theme.faint());
    spread.offsets.iter().for_each(|offset| disc.dot(canvas, scaled(offset), theme.accent()));
    if !spread.is_moving {
        disc.ring(canvas, spread.r95 / rim, 1.5, theme.warning());
        disc.ring(canvas, spread.cep50 / rim, 1.5, theme.good());
        disc.text(canvas, (0.0, 0.0), "+", BOLD);
    }
    sky::COMPASS.iter().for_each(|(name, point)| disc.text(canvas, *point, name, BOLD));
    spread.offsets.last().into_iter().for_each(|newest| disc.text(canvas, scaled(newest), "●", BOLD));
}

pub fn figures(canvas: &mut Canvas, area: Rect, view: &View) {
    let Some(spread) = spread(canvas, area, "Position", view) else { return };
    let (theme, settings) = (view.theme, &view.screen.settings);
    let (units, angle) =
        (settings.units, |degrees, sides| settings.coordinates.angle(degrees, sides).trim().to_string());
    let mut rows = vec![("Fixes", spread.offsets.len().to_string(), PLAIN)];
    if spread.is_moving {
        rows.push(("Distance", units.distance(spread.distance), PLAIN));
    } else {
        rows.extend([
            ("Mean lat", angle(spread.mean.lat, ['N', 'S']), PLAIN),
            ("Mean lon", angle(spread.mean.lon, ['E', 'W']), PLAIN),
            ("50% radius", format!("{} (CEP50)", units.distance(spread.cep50)), theme.good()),
            ("95% radius", units.distance(spread.r95), theme.warning()),
            ("Farthest", units.distance(spread.farthest), PLAIN),
        ]);
    }
    if let Some(heights) = &spread.heights {
        rows.extend([
            ("Mean alt", format!("{} {}", units.height(heights.mean), heights.reference), PLAIN),
            ("Alt spread", format!("{} (1 sigma)", units.distance(heights.deviation)), PLAIN),
            ("Alt range", units.distance(heights.range), PLAIN),
        ]);
    }
    let inner = draw::inset(draw::pane(canvas, area, ["Position", "", "z start anew"], theme));
    let line = |(label, value, style): &(&str, String, _)| {
        draw::labelled(label, value, (11, inner.width), [theme.faint(), *style])
    };
    let mut lines: Vec<_> = rows.iter().flat_map(line).collect();
    let caveat =
        "One fix a second, for up to an hour. The spread shows how steady the fixes are, not how near the truth.";
    let caveat = draw::wrap(caveat, inner.width);
    if lines.len() + caveat.len() < inner.height.into() {
        lines.push(Vec::new());
        lines.extend(caveat.into_iter().map(|line| vec![(line, theme.faint())]));
    }
    draw::scrolled(canvas, inner, &lines, &view.screen.scroll, theme);
}
