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
}

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub pane: Pane,
    pub area: Rect,
    /// It fills the screen.
    pub is_alone: bool,
}

impl Tab {
    pub const ALL: [Self; 7] =
        [Self::Sky, Self::Log, Self::Receiver, Self::Commands, Self::History, Self::Position, Self::Coverage];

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
        }
    }
}
