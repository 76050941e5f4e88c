//! What sets one u-blox model apart from another.

use super::keys::Port;
use super::signals::Rules;

/// By the first word of its `FWVER`.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Plain,
    /// A base or a rover.
    Rtk,
    Timing,
}

pub struct Profile {
    pub purpose: Purpose,
    /// Which time pulse it has, from 0.
    pub pulse_index: u32,
    pub software: &'static str,
    pub hardware: &'static str,
    /// The `FWVER`, `PROTVER` and `MOD` lines.
    pub identity: &'static [&'static str],
    /// The whole number of its `PROTVER`.
    pub protocol: u8,
    /// The systems that it can receive, and those that it does from the factory.
    pub systems: &'static str,
    pub factory_systems: &'static str,
    /// The signals that it has keys for, by the key's last byte, and which of them are off from the factory.
    pub signals: &'static [u8],
    pub signals_off: &'static [u8],
    pub rules: Rules,
    pub baud: u32,
    pub has_flash: bool,
    pub ports: &'static [Port],
    /// Where the host is wired to.
    pub port: Port,
    /// The ports that send no UBX from the factory.
    pub nmea_only: &'static [Port],
    /// Many framing errors turn its input off.
    pub is_touchy: bool,
}

const EVERY_PORT: &[Port] = &Port::ALL;
const ONE_UART: &[Port] = &[Port::I2c, Port::Uart1, Port::Spi];

pub const M8: Profile = Profile {
    purpose: Purpose::Plain,
    pulse_index: 0,
    software: "EXT CORE 3.01",
    hardware: "00080000",
    identity: &["FWVER=SPG 3.01", "PROTVER=18.00", "MOD=NEO-M8N"],
    protocol: 18,
    systems: "GRECJS",
    factory_systems: "GRJS",
    signals: &[0x01, 0x05, 0x07, 0x0D, 0x12, 0x18],
    signals_off: &[],
    rules: Rules::TwoFrontEnds,
    baud: 9600,
    has_flash: true,
    ports: &[Port::I2c, Port::Uart1, Port::Usb, Port::Spi],
    port: Port::Uart1,
    nmea_only: &[],
    is_touchy: false,
};

pub const LEA_6T: Profile = Profile {
    software: "6.02",
    hardware: "00040007",
    identity: &[],
    protocol: 12,
    systems: "GS",
    factory_systems: "GS",
    signals: &[0x01, 0x05],
    has_flash: false,
    ..M8
};

pub const M8_ROM: Profile = Profile {
    software: "ROM CORE 3.01",
    identity: &["FWVER=SPG 3.01", "PROTVER=18.00"],
    systems: "GRCJ",
    factory_systems: "GCJ",
    has_flash: false,
    ..M8
};

pub const M8P: Profile = Profile {
    purpose: Purpose::Rtk,
    identity: &["FWVER=HPG 1.40", "PROTVER=20.30", "MOD=NEO-M8P-2"],
    protocol: 20,
    systems: "GRCJ",
    factory_systems: "GRJ",
    ..M8
};

pub const M8T: Profile = Profile {
    purpose: Purpose::Timing,
    identity: &["FWVER=TIM 1.10", "PROTVER=22.00", "MOD=LEA-M8T-0"],
    protocol: 22,
    factory_systems: "GRJ",
    // As other tools leave it: the blocks that are off have no signal.
    signals_off: &[0x07, 0x0D],
    ..M8
};

pub const F9P: Profile = Profile {
    purpose: Purpose::Rtk,
    software: "EXT CORE 1.00",
    hardware: "00190000",
    identity: &["FWVER=HPG 1.51", "PROTVER=27.50", "MOD=ZED-F9P"],
    protocol: 27,
    factory_systems: "GRECJS",
    signals: &[0x01, 0x03, 0x05, 0x07, 0x0A, 0x0D, 0x0E, 0x12, 0x14, 0x15, 0x18, 0x1A],
    signals_off: &[0x14],
    rules: Rules::BothBands,
    baud: 38400,
    ports: EVERY_PORT,
    nmea_only: &[Port::Uart2],
    ..M8
};

pub const F9P_UART2: Profile = Profile { port: Port::Uart2, ..F9P };

pub const M10: Profile = Profile {
    software: "ROM SPG 5.10",
    hardware: "000A0000",
    identity: &["FWVER=SPG 5.10", "PROTVER=34.10"],
    protocol: 34,
    factory_systems: "GECJS",
    signals: &[0x01, 0x05, 0x07, 0x0D, 0x0F, 0x12, 0x14, 0x18],
    signals_off: &[0x0F],
    rules: Rules::NarrowForB1i,
    baud: 38400,
    has_flash: false,
    ports: ONE_UART,
    is_touchy: true,
    ..M8
};

pub const F10N: Profile = Profile {
    software: "EXT SPGL1L5 6.00",
    identity: &["FWVER=SPGL1L5 6.00", "PROTVER=40.00", "MOD=NEO-F10N"],
    protocol: 40,
    systems: "GECJSI",
    signals: &[0x01, 0x04, 0x05, 0x07, 0x09, 0x0F, 0x12, 0x17, 0x1D, 0x28],
    signals_off: &[],
    rules: Rules::Common,
    has_flash: true,
    is_touchy: false,
    ..M10
};

pub const F10T: Profile = Profile {
    purpose: Purpose::Timing,
    software: "EXT TIM 3.01",
    identity: &["FWVER=TIM 3.01", "PROTVER=42.01", "MOD=NEO-F10T"],
    protocol: 42,
    systems: "GRECJSI",
    factory_systems: "GECJI",
    signals: &[0x01, 0x04, 0x05, 0x07, 0x09, 0x0F, 0x12, 0x17, 0x18, 0x1D, 0x28],
    signals_off: &[0x05, 0x18],
    rules: Rules::L5OrGlonass,
    ..F10N
};

pub const X20P: Profile = Profile {
    purpose: Purpose::Rtk,
    pulse_index: 1,
    software: "EXT HPG 2.02",
    hardware: "000B0000",
    identity: &["FWVER=HPG 2.02", "PROTVER=50.10", "MOD=ZED-X20P"],
    protocol: 50,
    factory_systems: "GECJSI",
    signals: &[0x01, 0x03, 0x04, 0x05, 0x07, 0x09, 0x0D, 0x0F, 0x12, 0x15, 0x17, 0x1D, 0x28],
    ports: EVERY_PORT,
    ..F10N
};

pub const X20P_UART2: Profile = Profile { port: Port::Uart2, ..X20P };

impl Profile {
    /// Of the sixth generation.
    pub fn is_sixth(&self) -> bool {
        self.protocol < 14
    }

    /// It takes CFG-VALSET and CFG-VALGET.
    pub fn has_keys(&self) -> bool {
        self.protocol >= 27
    }

    /// The lines of MON-VER that list its systems.
    pub fn system_lines(&self) -> impl Iterator<Item = String> {
        let lines: [&[(char, &str)]; 3] = [
            &[('G', "GPS"), ('R', "GLO"), ('E', "GAL"), ('C', "BDS")],
            &[('S', "SBAS"), ('J', "QZSS")],
            &[('I', "NAVIC")],
        ];
        let line = |names: &[(char, &'static str)]| {
            let had = names.iter().filter(|(letter, _)| self.systems.contains(*letter));
            had.map(|(_, name)| *name).collect::<Vec<_>>().join(";")
        };
        lines.map(line).into_iter().filter(|line| !line.is_empty() && !self.is_sixth())
    }
}
