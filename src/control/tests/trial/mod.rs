//! Every command of every model, deaf and obedient, on every kind of link; seeded, and in virtual time.

mod cases;
mod rules;
mod run;

use std::sync::atomic::{AtomicUsize, Ordering};

use run::{Condition, Record, Run};

use crate::control::Outcome;

/// An obedient receiver and a deaf one, alike in all else.
struct Pair {
    run: Run,
    obedient: Record,
    deaf: Record,
}

fn name(run: &Run) -> String {
    format!("{} `{}` {} seed={}", run.case.model.name(), run.case.line, run.condition.name(), run.seed)
}

/// `SATWATCH_TRIAL` picks the runs whose names hold each of its parts, as in "m8t|baud|damaged".
fn runs(round: u64) -> Vec<Run> {
    let wanted = std::env::var("SATWATCH_TRIAL").unwrap_or_default();
    let crossed = cases::all().into_iter().flat_map(|case| Condition::ALL.map(|condition| (case.clone(), condition)));
    let runs =
        crossed.zip(round * 1_000_000..).map(|((case, condition), seed)| Run { case, condition, is_deaf: false, seed });
    runs.filter(|run| wanted.split('|').all(|part| name(run).contains(part))).collect()
}

fn perform(runs: &[Run]) -> Vec<Pair> {
    let next = AtomicUsize::new(0);
    let work = || {
        let taken = std::iter::from_fn(|| runs.get(next.fetch_add(1, Ordering::Relaxed)));
        let pair = |run: &Run| Pair {
            run: run.clone(),
            obedient: run.perform(),
            deaf: Run { is_deaf: true, ..run.clone() }.perform(),
        };
        taken.map(pair).collect::<Vec<_>>()
    };
    let mut pairs: Vec<Pair> = std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..std::thread::available_parallelism().map_or(1, usize::from)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    pairs.sort_by_key(|pair| pair.run.seed);
    pairs
}

fn assert_sound(pairs: &[Pair]) {
    let mut report = Vec::new();
    for Pair { run, obedient, deaf } in pairs {
        let clean = rules::clean_breach(run, obedient, deaf);
        let sides = [
            ("obedient", obedient, rules::breaches(run, obedient).into_iter().chain(clean).collect()),
            ("deaf", deaf, rules::breaches(&Run { is_deaf: true, ..run.clone() }, deaf)),
        ];
        for (side, record, breaches) in sides {
            let Record { account, took, .. } = record;
            if !breaches.is_empty() {
                let (outcome, breaches) = (account.outcome.word(), breaches.join(", "));
                report.push(format!("{} {side}: {breaches} => {outcome} in {took:.0?}: {}", name(run), account.detail));
            }
        }
    }
    assert!(!pairs.is_empty() && report.is_empty(), "\n{}", report.join("\n"));
}

/// As the manual has it.
fn table(pairs: &[Pair]) -> String {
    let mut text = "| Link | Runs | Obedient: `confirmed` | `sent` | `no-effect` | other | Deaf: `no-effect` | `sent` | `confirmed` | other |\n".to_string();
    text += &format!("|---{}|\n", "|--:".repeat(9));
    for condition in Condition::ALL {
        let pairs: Vec<&Pair> = pairs.iter().filter(|pair| pair.run.condition == condition).collect();
        let counts = |record: fn(&Pair) -> &Record, outcomes: [Outcome; 3]| {
            let counts = outcomes.map(|it| pairs.iter().filter(|pair| record(pair).account.outcome == it).count());
            format!("{} | {} | {} | {}", counts[0], counts[1], counts[2], pairs.len() - counts.iter().sum::<usize>())
        };
        let obedient = counts(|pair| &pair.obedient, [Outcome::Confirmed, Outcome::Sent, Outcome::NoEffect]);
        let deaf = counts(|pair| &pair.deaf, [Outcome::NoEffect, Outcome::Sent, Outcome::Confirmed]);
        text += &format!("| {} | {} | {obedient} | {deaf} |\n", condition.name(), pairs.len() * 2);
    }
    text + &format!("\nThat is {} runs.\n\n", pairs.len() * 2)
}

#[test]
fn a_slice_of_the_trial_has_no_wrong_outcome() {
    // All on a clean line, and of the rest a step that shares no factor with the number of conditions.
    let is_picked = |run: &Run| run.condition == Condition::Clean || run.seed.is_multiple_of(23);
    let slice: Vec<Run> = runs(0).into_iter().filter(is_picked).collect();
    assert_sound(&perform(&slice));
}

/// `SATWATCH_TRIAL_ROUND` gives other seeds.
#[test]
#[ignore = "it takes half a minute"]
fn the_whole_trial_has_no_wrong_outcome() {
    let round = std::env::var("SATWATCH_TRIAL_ROUND").map_or(0, |round| round.parse().unwrap());
    let pairs = perform(&runs(round));
    assert_sound(&pairs);
    if round == 0 && std::env::var("SATWATCH_TRIAL").unwrap_or_default().is_empty() {
        assert!(pairs.len() * 2 >= 20_000);
        crate::testing::check_page("docs/outcomes.md", &table(&pairs));
    }
}
