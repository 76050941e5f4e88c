//! Starting and stopping a recording. The file is written outside the lock, and the screen gets a copy of its status.

use std::path::Path;

use super::{Note, Session};
use crate::link::recorder::{RecordError, Recorder, Recording};
use crate::model::past::Happening;
use crate::words;

#[derive(Default)]
pub struct Tape {
    recorder: Option<Recorder>,
    /// The size at which a new file is begun. It holds for later recordings too.
    rotate_at: Option<u64>,
}

fn summary(Recording { path, written, loss, .. }: &Recording) -> String {
    let loss = loss.as_ref().map(|loss| format!("; {loss}")).unwrap_or_default();
    format!("recorded {} in {}{loss}", words::size(*written), path.display())
}

impl Session {
    pub fn rotate_recordings_at(&mut self, size: Option<u64>) {
        self.tape.rotate_at = size;
    }

    pub fn record(&mut self, path: &Path) -> Result<(), RecordError> {
        let recorder = Recorder::open(path, self.tape.rotate_at)?;
        self.state().recording = Some(recorder.status.clone());
        self.tape.recorder = Some(recorder);
        Ok(())
    }

    pub(super) fn toggle_recording(&mut self, path: &Path) {
        let stopped = self.tape.recorder.take();
        let text = match stopped {
            Some(stopped) => {
                self.state().recording = None;
                summary(&stopped.status)
            }
            None => match self.record(path) {
                Ok(()) => format!("recording to {}", path.display()),
                Err(why) => why.to_string(),
            },
        };
        let note = Note::new(text, self.now());
        self.update(|state| {
            // It is no part of what a log tells.
            if !state.model.is_log {
                state.model.happen(Happening::Notice(note.text.clone()), note.at);
            }
            state.note = Some(note);
        });
    }

    pub(super) fn record_buffer(&mut self) {
        if let Some(recorder) = &mut self.tape.recorder {
            recorder.write(&self.buffer);
            self.shared.lock().recording = Some(recorder.status.clone());
        }
    }
}
