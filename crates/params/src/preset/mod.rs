//! Presets: small TOML texts that hold values by ID.
//!
//! ```
//! use fundament_params::Id;
//! use fundament_params::preset::Preset;
//!
//! let preset = Preset::<Id>::parse("# For a phone.\nversion = 1\nSpeaker = \"500 Hz\"")?;
//! assert_eq!(preset.values[Id::Speaker], 500.0);
//! assert_eq!(preset.to_toml(), "# For a phone.\nversion = 1\nspeaker = 500\n");
//! # Ok::<(), fundament_params::preset::PresetError>(())
//! ```

mod factory;
mod read;
mod sound;

pub(crate) use factory::factory_presets;
pub use factory::{FactoryPreset, HasPresets};
pub use read::PresetError;
pub use sound::Preset;
