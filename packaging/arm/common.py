"""What all checks share: the tools, the program under test, and ways to fail."""
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / os.environ.get("CARGO_TARGET_DIR", "target")
HOST_TOOLS = BUILD / "debian/qemu"
GUEST_FILES = BUILD / "debian/guest"
# Seconds. Only a failing check waits so long.
PATIENCE = 120


class Failed(Exception):
    pass


class Skipped(Exception):
    pass


@dataclass(frozen=True)
class Program:
    architecture: str
    version: str
    dist: Path
    native: Path

    @property
    def path(self):
        return self.dist / f"satwatch-{self.version}-{self.architecture}"

    @property
    def deb(self):
        return self.dist / f"satwatch_{self.version}_{self.architecture}.deb"

    @property
    def system(self):
        """The C library of a board of this architecture, with a module for looking names up."""
        return BUILD / f"debian/system-{self.architecture}"


def get_tools(programs):
    system = ["libc6", "libc-bin", "libgcc-s1", "libcap2", "libnss-myhostname"]
    for folder, packages in [
        (HOST_TOOLS, ["qemu-system-arm", "qemu-user", "cpio", "python3-pyte", "python3-wcwidth"]),
        (GUEST_FILES, ["linux-image-arm64:arm64", "busybox-static:arm64"]),
        *((program.system, [f"{name}:{program.architecture}" for name in system]) for program in programs),
    ]:
        subprocess.run([TOP / "packaging/from-debian", "unpack", folder, *packages], check=True)
    sys.path.append(str(HOST_TOOLS / "usr/lib/python3/dist-packages"))


def tool(name):
    """The words that run one of the unpacked programs."""
    libraries = ":".join(str(folder) for top in ("lib", "usr/lib") for folder in HOST_TOOLS.glob(f"{top}/*-linux-gnu*"))
    path = next(path for top in ("bin", "usr/bin") for path in HOST_TOOLS.glob(f"{top}/{name}"))
    return ["env", f"LD_LIBRARY_PATH={libraries}", str(path)]


def expect(condition, complaint):
    if not condition:
        raise Failed(complaint)


def expect_equal(found, wanted, what):
    expect(found == wanted, f"{what}: {found!r}, not {wanted!r}")


def expect_in(part, text):
    expect(part in text, f"no {part!r} in:\n{text}")


def wait_for(what, condition, evidence=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise Failed(f"waited {PATIENCE} s for {what}\n{evidence()}")
        time.sleep(0.2)
    return found


def output_of(*words, **options):
    done = subprocess.run(words, capture_output=True, timeout=5 * PATIENCE, **options)
    if done.returncode:
        said = (done.stdout[-2000:] + done.stderr[-2000:]).decode(errors="replace")
        raise Failed(f"{' '.join(map(str, words))} exits {done.returncode}:\n{said}")
    return done.stdout
