"""The emulated board: its kernel, its console, a shell for the checks, and QEMU's monitor."""
import json
import re
import shutil
import socket
import subprocess
import threading
from contextlib import ExitStack
from pathlib import Path

from .common import GUEST_FILES, PATIENCE, Failed, expect, output_of, tool, wait_for

# Each after those that it needs.
MODULES = ["usb-common", "usbcore", "xhci-hcd", "xhci-pci", "usbserial", "ftdi_sio"]


def make_initramfs(program, folder):
    root = folder / "root"
    for name in ("bin", "modules", "system/bin"):
        (root / name).mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("init"), root)
    shutil.copy(next(GUEST_FILES.glob("**/bin/busybox")), root / "bin")
    shutil.copy(program.path, root / "bin/satwatch")
    for name in ("bin", "bin/satwatch"):
        (root / name).chmod(0o755)
    for number, name in enumerate(MODULES):
        module = next(GUEST_FILES.glob(f"**/drivers/usb/**/{name}.ko*"))
        shutil.copy(module, root / f"modules/{number}-{module.name}")
    shutil.copy(program.system / "usr/bin/getent", root / "system/bin")
    for libraries in filter(Path.exists, [program.system / "lib", program.system / "usr/lib"]):
        shutil.copytree(libraries, root / "system/lib", symlinks=True, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("gconv", "locale"))
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    archive = folder / "initramfs"
    archive.write_bytes(output_of(*tool("cpio"), "-o", "-H", "newc", "-R", "0:0", cwd=root, input=names.encode()))
    return archive


class Console:
    """A terminal of 80 by 24 at the other end of the serial console."""

    def __init__(self, line):
        import pyte  # It is there only once the tools are unpacked.

        self.line, self.lock = line, threading.Lock()
        self.screen = pyte.Screen(80, 24)
        line.settimeout(None)
        threading.Thread(target=self.listen, args=[pyte.ByteStream(self.screen)], daemon=True).start()

    def listen(self, stream):
        try:
            while received := self.line.recv(4096):
                with self.lock:
                    stream.feed(received)
        except OSError:
            pass  # The machine has been switched off.

    def text(self):
        with self.lock:
            return "\n".join(self.screen.display)

    def type(self, keys):
        self.line.sendall(keys.encode())

    def shows(self, *patterns):
        """Waits until all are on the screen at once."""
        def has_all():
            text = self.text()
            return all(re.search(pattern, text) for pattern in patterns)

        wait_for(f"{patterns} on the console", has_all, self.text)


class Machine:
    def __init__(self, program, folder):
        self.program, self.folder, self.cleanup = program, folder, ExitStack()

    def __enter__(self):
        try:
            self.boot()
        except BaseException:
            self.cleanup.close()
            raise
        return self

    def __exit__(self, *_):
        self.cleanup.close()

    def spawn(self, words, **options):
        """A process on the host, which ends with the machine."""
        process = self.cleanup.enter_context(subprocess.Popen(words, stdin=subprocess.DEVNULL, **options))
        self.cleanup.callback(process.kill)
        return process

    def boot(self):
        pairs = {name: socket.socketpair() for name in ("console", "shell", "monitor")}
        words = [*tool("qemu-system-aarch64"), "-M", "virt", "-cpu", "cortex-a53", "-m", "256",
                 "-nic", "none", "-nodefaults", "-no-user-config", "-display", "none", "-no-reboot",
                 "-kernel", next(GUEST_FILES.glob("boot/vmlinuz-*")),
                 "-initrd", make_initramfs(self.program, self.folder),
                 "-append", "console=ttyAMA0 loglevel=1 panic=-1 cryptomgr.notests"]
        for name, (ours, theirs) in pairs.items():
            self.cleanup.enter_context(ours).settimeout(2 * PATIENCE)
            words += ["-chardev", f"socket,id={name},fd={theirs.fileno()}"]
        words += ["-serial", "chardev:console", "-device", "pci-serial,chardev=shell",
                  "-mon", "chardev=monitor,mode=control", "-device", "qemu-xhci"]
        self.spawn(words, pass_fds=[theirs.fileno() for _, theirs in pairs.values()])
        for _, theirs in pairs.values():
            theirs.close()
        self.console = Console(pairs["console"][0])
        self.shell, self.qmp = (pairs[name][0].makefile("rw", errors="replace") for name in ("shell", "monitor"))
        self.hear(self.shell, "ready")
        self.monitor("qmp_capabilities")
        self.console.shows("console>")

    def hear(self, stream, pattern):
        """All up to a line that ends in the pattern, and the match."""
        heard = ""
        while True:
            try:
                line = stream.readline()
            except OSError:
                line = ""
            expect(line, f"the machine does not answer:\n{heard}\n{self.console.text()}")
            if found := re.search(f"{pattern}$", line):
                return heard + line[:found.start()], found
            heard += line

    def monitor(self, command, **arguments):
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.qmp, flush=True)
        answer = json.loads(self.hear(self.qmp, r'^\{"(return|error)".*')[1][0])
        expect("return" in answer, f"QEMU refuses {command}: {answer}")

    def attempt(self, command):
        """The exit status, and both outputs."""
        print(command, file=self.shell, flush=True)
        said, end = self.hear(self.shell, r"@@ (\d+)")
        return int(end[1]), said

    def run(self, command, status=0):
        found, said = self.attempt(command)
        if found != status:
            raise Failed(f"`{command}` exits {found}, not {status}:\n{said}")
        return said

    def until(self, command):
        wait_for(f"`{command}`", lambda: self.attempt(command)[0] == 0, lambda: self.attempt("tail /tmp/*.out")[1])

    def start(self, name, command):
        """In the background, with its output in /tmp/NAME.out. Gives the process id."""
        return int(self.run(f"{command} >/tmp/{name}.out 2>&1 & echo $!"))

    def stop(self, pid, signal="TERM"):
        """Gives the exit status."""
        return self.attempt(f"kill -{signal} {pid} && wait {pid}")[0]
