use crate::rig::{Folder, run, simulator, together};
use crate::support::pty::Pty;
use crate::support::stream;

#[test]
fn a_live_receiver_gets_the_exit_code_of_its_state() {
    let cases = [
        (&["ublox9"][..], &[][..], 0, r#""status":"good""#),
        (&["ublox9", "--fault", "corrupt"], &[], 1, "checksum-errors"),
        (&["ublox9", "--baud", "4800"], &[], 1, "overload"),
        (&["casic", "--fault", "no-antenna"], &[], 2, "antenna-open"),
        (&["sirf"], &["--baud", "9600"], 2, "wrong-speed"),
    ];
    together(cases, |(setup, options, code, finding)| {
        let receiver = simulator(setup);
        run(&[&["check", &receiver.port, "--format", "json"], options].concat()).ends(code, finding).records();
    });
}

#[test]
fn silence_is_critical_and_a_missing_port_is_unknown() {
    let port = Pty::raw();
    run(&["check", &port.path, "--for", "14"]).ends(2, "Silence");
    assert_eq!(port.take(), b"");
    run(&["check", "/dev/no-such-port"]).ends(3, "UNKNOWN");
}

#[test]
fn prometheus_labels_stay_text() {
    let folder = Folder::new();
    let log = folder.file("a\"b\\c\n.log", stream::log(0..10));
    let ran = run(&["check", &log, "--format", "prometheus"]).ends(0, r#"a\"b\\c"#);
    for sample in ran.out.lines().filter(|line| !line.starts_with('#')) {
        let (series, value) = sample.rsplit_once(' ').unwrap();
        assert!(series.starts_with("satwatch_") && series.ends_with("\"}") && value.parse::<f64>().is_ok(), "{sample}");
    }
}

#[test]
fn a_mistake_in_the_config_file_names_its_line() {
    let folder = Folder::new();
    let config = folder.file("config.toml", "theme = 'light'\nunits = 'furlongs'\n");
    run(&["--demo", "--config", &config]).ends(1, "line 2");
    run(&["check", "-", "--config", &config]).ends(3, "line 2");
}

#[test]
fn a_log_that_is_cut_in_an_epoch_keeps_its_figures() {
    let cut = stream::log(0..10) + stream::epoch(10_000).split_inclusive('\n').next().unwrap();
    run(&["check", &Folder::new().file("cut.log", cut)]).ends(0, "used=32 tracked=40").ends(0, "pdop=1.1");
}

#[test]
fn too_short_a_silence_is_unknown() {
    let port = Pty::raw();
    run(&["check", &port.path, "--for", "4"]).ends(3, "--for SECONDS");
    for time in ["0", "-1", "NaN", "1e9", "soon"] {
        run(&["check", &port.path, "--for", time]).ends(2, "a number of seconds");
    }
}

#[test]
fn a_device_keeps_its_label_while_it_is_unplugged() {
    let (port, folder) = (Pty::raw(), Folder::new());
    let link = folder.file("ttyGNSS", "");
    std::fs::remove_file(&link).unwrap();
    let check = || run(&["check", &link, "--format", "prometheus", "--for", "0.2"]);
    check().ends(3, r#"satwatch_status{source="ttyGNSS"}"#);
    std::os::unix::fs::symlink(&port.path, &link).unwrap();
    check().ends(3, r#"satwatch_status{source="ttyGNSS"}"#);
}
