//! Working through the commands that the dashboard has queued.

use std::time::Duration;

use super::prepare::Terms;
use super::run::run;
use crate::gnss::time::TimeOfDay;
use crate::model::past::Happening;
use crate::session::Session;
use crate::session::account::{Account, Outcome};
use crate::session::desk::{Done, FirstFix, InFlight};
use crate::words::printable;

const LONGEST_SHOWN: usize = 300;

/// Keeps the session going, and runs what is queued, until the user quits. A relay takes the queue to its service.
pub fn serve(session: &mut Session) {
    while !session.state().quitting {
        let order = if session.relay.is_none() { session.state().desk.queue.pop_front() } else { None };
        let Some(order) = order else {
            session.pump(Duration::from_secs(3600));
            continue;
        };
        let terms = Terms { approved: order.approved, await_first_fix: false };
        run_order(session, &order.lines, &mut |session, line| run(session, line, &[], terms), &mut |_| {});
    }
}

/// The lines of a macro, of which those after a failure are not sent. `done` follows each entry in the history.
pub fn run_order(
    session: &mut Session,
    lines: &[String],
    run: &mut dyn FnMut(&mut Session, &str) -> Account,
    done: &mut dyn FnMut(&mut Session),
) {
    let mut failed = false;
    for line in lines {
        if failed {
            let account = Account::new(line, Outcome::Cancelled, "not sent, because the command before it failed");
            let began = session.state().model.readings.epoch.time;
            finish(session, account, began);
        } else {
            let outcome = run_on_desk(session, line, &mut |session| {
                let mut account = run(session, line);
                // Given again, the command brings the question that offers the whole way.
                if account.outcome == Outcome::Held && account.offer.is_some() {
                    account.offer = Some(line.clone());
                }
                account
            });
            failed = !outcome.is_success() || session.state().quitting;
        }
        done(session);
    }
}

/// Shows the command while it runs, and puts its account in the history.
pub fn run_on_desk(session: &mut Session, line: &str, run: &mut dyn FnMut(&mut Session) -> Account) -> Outcome {
    let (began, now) = (session.state().model.readings.epoch.time, session.now());
    let shown = printable(&format!("{line:.LONGEST_SHOWN$}"));
    session.update(|state| {
        state.desk.current = Some(InFlight::new(&shown));
        state.model.happen(Happening::Command(shown), now);
    });
    let account = run(session);
    let outcome = account.outcome;
    finish(session, account, began);
    outcome
}

fn finish(session: &mut Session, account: Account, began: Option<TimeOfDay>) {
    let (at, first_fix) = (session.now(), account.has_restarted.then_some(FirstFix::Latest));
    session.update(|state| {
        let time = began.or(state.model.readings.epoch.time);
        state.desk.finish(Done { account, first_fix, time, at })
    });
}
