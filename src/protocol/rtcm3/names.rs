//! What the numbers of RTCM 3 messages mean.

use std::borrow::Cow;

use super::observations::MSM_SYSTEMS;
use crate::frame::Protocol;
use crate::protocol::catalogue::Catalogue;

/// The first of each system's six state space corrections.
const SSR_SYSTEMS: [(u16, &str); 6] =
    [(1057, "GPS"), (1063, "GLONASS"), (1240, "Galileo"), (1246, "QZSS"), (1252, "SBAS"), (1258, "BeiDou")];
const SSR_KINDS: [&str; 6] = ["orbits", "clocks", "code biases", "orbits and clocks", "accuracy", "fast clocks"];

static CATALOGUE: Catalogue = Catalogue { protocol: Protocol::Rtcm3, lines: LINES };

const LINES: &str = "
1001 GPS L1 observations
1002 GPS L1 observations, extended
1003 GPS L1 and L2 observations
1004 GPS L1 and L2 observations, extended
1005 Base position
1006 Base position and antenna height
1007 Antenna type
1008 Antenna type and serial number
1009 GLONASS L1 observations
1010 GLONASS L1 observations, extended
1011 GLONASS L1 and L2 observations
1012 GLONASS L1 and L2 observations, extended
1013 System parameters
1014 Auxiliary station
1015 GPS ionospheric differences
1016 GPS geometric differences
1017 GPS combined differences
1019 GPS ephemeris
1020 GLONASS ephemeris
1021 Datum transformation
1022 Datum transformation
1023 Transformation residuals
1024 Transformation residuals
1025 Map projection
1026 Map projection
1027 Map projection
1029 Text
1030 GPS network residuals
1031 GLONASS network residuals
1032 Physical base position
1033 Receiver and antenna types
1034 GPS network gradients
1035 GLONASS network gradients
1037 GLONASS ionospheric differences
1038 GLONASS geometric differences
1039 GLONASS combined differences
1041 NavIC ephemeris
1042 BeiDou ephemeris
1044 QZSS ephemeris
1045 Galileo F/NAV ephemeris
1046 Galileo I/NAV ephemeris
1230 GLONASS code-phase biases
1300 Service reference system
1301 Datum transformation
1302 Reference system
4072 Private to u-blox
4076 IGS corrections
";

pub fn meaning(number: u16) -> Option<Cow<'static, str>> {
    if let (1070..1140, level @ 1..=7) = (number, number % 10) {
        return Some(format!("{} MSM{level}", MSM_SYSTEMS[usize::from(number - 1070) / 10].name()).into());
    }
    if let Some((first, system)) = SSR_SYSTEMS.iter().find(|(first, _)| (*first..first + 6).contains(&number)) {
        return Some(format!("{system} SSR {}", SSR_KINDS[usize::from(number - first)]).into());
    }
    let listed = CATALOGUE.find(number).map(|listing| listing.meaning);
    listed.or((number > 4000).then_some("Private to a maker")).map(Cow::from)
}
