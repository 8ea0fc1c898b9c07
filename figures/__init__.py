"""Measures Fundament beside its peers, from outside. `cargo xtask figures` runs it."""
