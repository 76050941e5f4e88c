//! Getting a line to the receiver: a link, its speed, and a receiver that is awake.

use std::time::Duration;

use super::habits::LONGEST_CYCLE;
use super::remark::Remark;
use super::speed;
use super::talk::{Talk, link_failure};
use crate::frame::Packet;
use crate::model::{Connection, Failed};
use crate::protocol::plan::{Exchange, Failure};
use crate::protocol::remedy::Remedy;

/// An NV08C needs half a second after the byte that wakes it.
const WAKING: Duration = Duration::from_millis(600);
const SEEMS_ASLEEP: Duration = Duration::from_millis(2500);
const SEEMS_MUTE: Duration = Duration::from_millis(1300);
/// A slow receiver gives one burst for each speed that is tried.
const LONGEST_HUNT: Duration = Duration::from_secs(180);

fn silence(talk: &Talk) -> Duration {
    talk.now().saturating_sub(talk.look(|model| model.tally.last_byte.unwrap_or_default().max(model.link.since)))
}

/// Listening cannot find a receiver that sends nothing.
fn ask_for_its_speed(talk: &mut Talk) -> Result<(), Failure> {
    let (began, is_hunting) = (talk.now(), talk.look(|model| model.link.connection != Connection::Open));
    let has_bytes = |talk: &Talk| talk.look(|model| model.tally.last_byte) > Some(began);
    if talk.look(|model| model.link.pinned || !model.link.kind.has_speed())
        || talk.wait_for(SEEMS_MUTE.saturating_sub(silence(talk)), has_bytes)?
    {
        return Ok(());
    }
    talk.session.set_steered(true);
    if !speed::sound_out(talk, talk.family)? && is_hunting {
        // It may only be slow, or late.
        talk.session.start_hunt();
    }
    talk.session.set_steered(false);
    Ok(())
}

/// Makes sure that there is a link, and a speed to write at. From then on, the command steers the line.
pub fn reach(talk: &mut Talk) -> Result<(), Failure> {
    if !talk.await_link()? {
        return Err(Failure::Error(format!("the link is down: {}", talk.link_loss().unwrap_or_default())));
    }
    let connection = |talk: &Talk| talk.look(|model| model.link.connection.clone());
    let is_sure = |talk: &Talk| connection(talk) == Connection::Open;
    if talk.family.starts_mute && (!is_sure(talk) || talk.look(|model| model.tally.last_sound.is_none())) {
        ask_for_its_speed(talk)?;
    }
    if !is_sure(talk) {
        talk.stage("finding the speed");
        talk.wait_for(LONGEST_HUNT, |talk| {
            is_sure(talk) || silence(talk) > LONGEST_CYCLE || connection(talk) == Connection::Hunting(Failed::AllTwice)
        })?;
    }
    if connection(talk) != Connection::Open {
        let line = talk.session.home_line().filter(|_| silence(talk) > LONGEST_CYCLE).ok_or_else(|| {
            let remedy = talk.advise(Remedy::GiveSpeed);
            Failure::Error(format!("nothing was written: no speed gives valid frames; {remedy}, or check the cable"))
        })?;
        talk.remarks.push(Remark::PortSetting(line));
        talk.session.set_line(line).map_err(link_failure)?;
    }
    talk.session.set_steered(true);
    // The user's word for the speed holds, until the receiver is heard to leave it.
    talk.follows_noise = talk.look(|model| model.tally.last_sound.is_some());
    Ok(())
}

/// Sends the byte that ends a sleep, if the receiver is of a kind that sleeps so, and seems to.
pub fn wake_if_asleep(talk: &mut Talk) -> Result<(), Failure> {
    let usual = talk.habits().cycle.unwrap_or_default() * 3 / 2;
    if !talk.may_wake || !talk.family.wakes_on_byte || silence(talk) < SEEMS_ASLEEP.max(usual) {
        return Ok(());
    }
    talk.may_wake = false;
    talk.stage("waking the receiver");
    talk.send(&Packet::bytes(*b"\n"))?;
    talk.pause(WAKING)?;
    talk.follows_noise = true;
    let woken_at = talk.sent_at;
    let is_awake = |talk: &Talk| talk.look(|model| model.tally.last_sound) > Some(woken_at);
    talk.wait_for(SEEMS_ASLEEP, |talk| is_awake(talk) || speed::is_noisy(talk))?;
    speed::follow_noise(talk, None)?;
    // Where its rhythm is not known, it may only be slow, and a look elsewhere could miss its next fix.
    if !is_awake(talk) && usual > Duration::ZERO {
        speed::glance_at(talk, talk.family.default_baud)?;
    }
    if is_awake(talk) && usual > Duration::ZERO {
        talk.remarks.push(Remark::Woken);
    }
    Ok(())
}
