"""A simulated receiver on the host, and the emulated FTDI adapter that it is wired to."""
import os
import re
import subprocess
import termios
from functools import reduce
from itertools import count
from operator import xor

from .common import expect_equal, wait_for

LATITUDE, LONGITUDE = 47.25005, 8.50005
ADAPTERS = count()


class Receiver:
    def __init__(self, machine, baud, *options, name="gps", position=(LATITUDE, LONGITUDE)):
        self.machine, self.name, self.link = machine, name, machine.folder / name
        machine.spawn([machine.program.native, "simulate", "m8", "--link", self.link, "--baud", str(baud),
                       "--position", "{},{}".format(*position), *options], stderr=subprocess.DEVNULL)
        wait_for("the simulator", self.link.exists)
        self.wire = os.open(self.link, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        machine.cleanup.callback(os.close, self.wire)
        self.adapter = self.port = None

    def plug(self, port="/dev/ttyUSB0"):
        """`port` is the name that the kernel is due to give it."""
        wire = {"type": "serial", "data": {"device": os.path.realpath(self.link)}}
        # QEMU frees the names of an unplugged adapter only some time later.
        self.adapter = f"adapter{next(ADAPTERS)}"
        self.machine.monitor("chardev-add", id=self.adapter, backend=wire)
        self.forget()
        self.machine.monitor("device_add", driver="usb-serial", id=self.adapter, chardev=self.adapter)
        self.machine.until(f"[ -c {port} ]")
        # As udev would.
        self.machine.run(f"chgrp dialout {port} && chmod 660 {port}")
        self.port = port
        return self

    def unplug(self):
        self.machine.monitor("device_del", id=self.adapter)
        self.machine.until(f"[ ! -e {self.port} ]")

    def forget(self):
        """A pseudo-terminal keeps what nobody reads, where a wire does not."""
        termios.tcflush(self.wire, termios.TCIFLUSH)

    def expect_adapter_at(self, baud):
        """QEMU gives the pseudo-terminal the speed that the driver has asked of the chip."""
        expect_equal(termios.tcgetattr(self.wire)[5], getattr(termios, f"B{baud}"), "the code of the adapter's speed")

    def expect_talking_at(self, baud):
        """Unplugs it, and listens without satwatch."""
        self.unplug()
        settings = termios.tcgetattr(self.wire)
        settings[4] = settings[5] = getattr(termios, f"B{baud}")
        termios.tcsetattr(self.wire, termios.TCSAFLUSH, settings)
        heard = bytearray()

        def has_sentences():
            try:
                heard.extend(os.read(self.wire, 4096))
            except BlockingIOError:
                pass
            sentences = re.findall(rb"\$(G.GGA[^*]*)\*([0-9A-F]{2})", heard)
            return sum(reduce(xor, body) == int(checksum, 16) for body, checksum in sentences) >= 3

        wait_for(f"NMEA at {baud} baud", has_sentences, lambda: repr(heard[-200:]))
