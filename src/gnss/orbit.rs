//! Where a satellite is, well enough for its direction. The small terms of a broadcast orbit are left out: within
//! four hours they come to a few kilometres, which is a hundredth of a degree.

use libm::{atan2, cos, sin};

/// The earth's gravity in m³/s², and its turning in rad/s.
const GRAVITY: f64 = 3.986_004_418e14;
const TURNING: f64 = 7.292_115e-5;
/// Navigation satellites keep within these distances from the earth's centre.
const RADII: std::ops::Range<f64> = 2e7..5e7;
const LONGEST_STEP: f64 = 600.0;

#[derive(Clone, Copy, Debug)]
pub enum Orbit {
    Kepler(Kepler),
    Motion(Motion),
}

/// Metres, radians and seconds.
#[derive(Clone, Copy, Debug)]
pub struct Kepler {
    /// The moment for which it is given, in its system's own time.
    pub second_of_week: f64,
    pub root_axis: f64,
    pub eccentricity: f64,
    pub mean_anomaly: f64,
    pub extra_motion: f64,
    pub perigee: f64,
    pub inclination: f64,
    pub node: f64,
    pub node_rate: f64,
    /// BeiDou gives its geostationary orbits against a plane that is tilted by 5°.
    pub is_tilted: bool,
}

/// Earth-centred and turning with the earth, as GLONASS gives it.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub position: [f64; 3],
    pub velocity: [f64; 3],
}

impl Orbit {
    /// The earth-centred position, so many seconds after the orbit's own moment. Nothing where no satellite can be.
    pub fn position(&self, after: f64) -> Option<[f64; 3]> {
        let position = match self {
            Self::Kepler(kepler) => kepler.position(after),
            Self::Motion(motion) => motion.position(after),
        };
        RADII.contains(&length(position)).then_some(position)
    }
}

fn length([x, y, z]: [f64; 3]) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

fn turned(x: f64, y: f64, angle: f64) -> (f64, f64) {
    let (sine, cosine) = (sin(angle), cos(angle));
    (x * cosine - y * sine, x * sine + y * cosine)
}

impl Kepler {
    fn position(&self, after: f64) -> [f64; 3] {
        let (axis, e) = (self.root_axis * self.root_axis, self.eccentricity);
        let mean = self.mean_anomaly + ((GRAVITY / axis).sqrt() / axis + self.extra_motion) * after;
        let eccentric = (0..6).fold(mean, |eccentric, _| mean + e * sin(eccentric));
        let anomaly = atan2((1.0 - e * e).sqrt() * sin(eccentric), cos(eccentric) - e);
        let (x, y) = turned(axis * (1.0 - e * cos(eccentric)), 0.0, anomaly + self.perigee);
        let (y, z) = turned(y, 0.0, self.inclination);
        let (x, y) = turned(x, y, self.node + self.node_rate * after - TURNING * self.second_of_week);
        let (y, z) = if self.is_tilted { turned(y, z, 5f64.to_radians()) } else { (y, z) };
        let (x, y) = turned(x, y, -TURNING * after);
        [x, y, z]
    }
}

impl Motion {
    /// By Runge and Kutta's method of the fourth order.
    fn position(&self, after: f64) -> [f64; 3] {
        let steps = (after.abs() / LONGEST_STEP) as u8 as usize + 1;
        let (step, mut state) = (after / steps as f64, *self);
        for _ in 0..steps {
            let (start, mut rate) = (state, state.rate());
            for (weight, ahead) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)] {
                state = state.moved(&rate, step * weight / 6.0);
                rate = start.moved(&rate, step * ahead).rate();
            }
        }
        state.position
    }

    /// How its position and its velocity change.
    fn rate(&self) -> Self {
        let ([x, y, z], [vx, vy, _]) = (self.position, self.velocity);
        let pull = -GRAVITY / length(self.position).powi(3);
        let across = pull + TURNING * TURNING;
        let velocity = [across * x + 2.0 * TURNING * vy, across * y - 2.0 * TURNING * vx, pull * z];
        Self { position: self.velocity, velocity }
    }

    fn moved(mut self, rate: &Self, seconds: f64) -> Self {
        for axis in 0..3 {
            self.position[axis] += rate.position[axis] * seconds;
            self.velocity[axis] += rate.velocity[axis] * seconds;
        }
        self
    }
}
