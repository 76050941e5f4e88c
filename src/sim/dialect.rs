//! What one family adds to the chip that all have in common.

use super::chip::Chip;
use super::input::Input;
#[cfg(test)]
use super::oracle::Settings;
use super::sirf::{Firmware, Sirf};
use super::ublox::{Ublox, profile};
use super::world::Snapshot;
use super::{Model, Part, airoha, casic, mtk, nemerix, nmea, nvs, quectel, rtcm, unicore};

pub trait Dialect: Send {
    /// Puts the factory settings in place.
    fn defaults(&mut self, chip: &mut Chip);

    /// The chip has been given its first speed and period, which an earlier owner is taken to have saved.
    fn adopt(&mut self, _chip: &mut Chip) {}

    /// Sets it up as an earlier owner would have for this part, and says whether it can.
    fn cast(&mut self, _chip: &mut Chip, _part: Part) -> bool {
        false
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input);

    /// So many bytes have come at another speed than its own.
    fn hear_noise(&mut self, _chip: &mut Chip, _count: usize) {}

    /// Sends its banner.
    fn boot(&mut self, _chip: &mut Chip) {}

    fn is_due(&self, chip: &Chip, _name: &str, every: u32) -> bool {
        chip.engine.count.is_multiple_of(every.into())
    }

    /// Sends one message of the list.
    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        nmea::emit(chip, name, fix);
        rtcm::emit(chip, name, fix);
    }

    fn before_fix(&mut self, _chip: &mut Chip) {}

    fn after_fix(&mut self, _chip: &mut Chip, _fix: &Snapshot) {}

    /// Adds the settings that the chip does not hold.
    #[cfg(test)]
    fn list(&self, _chip: &Chip, _settings: &mut Settings) {}
}

/// A receiver of no known make, which obeys nothing.
struct Plain;

impl Dialect for Plain {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(9600, &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1)], "GS");
    }

    fn obey(&mut self, _: &mut Chip, _: &Input) {}
}

pub fn of(model: Model) -> Box<dyn Dialect> {
    use Model::*;
    match model {
        Nmea => Box::new(Plain),
        Sirf2 => Box::new(Sirf::in_nmea(Firmware::Gsw2)),
        Sirf3 => Box::new(Sirf::in_nmea(Firmware::Gsw3)),
        Sirf4 => Box::new(Sirf::in_nmea(Firmware::Star4)),
        Sirf5 => Box::new(Sirf::in_nmea(Firmware::Star5)),
        SirfBinaryEarly => Box::new(Sirf::in_binary(Firmware::Early, 9600)),
        SirfBinary => Box::new(Sirf::in_binary(Firmware::Tf30, 9600)),
        SirfBinaryLate => Box::new(Sirf::in_binary(Firmware::Star4, 115_200)),
        Nvs => Box::<nvs::Nvs>::default(),
        Nemerix => Box::<nemerix::Nemerix>::default(),
        Lea6t => Box::new(Ublox::new(&profile::LEA_6T)),
        M8 => Box::new(Ublox::new(&profile::M8)),
        M8Rom => Box::new(Ublox::new(&profile::M8_ROM)),
        M8p => Box::new(Ublox::new(&profile::M8P)),
        M8t => Box::new(Ublox::new(&profile::M8T)),
        M10 => Box::new(Ublox::new(&profile::M10)),
        F9p => Box::new(Ublox::new(&profile::F9P)),
        F9pUart2 => Box::new(Ublox::new(&profile::F9P_UART2)),
        F10n => Box::new(Ublox::new(&profile::F10N)),
        F10t => Box::new(Ublox::new(&profile::F10T)),
        X20p => Box::new(Ublox::new(&profile::X20P)),
        X20pUart2 => Box::new(Ublox::new(&profile::X20P_UART2)),
        Mtk => Box::new(mtk::Mtk::new(mtk::Module::Mt3333)),
        L80 => Box::new(mtk::Mtk::new(mtk::Module::L80)),
        Lc29h => Box::new(airoha::Airoha::new(airoha::Module::Lc29h)),
        Lc76g => Box::new(airoha::Airoha::new(airoha::Module::Lc76g)),
        Lg290p => Box::<quectel::Quectel>::default(),
        Um980 => Box::new(unicore::Unicore::in_use()),
        Um980Factory => Box::new(unicore::Unicore::from_the_factory()),
        Casic => Box::new(casic::ATGM336H),
        Atgm332d => Box::new(casic::ATGM332D_5N),
        Atgm332d6n => Box::new(casic::ATGM332D_6N),
    }
}
