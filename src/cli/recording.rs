//! `--record` in the subcommands, which have only standard error to say that it fails.

use color_eyre::eyre::Result;

use super::{LinkArgs, output};
use crate::link::Source;
use crate::link::recorder::{Loss, Recorder, Recording};

/// For a source that is read without a session.
pub fn open(link: &LinkArgs, source: &Source) -> Result<Option<Recorder>> {
    link.check_recording(source)?;
    Ok(link.record.as_deref().map(|path| Recorder::open(path, link.rotate())).transpose()?)
}

/// Tells of the first failure as it happens, for a run that may last for days.
#[derive(Default)]
pub struct Alarm {
    has_rung: bool,
}

impl Alarm {
    pub fn watch(&mut self, recording: Option<&Recording>) {
        if let (false, Some(Recording { path, error: Some(fault), .. })) = (self.has_rung, recording) {
            output::note(format_args!("cannot record to {}: {fault}", path.display()));
            self.has_rung = true;
        }
    }
}

/// Says at the end what the recording lacks, and gives that.
pub fn tell_loss(recording: Option<&Recording>) -> Option<Loss> {
    let loss = recording?.loss?;
    output::note(format_args!("the recording is incomplete: {loss}"));
    Some(loss)
}
