//! The systems that Fundament is built for, and the formats that each has.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

impl System {
    pub const THIS: Self = cfg_select! {
        target_os = "windows" => { Self::Windows }
        target_os = "macos" => { Self::MacOs }
        _ => { Self::Linux }
    };

    pub fn program(self, name: &str) -> String {
        format!("{name}{}", if self == Self::Windows { ".exe" } else { "" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Vst3,
    Clap,
    Lv2,
    Standalone,
}

impl Format {
    pub fn of(system: System) -> &'static [Self] {
        match system {
            System::Linux => &[Self::Vst3, Self::Clap, Self::Lv2, Self::Standalone],
            System::MacOs | System::Windows => &[Self::Vst3, Self::Clap, Self::Standalone],
        }
    }

    /// As its folder is called.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vst3 => "VST3",
            Self::Clap => "CLAP",
            Self::Lv2 => "LV2",
            Self::Standalone => "Standalone",
        }
    }
}
