//! Which of gpsd's devices is our receiver. gpsd knows them only by name, and a name can change with an unplug.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::reports::{Activity, Device, MAX_DEVICES};
use crate::link::rhythm::Rhythm;
use crate::words::Arrange;

/// Keeps the choice from one connection to the next, so that a restart of gpsd does not change the receiver.
#[derive(Clone)]
pub struct Following {
    choice: Arc<Mutex<Choice>>,
    start: Instant,
}

impl Following {
    pub fn new(named: Option<String>) -> Self {
        Self { choice: Arc::new(Mutex::new(Choice::new(named))), start: Instant::now() }
    }

    pub(super) fn choice(&self) -> MutexGuard<'_, Choice> {
        self.choice.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn now(&self) -> Duration {
        self.start.elapsed()
    }
}

#[derive(Debug, Default)]
pub struct Choice {
    followed: Option<String>,
    /// The user has named the device, so no other will do.
    is_named: bool,
    presence: Presence,
    /// Listed beside ours. Each may yet be ours under a new name, until ours is heard again.
    newcomers: Vec<String>,
    newcomers_since: Option<Duration>,
    rhythm: Rhythm,
    /// Listed while ours was talking, and so other receivers.
    others: Vec<String>,
    /// Names that ours has had. gpsd goes on listing one for a while, as idle.
    former: Vec<String>,
    /// The last of them, while gpsd has not noticed that it is dead, and lists it as open.
    dead: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Presence {
    #[default]
    Missing,
    Listed,
    Open,
    /// It was open, and is only listed now.
    Closed,
}

impl Presence {
    fn is_there(self) -> bool {
        matches!(self, Self::Listed | Self::Open)
    }
}

#[derive(Debug, PartialEq)]
pub enum Change {
    /// There is a receiver for the first time, or again under its name.
    Found,
    Gone,
    Renamed {
        from: String,
    },
}

fn remember(names: &mut Vec<String>, name: String) {
    if names.len() == MAX_DEVICES {
        names.remove(0);
    }
    names.push(name);
}

impl Choice {
    pub fn new(named: Option<String>) -> Self {
        Self { is_named: named.is_some(), followed: named, ..Self::default() }
    }

    pub fn followed(&self) -> Option<&str> {
        self.followed.as_deref()
    }

    pub fn is_there(&self) -> bool {
        self.presence.is_there()
    }

    /// gpsd may have closed the device only because we were away.
    pub fn begin_connection(&mut self) {
        (self.presence, self.newcomers_since) = (Presence::Missing, None);
    }

    pub fn consider(&mut self, devices: &[Device], now: Duration) -> Option<Change> {
        self.dead.take_if(|dead| !devices.iter().any(|it| it.path == *dead && it.activity == Activity::Open));
        let was_there = self.is_there();
        let ours = devices.iter().find(|device| Some(&device.path[..]) == self.followed());
        self.presence = match (ours.map(|device| device.activity), self.presence) {
            (None | Some(Activity::Removed), _) => Presence::Missing,
            (Some(Activity::Open), _) => Presence::Open,
            (Some(Activity::Idle), Presence::Open | Presence::Closed) => Presence::Closed,
            (Some(Activity::Idle), _) => Presence::Listed,
        };
        let mut strangers: Vec<&Device> = devices.iter().filter(|device| self.is_stranger(device)).collect();
        strangers.arrange_by_key(|device| device.activity != Activity::Open);
        // The silence counts from the newcomer's arrival, since gpsd passes nothing on while it opens a device.
        let has_stopped = self.newcomers_since.is_some_and(|since| now >= since + self.rhythm.patience());
        let change = match (was_there, self.is_there()) {
            (_, is_there) if (!is_there || has_stopped) && !strangers.is_empty() => {
                Some(self.follow(strangers.remove(0)))
            }
            (true, false) => Some(Change::Gone),
            (false, true) => Some(Change::Found),
            _ => None,
        };
        self.newcomers = strangers.into_iter().map(|device| device.path.clone()).collect();
        let since = self.newcomers_since.filter(|_| change.is_none()).unwrap_or(now);
        self.newcomers_since = (!self.newcomers.is_empty()).then_some(since);
        change
    }

    fn is_stranger(&self, device: &Device) -> bool {
        let is_real = match device.activity {
            Activity::Open => self.dead.as_ref() != Some(&device.path),
            Activity::Idle => !self.former.contains(&device.path),
            Activity::Removed => false,
        };
        is_real && !self.is_named && Some(&device.path[..]) != self.followed() && !self.others.contains(&device.path)
    }

    fn follow(&mut self, device: &Device) -> Change {
        self.presence = if device.activity == Activity::Open { Presence::Open } else { Presence::Listed };
        let Some(from) = self.followed.replace(device.path.clone()) else { return Change::Found };
        remember(&mut self.former, from.clone());
        (self.dead, self.rhythm) = (Some(from.clone()), Rhythm::default());
        Change::Renamed { from }
    }

    /// Ours has been heard. Gives the devices that this shows to be other receivers.
    pub fn hear(&mut self, now: Duration) -> Vec<String> {
        self.rhythm.hear(now);
        self.newcomers_since = None;
        let others = std::mem::take(&mut self.newcomers);
        others.iter().for_each(|other| remember(&mut self.others, other.clone()));
        others
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A list comes each second, as letters: upper case for a device that is open, lower case for an idle one. A `+` after it says
    /// that our receiver was heard. Gives whom it follows after each list, or `-`.
    fn followed(named: Option<&str>, lists: &str) -> String {
        let mut choice = Choice::new(named.map(String::from));
        let device = |letter: char| Device {
            path: letter.to_ascii_uppercase().into(),
            activity: if letter.is_uppercase() { Activity::Open } else { Activity::Idle },
            baud: None,
            read_only: false,
        };
        let mut followed = String::new();
        for (now, list) in (0..).map(Duration::from_secs).zip(lists.split(' ')) {
            choice.consider(&list.chars().filter(char::is_ascii_alphabetic).map(device).collect::<Vec<_>>(), now);
            if list.ends_with('+') {
                choice.hear(now);
            }
            followed += choice.followed().filter(|_| choice.is_there()).unwrap_or("-");
        }
        followed
    }

    #[test]
    fn a_receiver_is_followed_to_a_new_name_and_back() {
        assert_eq!(followed(None, "A+ . B+ . A+"), "A-B-A");
        assert_eq!(followed(None, "a A+ a aB+ ab Ab+"), "AA-B-A");
        assert_eq!(followed(None, "A+ AB B+"), "AAB");
    }

    #[test]
    fn a_dead_device_that_stays_listed_gives_way_but_a_slow_one_does_not() {
        assert_eq!(followed(None, "A+ A+ AB AB AB AB+ AB+ B+ . A"), "AAAAABBB-A");
        assert_eq!(followed(None, "A+ A A A A A+ AB AB AB AB AB+ AB AB AB AB"), "A".repeat(15));
    }

    #[test]
    fn one_that_was_there_beside_ours_is_never_taken_for_it() {
        assert_eq!(followed(None, ". AB+ B B BC+"), "-A--C");
        assert_eq!(followed(None, "A+ Ab+ b . B AB"), "AA---A");
    }

    #[test]
    fn a_named_device_is_waited_for() {
        assert_eq!(followed(Some("A"), "A+ B AB+"), "A-A");
    }
}
