//! u-blox's other ways to tell the fix, and its messages that do not tell it.

use super::*;

/// 10:15:00 UTC on the Sunday of `pvt`, in milliseconds of the GPS week.
const START: i32 = 36_918_000;

/// A message of so many bytes, with numbers of four bytes at their offsets.
fn message(id: u16, length: usize, numbers: &[(usize, i32)]) -> Vec<u8> {
    let mut payload = vec![0; length];
    numbers.iter().for_each(|(at, number)| payload[*at..at + 4].copy_from_slice(&number.to_le_bytes()));
    ubx::packet(id, &payload).raw
}

fn packed(bytes: [i8; 4]) -> i32 {
    i32::from_le_bytes(bytes.map(i8::cast_unsigned))
}

fn high_precision(flags: i8) -> Vec<u8> {
    let place = [(8, -237_613_150), (12, 125_761_300), (16, 55_000), (20, 25_000), (24, packed([-21, 43, 5, -6]))];
    message(0x0114, 36, &[&[(0, packed([0, 0, 0, flags])), (4, START), (28, 141)], &place[..]].concat())
}

fn high_rate(tenths: i32) -> Vec<u8> {
    let (date, time) = (packed([-22, 7, 3, 15]), packed([10, 15, (tenths / 10) as i8, 7]));
    let when = [(0, START + tenths * 100), (4, date), (8, time), (12, tenths % 10 * 100_000_000)];
    let place = [(16, packed([3, 1, 0, 0])), (20, 85_000_000), (24, 475_000_000), (32, 9000), (36, 1500), (52, 2500)];
    message(0x2800, 72, &[&when[..], &place].concat())
}

/// NAV-SAT with these GPS satellites, all used.
fn used_satellites(second: i32, numbers: &[i8]) -> Vec<u8> {
    let row = |(index, number): (usize, &i8)| [(8 + index * 12, packed([0, *number, 40, 30])), (16 + index * 12, 15)];
    let rows = numbers.iter().enumerate().flat_map(row);
    message(0x0135, 8 + numbers.len() * 12, &rows.chain([(0, START + second * 1000)]).collect::<Vec<_>>())
}

#[test]
fn high_precision_refines_a_fix_or_gives_one_alone() {
    let gga = sentences([GGA]);
    for stream in [[pvt(0, 3, 1), high_precision(0)], [high_precision(0), pvt(0, 3, 1)], [gga, high_precision(0)]]
        .map(|frames| frames.concat())
        .into_iter()
        .chain([high_precision(0)])
    {
        let [record] = &records(&stream)[..] else { panic!("not one record") };
        let values = ["fix", "lat", "lon", "alt_hae", "alt_msl", "h_error", "time_of_day"].map(|name| &record[name]);
        assert_eq!(
            json!(values),
            json!(["3d", 12.576_130_043, -23.761_315_021, 55.0005, 24.9994, 0.0141, "10:15:00.000"])
        );
    }
}

#[test]
fn high_precision_makes_no_fix_where_there_is_none() {
    for stream in [high_precision(1), [pvt(0, 3, 0), high_precision(0)].concat()] {
        assert_eq!(column(&records(&stream), "fix"), json!(["none"]));
    }
}

#[test]
fn the_high_rate_message_gives_the_fix_where_no_other_does() {
    for count in [2, 45] {
        let records = records(&(0..count).flat_map(high_rate).collect::<Vec<_>>());
        assert_eq!(records.len(), count as usize);
        let values = ["time", "lat", "lon", "alt_msl", "speed", "h_error"].map(|name| &records[1][name]);
        assert_eq!(json!(values), json!(["2026-03-15T10:15:00.100Z", 47.5, 8.5, 9.0, 1.5, 2.5]));
    }
    let late = |tenths: i32| if tenths % 10 == 4 { pvt((tenths / 10) as u8, 3, 1) } else { Vec::new() };
    let both: Vec<u8> = (1..30).flat_map(|tenths| [high_rate(tenths), late(tenths)].concat()).collect();
    assert_eq!(column(&records(&both), "time_of_day"), json!(["10:15:00.000", "10:15:01.000", "10:15:02.000"]));
}

#[test]
fn pubx_gives_the_date_and_the_sky() {
    let unheard: String = (10..22).map(|number| format!(",{number},-,010,05,,000")).collect();
    let record = only(&[
        "PUBX,00,235959.00,4730.00000,N,00815.00000,E,546.5,G3,2.1,2.0,0.0,0.0,0.0,,0.9,1.1,0.7,2,0,0",
        &format!("PUBX,03,16,8,U,067,31,42,025{unheard},70,e,,,28,000,214,U,180,53,30,020,34,-,177,-2,,000"),
        "PUBX,04,235959.00,311226,431999.00,2451,18,1930035,-2660.664,43,",
    ]);
    assert_eq!(record["time"], "2026-12-31T23:59:59.000Z");
    let sky = record["satellites"].as_array().unwrap();
    assert_eq!(sky[0], json!({"id": "G08", "elevation": 31, "azimuth": 67, "cn0": 42, "used": true}));
    assert_eq!(column(&sky[13..], "id"), json!(["R06", "E04", "C07"]));
    assert_eq!(column(&sky[13..], "used"), json!([false, true, false]));
}

#[test]
fn messages_that_do_not_tell_of_the_fix_do_not_deny_it() {
    let detail = |id, second: i32| message(id, 36, &[(0, START + second * 1000)]);
    let valid_status = message(0x0103, 16, &[(0, START + 6000), (4, packed([3, 13, 0, 0]))]);
    let polled = [
        used_satellites(0, &[3]),
        detail(0x0104, 1),
        pvt(2, 3, 1),
        used_satellites(4, &[5]),
        valid_status,
        detail(0x0112, 8),
    ];
    assert_eq!(column(&records(&polled.concat()), "fix"), json!(["3d"]));
    let model = watched(&polled.concat());
    assert!(model.readings.has_fix() && model.sky().satellites()[0].used);
    assert!(model.past.incidents.all().is_empty());

    let lost = [polled.concat(), message(0x0103, 16, &[(0, START + 9000)])].concat();
    assert_eq!(column(&records(&lost), "fix"), json!(["3d", "none"]));
}

#[test]
fn a_fix_that_nothing_has_told_of_for_a_minute_is_unknown_and_not_lost() {
    let model = watched(&[pvt(0, 3, 1), used_satellites(30, &[5]), used_satellites(70, &[5])].concat());
    assert_eq!((model.readings.has_fix(), model.readings.epoch.tells_fix), (false, false));
    assert!(model.past.incidents.all().is_empty());
}

#[test]
fn the_receivers_own_count_and_one_list_say_what_is_used() {
    let gsa = sentences([GGA, "GPGSA,A,3,02,04,06,,,,,,,,,,1.9,1.1,1.5", "GPGSV,1,1,01,02,40,100,41"]);
    let mut payload = pvt(0, 3, 1)[6..98].to_vec();
    payload[23] = 2;
    let binary = [ubx::packet(0x0107, &payload).raw, used_satellites(0, &[4, 6, 8])].concat();
    for stream in [[&gsa[..], &binary].concat(), [&binary[..], &gsa].concat()] {
        let record = &records(&stream)[0];
        assert_eq!((&record["used"], watched(&stream).used()), (&json!(2), Some(2)));
        assert_eq!(satellites(record, "used"), json!([false, true, true, true]));
    }
}

#[test]
fn raw_measurements_and_corrections_are_noted() {
    let raw = watched(&message(0x0215, 16, &[])).receiver;
    assert_eq!((raw.raw_measurements_at, raw.rtcm_at), (Some(Duration::ZERO), None));
    let base = watched(&hex::decode("D300133ED7D30202980EDEEF34B4BD62AC0941986F33360B98").unwrap()).receiver;
    assert_eq!((base.raw_measurements_at, base.rtcm_at), (None, Some(Duration::ZERO)));
}
