//! Working through the commands that the dashboard has queued.

use std::time::Duration;

use super::prepare::Terms;
use super::run::run;
use crate::model::past::Happening;
use crate::session::Session;
use crate::session::account::{Account, Outcome};
use crate::session::desk::{Done, FirstFix, InFlight};

/// Keeps the session going, and runs what is queued, until the user quits.
pub fn serve(session: &mut Session) {
    while !session.state().quitting {
        let order = session.state().desk.queue.pop_front();
        let Some(order) = order else {
            session.pump(Duration::from_secs(3600));
            continue;
        };
        let mut failed = false;
        for line in &order.lines {
            let began = session.state().model.readings.epoch.time;
            let mut account = if failed {
                Account::new(line, Outcome::Cancelled, "not sent, because the command before it failed")
            } else {
                let now = session.now();
                session.update(|state| {
                    state.desk.current = Some(InFlight::new(line));
                    state.model.happen(Happening::Command(line.clone()), now);
                });
                run(session, line, &[], Terms { approved: order.approved, await_first_fix: false })
            };
            // Given again, the command brings the question that offers the whole way.
            if account.outcome == Outcome::Held && account.offer.is_some() {
                account.offer = Some(line.clone());
            }
            failed |= !account.outcome.is_success() || session.state().quitting;
            let at = session.now();
            let first_fix = account.has_restarted.then_some(FirstFix::Latest);
            session.update(|state| {
                let time = began.or(state.model.readings.epoch.time);
                state.desk.finish(Done { account, first_fix, time, at })
            });
        }
    }
}
