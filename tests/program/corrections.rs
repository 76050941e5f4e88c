//! Casters as sources, `mounts`, and `--corrections`: against casters of our own, and against RTKLIB's.

mod caster;
mod rtklib;

use std::io::Write;
use std::net::TcpListener;
use std::process::{Command, Stdio};
use std::sync::Arc;

use caster::{BASIC, Caster, LOGIN, Manner, PASSWORD, sound, traffic};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::peers::{free_port, installed};
use crate::rig::{Folder, Ran, dashboard, run, shell, together};
use crate::support::process::{Process, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

/// A receiver that the test plays.
struct Rover {
    port: Pty,
    written: Vec<u8>,
    second: u64,
}

impl Rover {
    fn new() -> Self {
        Self { port: Pty::raw(), written: Vec::new(), second: 0 }
    }

    /// Five a second.
    fn sends_fix(&mut self) {
        // It fails while nobody has the port open.
        let _ = (&self.port.master).write(stream::epoch(self.second * 1000).as_bytes());
        self.second += 1;
        std::thread::sleep(std::time::Duration::from_millis(200));
    }

    fn runs_until(&mut self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        wait_until(what, || {
            self.sends_fix();
            self.written.extend(self.port.take());
            holds(self)
        });
    }

    /// And nothing else. The first may have come before the speed was known.
    fn gets_sound_frames(&mut self, mut meanwhile: impl FnMut()) {
        self.runs_until("corrections came", |rover| {
            meanwhile();
            rover.written.len() >= 3 * sound().len()
        });
        let sound = sound();
        let is_sound = |frame: &[u8]| sound.chunks(sound.len() / 2).any(|sent| sent.starts_with(frame));
        assert!(self.written.chunks(sound.len() / 2).all(is_sound), "{:02X?}", self.written);
    }
}

fn serve(port: &str, folder: &Folder, args: &[&str]) -> Command {
    let mut command = satwatch(["serve", port, "--store", &folder.path("store")]);
    command.args(args).env("SATWATCH_SOCKETS", folder.path("sockets")).env("XDG_STATE_HOME", folder.path("state"));
    command.stderr(std::fs::File::create(folder.path("said")).unwrap());
    command
}

fn said(folder: &Folder) -> String {
    std::fs::read_to_string(folder.path("said")).unwrap()
}

fn assert_no_password_in(folder: &Folder) {
    let found = Ran::of(&mut shell("grep -rl -e s3cr -e \"$2\" \"$1\"", &[&folder.path(""), BASIC]));
    assert_eq!((found.code, &found.out[..]), (1, ""));
}

#[test]
fn only_sound_frames_pass_and_the_position_goes_only_where_it_is_asked_for() {
    together([(Manner::One, "PARIS"), (Manner::Chunked, "VRS"), (Manner::Fickle, "PARIS")], |(manner, mount)| {
        let (caster, folder, mut rover) = (Caster::start(manner, None), Folder::new(), Rover::new());
        let args = ["--corrections", &caster.url(LOGIN, mount), "--record", &folder.path("recording")];
        let _service = Process::start(&mut serve(&rover.port.path, &folder, &args));
        rover.gets_sound_frames(|| {});
        if mount == "VRS" {
            rover.runs_until("the position came", |_| caster.heard().contains(",4717.1"));
        }
        assert_eq!(caster.heard().contains("$GPGGA"), mount == "VRS");
        assert_eq!(said(&folder).contains("is sent our position"), mount == "VRS", "{}", said(&folder));
        assert_no_password_in(&folder);
    });
}

#[test]
fn corrections_come_from_a_server_or_a_second_port_named_in_the_config_file() {
    let (server, folder, mut rover) = (TcpListener::bind("127.0.0.1:0").unwrap(), Folder::new(), Rover::new());
    let url = format!("tcp://{}", server.local_addr().unwrap());
    let service = Process::start(&mut serve(&rover.port.path, &folder, &["--corrections", &url]));
    let mut base = server.accept().unwrap().0;
    rover.gets_sound_frames(|| base.write_all(&traffic()).unwrap());
    drop(service);

    let (radio, mut rover) = (Pty::raw(), Rover::new());
    let config = folder.file("config", format!("[ports.'{}']\ncorrections = '{}'", rover.port.path, radio.path));
    let _service = Process::start(&mut serve(&rover.port.path, &folder, &["--config", &config]));
    rover.gets_sound_frames(|| _ = (&radio.master).write(&traffic()));
    assert_eq!(radio.take(), b"");
}

#[test]
fn the_palette_starts_and_ends_them_with_the_password_of_the_config_file() {
    let (caster, folder, mut rover) = (Caster::start(Manner::One, None), Folder::new(), Rover::new());
    let config = folder.file("config", format!("[casters.'127.0.0.1']\nuser = 'me'\npassword = '{PASSWORD}'"));
    let mut terminal = dashboard(&[&rover.port.path, "--config", &config]);
    terminal.shows("help").keys(&format!(":corrections {}\r", caster.url("", "PARIS")));
    rover.gets_sound_frames(|| _ = terminal.screen());
    terminal.keys(":corrections off\r");
    rover.runs_until("they were off", |_| terminal.screen().contains("corrections are off"));
    let (count, second) = (rover.written.len(), rover.second);
    rover.runs_until("a while had passed", |rover| rover.second > second + 6);
    assert_eq!(rover.written.len(), count);
}

#[test]
fn a_caster_that_refused_the_password_is_left_alone_and_clients_are_told() {
    let (caster, folder, mut rover) = (Caster::start(Manner::Chunked, None), Folder::new(), Rover::new());
    let url = caster.url("me:s3cr-wrong@", "PARIS");
    let _service = Process::start(&mut serve(&rover.port.path, &folder, &["--corrections", &url]));
    rover.runs_until("it was refused", |rover| rover.second > 25 && said(&folder).contains("refused the user name"));
    assert_eq!((caster.heard().matches("Authorization").count(), rover.written.len()), (1, 0));
    assert_no_password_in(&folder);

    let client = |corrections: &str| {
        let mut command = satwatch([&rover.port.path, "--corrections", corrections]);
        command.env("SATWATCH_SOCKETS", folder.path("sockets"));
        Terminal::start(command, 200, 40)
    };
    client(&caster.url("", "VRS")).shows("only it can pass corrections");
    // It knows that these are the service's own.
    client(&caster.url("", "PARIS")).shows("help").keys(":corrections off").shows("a service holds this receiver");
}

#[test]
fn a_receiver_that_takes_nothing_holds_nothing_up_and_gets_no_torn_frame() {
    let (server, folder, mut rover) = (TcpListener::bind("127.0.0.1:0").unwrap(), Folder::new(), Rover::new());
    let (url, path) = (format!("tcp://{}", server.local_addr().unwrap()), rover.port.path.clone());
    let _service = Process::start(&mut serve(&path, &folder, &["--baud", "921600", "--corrections", &url]));
    let mut base = server.accept().unwrap().0;
    wait_until("a client was told of the loss", || {
        base.write_all(&sound().repeat(500)).unwrap();
        let mut check = satwatch(["check", &path]);
        let mut check = check.env("SATWATCH_SOCKETS", folder.path("sockets")).stdout(Stdio::piped()).spawn().unwrap();
        while check.try_wait().unwrap().is_none() {
            rover.sends_fix();
            base.write_all(&sound().repeat(100)).unwrap();
        }
        String::from_utf8_lossy(&check.wait_with_output().unwrap().stdout).contains("dropped")
    });
    // What is read first ends where the port was full, which may be inside a frame.
    rover.written = rover.port.take();
    rover.gets_sound_frames(|| base.write_all(&sound()).unwrap());
}

#[test]
fn a_mount_is_served_under_any_login_and_its_password_is_not_stored() {
    let (caster, folder) = (Caster::start(Manner::Chunked, None), Folder::new());
    let _service = Process::start(&mut serve(&caster.url(LOGIN, "VRS"), &folder, &[]));
    wait_until("it watched", || said(&folder).contains("watching"));
    let mut client = shell("\"$0\" decode --frames \"$1\" | head -n 1", &[&caster.url("", "VRS")]);
    Ran::of(client.env("SATWATCH_SOCKETS", folder.path("sockets"))).ends(0, "protocol");
    assert_eq!(caster.heard().matches("GET ").count(), 1);
    assert_no_password_in(&folder);
}

#[test]
fn a_read_only_link_takes_none() {
    let (caster, folder, port) = (Caster::start(Manner::One, None), Folder::new(), Pty::raw());
    let ended = serve(&port.path, &folder, &["--read-only", "--corrections", &caster.url(LOGIN, "PARIS")]).status();
    assert_eq!((ended.unwrap().code(), said(&folder).contains("read-only")), (Some(1), true));
    assert_eq!((port.take(), caster.heard()), (Vec::new(), String::new()));
}

#[test]
fn each_failure_has_its_own_message_and_none_shows_the_password() {
    let (old, new, folder) = (Caster::start(Manner::One, None), Caster::start(Manner::Chunked, None), Folder::new());
    let (url, dead) = (old.url(LOGIN, "PARIS"), format!("ntrip://{LOGIN}127.0.0.1:{}/PARIS", free_port()));
    let configs =
        [format!("[ports.'{url}']\n[ports.'{url}']"), format!("ascii = '{url}'"), "casters.host = 's3cr'".into()];
    let configs = [0, 1, 2].map(|index| folder.file(&index.to_string(), &configs[index]));
    for (args, code, text) in [
        (&["decode", &old.url("me:s3cr@", "PARIS")][..], 1, "refused the user name or password"),
        (&["decode", &old.url("", "PARIS")], 1, "wants a user name and password"),
        (&["decode", &old.url(LOGIN, "paris")], 1, "has no mount paris; did you mean PARIS?"),
        (&["decode", &new.url(LOGIN, "SIDNEY")], 1, "did you mean SYDNEY?"),
        (&["decode", &dead], 1, "cannot be reached: connection refused"),
        (&["check", &dead, "--format", "prometheus"], 3, "127.0.0.1/PARIS"),
        (&["decode", &old.url(LOGIN, "")], 1, "satwatch mounts"),
        (&["check", &url.replace("@127.0.0.1", ""), "--format", "json"], 3, "write a caster as"),
        (&["decode", &url.replace("://", ":/")], 1, "does not exist"),
        (&["decode", &url.replace("ntrip", "tcp")], 1, "takes no user"),
        (&["ports", &url], 2, "unexpected argument"),
        (&["decode", "-", &format!("--baud={url}")], 2, "invalid value"),
        (&["send", &url, "reset", "cold"], 1, "read-only"),
        (&["ports", "--config", &configs[0]], 1, "line 2"),
        (&["ports", "--config", &configs[1]], 1, "line 1"),
        (&["ports", "--config", &configs[2]], 1, "line 1"),
    ] {
        let ran = run(args).ends(code, text);
        assert!(!format!("{ran:?}").contains("s3cr"), "{ran:?}");
    }
}

#[test]
fn mounts_lists_the_nearest_first() {
    together([Manner::One, Manner::Chunked], |manner| {
        let caster = Caster::start(manner, None);
        let rows = run(&["mounts", &caster.url("", ""), "--near", "51.5074,-0.1278", "--json"]).records();
        let listed: Vec<_> =
            rows.iter().map(|row| (row["mount"].as_str().unwrap(), row["distance_km"].as_f64())).collect();
        // London is 344 km from Paris, and 16 994 km from Sydney.
        let rounded: Vec<_> = listed.iter().map(|(mount, km)| (*mount, km.map(f64::round))).collect();
        assert_eq!(rounded, [("PARIS", Some(344.0)), ("SYDNEY", Some(16_994.0)), ("VRS", None)]);
        let page = run(&["mounts", &caster.url("", ""), "--near", "-33,151"]).ends(0, "password, position").out;
        assert!(page.lines().nth(1).unwrap().starts_with("SYDNEY") && !page.contains('\x1b'), "{page}");
        assert!(!caster.heard().contains("GGA"));
    });
}

#[test]
fn tls_is_spoken_only_with_a_trusted_certificate_for_that_name() {
    let Some(openssl) = installed("openssl") else { return };
    let folder = Folder::new();
    let script = "cd \"$1\"; new='req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'; \
        $2 $new -subj /CN=ours -keyout ours.key -out ours && $2 $new -subj /CN=other -keyout other.key -out other && \
        $2 $new -subj /CN=caster -CA ours -CAkey ours.key -keyout key -out certificate \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    Ran::of(&mut shell(script, &[&folder.path(""), &openssl])).ends(0, "");
    let chain = vec![CertificateDer::from_pem_file(folder.path("certificate")).unwrap()];
    let key = PrivateKeyDer::from_pem_file(folder.path("key")).unwrap();
    #[allow(deprecated, reason = "as in the client")]
    let config = rustls::ServerConfig::builder().with_no_client_auth().with_single_cert(chain, key).unwrap();
    let caster = Caster::start(Manner::Chunked, Some(Arc::new(config)));
    let decode = |host: &str, roots: &str| {
        let url = format!("ntrip+tls://me@{host}:{}/PARIS", caster.port);
        let mut command = shell("\"$0\" decode --frames \"$1\" | head -n 1", &[&url]);
        command.env("SSL_CERT_FILE", folder.path(roots)).env_remove("SSL_CERT_DIR");
        Ran::of(command.env("SATWATCH_NTRIP_PASSWORD", PASSWORD))
    };
    decode("127.0.0.1", "other").ends(0, "no known authority");
    decode("localhost", "ours").ends(0, "another name");
    assert_eq!(caster.heard(), "");
    decode("127.0.0.1", "ours").ends(0, r#""protocol":"rtcm3""#);
}
