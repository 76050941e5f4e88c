//! What to try next, where the outcome is open or the command had no effect.

use std::time::Duration;

use super::Story;
use crate::control::evidence::{Finding, Obstacle, State};
use crate::control::habits::Liveness;
use crate::control::judge::Doubt;
use crate::frame::Protocol;
use crate::model::{Connection, LinkKind};
use crate::protocol::UNKNOWN;
use crate::protocol::plan::Effect;
use crate::protocol::remedy::Remedy;
use crate::protocol::report::Strength;

/// An answer to an earlier command still shows that the wires are whole.
const ANSWER_COUNTS_FOR: Duration = Duration::from_secs(60);

impl Story<'_> {
    /// Why the outcome is open, and what to do next.
    pub(super) fn reason(&self, doubt: Doubt) -> Option<String> {
        let loss = 100.0 * self.habits.loss();
        Some(match doubt {
            Doubt::Waits => return None,
            Doubt::NothingToShow if self.evidence.findings.is_empty() => {
                "nothing shows whether the receiver took it".into()
            }
            Doubt::NothingToShow => "so nothing shows whether the receiver took it".into(),
            Doubt::WeakSigns => "that could be chance, so no restart is proven; watch it, or send it again".into(),
            Doubt::AnswerMissing => "nothing proves that it took the command, or that it did not; send it again".into(),
            Doubt::AnswersOff => {
                "it hears, but its binary output is off on this port; `protocol binary` turns the answers on".into()
            }
            Doubt::Obstacle(Obstacle::LinkDied) => match &self.model.link.connection {
                Connection::Lost(cause) => {
                    format!("the link went down ({cause}), which proves nothing; reconnect and look")
                }
                _ if self.family.starts_mute && self.evidence.has_answered => {
                    "it sends nothing now in which that could show; `rate GGA 1` starts its fixes".into()
                }
                _ if self.habits.liveness == Liveness::Mute => {
                    "nothing readable came before it or since, so the link may be dead; check power, cable and speed"
                        .into()
                }
                _ => "nothing more comes over the link, which proves nothing; check the cable and the power".into(),
            },
            Doubt::Obstacle(Obstacle::LinkUnknown) => {
                "it has not answered, so a dead link would look the same; check the cable".into()
            }
            Doubt::Obstacle(Obstacle::Loss) => {
                format!(
                    "the link loses up to {loss:.0}% of its messages, which could explain that; mend it and try again"
                )
            }
            Doubt::Obstacle(Obstacle::LineFull) => {
                "the line is too slow to show more, and hides the effect; raise its speed with `baud`".into()
            }
            Doubt::Obstacle(Obstacle::NoFix) => "without a fix that cannot be told; try again when it has one".into(),
            Doubt::Obstacle(Obstacle::UnsteadyFix) => {
                "its fixes are too unsteady to show the effect; try again under a better sky or link".into()
            }
            Doubt::Obstacle(Obstacle::SlowFixes) => {
                "such a restart fits between two of its fixes; raise `update-rate` to see one".into()
            }
            Doubt::Obstacle(Obstacle::Thinned) => {
                "its messages may all be thinned, which would hide its rate; see `rate`".into()
            }
            Doubt::Obstacle(Obstacle::NoSpeed) => {
                "this port has no speed: its frames come at any, so they prove nothing; use the receiver's UART".into()
            }
            Doubt::Obstacle(Obstacle::SpeedUntried) => {
                "it was silent before, so it may have been at this speed already, or the port may have none".into()
            }
            Doubt::Obstacle(Obstacle::NotInUseYet) => {
                "a system that is turned on may take minutes to show, or have no satellite up; watch the sky".into()
            }
            Doubt::Obstacle(Obstacle::NoStatus) => {
                "no status of a survey comes; its position will be fixed once one is done".into()
            }
            Doubt::Obstacle(Obstacle::Unmarked) => {
                "its fixes were at that position before, and do not say whether they are held there".into()
            }
            Doubt::Obstacle(Obstacle::TooLittle) => {
                "too little showed to tell; watch the stream, or send it again".into()
            }
        })
    }

    pub(super) fn has_answered(&self) -> bool {
        self.habits.liveness != Liveness::Mute && self.answered_at.is_some_and(|at| at + ANSWER_COUNTS_FOR > self.began)
    }

    /// The receiver has acted, though not as was hoped.
    pub(super) fn has_gone_astray(&self) -> bool {
        let is_astray = |state: &State| matches!(state, State::Elsewhere { .. } | State::LostItsFix);
        self.evidence.findings.iter().any(|finding| matches!(finding, Finding::Stream(it) if is_astray(&it.state)))
    }

    /// The causes of no effect that fit the evidence, as a sentence of their own.
    pub(super) fn hint(&self) -> String {
        let (family, model) = (self.family, self.model);
        let is_sentence =
            |effect: &Effect| matches!(effect, Effect::Rate(name, _) | Effect::Extra(name) if name.len() == 3);
        let is_binary =
            model.last_spoken(Protocol::Ubx) > model.last_spoken(Protocol::Nmea).map(|at| at + Duration::from_secs(3));
        if self.has_gone_astray() {
            return String::new();
        }
        if is_binary && self.plan.effects().any(is_sentence) {
            return ". It sends no NMEA here; `protocol nmea` turns that on".into();
        }
        if self.habits.liveness == Liveness::Mute {
            return match model.tally.last_byte > Some(self.began) && !self.habits.echoes {
                true => format!(
                    ". Only noise comes; perhaps the speed is wrong, so {}",
                    Remedy::FreeSpeed.worded(model.audience)
                ),
                false => ". Nothing comes from it at all. Perhaps it is off or asleep, or a wire is open".into(),
            };
        }
        if self.has_answered() {
            let full = if self.habits.is_full() { "the line is too full (raise `baud`), or " } else { "" };
            return format!(". Perhaps {full}{}", family.ignores_because);
        }
        let path = match model.link.kind {
            LinkKind::Gpsd => "gpsd does not pass it on (-b), or drops an answer that it does not know".into(),
            _ if self.habits.echoes => "our bytes only come back as an echo, and do not reach the receiver's RX".into(),
            _ => "the wire to the receiver's RX is open".to_string(),
        };
        let is_told = model.receiver.strength() == Some(Strength::Declared);
        let other_family = match family == &UNKNOWN {
            true => Some("it is of a family that satwatch does not know".into()),
            false => is_told.then(|| format!("it is no {} receiver (try `identify`)", family.label)),
        };
        // Where no answer was due, it may have heard the command, and passed it over.
        let was_asked = self.evidence.missing().next().is_some();
        let own = if was_asked { family.mute_because } else { Some(family.ignores_because) };
        format!(
            ". Perhaps {}",
            [Some(path), other_family, own.map(String::from)].into_iter().flatten().collect::<Vec<_>>().join(", or ")
        )
    }
}
