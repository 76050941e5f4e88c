//! Satellite numbers that only the stream can explain.

use super::*;

/// A list in parts of two, and a GSA of all but the first satellite.
fn sky(gsv: &str, gsa: &str, numbers: &[u16]) -> Vec<String> {
    let used: Vec<_> = numbers[1..].iter().map(u16::to_string).collect();
    let mut bodies = vec![format!("{gsa}GSA,A,3,{}{}1.9,1.1,1.5", used.join(","), ",".repeat(13 - used.len()))];
    for (index, part) in numbers.chunks(2).enumerate() {
        let listed: String = part.iter().map(|number| format!(",{number},40,100,41")).collect();
        bodies.push(format!("{gsv}GSV,{},{},{}{listed}", numbers.len().div_ceil(2), index + 1, numbers.len()));
    }
    bodies
}

/// The ids of the last record, each used one with a `+`.
fn ids<S: AsRef<str>>(bodies: impl IntoIterator<Item = S>) -> String {
    let record = records(&sentences(bodies)).pop().unwrap();
    let id = |it: &Value| format!("{}{}", it["id"].as_str().unwrap(), if it["used"] == true { "+" } else { "" });
    record["satellites"].as_array().unwrap().iter().map(id).collect::<Vec<_>>().join(" ")
}

#[test]
fn beidou_numbers_are_read_by_the_one_offset_that_fits_them_all() {
    for (numbers, expected) in [
        (&[125, 144, 109][..], "C09+ C25 C44+"),
        (&[146, 152, 176, 180], "C06 C12+ C36+ C40+"),
        (&[201, 145, 170], "C05+ C30+ C61"),
        (&[201, 202, 230], "C01 C02+ C30+"),
        (&[125, 133], "?125 ?133+"),
        (&[145, 150, 160], "?145 ?150+ ?160+"),
        (&[125, 160], "C25 C60+"),
        (&[126, 129, 166], "C06 C09+ C46+"),
    ] {
        for (gsv, gsa) in [("BD", "BD"), ("GB", "GN")] {
            // A part that comes before the offset is known gives 201 its usual meaning, once.
            let epochs = if numbers.contains(&170) { 2 } else { 1 };
            let bodies = (0..epochs).flat_map(|second| [vec![gga_at(second)], sky(gsv, gsa, numbers)].concat());
            assert_eq!(ids(bodies), expected, "{gsa} {numbers:?}");
        }
    }
}

#[test]
fn an_offset_once_shown_holds_until_another_receiver_contradicts_it() {
    let after = |first: &[u16], then: &[u16]| {
        ids([vec![gga_at(0)], sky("BD", "BD", first), vec![gga_at(1)], sky("BD", "BD", then)].concat())
    };
    assert_eq!(after(&[104, 125], &[125, 133]), "C25 C33+");
    assert_eq!(after(&[125, 133], &[104, 125]), "C04 C25+");
    assert_eq!(after(&[104, 125], &[170, 143]), "C03+ C30");
}

#[test]
fn a_sirf_adds_120() {
    assert_eq!(ids([vec!["PSRF195,GSD5xp".into()], sky("BD", "BD", &[125, 133])].concat()), "C05 C13+");
}

#[test]
fn a_gsa_of_shifted_numbers_without_a_list_is_not_taken_for_sbas() {
    assert_eq!(ids([GGA, "GNGSA,A,3,143,150,,,,,,,,,,,1.9,1.1,1.5"]), "?143+ ?150+");
}

#[test]
fn qualcomms_own_sentences_never_touch_gps() {
    let gps = "GPGSV,1,1,02,04,10,020,30,21,50,060,40";
    for system in ["", ",4", ",5"] {
        let gsa = format!("PQGSA,A,3,04,,,,,,,,,,,,1.9,1.1,1.5{system}");
        for signal in ["", ",0", ",1", ",0,4"] {
            let beidou = format!("PQGSV,1,1,02,04,70,080,45,21,20,300,35{signal}");
            assert_eq!(ids([GGA, &gsa, gps, &beidou]), "G04 G21 C04+ C21");
            assert_eq!(satellites(&only(&[gps, &beidou]), "elevation"), json!([10, 50, 70, 20]));
        }
    }
    let lists = ["PQGSV,1,1,01,02,70,080,45,0,4", "PQGSV,1,1,01,02,30,150,38,0,5"];
    assert_eq!(ids([GGA, lists[0], lists[1], "PQGSA,A,3,02,,,,,,,,,,,,1.9,1.1,1.5,5"]), "C02 J02+");
    assert_eq!(ids([GGA, "PQGSV,1,1,02,194,70,080,45,207,30,150,38"]), "C07 J02");
}
