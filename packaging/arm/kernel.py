"""Checks on a real kernel, of what a pseudo-terminal cannot show. Each is given a machine that has just booted."""
import json
import re

from .common import expect, expect_equal, expect_in
from .receiver import LATITUDE, LONGITUDE, Receiver

PORT = "/dev/ttyUSB0"
FIX_ON_SCREEN = ["3D FIX", r"Lat +47\.250\d+° N", r"Lon +8\.500\d+° E"]


def watch(machine, name="watch", source=PORT):
    """Leaves `decode` running, once it has given the right fix."""
    pid = machine.start(name, f"satwatch decode {source}")
    has_fix = f"""grep -m1 '"fix":"3d".*}}$' /tmp/{name}.out"""
    machine.until(has_fix)
    epoch = json.loads(machine.run(has_fix))
    expect(abs(epoch["lat"] - LATITUDE) < 1e-4 and abs(epoch["lon"] - LONGITUDE) < 1e-4, f"a wrong place: {epoch}")
    return pid


def send(receiver, words, outcome="confirmed", status=0):
    receiver.forget()
    answer = json.loads(receiver.machine.run(f"satwatch send {PORT} {words} --json", status).splitlines()[-1])
    expect(answer["outcome"] == outcome, f"`{words}` is not {outcome}: {answer}")
    return answer


def serve(machine, options=""):
    pid = machine.start("serve", f"satwatch serve {PORT} --store /tmp/store {options}")
    machine.until("grep 'found the receiver' /tmp/serve.out")
    return pid


def the_dashboard_on_the_serial_console(machine):
    receiver, console = Receiver(machine, 38400).plug(), machine.console
    settings = "stty -g -F /dev/ttyAMA0"
    console.type(f"{settings} >/tmp/before; satwatch {PORT}; status=$?; {settings} >/tmp/after; echo exit $status\r")
    console.shows("ttyUSB0 +38400 8N1 ", "╭ Sky", r"G\d\d", *FIX_ON_SCREEN)
    console.type(":baud 115200\r")
    console.shows("Send baud 115200")
    console.type("y")
    console.shows("ttyUSB0 +115200 8N1 ", "now at 115200", *FIX_ON_SCREEN)
    console.type("q")
    console.shows("exit 0")
    expect_equal(machine.run("cat /tmp/after"), machine.run("cat /tmp/before"), "the console's settings")
    receiver.expect_talking_at(115200)


def the_speed_hunt(machine):
    for baud in (4800, 57600, 460800):
        receiver = Receiver(machine, baud, name=f"gps{baud}").plug()
        pid = watch(machine, receiver.name)
        receiver.expect_adapter_at(baud)
        machine.stop(pid)
        receiver.unplug()


def a_reset_and_a_change_of_speed(machine):
    receiver = Receiver(machine, 9600).plug()
    machine.stop(watch(machine))
    answer = send(receiver, "reset cold")
    expect(answer["ttff"], f"no time to the first fix: {answer}")
    send(receiver, "baud 57600")
    receiver.expect_talking_at(57600)


def a_deaf_receiver_confirms_nothing(machine):
    receiver = Receiver(machine, 9600, "--fault", "deaf").plug()
    machine.stop(watch(machine))
    for words in ("reset cold", "baud 57600"):
        send(receiver, f"{words} --receiver ublox", "no-effect", status=4)
    receiver.expect_adapter_at(9600)


def exclusive_opening(machine):
    Receiver(machine, 38400).plug()
    # Root passes the kernel's lock, and a user cannot see root's open files.
    user_opens, lock_file = f"su pi -c 'true <{PORT}'", "/var/lock/LCK..ttyUSB0"
    machine.run(user_opens)
    for signal in ("TERM", "KILL"):
        pid = watch(machine, signal)
        expect_in("busy", machine.run(user_opens, status=1))
        expect_equal(int(machine.run(f"cat {lock_file}")), pid, "the lock file's process")
        for rival in (f"satwatch decode {PORT}", f"su pi -c 'satwatch decode {PORT}'"):
            expect_in(f"in use by satwatch (pid {pid})", machine.run(rival, status=1))
        machine.stop(pid, signal)
        machine.run(user_opens)
        if signal == "TERM":
            machine.run(f"[ ! -e {lock_file} ]")
    # The lock file that was left stops nobody.
    machine.stop(watch(machine))
    pid = machine.start("cat", f"cat {PORT}")
    machine.until(f"ls -l /proc/{pid}/fd | grep {PORT}")
    expect_in(f"in use by cat (pid {pid})", machine.run(f"satwatch decode {PORT}", status=1))


def the_list_of_ports(machine):
    def lists(*patterns):
        said = machine.run("satwatch ports")
        lines = [line for line in said.splitlines() if line.startswith("/dev/")]
        expect(len(lines) == len(patterns) and all(map(re.match, patterns, lines)), f"not {patterns}:\n{said}")

    # The kernel also makes ttyS1 to ttyS3, which are not fitted.
    built_in = ["/dev/ttyAMA0 .*the kernel's console", r"/dev/ttyS0 .*\(pid 1\)"]
    adapter = rf"{PORT} .*QEMU USB SERIAL \(USB 0403:6001\).*"
    lists(*built_in)
    receiver = Receiver(machine, 38400).plug()
    lists(adapter + "free", *built_in)
    pid = watch(machine)
    lists(adapter + rf"in use by satwatch \(pid {pid}\)", *built_in)
    receiver.unplug()
    lists(*built_in)


def unplug_and_replug(machine):
    receiver, console = Receiver(machine, 38400).plug(), machine.console
    console.type(f"satwatch {PORT}\r")
    console.shows(*FIX_ON_SCREEN)
    for _ in range(2):
        receiver.unplug()
        console.shows("DISCONNECTED")
        # It is ttyUSB0 again only if satwatch has let go of the old one.
        receiver.plug()
        console.shows("38400 8N1 ", *FIX_ON_SCREEN)


def replug_under_another_name(machine):
    receiver, console = Receiver(machine, 38400).plug(), machine.console
    stranger = Receiver(machine, 38400, name="stranger", position=(-33.5, 151.5))
    # udev would keep this link.
    link = "/dev/serial/by-id/gps"
    machine.run(f"mkdir -p /dev/serial/by-id && ln -s {PORT} {link}")
    console.type(f"satwatch {PORT}\r")
    console.shows(*FIX_ON_SCREEN)
    receiver.unplug()
    machine.run(f"rm {link}")
    console.shows("DISCONNECTED")
    stranger.plug()
    receiver.plug("/dev/ttyUSB1")
    machine.run(f"ln -s {receiver.port} {link}")
    console.shows(*FIX_ON_SCREEN)


def the_service_and_its_clients(machine):
    receiver, console = Receiver(machine, 38400).plug(), machine.console
    # Half a segment of this store is 2³² bytes.
    service = serve(machine, f"--metrics 127.0.0.1:9101 --keep {2**42}")
    watch(machine)
    console.type(f"satwatch {PORT}\r")
    console.shows("via service", *FIX_ON_SCREEN)
    send(receiver, "baud 115200")
    receiver.expect_adapter_at(115200)
    receiver.unplug()
    console.shows("DISCONNECTED")
    expect_in("disconnected", machine.run(f"satwatch check {PORT} --format json", status=2))
    receiver.plug()
    console.shows("via service", "115200 8N1 ", *FIX_ON_SCREEN)
    expect_in('satwatch_fix_dimensions{source="ttyUSB0"} 3', machine.run("wget -qO- http://127.0.0.1:9101/metrics"))
    expect_equal(machine.stop(service), 0, "the service's exit status")
    report = machine.run(f"satwatch report {PORT} --store /tmp/store --format json")
    for event in ("baud 115200", "ttyUSB0 was unplugged", "connected again"):
        expect_in(event, report)


def a_clock_past_2038(machine):
    """The receiver's date is 1024 weeks behind, which satwatch can tell only if it reads the clock right."""
    machine.run("date -s '2046-01-29 10:00:00'")
    Receiver(machine, 38400, "--start", "2026-06-15T10:00:00").plug()
    service = serve(machine)
    watch(machine)
    expect_in("week-rollover", machine.run(f"satwatch check {PORT} --format json", status=1))
    expect_equal(machine.stop(service), 0, "the service's exit status")
    expect_in('"start":"2026-06-15T10:', machine.run(f"satwatch report {PORT} --store /tmp/store --format json"))


def reach_by_name(machine, name):
    Receiver(machine, 38400).plug()
    machine.run(f"stty -F {PORT} 38400 raw -echo")
    machine.start("server", f"nc -l -p 2000 -e cat {PORT}")
    machine.until("netstat -ltn | grep :2000")
    watch(machine, source=f"tcp://{name}:2000")
    expect_in("check the name", machine.run("satwatch decode tcp://cellar:2000", status=1))


def a_host_name_without_a_c_library(machine):
    machine.run("echo '127.0.0.1 roof' >/etc/hosts")
    reach_by_name(machine, "roof")


def names_from_the_modules_of_the_system(machine):
    """Only the module knows this host. Loaded into a static program, it crashes on armhf."""
    machine.run("cp -a /system/* / && echo 'hosts: files myhostname' >/etc/nsswitch.conf")
    reach_by_name(machine, "roof.localhost")
    machine.start("serve", "env -u HOME satwatch serve udp://roof.localhost:2001 --metrics roof.localhost:9101")
    machine.until("netstat -lun | grep :2001 && netstat -ltn | grep :9101 && [ -d /root/.local/state/satwatch ]")


CHECKS = [
    the_dashboard_on_the_serial_console,
    the_speed_hunt,
    a_reset_and_a_change_of_speed,
    a_deaf_receiver_confirms_nothing,
    exclusive_opening,
    the_list_of_ports,
    unplug_and_replug,
    replug_under_another_name,
    the_service_and_its_clients,
    a_clock_past_2038,
    a_host_name_without_a_c_library,
    names_from_the_modules_of_the_system,
]
