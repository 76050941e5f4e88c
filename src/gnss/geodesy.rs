//! WGS 84: earth-centred coordinates, and small local offsets.

use libm::{atan2, cos, hypot, sin};

use super::Position;

const MAJOR: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const E2: f64 = FLATTENING * (2.0 - FLATTENING);

fn normal_radius(lat: f64) -> f64 {
    MAJOR / (1.0 - E2 * sin(lat).powi(2)).sqrt()
}

pub fn to_ecef(position: Position, height: f64) -> [f64; 3] {
    let (lat, lon) = (position.lat.to_radians(), position.lon.to_radians());
    let normal = normal_radius(lat);
    let across = (normal + height) * cos(lat);
    [across * cos(lon), across * sin(lon), (normal * (1.0 - E2) + height) * sin(lat)]
}

/// The position and the height above the ellipsoid; nothing for a point deep inside the earth, such as 0, 0, 0.
pub fn from_ecef([x, y, z]: [f64; 3]) -> Option<(Position, f64)> {
    let across = hypot(x, y);
    if hypot(across, z) < MAJOR / 2.0 {
        return None;
    }
    let mut lat = atan2(z, across * (1.0 - E2));
    for _ in 0..5 {
        lat = atan2(z + E2 * normal_radius(lat) * sin(lat), across);
    }
    let height = across * cos(lat) + z * sin(lat) - MAJOR * MAJOR / normal_radius(lat);
    Some((Position::new(lat.to_degrees(), atan2(y, x).to_degrees())?, height))
}

/// An earth-centred vector as east, north and up.
fn local(at: Position, [x, y, z]: [f64; 3]) -> [f64; 3] {
    let (lat, lon) = (at.lat.to_radians(), at.lon.to_radians());
    let outward = x * cos(lon) + y * sin(lon);
    [y * cos(lon) - x * sin(lon), z * cos(lat) - outward * sin(lat), z * sin(lat) + outward * cos(lat)]
}

/// Azimuth and elevation in degrees, between earth-centred points. `at` is the place of `from`.
pub fn direction(at: Position, from: [f64; 3], to: [f64; 3]) -> (f64, f64) {
    let [east, north, up] = local(at, [to[0] - from[0], to[1] - from[1], to[2] - from[2]]);
    (atan2(east, north).to_degrees(), atan2(up, hypot(east, north)).to_degrees())
}

/// Speed over ground and course, from an earth-centred velocity. Standing still has no course.
pub fn ground_track(at: Position, velocity: [f64; 3]) -> (f64, Option<f64>) {
    let [east, north, _] = local(at, velocity);
    let speed = hypot(east, north);
    (speed, (speed > 0.0).then(|| atan2(east, north).to_degrees().rem_euclid(360.0)))
}

/// A longitude, or a difference of two, from -180 to 180.
pub fn wrap(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 }
}

/// Metres east and north of `origin`, on a plane: good for some tens of kilometres.
pub fn offset(origin: Position, to: Position) -> (f64, f64) {
    let lat = origin.lat.to_radians();
    let normal = normal_radius(lat);
    let meridian = normal.powi(3) * (1.0 - E2) / (MAJOR * MAJOR);
    let east = (to.lon - origin.lon + 180.0).rem_euclid(360.0) - 180.0;
    (east.to_radians() * normal * cos(lat), (to.lat - origin.lat).to_radians() * meridian)
}

/// Metres along the ground, on a sphere: within half a percent at any distance.
pub fn great_circle(from: Position, to: Position) -> f64 {
    const MEAN_RADIUS: f64 = 6_371_008.8;
    let haversine = |degrees: f64| libm::sin(degrees.to_radians() / 2.0).powi(2);
    let across = cos(from.lat.to_radians()) * cos(to.lat.to_radians()) * haversine(to.lon - from.lon);
    2.0 * MEAN_RADIUS * libm::asin((haversine(to.lat - from.lat) + across).min(1.0).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worked example of EPSG Guidance Note 7-2: 53°48'33.820"N, 2°07'46.380"E, 73.0 m.
    #[test]
    fn both_directions_match_the_epsg_example() {
        let ecef = [3_771_793.968, 140_253.342, 5_124_304.349];
        let known = Position { lat: 53.0 + 48.0 / 60.0 + 33.82 / 3600.0, lon: 2.0 + 7.0 / 60.0 + 46.38 / 3600.0 };
        let (position, height) = from_ecef(ecef).unwrap();
        let (east, north) = offset(known, position);
        assert!(hypot(east, north) < 0.01 && (height - 73.0).abs() < 0.01);
        assert!(to_ecef(known, 73.0).iter().zip(ecef).all(|(got, want)| (got - want).abs() < 0.01));
    }

    #[test]
    fn a_degree_at_the_equator_has_its_textbook_length() {
        let (east, north) = offset(Position { lat: 0.0, lon: 179.5 }, Position { lat: 1.0, lon: -179.5 });
        assert_eq!((east.round(), north.round()), (111_319.0, 110_574.0));
    }
}
