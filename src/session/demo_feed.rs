//! The corrections of the demo's own base, shown as any others would be.

use super::Session;
use crate::link::OwnBase;
use crate::model::past::Happening;
use crate::model::rtk::{Feed, FeedState, Stream};

const SOURCE: &str = "a simulated base";
const PAUSE: &str = "the simulated base pauses, and will be back";

impl Session {
    /// Corrections that the user has named take its place.
    pub(super) fn follow_own_base(&mut self) {
        let (now, mut state) = (self.clock.now(), self.shared.lock());
        let model = &mut state.model;
        let is_replaced = model.rtk.feed.as_ref().is_some_and(|feed| feed.source != SOURCE);
        if model.link.read_only || self.corrections.are_off || is_replaced {
            return;
        }
        let Some(base) = self.port.as_mut().and_then(|port| port.run_own_base(now)) else { return };
        let feed = model.rtk.feed.get_or_insert_with(|| Feed {
            source: SOURCE.into(),
            state: FeedState::Connecting,
            sends_position: false,
            dropped: 0,
            dropped_at: None,
            damaged: 0,
            stream: Stream::default(),
        });
        let (new_state, event) = match base {
            OwnBase::Sent(packets) => {
                packets.iter().for_each(|packet| feed.stream.take(&packet.frame(), now));
                if feed.state == FeedState::Flowing {
                    return;
                }
                (FeedState::Flowing, format!("corrections flow from {SOURCE}"))
            }
            OwnBase::Pauses if feed.state == FeedState::Flowing => {
                (FeedState::Down(PAUSE.into()), format!("no corrections: {PAUSE}"))
            }
            OwnBase::Pauses => return,
        };
        feed.state = new_state;
        model.happen(Happening::Link(event), now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gnss::Quality;
    use crate::link::{Clock, Options, Show, Source};
    use crate::protocol::report::SurveyState;
    use crate::testing::Rig;

    fn demo(name: &str) -> Rig {
        let opener = Source::Demo(Show::named(name).unwrap()).opener(Options::default());
        Rig(Session::open(opener, Options::default(), Clock::Virtual(Default::default())).unwrap())
    }

    fn quality(rig: &Rig) -> Option<Quality> {
        rig.look(|model| model.readings.epoch.solution.quality)
    }

    #[test]
    fn the_rover_follows_its_base_as_that_comes_and_goes() {
        let mut rig = demo("rover");
        for (seconds, expected, flows) in [
            (2.9, Quality::Gnss, false),
            (5.0, Quality::RtkFloat, true),
            (10.0, Quality::RtkFixed, true),
            (55.0, Quality::Gnss, false),
            (25.0, Quality::RtkFixed, true),
        ] {
            rig.listen(seconds);
            let state = rig.look(|model| model.rtk.feed.clone().unwrap().state);
            assert_eq!((quality(&rig), state == FeedState::Flowing), (Some(expected), flows));
        }
        // 0.008° north, 0.011° east and 12 m up, at 47.3° north.
        let [north, east, down] = rig.look(|model| model.rtk.baseline.as_ref().unwrap().value.north_east_down);
        assert!((north + 889.4).abs() < 1.0 && (east + 832.2).abs() < 1.0 && (down - 12.0).abs() < 0.3);
        assert_eq!(rig.look(|model| model.rtk.uptake.len()), 7);
    }

    #[test]
    fn the_base_surveys_in_and_then_tells_its_position() {
        let mut rig = demo("base");
        for (seconds, state, number) in [(25.0, SurveyState::Running, 1074), (10.0, SurveyState::Done, 1005)] {
            rig.listen(seconds);
            let seen =
                rig.look(|model| (model.rtk.survey.as_ref().unwrap().value.state, model.rtk.own.kinds[0].number));
            assert_eq!(seen, (state, number));
        }
        assert_eq!(quality(&rig), Some(Quality::FixedPosition));
    }
}
