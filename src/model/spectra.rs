//! The last spectrum of each band, and the highest that each of its bins has been.

use std::time::Duration;

use crate::protocol::report::Spectrum;

const MAX_BANDS: usize = 4;

#[derive(Clone, Debug)]
pub struct Held {
    pub last: Spectrum,
    pub peaks: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct Spectra {
    pub bands: Vec<Held>,
    pub at: Duration,
}

impl Spectra {
    /// Peaks are held only while a band's tuning stays the same.
    pub(super) fn take(&mut self, spectra: Vec<Spectrum>, now: Duration) {
        let hold = |last: Spectrum| {
            let same = self.bands.iter().find(|held| (held.last.centre, held.last.span) == (last.centre, last.span));
            let before = same.map_or(&last.levels, |held| &held.peaks);
            Held { peaks: last.levels.iter().zip(before).map(|(level, peak)| *level.max(peak)).collect(), last }
        };
        (self.bands, self.at) = (spectra.into_iter().take(MAX_BANDS).map(hold).collect(), now);
    }

    pub fn forget_peaks(&mut self) {
        self.bands.iter_mut().for_each(|held| held.peaks.clone_from(&held.last.levels));
    }
}
