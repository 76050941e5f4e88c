//! Drawing in Braille dots, two across and four down in each cell, which makes them about square.

use std::f64::consts::TAU;

use libm::{cos, sin, sincos};
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw;

const BLANK: u32 = 0x2800;

/// A round plot in the middle of an area. Points are given in radii: east to the right, north up.
#[derive(Clone, Copy)]
pub struct Disc {
    pub area: Rect,
    /// In dots.
    centre: (f64, f64),
    radius: f64,
}

/// Adds a dot, counted from the area's top left corner.
pub fn dot(canvas: &mut Canvas, area: Rect, (across, down): (f64, f64), style: Style) {
    if !(0.0..f64::from(area.width) * 2.0).contains(&across) || !(0.0..f64::from(area.height) * 4.0).contains(&down) {
        return;
    }
    let (across, down) = (across as u16, down as u16);
    let (x, y) = (area.x + across / 2, area.y + down / 4);
    let present = Some(u32::from(canvas.get(x, y).symbol())).filter(|code| code & !0xFF == BLANK);
    let bit = [[0, 1, 2, 6], [3, 4, 5, 7]][usize::from(across % 2)][usize::from(down % 4)];
    draw::cell(canvas, x, y, char::from_u32(present.unwrap_or(BLANK) | 1 << bit).unwrap_or(' '), style);
}

impl Disc {
    pub fn new(area: Rect) -> Self {
        // The centre lies in the middle of a cell, and the rim in the middle of the outermost ones.
        let (across, down) = (area.width.saturating_sub(1) / 2, area.height.saturating_sub(1) / 2);
        let centre = (f64::from(across) * 2.0 + 1.0, f64::from(down) * 4.0 + 2.0);
        Self { area, centre, radius: f64::from((across * 2).min(down * 4)) }
    }

    /// The point of a direction in the sky: the horizon is the rim, and the zenith the centre.
    pub fn direction(azimuth: f64, elevation: f64) -> (f64, f64) {
        let distance = 1.0 - elevation.max(0.0) / 90.0;
        (distance * sin(azimuth.to_radians()), distance * cos(azimuth.to_radians()))
    }

    fn in_dots(&self, (east, north): (f64, f64)) -> (f64, f64) {
        (self.centre.0 + east * self.radius, self.centre.1 - north * self.radius)
    }

    /// The column and the row of a point, within the area.
    pub fn cell(&self, point: (f64, f64)) -> (i32, i32) {
        let (across, down) = self.in_dots(point);
        ((across / 2.0).floor() as i32, (down / 4.0).floor() as i32)
    }

    /// The point in the middle of a cell.
    pub fn point(&self, column: u16, row: u16) -> (f64, f64) {
        (
            (f64::from(column) * 2.0 + 1.0 - self.centre.0) / self.radius,
            (self.centre.1 - f64::from(row) * 4.0 - 2.0) / self.radius,
        )
    }

    pub fn dot(&self, canvas: &mut Canvas, point: (f64, f64), style: Style) {
        dot(canvas, self.area, self.in_dots(point), style);
    }

    /// A circle of `size` radii, with so many dots of space between its own.
    pub fn ring(&self, canvas: &mut Canvas, size: f64, spacing: f64, style: Style) {
        let quarter = (TAU * size * self.radius / spacing / 4.0).ceil().min(400.0);
        for step in 0..quarter as usize {
            let (east, north) = sincos(TAU * step as f64 / quarter / 4.0);
            for (east, north) in [(east, north), (north, -east), (-east, -north), (-north, east)] {
                self.dot(canvas, (east * size, north * size), style);
            }
        }
    }

    pub fn text(&self, canvas: &mut Canvas, point: (f64, f64), text: &str, style: Style) {
        let (column, row) = self.cell(point);
        if let (Ok(column), Ok(row)) = (u16::try_from(column), usize::try_from(row)) {
            let mut row = draw::row(canvas, self.area, row);
            row.x = row.x.saturating_add(column);
            row.put(text, style);
        }
    }
}
