//! The duck and the phase, from the kick in the side-chain.

use super::block::Block;
use super::measure::{filtered, peak, percentile};
use super::upper::clear_the_kick;
use fundament_dsp::analysis::Overlap;
use fundament_dsp::engine::Engine;
use fundament_dsp::response::sections::low_pass_4;
use fundament_params::{DuckTrigger, Id, Settings};
use fundament_signal::stream::Layout;
use fundament_signal::units::{SILENT_DB, frames};

/// Enough to clear the kick, and the bass still seems to go on.
const DUCK_DB: f32 = 9.0;
const LOWS_HZ: f32 = 150.0;
/// The kick's level is its peak over each stretch of this length, which holds a crest of any low note.
const STEP_S: f32 = 0.02;
/// The duck holds until the kick has fallen to the first fraction of its peak, and has let go by the second.
const FALLEN_FRACTIONS: [f32; 2] = [0.5, 0.1];
/// Hold and release each take at most this fraction of the time to the next kick, so that the bass comes back.
const MAX_GAP_FRACTION: f32 = 0.45;
const RELEASES_S: [f32; 2] = [0.06, 0.4];
const LONGEST_KICK_S: f32 = 1.0;
/// The kick trigger counts as late from this long after a hit, and is never later than the second.
const LATE_S: [f32; 2] = [0.002, 0.06];

/// What was found of the side-chain's kick.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub length_s: f32,
    /// Whether it stands above the bass on the small speaker, if there is one.
    pub stands_out: Option<bool>,
}

/// Sets the duck and the phase for a sound on a small speaker, or on none. Nothing, if the side-chain has no hits.
pub(super) fn make_room(audio: &Block, rate_hz: f32, speaker_hz: Option<f32>, settings: &mut Settings) -> Option<Room> {
    let (trigger, starts) = trigger_and_starts(audio, rate_hz)?;
    let key = match trigger {
        DuckTrigger::Kick => filtered(low_pass_4(LOWS_HZ), &audio.sidechain, rate_hz),
        _ => audio.sidechain.clone(),
    };
    let (mut holds, mut lengths) = (Vec::new(), Vec::new());
    for (index, &start) in starts.iter().enumerate() {
        let next = starts.get(index + 1);
        let end = key.len().min(start + frames(LONGEST_KICK_S, rate_hz)).min(*next.unwrap_or(&usize::MAX));
        let levels: Vec<f32> = key[start.min(end)..end].chunks(frames(STEP_S, rate_hz)).map(peak).collect();
        let (top, most_s) =
            (peak(&levels), next.map_or(f32::MAX, |next| MAX_GAP_FRACTION * (next - start) as f32 / rate_hz));
        let [hold_s, length_s] = FALLEN_FRACTIONS
            .map(|fraction| STEP_S * levels.iter().rposition(|level| *level > fraction * top).unwrap_or(0) as f32);
        holds.push((hold_s.min(most_s), top));
        lengths.push((length_s.min(2.0 * most_s), top));
    }
    let (hold_s, length_s) = (percentile(&holds, 0.5)?, percentile(&lengths, 0.5)?);
    let release_s = (length_s - hold_s).clamp(RELEASES_S[0], RELEASES_S[1]);
    *settings = settings.with(Id::Duck, DUCK_DB).with_choice(Id::DuckTrigger, trigger);
    settings.set(Id::DuckHold, (1e3 * hold_s).round());
    settings.set(Id::DuckRelease, (1e3 * release_s).round());

    let overlap = Overlap::of(&audio.sidechain, &audio.mid(), rate_hz);
    if let Some(shift_deg) = overlap.and_then(Overlap::useful_turn_deg) {
        settings.set(Id::Phase, 5.0 * (shift_deg / 5.0).round());
    }
    let stands_out = speaker_hz.map(|speaker_hz| {
        settings.set(Id::Speaker, speaker_hz);
        clear_the_kick(audio, &starts, rate_hz, settings)
    });
    Some(Room { length_s: length_s.max(STEP_S), stands_out })
}

/// The trigger that suits the side-chain, and the frames at which the hits that it ducks for begin.
fn trigger_and_starts(audio: &Block, rate_hz: f32) -> Option<(DuckTrigger, Vec<usize>)> {
    let [kicks, hits] = [DuckTrigger::Kick, DuckTrigger::Sidechain].map(|trigger| hit_frames(audio, rate_hz, trigger));
    let [least_frames, most_frames] = LATE_S.map(|time_s| frames(time_s, rate_hz));
    let start_of = |kick: usize| hits.iter().rfind(|hit| (*hit + least_frames..*hit + most_frames).contains(&kick));
    let starts: Vec<_> = kicks.iter().map(|kick| *start_of(*kick).unwrap_or(kick)).collect();
    // A kick that takes long to recognise would have its beater covered, and among kicks alone none need be recognised.
    if kicks.is_empty() || (starts != kicks && hits.len() == kicks.len()) {
        (!hits.is_empty()).then_some((DuckTrigger::Sidechain, hits))
    } else {
        Some((DuckTrigger::Kick, starts))
    }
}

/// Where the ducker itself finds hits.
fn hit_frames(audio: &Block, rate_hz: f32, trigger: DuckTrigger) -> Vec<usize> {
    let settings = Settings::default().with(Id::Harmonics, SILENT_DB).with_choice(Id::DuckTrigger, trigger);
    let Ok(mut engine) = Engine::new(rate_hz, Layout::Mono, &settings) else { return Vec::new() };
    let (latency_frames, mut frame, mut starts) = (engine.latency_frames(), 0usize, Vec::new());
    engine.process_watched(&mut [&mut vec![0.0; audio.sidechain.len()]], &[&audio.sidechain], &mut |taps| {
        starts.extend(taps.duck_hit_frame.map(|hit| frame.saturating_add_signed(hit - latency_frames as isize)));
        frame += taps.sidechain.len();
    });
    starts
}
