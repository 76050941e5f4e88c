//! Tells a question from an order, whichever family it is meant for.

use super::input::{Input, Sentence};

fn asks(sentence: &Sentence) -> bool {
    let address = sentence.text(0);
    match address {
        "POVER" | "PCAS06" | "PSRF125" | "PSRF131" | "PNMRX600" | "PNMRX603" => true,
        "PQTMVERNO" | "PQTMQVER" | "PQTMLSTMSG" => true,
        "PUBX" => matches!(sentence.get(1), Some(0 | 3 | 4)),
        "PSRF103" => sentence.get(2) == Some(1),
        "PSRF121" => sentence.get(1) == Some(4),
        "PNMRX107" => sentence.get(2) == Some(1),
        _ if address.starts_with("PQTM") => sentence.text(1) == "R",
        _ if address.starts_with("PMTK") => matches!(sentence.id("PMTK"), Some(0 | 400..=499 | 605)),
        _ if address.starts_with("PAIR") => {
            matches!(sentence.id("PAIR"), Some(20 | 21 | 51 | 63 | 67 | 73 | 411 | 865))
        }
        _ => sentence.queried_talker().is_some(),
    }
}

impl Input {
    pub fn is_command(&self) -> bool {
        !self.is_query() && !matches!(self, Self::Rtcm(_))
    }

    pub fn is_query(&self) -> bool {
        match self {
            Self::Sentence(sentence) => asks(sentence),
            Self::Words(words) => {
                let is_order = |word| words.eq_ignore_ascii_case(word);
                !words.contains(' ')
                    && !["RESET", "FRESET", "SAVECONFIG", "UNLOG", "UNLOGALL"].into_iter().any(is_order)
            }
            Self::Sirf(payload) => matches!(payload[..], [132 | 144 | 146 | 147 | 152, ..] | [166, 1, _, 0, ..]),
            Self::Ubx(class, id, payload) => {
                matches!((class, id, payload.len()), (_, _, 0) | (6, 0x8B, _) | (6, 0x00 | 0x31, 1) | (6, 0x01, 2))
            }
            Self::Binr(message) => message.len() == 1,
            Self::Rtcm(_) => false,
        }
    }
}
