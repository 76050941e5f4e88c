//! The receivers that can be simulated.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Nmea,
    Sirf2,
    Sirf3,
    Sirf4,
    Sirf5,
    SirfBinaryEarly,
    SirfBinary,
    SirfBinaryLate,
    Nvs,
    Nemerix,
    Lea6t,
    M8,
    M8Rom,
    M8p,
    M8t,
    M10,
    F9p,
    F9pUart2,
    F10n,
    F10t,
    X20p,
    X20pUart2,
    Mtk,
    L80,
    Lc29h,
    Lc76g,
    Lg290p,
    Um980,
    Um980Factory,
    Casic,
    Atgm332d,
    Atgm332d6n,
}

impl Model {
    pub const ALL: [Self; 32] = [
        Self::Nmea,
        Self::Sirf2,
        Self::Sirf3,
        Self::Sirf4,
        Self::Sirf5,
        Self::SirfBinaryEarly,
        Self::SirfBinary,
        Self::SirfBinaryLate,
        Self::Nvs,
        Self::Nemerix,
        Self::Lea6t,
        Self::M8,
        Self::M8Rom,
        Self::M8p,
        Self::M8t,
        Self::M10,
        Self::F9p,
        Self::F9pUart2,
        Self::F10n,
        Self::F10t,
        Self::X20p,
        Self::X20pUart2,
        Self::Mtk,
        Self::L80,
        Self::Lc29h,
        Self::Lc76g,
        Self::Lg290p,
        Self::Um980,
        Self::Um980Factory,
        Self::Casic,
        Self::Atgm332d,
        Self::Atgm332d6n,
    ];

    /// What a family's name stands for, where no model bears it.
    const USUAL: [Self; 5] = [Self::M8, Self::F9p, Self::Lc29h, Self::Lg290p, Self::Um980];

    pub fn name(self) -> &'static str {
        match self {
            Self::Nmea => "nmea",
            Self::Sirf2 => "sirf2",
            Self::Sirf3 => "sirf",
            Self::Sirf4 => "sirf4",
            Self::Sirf5 => "sirf5",
            Self::SirfBinaryEarly => "sirf-binary-early",
            Self::SirfBinary => "sirf-binary",
            Self::SirfBinaryLate => "sirf-binary-late",
            Self::Nvs => "nvs",
            Self::Nemerix => "nemerix",
            Self::Lea6t => "lea-6t",
            Self::M8 => "m8",
            Self::M8Rom => "m8-rom",
            Self::M8p => "m8p",
            Self::M8t => "m8t",
            Self::M10 => "m10",
            Self::F9p => "f9p",
            Self::F9pUart2 => "f9p-uart2",
            Self::F10n => "f10n",
            Self::F10t => "f10t",
            Self::X20p => "x20p",
            Self::X20pUart2 => "x20p-uart2",
            Self::Mtk => "mtk",
            Self::L80 => "l80",
            Self::Lc29h => "lc29h",
            Self::Lc76g => "lc76g",
            Self::Lg290p => "lg290p",
            Self::Um980 => "um980",
            Self::Um980Factory => "um980-factory",
            Self::Casic => "casic",
            Self::Atgm332d => "atgm332d",
            Self::Atgm332d6n => "atgm332d-6n",
        }
    }

    /// As `--receiver` names it.
    pub fn family(self) -> &'static str {
        match self {
            Self::Nmea => "nmea",
            Self::Sirf2 | Self::Sirf3 => "sirf",
            Self::Sirf4 => "sirf4",
            Self::Sirf5 => "sirf5",
            Self::SirfBinaryEarly | Self::SirfBinary | Self::SirfBinaryLate => "sirf-binary",
            Self::Nvs => "nvs",
            Self::Nemerix => "nemerix",
            Self::Lea6t | Self::M8 | Self::M8Rom | Self::M8p | Self::M8t => "ublox",
            Self::M10 | Self::F9p | Self::F9pUart2 | Self::F10n | Self::F10t | Self::X20p | Self::X20pUart2 => "ublox9",
            Self::Mtk | Self::L80 => "mtk",
            Self::Lc29h | Self::Lc76g => "airoha",
            Self::Lg290p => "quectel",
            Self::Um980 | Self::Um980Factory => "unicore",
            Self::Casic | Self::Atgm332d | Self::Atgm332d6n => "casic",
        }
    }

    /// By its own name, or by its family's if it is the usual one there.
    pub fn named(name: &str) -> Option<Self> {
        let own = Self::ALL.into_iter().find(|model| model.name().eq_ignore_ascii_case(name));
        own.or_else(|| Self::USUAL.into_iter().find(|model| model.family().eq_ignore_ascii_case(name)))
    }

    /// All that `named` takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL
            .into_iter()
            .flat_map(|model| Self::USUAL.contains(&model).then(|| model.family()).into_iter().chain([model.name()]))
    }
}
