//! A tempo as people type it.

use std::ops::RangeInclusive;

use anyhow::{Context, Result};

const TEMPOS_BPM: RangeInclusive<f64> = 10.0..=999.0;

pub fn parse_tempo(text: &str) -> Result<f64> {
    let tempo_bpm = text.to_lowercase().replace(',', ".").trim_end_matches("bpm").trim().parse().ok();
    (tempo_bpm.filter(|tempo_bpm| TEMPOS_BPM.contains(tempo_bpm)))
        .with_context(|| format!("it takes {} to {} BPM", TEMPOS_BPM.start(), TEMPOS_BPM.end()))
}
