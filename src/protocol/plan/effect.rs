//! The changes that a command can bring about in the stream.

use super::{Base, Msm};
use crate::frame::{Packet, Protocol};
use crate::gnss::System;

/// How much a restart makes the receiver forget, at the least.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// Perhaps so little that its first output has a fix.
    Hot,
    Warm,
    Cold,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// The message comes with every n-th fix; 0 is never.
    Rate(String, u32),
    /// Fixes a second.
    UpdateRate(f64),
    /// One more of the message than its rate accounts for, after the packet before this step.
    Extra(String),
    Restart(Start),
    /// The settings fall back without a restart.
    Defaults,
    /// No more fixes come, and it cannot be asked whether it is still there.
    Stopped,
    /// No more fixes come, and it still answers polls.
    Idle,
    Running,
    /// Position messages come in this protocol.
    Protocol(Protocol),
    /// No more position messages come in this protocol.
    ProtocolEnds(Protocol),
    /// Its fixes use some of `wanted`, and none of `dropped`.
    Systems {
        wanted: Vec<System>,
        dropped: Vec<System>,
    },
    Base(Base),
    /// RTCM3 observations of this kind come.
    Msm(Msm),
    /// These messages still come; if not, the packets bring them back.
    Kept(Vec<String>, Vec<Packet>),
}

impl Effect {
    /// How it is seen, in words; nothing for what only guards against a side effect.
    pub(super) fn proof(&self) -> Option<&'static str> {
        Some(match self {
            Self::Rate(..) | Self::UpdateRate(_) => "measuring the new rate",
            Self::Extra(_) => "seeing the message",
            Self::Restart(_) => "seeing the restart",
            Self::Defaults => "finding it at its factory speed",
            Self::Stopped | Self::Idle => "seeing the fixes stop",
            Self::Running => "seeing the fixes return",
            Self::Protocol(_) | Self::ProtocolEnds(_) => "traffic in the new protocol",
            Self::Systems { .. } => "the satellites in use",
            Self::Base(Base::Survey { .. }) => "the survey's status",
            Self::Base(_) => "the fix",
            Self::Msm(_) => "seeing the observations",
            Self::Kept(..) => return None,
        })
    }
}
