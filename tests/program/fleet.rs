//! The metrics, their alert rules and the systemd unit, judged by Debian's Prometheus and systemd.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::peers::{free_port, installed};
use crate::rig::{Folder, Ran, run, shell, simulator};
use crate::support::process::{Process, SATWATCH, command, satwatch};
use crate::support::pty::Pty;
use crate::support::{stream, wait_until};

const RULES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/satwatch.alerts.yml");

/// The body; empty while nothing answers.
fn get(address: &str, path: &str) -> String {
    let mut answer = String::new();
    if let Ok(mut stream) = TcpStream::connect(address) {
        let _ = write!(stream, "GET {path} HTTP/1.0\r\n\r\n").and_then(|()| stream.read_to_string(&mut answer));
    }
    answer.split_once("\r\n\r\n").map_or("", |(_, body)| body).into()
}

fn free_address() -> String {
    format!("127.0.0.1:{}", free_port())
}

struct Service {
    process: Process,
    address: String,
}

impl Service {
    fn start(mut satwatch: Command, port: &str, folder: &Folder) -> Self {
        let address = free_address();
        satwatch.args(["serve", port, "--store", &folder.path("store"), "--metrics", &address]);
        satwatch.env("SATWATCH_SOCKETS", folder.path("sockets")).stderr(Stdio::null());
        Self { process: Process::start(&mut satwatch), address }
    }

    fn of(port: &str, folder: &Folder) -> Self {
        Self::start(satwatch([""; 0]), port, folder)
    }

    fn value(&self, series: &str) -> Option<f64> {
        let page = get(&self.address, "/metrics");
        page.lines().find(|line| line.starts_with(&format!("satwatch_{series}{{")))?.rsplit(' ').next()?.parse().ok()
    }

    /// Sends an epoch for each second from `from` on, until the service has some. Gives the next second.
    fn feed(&self, port: &Pty, from: u64) -> u64 {
        let mut next = from;
        wait_until("it had some fixes", || {
            port.write(stream::log(next..next + 1).as_bytes());
            next += 1;
            next > from + 5 && self.value("fix_dimensions") == Some(3.0)
        });
        next
    }
}

#[test]
fn the_metrics_count_outages_since_the_start_and_never_tell_the_position() {
    let (folder, port) = (Folder::new(), Pty::raw());
    let service = Service::of(&port.path, &folder);
    let next = service.feed(&port, 0);
    let before = service.value("outages_total").unwrap();
    let next = service.feed(&port, next + 100);
    wait_until("the gap was counted", || service.value("outages_total") > Some(before));
    assert!(service.value("outage_seconds_total") >= Some(100.0));
    assert_eq!((service.value("restarts_total"), service.value("store_failing")), (Some(0.0), Some(0.0)));

    let page = get(&service.address, "/metrics");
    let fix = &run(&["decode", &folder.file("log", stream::log(0..1))]).records()[0];
    for field in ["lat", "lon", "alt_msl"] {
        assert!(!page.contains(&fix[field].to_string()[..4]), "{field}: {page}");
    }
    if let Some(promtool) = installed("promtool") {
        let page = folder.file("page", page);
        Ran::of(&mut shell(r#""$1" check metrics < "$2""#, &[&promtool, &page])).ends(0, "");
    }

    drop(service);
    let service = Service::of(&port.path, &folder);
    service.feed(&port, next);
    assert!(service.value("outage_seconds_total") < Some(100.0));
}

#[test]
fn what_the_store_loses_is_counted() {
    let (folder, port) = (Folder::new(), Pty::raw());
    let service = Service::start(shell(r#"ulimit -f 4; exec "$0" "$@""#, &[]), &port.path, &folder);
    service.feed(&port, 0);
    wait_until("the loss showed", || service.value("store_lost_bytes_total") > Some(0.0));
}

#[test]
fn an_address_that_is_taken_or_has_no_host_is_refused() {
    let (folder, port, taken) = (Folder::new(), Pty::raw(), TcpListener::bind("127.0.0.1:0").unwrap());
    for (address, code, says) in [(taken.local_addr().unwrap().to_string(), 1, "free port"), ("9101".into(), 2, "host")]
    {
        let mut serve = satwatch(["serve", &port.path, "--store", &folder.path("store"), "--metrics", &address]);
        Ran::of(serve.env("SATWATCH_SOCKETS", folder.path("sockets"))).ends(code, says);
    }
}

#[test]
fn prometheus_scrapes_two_services_and_sees_one_go_down() {
    let Some(prometheus) = installed("prometheus") else { return };
    let (folder, receivers) = (Folder::new(), [simulator(&["ublox"]), simulator(&["mtk"])]);
    let [stays, mut goes] = [0, 1].map(|at| Service::of(&receivers[at].port, &folder));
    let config = format!(
        "global: {{scrape_interval: 1s, evaluation_interval: 1s}}\nrule_files: ['{RULES}']\n\
         scrape_configs: [{{job_name: satwatch, static_configs: [{{targets: ['{}', '{}']}}]}}]\n",
        stays.address, goes.address
    );
    let (address, config, data) = (free_address(), folder.file("prometheus.yml", config), folder.path("data"));
    let args = ["--config.file", &config, "--storage.tsdb.path", &data, "--web.listen-address", &address];
    let _server = Process::start(command(&prometheus, args).stderr(Stdio::null()));
    let instances = |query: &str| -> Vec<Value> {
        let answer: Value =
            serde_json::from_str(&get(&address, &format!("/api/v1/query?query={query}"))).unwrap_or_default();
        answer["data"]["result"].as_array().into_iter().flatten().map(|it| it["metric"]["instance"].clone()).collect()
    };
    wait_until("it had scraped", || !instances("up").is_empty());
    wait_until("it saw both fixes", || instances("satwatch_fix_dimensions==3").len() == 2);

    goes.process.signal(rustix::process::Signal::KILL);
    goes.process.end();
    wait_until("it saw one go down", || instances("up==0") == [&goes.address[..]]);
    wait_until("the alert was pending", || {
        instances("ALERTS%7Balertname=%22SatwatchDown%22%7D") == [&goes.address[..]]
    });
    wait_until("only the other had a fix", || instances("satwatch_fix_dimensions==3") == [&stays.address[..]]);
}

#[test]
fn the_alert_rules_are_sound_and_fire_when_they_should() {
    let Some(promtool) = installed("promtool") else { return };
    Ran::of(&mut command(&promtool, ["check", "rules", RULES])).ends(0, "SUCCESS");
    let cases = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/alerts.test.yml");
    Ran::of(&mut command(&promtool, ["test", "rules", cases])).ends(0, "SUCCESS");
}

#[test]
fn systemd_finds_the_unit_sound_and_well_confined() {
    let Some(analyze) = installed("systemd-analyze") else { return };
    let folder = Folder::new();
    let unit = include_str!("../../packaging/satwatch@.service").replace("/usr/bin/satwatch", SATWATCH);
    let unit = folder.file("satwatch@ttyUSB0.service", unit);
    // A setting that it does not know gives only a warning.
    let ran = Ran::of(&mut command(&analyze, ["verify", "--man=no", &unit]));
    assert!(ran.code == 0 && !ran.err.contains("satwatch"), "{ran:?}");
    Ran::of(&mut command(&analyze, ["security", "--offline=true", "--threshold=25", &unit])).ends(0, "exposure");
}
