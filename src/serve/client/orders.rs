//! A client's commands on their way through the service, and their files, which never leave its own hands.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::control::files::{self, Access, Found};
use crate::control::{Account, InFlight, Order, Outcome, guard, script};
use crate::disk;
use crate::protocol::Family;
use crate::protocol::plan::StoreError;
use crate::serve::wire::{Errand, Request, Status};
use crate::session::Session;
use crate::session::desk::Done;

/// An errand that has gone to the service.
struct Given {
    lines: Vec<String>,
    /// All that the service may ask for.
    paths: Vec<PathBuf>,
    has_begun: bool,
    /// So many of its lines have their account.
    done: usize,
}

#[derive(Default)]
pub struct Orders {
    script: Option<Order>,
    /// Kept only for a script.
    accounts: Option<VecDeque<Account>>,
    given: Option<Given>,
    /// In the service, whoever gave it.
    in_flight: Option<InFlight>,
    is_committed: bool,
}

impl Orders {
    pub fn submit(&mut self, lines: Vec<String>, approved: bool) {
        (self.script, self.accounts) = (Some(Order { lines, approved }), Some(VecDeque::new()));
    }

    pub fn take_account(&mut self) -> Option<Account> {
        self.accounts.as_mut()?.pop_front()
    }

    /// Whether the caller has something to do before any wait.
    pub fn has_news(&self, session: &Session) -> bool {
        self.accounts.as_ref().is_some_and(|accounts| !accounts.is_empty())
            || self.given.is_none() && !session.state().desk.queue.is_empty()
    }

    pub fn next_request(
        &mut self,
        is_connected: bool,
        family: Option<&Family>,
        session: &mut Session,
    ) -> Option<Request> {
        let mut state = session.state();
        let is_cancelled = std::mem::take(&mut state.desk.cancel);
        if self.given.is_some() {
            return is_cancelled.then_some(Request::Cancel);
        }
        let is_script = self.script.is_some();
        let Order { lines, approved } = self.script.take().or_else(|| state.desk.queue.pop_front())?;
        let (audience, forbidden) = (state.model.audience, guard::forbids_writing(&state.model));
        drop(state);
        let (outcome, why) = match forbidden {
            Some(why) => (Outcome::Held, format!("it {why}")),
            None if is_script && is_cancelled => (Outcome::Cancelled, "nothing was sent".into()),
            None if !is_connected => (Outcome::Error, "nothing was sent, because the service is not there".into()),
            None => {
                let paths = lines.iter().flat_map(|line| script::paths(line)).collect();
                self.given = Some(Given { lines: lines.clone(), paths, has_begun: false, done: 0 });
                self.show(session);
                return Some(Request::Run(Errand {
                    lines,
                    approved,
                    audience,
                    family: family.map(|it| it.name.into()),
                }));
            }
        };
        self.decline(Account::new(lines.first()?, outcome, why), session);
        None
    }

    pub fn note_status(&mut self, status: &Status) {
        (self.in_flight, self.is_committed) = (status.current.clone(), status.committed);
    }

    pub fn note_begun(&mut self) {
        self.given.iter_mut().for_each(|given| given.has_begun = true);
    }

    pub fn note_done(&mut self, done: Done, earlier_fix: Option<Duration>, session: &mut Session) {
        if let Some(given) = self.given.as_mut().filter(|given| given.has_begun) {
            given.done += 1;
            self.accounts.iter_mut().for_each(|accounts| accounts.push_back(done.account.clone()));
        }
        session.update(|state| {
            let (cancel, desk) = (state.desk.cancel, &mut state.desk);
            if done.account.has_restarted {
                desk.keep_first_fix(earlier_fix);
            }
            desk.finish(done);
            // It was meant for this client's errand, which may not be the one that is done.
            desk.cancel = cancel;
        });
    }

    pub fn note_ended(&mut self) {
        self.given = None;
    }

    /// Ends the errand with an account that is not in the service's history.
    pub fn decline(&mut self, account: Account, session: &mut Session) {
        self.given = None;
        self.accounts.iter_mut().for_each(|accounts| accounts.push_back(account.clone()));
        let at = session.now();
        session.update(|state| {
            state.desk.finish(Done { account, first_fix: None, time: state.model.readings.epoch.time, at })
        });
    }

    /// The connection has broken.
    pub fn abandon(&mut self, why: &str, session: &mut Session) {
        self.in_flight = None;
        if let Some(line) = self.given.take().and_then(|given| given.lines.into_iter().nth(given.done)) {
            let detail = format!("the outcome of `{line}` is not known: {why}");
            self.decline(Account::new(&line, Outcome::Error, detail), session);
        }
    }

    /// Puts what is in flight on the desk: our own errand if there is one, or else another user's.
    pub fn show(&self, session: &mut Session) {
        let waiting = self.given.as_ref().filter(|given| !given.has_begun).and_then(|given| given.lines.first());
        let current = match (waiting, &self.in_flight) {
            (Some(line), Some(other)) => Some(InFlight {
                stage: format!("waiting for another user's `{}`", other.command),
                ..InFlight::new(line)
            }),
            (Some(line), None) => Some(InFlight::new(line)),
            (None, in_flight) => in_flight.clone(),
        };
        let is_beyond_reach = waiting.is_none() && (self.given.is_none() || self.is_committed);
        let state = session.state();
        let is_shown = state.desk.current == current && state.desk.is_beyond_reach == is_beyond_reach;
        drop(state);
        if !is_shown {
            session.update(|state| (state.desk.current, state.desk.is_beyond_reach) = (current, is_beyond_reach));
        }
    }

    /// The service gets at no file but those that this client's user has named.
    pub fn access(&self, path: &Path, access: Access) -> Result<Found, StoreError> {
        let is_named = |named: &PathBuf| {
            path == named || path == files::partial(named) || path.file_name().is_some() && path.parent() == Some(named)
        };
        if !self.given.as_ref().is_some_and(|given| given.paths.iter().any(is_named)) {
            return Err(StoreError::Invalid(format!("the command does not name {}", path.display())));
        }
        files::access(&disk::expand_home(&path.to_string_lossy()), access)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_service_gets_only_the_files_that_the_command_names() {
        let folder = tempfile::tempdir().unwrap();
        let named = folder.path().join("named");
        let given = Given { lines: Vec::new(), paths: vec![named.clone()], has_begun: true, done: 0 };
        let orders = Orders { given: Some(given), ..Orders::default() };
        assert!(orders.access(&named, Access::MakeFolder).is_ok());
        for (name, is_allowed) in [
            ("named/a", true),
            ("named.partial", true),
            ("other", false),
            ("named/../other", false),
            ("named/..", false),
        ] {
            let outcome = orders.access(&folder.path().join(name), Access::Erase);
            assert_eq!(
                (outcome.is_ok(), matches!(outcome, Err(StoreError::Invalid(_)))),
                (is_allowed, !is_allowed),
                "{name}"
            );
        }
    }
}
