//! A tempo as people type it, or as a file states it.

use anyhow::{Context, Result};
use fundament_render::{Input, Processor, TEMPOS_BPM, Treatment};

pub fn parse_tempo(text: &str) -> Result<f64> {
    let tempo_bpm = text.to_lowercase().replace(',', ".").trim_end_matches("bpm").trim().parse().ok();
    (tempo_bpm.filter(|tempo_bpm| TEMPOS_BPM.contains(tempo_bpm)))
        .with_context(|| format!("it takes {} to {} BPM", TEMPOS_BPM.start(), TEMPOS_BPM.end()))
}

/// A treatment that needs a tempo and was given none, so that each file gets its own.
pub struct AtOwnTempo<'a> {
    /// Makes the treatment for a file that states this tempo, or none.
    pub treatment: &'a (dyn Fn(Option<f64>) -> Box<dyn Treatment> + Sync),
    /// What happens to a file that states none.
    pub otherwise: &'a str,
}

impl Treatment for AtOwnTempo<'_> {
    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        (self.treatment)(None).start(sample_rate_hz, channels)
    }

    fn fitted_to(&self, input: &Input, sidechain: Option<&Input>) -> Result<Option<(Box<dyn Treatment>, String)>> {
        let tempo_bpm = input.tempo_bpm()?;
        let remark = match tempo_bpm {
            Some(tempo_bpm) => format!("it plays at its own tempo of {} BPM", (tempo_bpm * 1e3).round() / 1e3),
            None => format!("{}, because there is no --tempo and the file states none", self.otherwise),
        };
        let timed = (self.treatment)(tempo_bpm);
        Ok(Some(match timed.fitted_to(input, sidechain)? {
            Some((fitted, sentence)) => (fitted, format!("{remark}. {sentence}")),
            None => (timed, remark),
        }))
    }
}
