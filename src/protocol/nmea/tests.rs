//! The standard sentences, from the examples and tables of the SiRF and NVS manuals.

use crate::protocol::common::VENDOR;
use crate::vendor::testing::*;

#[rustfmt::skip]
const COMMANDS: Commands = &[
    ("nmea", "raw PSRF105,1", "$PSRF105,1*3E"),
    ("nmea", "raw $psrf105,1*00", "$PSRF105,1*3E"),
    ("nmea", "hex B5 62 0a04", "bytes B5620A04"),
    ("nmea", "identify", "PCAS06,0 | ubx 0A04 | PMTK605 | PAIR021 | PQTMVERNO | POVER | PNMRX600 | sirf 8400 | PSRF125 | PSRF103,02,01,00,01 | plain VERSIONA"),
];

#[rustfmt::skip]
pub const MESSAGES: Messages = &[
    ("$GPGGA,002153.000,3342.6618,N,11751.3858,W,1,10,1.2,27.0,M,-34.2,M,,0000*5E",
        "time 00:21:53.000, lat 33.71103°, lon -117.85643°, quality gnss, used 10, hdop 1.2, alt msl 27 m, geoid separation -34.2 m, station 0000"),
    ("$GPGGA,161229.487,3723.2475,N,12158.3416,W,1,07,1.0,9.0,M,,,,0000*18",
        "time 16:12:29.487, lat 37.3874583333°, lon -121.97236°, quality gnss, used 7, hdop 1, alt msl 9 m, station 0000"),
    ("GNGGA,161229,3730.0,S,00815.0,E,2,07,1.0,9.0,M,48.0,M,3.5,1023",
        "time 16:12:29.000, lat -37.5°, lon 8.25°, quality dgnss, used 7, hdop 1, alt msl 9 m, geoid separation 48 m, correction age 3.5 s, station 1023"),
    ("$GPGLL,3723.2475,N,12158.3416,W,161229.487,A*2C", "lat 37.3874583333°, lon -121.97236°, time 16:12:29.487, status valid"),
    ("$GPGLL,3723.2475,N,12158.3416,W,161229.487,A,A*41", "lat 37.3874583333°, lon -121.97236°, time 16:12:29.487, status valid, mode autonomous"),
    ("GNGNS,161229.00,3730.0,N,00815.0,E,DA,14,0.9,9.5,48.0,3.5,1023,V",
        "time 16:12:29.000, lat 37.5°, lon 8.25°, modes DA, used 14, hdop 0.9, alt msl 9.5 m, geoid separation 48 m, \
         correction age 3.5 s, station 1023, navigation status V"),
    ("$GPGSA,A,3,07,02,26,27,09,04,15,,,,,,1.8,1.0,1.5*33", "selection automatic, fix 3d, satellites 7 2 26 27 9 4 15, pdop 1.8, hdop 1, vdop 1.5"),
    ("GNGSA,M,2,73,66,88,,,,,,,,,,1.8,1.0,1.5,2", "selection manual, fix 2d, satellites 73 66 88, pdop 1.8, hdop 1, vdop 1.5, system GLONASS"),
    ("$GPGSV,2,1,07,07,79,048,42,02,51,062,43,26,36,256,42,27,27,138,42*71",
        "parts 2, part 1, in view 7, satellites number 7, elevation 79°, azimuth 48°, cn0 42 dB-Hz; number 2, elevation 51°, azimuth 62°, \
         cn0 43 dB-Hz; number 26, elevation 36°, azimuth 256°, cn0 42 dB-Hz; number 27, elevation 27°, azimuth 138°, cn0 42 dB-Hz"),
    ("$GPGSV,2,2,07,09,23,313,42,04,19,159,41,15,12,041,42*41",
        "parts 2, part 2, in view 7, satellites number 9, elevation 23°, azimuth 313°, cn0 42 dB-Hz; number 4, elevation 19°, \
         azimuth 159°, cn0 41 dB-Hz; number 15, elevation 12°, azimuth 41°, cn0 42 dB-Hz"),
    ("PQGSV,1,1,01,23,40,100,,B,4", "parts 1, part 1, in view 1, satellites number 23, elevation 40°, azimuth 100°, signal 11, system BeiDou"),
    ("$GPRMC,161229.487,A,3723.2475,N,12158.3416,W,0.13,309.62,120598,,*10",
        "time 16:12:29.487, status valid, lat 37.3874583333°, lon -121.97236°, speed 0.13 kn, course 309.62°, date 1998-05-12"),
    ("GNRMC,161229,V,,,,,,,150626,3.1,W,N,V",
        "time 16:12:29.000, status invalid, date 2026-06-15, variation 3.1°, variation direction W, mode not-valid, navigation status V"),
    ("$GPVTG,309.62,T,,M,0.13,N,0.2,K*6E", "course 309.62°, speed 0.13 kn, speed kmh 0.2 km/h"),
    ("GPVTG,309.62,T,312.7,M,0.13,N,0.2,K,D", "course 309.62°, magnetic course 312.7°, speed 0.13 kn, speed kmh 0.2 km/h, mode differential"),
    ("GPZDA,181813,14,10,2003,-12,45", "time 18:18:13.000, day 14, month 10, year 2003, zone hours -12 h, zone minutes 45 min"),
    ("GPGST,181813.00,1.1,2.2,1.3,45.5,1.6,1.7,3.8",
        "time 18:18:13.000, range rms 1.1 m, major 2.2 m, minor 1.3 m, orientation 45.5°, lat error 1.6 m, lon error 1.7 m, alt error 3.8 m"),
    ("GNGBS,181813.00,2.4,3.5,4.2,07,0.01,-21.4,3.8,1",
        "time 18:18:13.000, lat error 2.4 m, lon error 3.5 m, alt error 4.2 m, failed satellite 7, miss probability 0.01, bias -21.4 m, \
         bias deviation 3.8 m, system GPS"),
    ("GPDTM,999,A,0.08,N,0.07,E,-47.7,W84",
        "datum 999, subdivision A, lat offset 0.08 min, lat direction N, lon offset 0.07 min, lon direction E, alt offset -47.7 m, reference W84"),
    ("GPTXT,01,01,02,SW=URANUS5,V5.3.0.0", "parts 1, part 1, severity notice, text SW=URANUS5,V5.3.0.0"),
    ("GPMSS,55,27,318.0,100,1,", "signal strength 55 dB, snr 27 dB, frequency 318 kHz, bit rate 100 bit/s, channel 1"),
    // As the SiRFstarV table has it.
    ("GPMSS,55,27,318.0,A,100,M,2,1", "signal strength 55 dB, snr 27 dB, frequency 318 kHz, bit rate 100 bit/s, channel 1"),
];

#[test]
fn the_commands_of_every_family_send_what_was_typed() {
    check_commands(&VENDOR, COMMANDS);
}

#[test]
fn a_gsa_that_ends_before_its_satellites_has_its_one_field() {
    let fields = crate::vendor::fields(&packet("GNGSA,A").frame()).unwrap();
    assert!(fields.to_string().contains("auto"), "{fields}");
}
