//! The palette, as a new user would try it on each family.

use super::*;
use crate::control::{Outcome, parse, serve};
use crate::protocol::command::{Mode, Stop};
use crate::protocol::remedy::Audience;
use crate::session::desk::FirstFix;
use crate::ui::state::palette::{Palette, Preview};
use crate::vendor::named_families;

impl User {
    /// At the factory's speed, and with the family left to be recognised.
    fn new_to(name: &str) -> Self {
        let mut rig = Rig::unknown(name, setup(&[]), None);
        rig.0.state().model.audience = Audience::Dashboard;
        rig.listen(12.0);
        Self { rig, screen: Screen::default() }
    }

    fn advised(&self, line: &str) -> Box<Palette> {
        let mut palette = Palette::with_line(line);
        palette.advise(&self.rig.0.state(), &Default::default(), self.rig.0.now());
        palette
    }

    /// Runs what is queued.
    fn waits(&mut self) -> &mut Self {
        assert!(!self.queued().is_empty(), "nothing is queued");
        let all = self.queued().len() + self.rig.0.state().desk.history.len();
        self.rig.0.on_change = Box::new(move |state| state.quitting = state.desk.history.len() >= all);
        serve(&mut self.rig.0);
        self.rig.0.on_change = Box::new(|_| {});
        self.rig.0.state().quitting = false;
        self
    }

    /// Gives the queued commands, which must all be confirmed.
    #[track_caller]
    fn confirmed(&mut self) -> Vec<String> {
        let lines = self.queued();
        let earlier = self.rig.0.state().desk.history.len();
        self.waits();
        for done in self.rig.0.state().desk.history.iter().skip(earlier) {
            assert_eq!(done.account.outcome, Outcome::Confirmed, "{:?}", done.account);
            assert!(!done.account.detail.contains("--"), "{}", done.account.detail);
        }
        lines
    }
}

#[test]
fn each_phrase_is_at_the_top_or_is_refused_as_its_command_is() {
    let phrases: [(&[&str], &str); 8] = [
        (&["cold start", "coldstart", "Cold Boot"], "reset cold"),
        (&["factory", "factory reset"], "reset factory"),
        (&["5hz", "rate 5"], "update-rate 5"),
        (&["10 hz"], "update-rate 10"),
        (&["speed 115200", "115200"], "baud 115200"),
        (&["speed 38400"], "baud 38400"),
        (&["gsv off", "disable gsv"], "rate GSV off"),
        (&["gsv on"], "rate GSV 1"),
    ];
    for family in named_families() {
        let user = User::of(family.name);
        for (typed, meant) in phrases.iter().flat_map(|(all, meant)| all.iter().map(move |typed| (typed, meant))) {
            let meant = if family.name == "sirf-binary" { meant.replace("GSV", "MID4") } else { meant.to_string() };
            let palette = user.advised(typed);
            assert_eq!(palette.preview, user.advised(&meant).preview, "{family:?}: {typed}");
            assert!(matches!(palette.preview, Preview::Wrong(_)) || palette.suggestions[0].line == meant);
        }
        for typed in ["reboot", "restart"] {
            let Preview::Ready { lines, .. } = user.advised(typed).preview else { panic!("{family:?}: {typed}") };
            assert!(["reboot", "reset hot", "reset warm"].contains(&&*lines[0]));
        }
        assert_eq!(user.advised("baudrate").suggestions[0].line, "baud ");
        assert!(["q", "quit", "exit", "help"].iter().all(|it| matches!(user.advised(it).preview, Preview::Action(_))));
    }
}

#[test]
fn every_listed_choice_is_accepted() {
    let mut refused = Vec::new();
    for family in named_families() {
        let user = User::of(family.name);
        let context = crate::control::context(&user.rig.0.state().model, Mode::Preview, user.rig.0.now());
        for command in family.commands() {
            for choice in user.advised(&format!("{} ", command.name)).suggestions {
                // A list of values, or a line that lacks a value, is not finished yet.
                let is_whole = command.named_args().count() == 1 && choice.line.ends_with(' ');
                match parse::plan(&choice.line, &context) {
                    Err(Stop::Unable(why)) => refused.push(format!("{family:?}: {}: {why}", choice.line)),
                    Err(Stop::Usage(why)) if is_whole => refused.push(format!("{family:?}: {}: {why}", choice.line)),
                    _ => {}
                }
            }
        }
    }
    assert!(refused.is_empty(), "{refused:#?}");
    // Its firmware must not be sent a position.
    assert!(User::of("sirf").advised("").suggestions.iter().all(|it| it.label != "aided-start"));
    assert_eq!(User::of("mtk").advised("baud 11").suggestions[0].label, "115200");
}

#[test]
fn each_reset_says_what_it_does() {
    let listed = User::of("mtk").advised("").suggestions;
    assert!(
        listed[0].help.contains("place") && listed[1].help.contains("orbits") && listed[2].help.contains("nothing")
    );
}

#[test]
fn a_cold_reset_is_the_words_enter_and_one_answer() {
    for family in named_families().into_iter().filter(|family| family.name != "nvs") {
        assert_eq!(User::new_to(family.name).types(":reset cold\ry").confirmed(), ["reset cold"], "{family:?}");
    }
    let mut user = User { rig: crate::testing::Bed::new("sirf").rig, screen: Screen::default() };
    assert_eq!(user.types(":reboot\ry").queued(), ["reset hot"]);
}

#[test]
fn the_way_leads_through_a_speed_a_protocol_or_a_restart() {
    let way = |name, keys: &str| {
        let mut user = User::new_to(name);
        user.types(":identify\r").confirmed();
        user.types(keys).confirmed()
    };
    assert_eq!(way("ublox", ":10 hz\r\r").last().unwrap(), "update-rate 10");
    assert!(way("sirf", ":elevation-mask 10\r\r").ends_with(&["protocol binary".into(), "elevation-mask 10".into()]));
    assert!(way("quectel", ":constellations gps\r\r")[0].contains("apply"));
    assert!(way("airoha", ":baud 230400\r\r")[0].contains("apply"));
    assert!(User::of("sirf").advised("elevation-mask 999").way.is_none());
}

#[test]
fn a_rate_that_is_held_once_the_family_is_known_is_offered_again() {
    let mut user = User::new_to("mtk");
    user.rig.0.state().model.receiver = Default::default();
    user.types(":5hz\r");
    if matches!(user.screen.overlay, Overlay::Question { .. }) {
        user.types("y");
    }
    let held = user.waits().rig.0.state().desk.history[0].account.clone();
    assert!(held.outcome == Outcome::Held && !held.detail.contains("--"), "{held:?}");
    assert_eq!(user.types(":\t\r\r").confirmed(), ["baud 57600", "update-rate 5"]);
}

#[test]
fn each_reset_keeps_its_time_and_its_first_fix() {
    let mut user = User::new_to("ublox9");
    user.types(":cold start\ry").confirmed();
    user.rig.listen(100.0);
    let first = user.rig.look(|model| model.time_to_first_fix).unwrap();
    user.types(":hot start\ry").confirmed();
    let state = user.rig.0.state();
    let kept: Vec<_> = state.desk.history.iter().map(|done| (done.time.is_some(), done.first_fix)).collect();
    assert_eq!(kept, [(true, Some(FirstFix::After(first))), (true, Some(FirstFix::Latest))]);
}

#[test]
fn settings_told_before_a_change_are_forgotten_but_not_for_a_question() {
    let told =
        |user: &User| user.rig.look(|it| it.receiver.status.iter().map(|it| it.packet.clone()).collect::<Vec<_>>());
    let has_both =
        |family: &&crate::protocol::Family| family.command("status").and(family.command("version")).is_some();
    for family in named_families().into_iter().filter(has_both) {
        let mut user = User::of(family.name);
        user.rig.listen(10.0);
        user.types(":status\r").confirmed();
        let count = told(&user).len();
        user.types(":version\r").waits();
        assert!(told(&user).len() >= count, "{family:?}");
    }
    let mut user = User::new_to("ublox");
    user.types(":status\r").confirmed();
    let is_at_9600 = |packet: &crate::frame::Packet| packet.raw.windows(4).any(|it| it == 9600u32.to_le_bytes());
    user.types(":baud 38400\ry").confirmed();
    assert!(!told(&user).iter().any(is_at_9600));
    assert!(user.rig.look(|model| model.receiver.status.iter().any(|it| it.message.name().contains("MON-VER"))));
}

#[test]
fn corrections_are_asked_for_and_their_password_is_neither_shown_nor_kept() {
    let mut user = User::of("ublox9");
    user.types(":");
    for letter in "corrections ntrip://me:ZQZQ@caster.invalid/HILL".chars() {
        user.types(&letter.to_string());
        let (state, now) = (user.rig.0.state(), user.rig.0.now());
        user.screen.refresh(&state, now);
        let mut canvas = Canvas::blank(Size::new(100, 30));
        ui::render(&mut canvas, &state, &user.screen, now);
        assert!(!canvas.lines(canvas.area()).concat().contains("ZQ"));
    }
    assert_eq!(user.types("\r:↑").line(), "corrections ntrip://me@caster.invalid/HILL");
    user.types("\x1b:corrections off\r");
    use crate::session::Request::Corrections;
    assert!(matches!(user.rig.0.state().requests[..], [Corrections(Some(_)), Corrections(None)]));
}
