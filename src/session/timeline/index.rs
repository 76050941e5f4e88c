//! One pass over a whole reel, a slice at a time: its incidents, and places from which any moment is soon reached.

use std::sync::Arc;
use std::time::Duration;

use super::cursor::{Cursor, Reached, SLICE};
use crate::disk::ReelError;
use crate::model::past::Past;
use crate::model::past::incidents::Incident;

/// Each takes up to a third of a megabyte.
pub const MOST_CHECKPOINTS: usize = 48;
const FIRST_STRIDE: u64 = if cfg!(test) { 2048 } else { 512 * 1024 };
/// The frames that a checkpoint keeps for the log pane: more than a screen shows.
const FRAMES_KEPT: usize = 100;
const MOST_INCIDENTS: usize = 20_000;
const MOMENTS_A_SLICE: usize = 256;

pub struct Index {
    front: Cursor,
    /// The first is the reel's start.
    pub checkpoints: Vec<Cursor>,
    /// The bytes from one checkpoint to the next.
    stride: u64,
    /// Far more than a model keeps.
    pub incidents: Arc<Vec<Incident>>,
    /// It has come to the end, though a store may have grown since.
    pub is_whole: bool,
    pub trouble: Option<ReelError>,
}

impl Index {
    pub fn new(start: Cursor) -> Self {
        let (front, checkpoints) = (start.clone(), vec![start]);
        Self { front, checkpoints, stride: FIRST_STRIDE, incidents: Arc::default(), is_whole: false, trouble: None }
    }

    pub fn past(&self) -> &Past {
        &self.front.model.past
    }

    /// The last moment that it knows.
    pub fn end(&self) -> Duration {
        self.front.now()
    }

    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        self.front.playback.done()
    }

    /// The last that is not after `time`.
    pub fn checkpoint(&self, time: Duration) -> &Cursor {
        self.checkpoints.iter().rfind(|checkpoint| checkpoint.now() <= time).unwrap_or(&self.checkpoints[0])
    }

    pub fn extend(&mut self) {
        let limit = self.front.position() + SLICE;
        for _ in 0..MOMENTS_A_SLICE {
            let reached = self.front.advance(&mut self.trouble);
            self.is_whole = reached == Reached::End;
            let last = self.checkpoints.last().map_or(0, Cursor::position);
            if reached == Reached::Moment && self.front.position() >= last + self.stride {
                self.keep_checkpoint();
            }
            if self.is_whole || self.front.position() >= limit {
                break;
            }
        }
        self.take_incidents();
    }

    fn keep_checkpoint(&mut self) {
        let mut checkpoint = self.front.clone();
        checkpoint.model.log.keep_last(FRAMES_KEPT);
        self.checkpoints.push(checkpoint);
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            let mut is_kept = false;
            self.checkpoints.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
            self.stride *= 2;
        }
    }

    /// The model may have revised those that it still has.
    fn take_incidents(&mut self) {
        let known = &self.front.model.past.incidents;
        let has_forgotten = known.count > known.all().len() as u64;
        let oldest = known.all().front().filter(|_| has_forgotten).map_or(Duration::ZERO, |oldest| oldest.start);
        let incidents = Arc::make_mut(&mut self.incidents);
        incidents.truncate(incidents.partition_point(|incident| incident.start < oldest));
        incidents.extend(known.all());
        incidents.drain(..incidents.len().saturating_sub(MOST_INCIDENTS));
    }
}
