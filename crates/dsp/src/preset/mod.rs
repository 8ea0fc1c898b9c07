//! Presets: small TOML texts that hold values by ID.
