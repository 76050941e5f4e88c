//! What the trial sends to each model, and what each command may change.

use crate::control::parse;
use crate::protocol::Family;
use crate::sim::Model;
use crate::testing::family;

/// Forms of the common words that their examples do not cover.
const MORE_FORMS: &[&str] = &[
    "reset hot",
    "reset warm",
    "reset factory",
    "rate GSA off",
    "rate GSA 2",
    "rate ZDA 1",
    "update-rate 2",
    "poll GSV",
    "baud 57600",
    "baud 230400",
    "protocol nmea",
    "protocol binary",
    "constellations gps",
    "sbas off",
    "base fixed 47.28524 8.56527 548",
    "base off",
    "rtcm msm7",
    "rtcm off",
    "dynamics airborne",
    "pps off",
];

/// The other forms of single families.
const FAMILY_FORMS: &[(&str, &str)] = &[
    ("airoha", "baud 230400 apply=on"),
    ("airoha", "update-rate 5 apply=on"),
    ("airoha", "constellations gps,beidou,qzss"),
    ("airoha", "constellations gps,beidou,qzss apply=on"),
    ("airoha", "base survey time=60 apply=on"),
    ("airoha", "base fixed 47.28524 8.56527 548 apply=on"),
    ("airoha", "base off apply=on"),
    ("quectel", "update-rate 5 apply=on"),
    ("quectel", "constellations gps,galileo apply=on"),
    ("quectel", "base survey time=60 apply=on"),
    ("quectel", "base fixed 47.28524 8.56527 548 apply=on"),
    ("quectel", "rtcm msm7 apply=on"),
    ("quectel", "dynamics airborne apply=on"),
    ("unicore", "rate JAMSTATUSA 1"),
    ("unicore", "poll AGCA"),
    ("unicore", "pps period=2000 reference=galileo"),
    ("nvs", "constellations gps,glonass,sbas"),
    ("sirf-binary", "mode-control reckoning=off"),
    ("sirf-binary", "low-power-search period=600"),
    ("ublox", "poll NAV-SOL"),
    ("ublox9", "poll NAV-PVT"),
    ("ublox", "pps period=500 only-valid=off"),
    ("ublox9", "pps period=500 only-valid=off"),
];

/// The settings, by the simulators' names, that a command asks for. A name stands for all that begin with it.
/// A vendor's setting that bears the command's name needs no entry.
const ASKED_FOR: &[(&str, &[&str])] = &[
    ("update-rate", &["period", "stored.period", "vendor.fix-interval"]),
    ("baud", &["baud", "stored.baud"]),
    ("protocol", &["protocol", "idle."]),
    ("save", &["saved"]),
    ("constellations", &["system.", "stored.system.", "vendor.signal."]),
    ("elevation-mask", &["mask"]),
    ("sbas", &["system.S", "vendor.signal.S", "vendor.sbas-mode", "vendor.dgps-source", "vendor.corrections"]),
    ("sbas", &["vendor.navigation.dgnss"]),
    ("base", &["role", "stored.role", "vendor.timing."]),
    ("rtcm", &["rate.RTCM"]),
    ("dynamics", &["dynamics"]),
    ("pps", &["pulse", "vendor.pulse."]),
    ("base", &["vendor.mode", "stored.msm"]),
    ("rtcm", &["msm", "stored.msm"]),
    ("dynamics", &["stored.dynamics", "vendor.mode"]),
    ("jamming", &["rate.PAIRSPF"]),
    ("standby", &["vendor.sleep-lock"]),
    ("wake", &["vendor.sleep-lock"]),
    ("serial-port", &["baud", "framing"]),
    ("nmea-mode", &["baud", "protocol", "rate.", "idle."]),
    ("uart", &["baud", "protocol", "rate.", "idle.", "vendor.port"]),
    ("sentences", &["rate."]),
    ("sentences-clear", &["rate."]),
    ("rate-all", &["rate."]),
    ("binary-debug", &["rate.MID"]),
    ("dtm", &["rate.DTM"]),
    ("beacon", &["rate.MSS"]),
    ("tone-test", &["rate.POCWT"]),
    ("debug", &["vendor.development-data"]),
    ("almanac-positioning", &["vendor.abp"]),
    ("if-bandwidth", &["vendor.bandwidth"]),
    ("software-tracking", &["vendor.tracking-loop"]),
    ("log-start", &["vendor.logger.active", "vendor.logger.interval"]),
    ("log-stop", &["vendor.logger.active"]),
    ("log-memory", &["vendor.logger.record-type", "vendor.logger.stops-when-full"]),
    ("dop-mask", &["vendor.dop."]),
    ("trickle-power", &["vendor.trickle.", "period"]),
    ("full-power", &["vendor.trickle.", "period"]),
    ("push-to-fix", &["vendor.trickle.", "period"]),
    ("low-power-search", &["vendor.search."]),
    ("test-mode", &["vendor.test."]),
    ("mode-control", &["vendor.mode.reckoning", "vendor.mode.smoothing"]),
    ("dgps-mode", &["vendor.dgps.mode"]),
    ("log-interval", &["vendor.logger.interval"]),
    ("log-threshold", &["vendor.logger.distance", "vendor.logger.speed"]),
    ("fix-settings", &["vendor.fix.snr"]),
    ("port", &["uart2."]),
    ("nmea-format", &["vendor.format.time-digits", "vendor.format.position-digits"]),
    ("navigation", &["period"]),
    ("configure", &["system.", "vendor.zone"]),
    ("timing-mode", &["vendor.timing.", "role"]),
    ("power-mode", &["period"]),
    ("user-datum", &["vendor.datum"]),
];

#[derive(Clone, Debug)]
pub struct Case {
    pub model: Model,
    pub line: String,
}

impl Case {
    pub fn family(&self) -> &'static Family {
        family(self.model.family())
    }

    pub fn word(&self) -> &str {
        parse::head(&self.line).0
    }

    /// What the receiver must have been told before, for the command to make sense.
    pub fn prelude(&self) -> &'static [&'static str] {
        match self.word() {
            "base" if self.line == "base off" => &["base fixed 47.28524 8.56527 548"],
            "rtcm" if self.line != "rtcm msm4" && !self.line.contains("port=") => &["rtcm msm4"],
            "wake" => &["standby"],
            "ee-size" => &["ee-start"],
            "ee-packet" => &["ee-start", "ee-size size=4"],
            "ee-serve" => &["storage ee=host"],
            "log-stop" => &["log-start"],
            _ => &[],
        }
    }

    /// Whether the words ask for a change of this setting.
    pub fn asks_for(&self, setting: &str) -> bool {
        let words: Vec<&str> = self.line.split(' ').collect();
        let listed = ASKED_FOR.iter().filter(|(word, _)| *word == self.word()).flat_map(|(_, settings)| *settings);
        let is_listed = listed.into_iter().any(|start| setting.starts_with(start));
        let is_factory = words.contains(&"factory") || self.word() == "factory-clear";
        let is_saved = setting == "saved" && words.contains(&"apply=on");
        let is_its_rate = self.word() == "rate" && setting.strip_prefix("rate.") == Some(self.message(words[1]));
        let is_namesake = setting.strip_prefix("vendor.").is_some_and(|name| name.starts_with(self.word()));
        // Only a u-blox speaks both protocols at once; the others swap their lists of messages.
        let is_swapped =
            self.word() == "protocol" && setting.starts_with("rate.") && !self.family().name.contains("ublox");
        // An LG290P base has its own messages and rate, and a Unicore's rate is that of its messages.
        let is_implied = match (self.family().name, self.word()) {
            ("quectel", "base") | ("unicore", "update-rate") => setting.starts_with("rate.") || setting == "period",
            _ => false,
        };
        is_implied || is_listed || is_namesake || is_swapped || is_factory || is_saved || is_its_rate
    }

    /// SiRF binary takes the names of sentences for the messages with their content.
    fn message<'a>(&self, typed: &'a str) -> &'a str {
        match (self.model.family(), typed) {
            ("sirf-binary", "GSA") => "MID2",
            ("sirf-binary", "GSV") => "MID4",
            _ => typed,
        }
    }
}

/// Every command of every model, by its example and in the further forms that the family takes.
pub fn all() -> Vec<Case> {
    let mut cases = Vec::new();
    // The plain one has no obedient form.
    for model in Model::ALL.into_iter().filter(|model| *model != Model::Nmea) {
        let family = family(model.family());
        let context = crate::protocol::command::Context::offline(family);
        let own = FAMILY_FORMS.iter().filter(|(name, _)| *name == family.name).map(|(_, line)| line);
        let more = MORE_FORMS.iter().chain(own).filter(|line| parse::plan(line, &context).is_ok());
        let mut lines: Vec<String> = Vec::new();
        for line in family.commands().map(|command| command.example()).chain(more.map(|line| line.to_string())) {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        if family.name == "ublox9" {
            let port = if matches!(model, Model::F9pUart2 | Model::X20pUart2) { "uart2" } else { "uart1" };
            lines.extend(["baud 57600", "protocol binary", "rtcm msm4"].map(|line| format!("{line} port={port}")));
        }
        // That speed is unconfirmed there, and the simulators do not take it.
        lines.retain(|line| family.name != "casic" || line != "baud 230400");
        cases.extend(lines.into_iter().map(|line| Case { model, line }));
    }
    cases
}
