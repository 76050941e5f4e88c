//! Colours. None carries a meaning alone, and the terminal's own background always shows through.

use ratatui::style::{Color, Modifier, Style};

use crate::gnss::System;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Theme {
    /// Colours that read on a dark and on a light background
    #[default]
    Auto,
    /// The terminal's own sixteen colours
    Terminal,
    /// Fixed colours for a dark background
    Dark,
    /// Fixed colours for a light background
    Light,
    /// No colours
    Mono,
}

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().add_modifier(Modifier::BOLD);
pub const MARKED: Style = Style::new().add_modifier(Modifier::REVERSED);

/// One colour in each theme. The numbers are those of the 256 colours that terminals have in common.
#[derive(Clone, Copy)]
struct Ink {
    own: Color,
    on_either: u8,
    on_dark: u8,
    on_light: u8,
}

const GREY: Ink = Ink { own: Color::DarkGray, on_either: 244, on_dark: 244, on_light: 243 };
const GREEN: Ink = Ink { own: Color::Green, on_either: 28, on_dark: 114, on_light: 28 };
const AMBER: Ink = Ink { own: Color::Yellow, on_either: 136, on_dark: 221, on_light: 130 };
const RED: Ink = Ink { own: Color::Red, on_either: 196, on_dark: 203, on_light: 160 };
const CYAN: Ink = Ink { own: Color::Cyan, on_either: 31, on_dark: 80, on_light: 24 };
const MAGENTA: Ink = Ink { own: Color::Magenta, on_either: 170, on_dark: 177, on_light: 127 };
const BLUE: Ink = Ink { own: Color::Blue, on_either: 69, on_dark: 75, on_light: 26 };

impl Theme {
    fn colour(self, ink: Ink) -> Style {
        match self {
            Self::Auto => PLAIN.fg(Color::Indexed(ink.on_either)),
            Self::Terminal => PLAIN.fg(ink.own),
            Self::Dark => PLAIN.fg(Color::Indexed(ink.on_dark)),
            Self::Light => PLAIN.fg(Color::Indexed(ink.on_light)),
            Self::Mono => PLAIN,
        }
    }

    /// Borders, labels, and what is old.
    pub fn faint(self) -> Style {
        if self == Self::Mono { PLAIN.add_modifier(Modifier::DIM) } else { self.colour(GREY) }
    }

    pub fn good(self) -> Style {
        self.colour(GREEN)
    }

    pub fn warning(self) -> Style {
        self.colour(AMBER)
    }

    pub fn bad(self) -> Style {
        self.colour(RED)
    }

    pub fn accent(self) -> Style {
        self.colour(CYAN)
    }

    pub fn system(self, system: System) -> Style {
        match system {
            System::Gps => self.good(),
            // Red is for faults.
            System::Glonass => self.colour(MAGENTA),
            System::Galileo => self.colour(BLUE),
            System::BeiDou => self.warning(),
            System::Qzss | System::Navic | System::Sbas => self.accent(),
            System::Unknown => PLAIN,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// WCAG's relative luminance of one of xterm's colours from 16 on.
    fn luminance(index: u8) -> f64 {
        let step = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        let levels = match index.checked_sub(232) {
            Some(grey) => [8 + 10 * grey; 3],
            None => [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(step),
        };
        let linear =
            |level: u8| if level == 0 { 0.0 } else { libm::pow((f64::from(level) / 255.0 + 0.055) / 1.055, 2.4) };
        levels.into_iter().zip([0.2126, 0.7152, 0.0722]).map(|(level, weight)| linear(level) * weight).sum()
    }

    #[test]
    fn every_colour_has_the_contrast_that_wcag_asks_for() {
        let on_black = |index| (luminance(index) + 0.05) / 0.05;
        let on_white = |index| 1.05 / (luminance(index) + 0.05);
        for ink in [GREY, GREEN, AMBER, RED, CYAN, MAGENTA, BLUE] {
            assert!(on_black(ink.on_dark) >= 4.5 && on_white(ink.on_light) >= 4.5, "{}", ink.own);
            assert!(on_black(ink.on_either) >= 3.0 && on_white(ink.on_either) >= 3.0, "{}", ink.own);
        }
    }
}
