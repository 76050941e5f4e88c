//! Heights, speeds, distances and positions, as the user likes them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Units {
    #[default]
    Metric,
    Nautical,
    Imperial,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Coordinates {
    #[default]
    Degrees,
    Dm,
    Dms,
}

const FOOT: f64 = 0.3048;
const MILE: f64 = 1609.344;
const NAUTICAL_MILE: f64 = 1852.0;

impl Units {
    /// A short length, and its unit.
    pub fn short(self, metres: f64) -> (f64, &'static str) {
        if self == Self::Imperial { (metres / FOOT, "ft") } else { (metres, "m") }
    }

    pub fn height(self, metres: f64) -> String {
        let (value, unit) = self.short(metres);
        format!("{value:.1} {unit}")
    }

    /// To the centimetre where it is small.
    pub fn distance(self, metres: f64) -> String {
        let (value, unit) = match self {
            _ if metres < 1000.0 => self.short(metres),
            Self::Metric => (metres / 1000.0, "km"),
            Self::Nautical => (metres / NAUTICAL_MILE, "NM"),
            Self::Imperial => (metres / MILE, "mi"),
        };
        format!("{value:.*} {unit}", usize::from(value < 1.0) + usize::from(value < 100.0))
    }

    pub fn speed(self, metres_per_second: f64) -> String {
        let (per_hour, unit) = match self {
            Self::Metric => (1000.0, "km/h"),
            Self::Nautical => (NAUTICAL_MILE, "kn"),
            Self::Imperial => (MILE, "mph"),
        };
        format!("{:.1} {unit}", metres_per_second * 3600.0 / per_hour)
    }
}

impl Coordinates {
    /// Rounded as a whole, so that 59.9999 minutes never shows as 60.
    pub fn angle(self, degrees: f64, [positive, negative]: [char; 2]) -> String {
        let side = if degrees < 0.0 { negative } else { positive };
        let steps = |per_degree: f64| (degrees.abs() * per_degree).round() as u64;
        match self {
            Self::Degrees => format!("{:11.7}° {side}", degrees.abs()),
            Self::Dm => {
                let steps = steps(6e6);
                format!("{:3}°{:02}.{:05}' {side}", steps / 6_000_000, steps / 100_000 % 60, steps % 100_000)
            }
            Self::Dms => {
                let steps = steps(3.6e6);
                format!(
                    "{:3}°{:02}'{:02}.{:03}\" {side}",
                    steps / 3_600_000,
                    steps / 60_000 % 60,
                    steps / 1000 % 60,
                    steps % 1000
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_by_their_definitions() {
        assert_eq!(
            [Units::Metric, Units::Nautical, Units::Imperial].map(|units| units.speed(10.0)),
            ["36.0 km/h", "19.4 kn", "22.4 mph"]
        );
        assert_eq!(Units::Imperial.height(304.8), "1000.0 ft");
        assert_eq!(Units::Nautical.distance(3704.0), "2.0 NM");
    }

    #[test]
    fn rounding_carries_into_the_degrees() {
        assert_eq!(Coordinates::Dm.angle(-11.999_999_99, ['N', 'S']), " 12°00.00000' S");
        assert_eq!(Coordinates::Dms.angle(12.576_13, ['E', 'W']), " 12°34'34.068\" E");
    }
}
