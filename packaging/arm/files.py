"""Checks that need no kernel: of the packages, and under qemu-user, which cannot set a terminal or a port up."""
import hashlib
import re
import shlex
import struct
import sys
from itertools import zip_longest

from .common import TOP, Skipped, expect, expect_equal, output_of, tool

# From the ELF specification: the class, and the machine.
ELF_KINDS = {"arm64": (2, 183), "armhf": (1, 40)}
ELF_AT_FIXED_ADDRESS = 2
# The oldest of the Raspberry Pis that each is meant for.
EMULATORS = {"arm64": ("qemu-aarch64", "cortex-a53"), "armhf": ("qemu-arm", "cortex-a7")}


def emulated(program):
    name, processor = EMULATORS[program.architecture]
    return [*tool(name), "-cpu", processor, str(program.path)]


def the_deb_holds_the_program(program, folder):
    code = program.path.read_bytes()
    kind, machine = struct.unpack_from("<HH", code, 16)
    expect_equal((code[4], machine), ELF_KINDS[program.architecture], "the ELF class and machine")
    expect_equal(kind, ELF_AT_FIXED_ADDRESS, "the ELF type")
    for field, wanted in [("Architecture", program.architecture), ("Version", program.version)]:
        expect_equal(output_of("dpkg-deb", "--field", program.deb, field).decode().strip(), wanted, field)
    output_of("dpkg-deb", "--extract", program.deb, folder)
    expect((folder / "usr/bin/satwatch").read_bytes() == code, f"{program.deb} holds another program")
    sums = (program.dist / "SHA256SUMS").read_text().splitlines()
    for file in (program.path, program.deb):
        line = f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}"
        expect(line in sums, f"SHA256SUMS lacks {line}")


def captures_of_real_receivers(program, folder):
    checker = TOP.parent / "shared/tools/check-captures"
    if not checker.exists():
        raise Skipped("they are not part of this repository, and not beside it")
    wrapper = folder / "satwatch"
    wrapper.write_text(f'#!/bin/sh\nexec {shlex.join(emulated(program))} "$@"\n')
    wrapper.chmod(0o755)
    said = output_of(sys.executable, checker, wrapper).decode()
    expect(re.search(r"\b[1-9]\d* passed, 0 failed", said), said)


def the_same_output_as_on_this_machine(program, folder):
    """The logs run past the last second of a 32-bit time_t."""
    def same(*words):
        wanted, found = output_of(program.native, *words), output_of(*emulated(program), *words)
        call = " ".join(map(str, words))
        expect(wanted, f"{call} prints nothing")
        for there, here in zip_longest(found.splitlines(), wanted.splitlines()):
            expect_equal(there, here, call)
        return wanted

    log = folder / "log"
    for receiver in ["m8 --fault bad-night --log 600", "f9p --role base --log 30", "f9p --role rover --log 30",
                     "sirf-binary --fault damaged --log 30", "um980 --log 30"]:
        log.write_bytes(same("simulate", *receiver.split(), "--seed", "4", "--start", "2038-01-19T03:14:00"))
        for call in ["decode", "decode --frames", "decode --format gpx", "report --format json"]:
            same(*call.split(), log)


CHECKS = [the_deb_holds_the_program, captures_of_real_receivers, the_same_output_as_on_this_machine]
