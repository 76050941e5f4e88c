//! The views, and the panes that each is made of.

use ratatui::layout::Rect;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Sky,
    Log,
    Receiver,
    Commands,
    History,
    Position,
    Coverage,
    Rtk,
    Radio,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pane {
    #[default]
    Sky,
    Fix,
    Signals,
    Satellites,
    Log,
    Receiver,
    Messages,
    Commands,
    Charts,
    Events,
    Scatter,
    Spread,
    Trails,
    Reception,
    Rtk,
    Rtcm,
    Grades,
    Spectrum,
    FrontEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub pane: Pane,
    pub area: Rect,
    /// It fills the screen.
    pub is_alone: bool,
}

impl Tab {
    pub const ALL: [Self; 9] = [
        Self::Sky,
        Self::Log,
        Self::Receiver,
        Self::Commands,
        Self::History,
        Self::Position,
        Self::Coverage,
        Self::Rtk,
        Self::Radio,
    ];

    pub fn name(self) -> String {
        match self {
            Self::Rtk => "RTK".into(),
            Self::Radio => "RF".into(),
            _ => format!("{self:?}"),
        }
    }

    /// In the order in which the focus visits them.
    pub fn panes(self) -> &'static [Pane] {
        match self {
            Self::Sky => &[Pane::Sky, Pane::Fix, Pane::Signals, Pane::Satellites, Pane::Log],
            Self::Log => &[Pane::Log],
            Self::Receiver => &[Pane::Receiver, Pane::Messages],
            Self::Commands => &[Pane::Commands],
            Self::History => &[Pane::Charts, Pane::Events],
            Self::Position => &[Pane::Scatter, Pane::Spread],
            Self::Coverage => &[Pane::Reception, Pane::Trails],
            Self::Rtk => &[Pane::Rtk, Pane::Rtcm, Pane::Grades],
            Self::Radio => &[Pane::Spectrum, Pane::FrontEnd],
        }
    }
}
