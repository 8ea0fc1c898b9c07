//! Tuning each file's kick to a note.

use anyhow::{Context, Result};
use fundament_dsp::analysis::KickFinder;
use fundament_dsp::note::NoteName;
use fundament_dsp::params::ParamId;
use fundament_dsp::{Id, Settings};

use crate::feed::hear_front;
use crate::input::Input;

/// Sets `kick_tune` so that the file's kick lands on a note, and says what was done.
pub(crate) fn tune(input: &Input, name: NoteName, settings: &mut Settings) -> Result<String> {
    let sample_rate_hz = input.read()?.0.format().sample_rate_hz as f32;
    let mut finder = KickFinder::new(sample_rate_hz).context(input.name.clone())?;
    // Rendering reads the file again, and tells of the same faults.
    hear_front(input, None, &mut |channels, _| finder.add(channels))?;
    let Some((note, kick)) = finder.finish().and_then(|kick| Some((kick.note?, kick))) else {
        return Ok("it has no kick with a clear pitch, so its tuning is left alone".to_owned());
    };
    let own = format!("{note} {:+} cents", note.cents.round() as i32);
    let Some((semitones, wanted)) = kick.tuning_to(name, settings) else {
        let wanted = name.nearest_to(note);
        return Ok(format!("`kick_tune` cannot take it from {own} to {wanted}, so its tuning is left alone"));
    };
    settings.set(Id::KickTune, semitones);
    Ok(format!("it is tuned by {} from {own} to {wanted}", Id::KickTune.param().format(semitones)))
}
