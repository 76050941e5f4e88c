//! From the bytes of one read to the model.
//!
//! Bytes are recorded as they came, and count as noise until a sound frame follows. An echo of our own write is only
//! logged. Any other frame goes to the model, and to the inbox if someone has asked for one.

use std::collections::VecDeque;
use std::time::Duration;

use super::Session;
use crate::frame::{Frame, Packet, Protocol};
use crate::model::LinkKind;

const MAX_INBOX: usize = 4096;

/// A frame that has been kept for a command or for `decode`.
pub struct Kept {
    pub packet: Packet,
    pub valid: bool,
}

impl Kept {
    pub fn frame(&self) -> Frame<'_> {
        Frame { valid: self.valid, ..self.packet.frame() }
    }
}

fn keep(inbox: &mut VecDeque<Kept>, frame: &Frame) {
    if inbox.len() == MAX_INBOX {
        inbox.pop_front();
    }
    inbox.push_back(Kept { packet: frame.to_packet(), valid: frame.valid });
}

impl Session {
    fn arrival(&self) -> Duration {
        self.relayed_at.unwrap_or_else(|| self.now())
    }

    pub(super) fn take_bytes(&mut self) {
        let now = self.arrival();
        self.tap.iter_mut().for_each(|tap| tap.bytes(&self.shared, &self.buffer, now));
        self.record_buffer();
        if !self.put_off(now) {
            self.catch_up();
            let bytes = std::mem::take(&mut self.buffer);
            self.decode(&bytes);
            self.buffer = bytes;
        }
    }

    pub(super) fn decode(&mut self, bytes: &[u8]) {
        let now = self.arrival();
        let mut state = self.shared.lock();
        state.model.tally.last_byte = Some(now);
        if let (Some(port), LinkKind::Gpsd) = (&self.port, state.model.link.kind) {
            port.describe(&mut state.model.link);
        }
        drop(state);
        self.speed.note_bytes(bytes, now);
        self.pacing.note_bytes(now);
        self.framer.push(bytes);
        self.take_frames();
        // Not waiting for the quiet saves a wake-up.
        if self.pacing.seems_whole() && self.speed.noise.is_none() && self.framer.is_drained() {
            self.settle();
        }
    }

    pub(super) fn take_frames(&mut self) {
        let now = self.arrival();
        let mut state = self.shared.lock();
        let mut has_unshown_epoch = false;
        while let Some(frame) = self.framer.pop() {
            if frame.protocol == Protocol::Rtcm3 && self.corrections.outlet.echoes.takes(&frame, now) {
                self.speed.note_echo(frame.wire_len());
                continue;
            }
            let is_echo = self.echoes.takes(&frame, now);
            if is_echo {
                state.model.echoed(&frame, now);
                self.speed.note_echo(frame.wire_len());
                continue;
            }
            let ends_epoch = state.model.receive(&frame, now);
            if ends_epoch {
                // On a line that is never quiet, this is the moment to show it.
                has_unshown_epoch |= !self.pacing.is_settled();
                self.pacing.begin_epoch();
            }
            self.pacing.note_frame();
            if frame.valid {
                self.speed.note_sound_frame(&mut state.model, now);
            }
            if let Some(inbox) = &mut self.inbox {
                keep(inbox, &frame);
            }
        }
        if has_unshown_epoch {
            (self.on_change)(&mut state);
        }
    }

    /// Shows the epoch in progress as it stands.
    pub(super) fn settle(&mut self) {
        self.take_frames();
        self.pacing.settle();
        let now = self.now();
        self.update(|state| state.model.settle(now));
    }
}
