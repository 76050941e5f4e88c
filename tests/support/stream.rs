//! What a 40-satellite, four-constellation receiver sends, written without any of satwatch's code.

pub fn sentence(body: &str) -> String {
    format!("${body}*{:02X}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

/// -1, 0 or 1, the same for the same `seed`.
fn wobble(seed: u64) -> i64 {
    let mixed = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40) as i64 % 3 - 1
}

/// RMC, GGA, GSA and GSV for the fix `millis` after 2026-06-01 00:00 UTC, near 47.2852 N 8.5652 E.
pub fn epoch(millis: u64) -> String {
    let seconds = millis / 1000;
    let (day, hour, minute) = (1 + seconds / 86400, seconds / 3600 % 24, seconds / 60 % 60);
    let time = format!("{hour:02}{minute:02}{:02}.{:02}", seconds % 60, millis % 1000 / 10);
    let noise = |channel: u64| wobble(millis * 64 + channel);
    let place = format!("4717.{:05},N,00833.{:05},E", 11399 + 3 * noise(50), 91590 + 4 * noise(51));
    let mut bodies = vec![
        format!("GNRMC,{time},A,{place},0.0{},,{day:02}0626,,,A,V", 20 + 9 * noise(52)),
        format!("GNGGA,{time},{place},1,12,0.62,499.{},M,48.0,M,,", 5 + noise(53)),
    ];
    let systems = [("GP", 1), ("GL", 65), ("GA", 1), ("GB", 6)];
    for (system, (_, first)) in systems.iter().enumerate() {
        let used: String = (0..8).map(|slot| format!("{:02},", first + 2 * slot)).collect();
        bodies.push(format!("GNGSA,A,3,{used},,,,1.10,0.62,0.91,{}", system + 1));
    }
    for (system, (talker, first)) in (0..).zip(systems) {
        for part in 0..3 {
            let satellite = |slot: u64| {
                let index = system * 10 + slot;
                let (elevation, azimuth) = (8 + index * 37 % 78, (index * 97 + seconds / 120) % 360);
                let cn0 = 30 + elevation as i64 / 5 + noise(index);
                format!("{:02},{elevation:02},{azimuth:03},{cn0},", first + 2 * slot)
            };
            let satellites: String = (part * 4..10.min(part * 4 + 4)).map(satellite).collect();
            bodies.push(format!("{talker}GSV,3,{},10,{satellites}{}", part + 1, if system == 2 { 7 } else { 1 }));
        }
    }
    bodies.iter().map(|body| sentence(body)).collect()
}

/// One fix a second.
pub fn log(seconds: std::ops::Range<u64>) -> String {
    seconds.map(|second| epoch(second * 1000)).collect()
}

/// About `size` bytes of each kind of input that is made to exhaust a reader.
pub fn floods(size: usize) -> [(&'static str, Vec<u8>); 7] {
    let repeated = |unit: &[u8]| unit.repeat(size / unit.len());
    let numbered = |body: fn(usize) -> String| (0..size / 36).flat_map(|n| sentence(&body(n)).into_bytes()).collect();
    [
        ("no delimiter", [&b"$GPGGA,"[..], &repeated(b"1")].concat()),
        ("NMEA starts", repeated(b"$GP")),
        ("SiRF starts", repeated(b"\xA0\xA2\x0F\xFF")),
        ("UBX starts", repeated(b"\xB5\x62\x01\x07\xFF\x1F")),
        ("RTCM starts", repeated(b"\xD3\x03\xFF")),
        ("satellites", numbered(|n| format!("GNGSV,1,1,01,{},40,100,41,{:X}", n % 60_000, n % 16))),
        ("names", numbered(|n| format!("P{n:08X},some,fields,to,keep"))),
    ]
}
