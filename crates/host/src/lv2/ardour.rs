//! Puts Ardour's positions into the terms of LV2's specification. They agree only in metres of quarter notes:
//!
//! - Its tempo counts the note of the tempo mark, which is mostly a quarter, and it does not say which.
//! - The fraction of its `barBeat` counts quarter notes, so in 6/8 it runs from 0 to 0.5 and then skips to 1.
//! - In a metre of half notes, it rounds the whole quarter notes to the nearest beat, which can lie in the next bar.

use super::song::Position;

/// Its position is rounded to 1/1920 of a quarter note, so it has to move for this long to show the tempo's note.
const MEASURING_S: f64 = 0.01;
/// The measured note is believed if it is within this fraction of a plain note value.
const NOTE_TOLERANCE: f64 = 0.15;

pub struct Ardour {
    sample_rate_hz: f64,
    /// The length of the tempo mark's note, in quarter notes.
    tempo_note_quarters: f64,
    /// The position from which that is being measured.
    measured_from: Option<Told>,
    /// The last position's frame and bar, and in quarter notes how far into that bar it was and how long that is.
    last: Option<[f64; 4]>,
}

#[derive(Clone, Copy)]
struct Told {
    frame: f64,
    notes_per_minute: f64,
    bar: f64,
    bar_beat: f64,
}

impl Ardour {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, tempo_note_quarters: 1.0, measured_from: None, last: None }
    }

    /// The same position, with a quarter note for a beat.
    pub fn translate(&mut self, position: Position) -> Position {
        let Position {
            beats_per_minute: Some(notes_per_minute),
            beat_unit: Some(beat_unit),
            beats_per_bar: Some(beats_per_bar),
            bar: Some(bar),
            bar_beat: Some(bar_beat),
            frame: Some(frame),
            ..
        } = position
        else {
            return position;
        };
        self.measure_tempo_note(Told { frame, notes_per_minute, bar, bar_beat });
        let (beat_quarters, quarters_per_minute) = (4.0 / beat_unit, notes_per_minute * self.tempo_note_quarters);
        let mut in_bar = bar_beat.floor() * beat_quarters + bar_beat.fract();
        let bar_quarters = beats_per_bar * beat_quarters;
        if beat_quarters > 1.0 {
            // Of the quarter notes that it rounds to this beat, it is the one nearest to where the frames have led.
            let [last_frame, last_bar, last_in_bar, last_length] = self.last.unwrap_or([0.0, 0.0, 0.0, bar_quarters]);
            let moved = (frame - last_frame) / self.sample_rate_hz * quarters_per_minute / 60.0;
            let expected = last_in_bar + moved - (bar - last_bar) * last_length;
            in_bar += (expected - in_bar).round().min(beat_quarters / 2.0 - 1.0).max(-beat_quarters / 2.0);
        }
        self.last = Some([frame, bar, in_bar, bar_quarters]);
        Position {
            beats_per_minute: Some(quarters_per_minute),
            beat_unit: Some(4.0),
            beats_per_bar: Some(bar_quarters),
            bar_beat: Some(in_bar),
            ..position
        }
    }

    /// Compares how fast the position moves within one beat with the tempo.
    fn measure_tempo_note(&mut self, told: Told) {
        let from = *self.measured_from.get_or_insert(told);
        let (elapsed_s, quarters) = ((told.frame - from.frame) / self.sample_rate_hz, told.bar_beat - from.bar_beat);
        let is_same_beat = (told.bar, told.bar_beat.floor()) == (from.bar, from.bar_beat.floor());
        let is_comparable = is_same_beat && told.notes_per_minute == from.notes_per_minute && from.frame >= 0.0;
        if is_comparable && (0.0..MEASURING_S).contains(&elapsed_s) {
            return;
        }
        self.measured_from = Some(told);
        let note_quarters = quarters / (elapsed_s * told.notes_per_minute / 60.0);
        let nearest = note_quarters.log2().round().exp2();
        if is_comparable && quarters > 0.0 && (note_quarters / nearest - 1.0).abs() < NOTE_TOLERANCE {
            self.tempo_note_quarters = nearest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lv2::song::Song;

    /// What Ardour 7.3 sends at a frame of a song at 120 quarter notes a minute.
    fn told(frame: u32, [beats_per_bar, beat_unit]: [f64; 2], notes_per_minute: f64) -> Position {
        let (quarters, beat_quarters) = ((f64::from(frame) / 12.5).round() / 1920.0, 4.0 / beat_unit);
        let beats = if beat_unit < 4.0 {
            (quarters.floor() / beat_quarters).round()
        } else {
            (quarters / beat_quarters).floor()
        };
        Position {
            speed: Some(1.0),
            beats_per_minute: Some(notes_per_minute),
            beat_unit: Some(beat_unit),
            beats_per_bar: Some(beats_per_bar),
            bar: Some((beats / beats_per_bar).floor()),
            bar_beat: Some(beats % beats_per_bar + quarters % beat_quarters.min(1.0)),
            beat: None,
            frame: Some(frame.into()),
        }
    }

    #[test]
    fn every_metre_and_tempo_mark_gives_the_songs_own_quarter_notes() {
        for metre in [[4.0, 4.0], [6.0, 8.0], [7.0, 8.0], [5.0, 16.0], [2.0, 2.0], [3.0, 2.0]] {
            for (notes_per_minute, block_frames) in [(120.0, 1024), (240.0, 64), (60.0, 1024)] {
                let mut song = Song::new(48_000.0, true);
                for frame in (0..300_000).step_by(block_frames) {
                    song.update(told(frame, metre, notes_per_minute));
                    let timeline = song.timeline();
                    assert!((timeline.position_beats.unwrap() - f64::from(frame) / 24_000.0).abs() < 1e-3, "{metre:?}");
                    assert_eq!(timeline.bar.length_beats, 4.0 * metre[0] / metre[1]);
                    assert!(timeline.tempo_bpm == 120.0 || frame < 1024, "{metre:?} at {frame}: {timeline:?}");
                    song.advance(block_frames);
                }
            }
        }
    }
}
