//! `--corrections`, which the dashboard and `serve` share.

use std::path::{Path, PathBuf};

use color_eyre::eyre::Result;

use super::config::Config;
use crate::link::{Options, Source, SourceError};
use crate::session::{CorrectionsError, Session, check_corrections};

#[derive(Clone, Debug, clap::Args)]
pub struct CorrectionsArgs {
    /// Pass RTCM3 to the receiver from ntrip://, tcp:// or a second port; `off` overrides the config file
    #[arg(long, value_name = "SOURCE")]
    corrections: Option<PathBuf>,
}

/// A device may be plugged in later.
pub fn awaited_source(text: &Path) -> Result<Source, SourceError> {
    match Source::parse(text) {
        Err(SourceError::Missing(path)) if !path.to_string_lossy().contains('@') => Ok(Source::Serial(path)),
        parsed => parsed,
    }
}

impl CorrectionsArgs {
    /// The flag's source, so that a wrong one is told before anything is opened.
    pub fn named(&self) -> Result<Option<Source>, SourceError> {
        let named = self.corrections.as_deref().filter(|text| *text != Path::new("off"));
        named.map(|text| if text.is_absolute() { awaited_source(text) } else { Source::parse(text) }).transpose()
    }

    /// Those of the flag must be possible. Those of the config file are left out where they are not.
    pub fn start(&self, session: &mut Session, receiver: &Source, config: &Config) -> Result<()> {
        let (own, settings) = (receiver.clone(), config.clone());
        session.complete_corrections_with(Box::new(move |source| {
            if own.is_named_by(Path::new(&source.to_string())) {
                return Err(CorrectionsError::OwnPort);
            }
            let port = settings.port(&source);
            let options = Options { baud: port.baud, framing: port.framing.unwrap_or_default(), ..Options::default() };
            Ok((settings.with_login(source), Options { lower_dtr: port.lower_dtr, ..options }))
        }));
        let source = match self.corrections {
            Some(_) => self.named()?,
            None => {
                let is_possible = |source: &Source| check_corrections(Some(source), &session.state().model).is_ok();
                config.port(receiver).corrections.filter(is_possible)
            }
        };
        // As where a service passes them already.
        let flowing = session.state().model.rtk.feed.as_ref().map(|feed| PathBuf::from(&feed.source));
        match (source, flowing) {
            (Some(source), Some(flowing)) if source.is_named_by(&flowing) => Ok(()),
            (Some(source), _) => Ok(session.start_corrections(source)?),
            (None, _) if self.corrections.is_none() => Ok(()),
            (None, flowing) => {
                flowing.map_or(Ok(()), |_| check_corrections(None, &session.state().model))?;
                session.end_corrections();
                Ok(())
            }
        }
    }
}
