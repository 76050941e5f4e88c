//! A list of satellites comes as a run of numbered parts. Once all the parts of a run have come, what they did not
//! name has left the sky; a run with a part missing proves nothing.

use super::satellite::Heard;
use crate::protocol::report::SkyPart;

const MAX_RUNS: usize = 32;

#[derive(Clone, Debug)]
struct Run {
    group: u16,
    first_epoch: u64,
    next: u8,
    total: Option<u8>,
    signals: u16,
}

#[derive(Clone, Debug, Default)]
pub struct Runs {
    unfinished: Vec<Run>,
    whole: Vec<Run>,
}

impl Runs {
    pub fn follow(&mut self, part: SkyPart, epoch: u64) {
        let place = self.unfinished.iter().position(|run| run.group == part.group);
        let mut run = match place.map(|place| self.unfinished.swap_remove(place)) {
            _ if part.index == 1 => {
                Run { group: part.group, first_epoch: epoch, next: 1, total: part.total, signals: 0 }
            }
            Some(run) if run.next == part.index => run,
            _ => return,
        };
        run.signals |= part.signals;
        run.next = run.next.saturating_add(1);
        let list = if run.total == Some(part.index) { &mut self.whole } else { &mut self.unfinished };
        if list.len() < MAX_RUNS {
            list.push(run);
        }
    }

    /// Whether a whole run that speaks for this signal has left it out.
    pub fn omit(&self, heard: &Heard) -> bool {
        self.whole.iter().any(|run| {
            run.group == heard.group && run.signals & heard.signal.bit() != 0 && heard.epoch < run.first_epoch
        })
    }

    pub fn forget_whole(&mut self) {
        self.whole.clear();
    }
}
