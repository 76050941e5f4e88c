//! A service that is killed and started again, held against the schedule by which the simulator spoils a night.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use super::rehearsal::{Visitor, rehearse};
use crate::link::{Bench, Options};
use crate::model::past::{Past, When};
use crate::serve::wire::{self, News, Request, VERSION};
use crate::sim::{Fault, Night, Receiver, Setup, Trouble};
use crate::testing::{model, seconds, setup};

/// Its silences outlast a restart by more than the 10 s in which a new service cannot tell them from a slow receiver.
const NIGHT: Duration = Duration::from_secs(700);
const DOWN: Duration = Duration::from_secs(2);
const BAUD: u32 = 115_200;

/// A service that starts within a silence would otherwise lose the next fix to its search for the speed.
fn fixed_speed() -> Options {
    Options { baud: Some(BAUD), ..Options::default() }
}

/// Leaves in `after` what `kill -9` would leave of the store: its files as they are at that instant.
fn serve_until_killed(store: &Path, bench: &Bench, from: Duration, until: Duration, after: &Path) {
    let (files, after) = (store.to_owned(), after.to_owned());
    let kill = move |now, _: &Path| {
        if now < until {
            return ControlFlow::Continue(());
        }
        for file in fs::read_dir(&files).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
            fs::copy(&file, after.join(file.file_name().unwrap())).unwrap();
        }
        ControlFlow::Break(())
    };
    rehearse(store, bench, fixed_speed(), from, Box::new(kill));
}

/// What a client is told that comes a little after the start.
fn past_at_login(store: &Path, bench: &Bench, from: Duration) -> Past {
    let ((sender, told), mut visitor) = (mpsc::channel(), None);
    let log_in = move |now, socket: &Path| {
        assert!(now < from + Duration::from_secs(60), "no past was told");
        let mut heard = Vec::new();
        if now > from + Duration::from_secs(5) {
            let greet = || {
                let mut visitor = Visitor::at(socket);
                visitor.say(wire::encode(&Request::Hello { version: VERSION.into() }));
                visitor
            };
            assert!(visitor.get_or_insert_with(greet).listen(&mut heard));
        }
        heard.into_iter().try_for_each(|news| match news {
            News::Past { past, .. } => {
                sender.send(*past).unwrap();
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        })
    };
    rehearse(store, bench, fixed_speed(), from, Box::new(log_in));
    told.try_recv().unwrap()
}

#[test]
fn a_service_that_is_killed_again_and_again_recovers_a_bad_night_to_the_second() {
    for (name, seed) in [("m8", 1), ("mtk", 2), ("lc29h", 3)] {
        let setup = Setup { seed, night: NIGHT, baud: Some(BAUD), ..setup(&[Fault::BadNight]) };
        let (night, start) = (Night::of(&setup), setup.start);
        let outages: Vec<_> = night.spells.iter().filter(|spell| spell.trouble.is_outage()).collect();
        let amid = |trouble| {
            let spell = outages.iter().find(|spell| spell.trouble == trouble).unwrap();
            (spell.start - start).to_std().unwrap() + seconds(6.1)
        };
        // In the calm before the first trouble, within two troubles, and in the morning.
        let mut kills = [seconds(20.1), amid(Trouble::Dropout), amid(Trouble::Silence), NIGHT + seconds(0.1)];
        kills.sort();

        let bench = Bench::new(Receiver::new(model(name), setup));
        let (mut store, mut from) = (tempfile::tempdir().unwrap(), Duration::ZERO);
        for kill in kills {
            let after = tempfile::tempdir().unwrap();
            serve_until_killed(store.path(), &bench, from, kill, after.path());
            (store, from) = (after, kill + DOWN);
        }
        let past = past_at_login(store.path(), &bench, from);

        let found: Vec<_> = past.incidents.all().iter().map(|it| (past.when(it.start), it.length)).collect();
        assert_eq!(found, Vec::from_iter(outages.iter().map(|it| (When::Utc(it.start), it.length))), "{name}");
        for (spell, incident) in outages.iter().zip(past.incidents.all()) {
            let causes: &[&str] = match spell.trouble {
                Trouble::Dropout => &["nothing-heard", "antenna-open"],
                Trouble::Silence => &["silence"],
                Trouble::Restart | Trouble::ColdRestart => &["restart"],
                Trouble::LostSecond | Trouble::Differential => continue,
            };
            assert!(incident.cause.is_some_and(|it| causes.contains(&it.code())), "{name}: {spell:?} {incident:?}");
        }
        // A short break within an outage is part of that.
        assert_eq!((past.restarts, past.breaks.len()), (2, 2), "{name}: {:?}", past.breaks);
    }
}
