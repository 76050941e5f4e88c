//! Colours. None carries a meaning alone, and the terminal's own background always shows through.

use ratatui::style::{Color, Modifier, Style};

use crate::gnss::System;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Theme {
    /// The terminal's own sixteen colours
    #[default]
    Auto,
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

impl Theme {
    fn colour(self, own: Color, on_dark: u8, on_light: u8) -> Style {
        match self {
            Self::Auto => PLAIN.fg(own),
            Self::Dark => PLAIN.fg(Color::Indexed(on_dark)),
            Self::Light => PLAIN.fg(Color::Indexed(on_light)),
            Self::Mono => PLAIN,
        }
    }

    /// Borders, labels, and what is old.
    pub fn faint(self) -> Style {
        if self == Self::Mono { PLAIN.add_modifier(Modifier::DIM) } else { self.colour(Color::DarkGray, 244, 243) }
    }

    pub fn good(self) -> Style {
        self.colour(Color::Green, 114, 28)
    }

    pub fn warning(self) -> Style {
        self.colour(Color::Yellow, 221, 130)
    }

    pub fn bad(self) -> Style {
        self.colour(Color::Red, 203, 160)
    }

    pub fn accent(self) -> Style {
        self.colour(Color::Cyan, 80, 30)
    }

    pub fn system(self, system: System) -> Style {
        match system {
            System::Gps => self.good(),
            // Red is for faults.
            System::Glonass => self.colour(Color::Magenta, 177, 127),
            System::Galileo => self.colour(Color::Blue, 75, 26),
            System::BeiDou => self.warning(),
            System::Qzss | System::Navic | System::Sbas => self.accent(),
            System::Unknown => PLAIN,
        }
    }
}
