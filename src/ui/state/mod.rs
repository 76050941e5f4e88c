//! The screen's own state. `app` changes it on a key, and the panes read it.

pub mod palette;
pub mod pane;
pub mod screen;

use std::path::PathBuf;

use super::{Coordinates, Theme, Units};
use crate::control::script::Macros;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub units: Units,
    pub coordinates: Coordinates,
    pub theme: Theme,
    pub ascii: bool,
    pub bandwidth: Option<u32>,
    pub macros: Macros,
    /// Where the record key records to.
    pub recording: Option<PathBuf>,
}
