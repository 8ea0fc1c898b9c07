//! The song, from LV2's positions. A host sends one only when it has to, so this counts on between them.

use fundament_signal::timeline::{Bar, Timeline};

use super::ardour::Ardour;

/// Positions that agree within this are the same.
const SAME_BEATS: f64 = 0.01;

/// A `time:Position`, in which a host may leave out whatever has not changed. Its beats are those of the time signature.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub speed: Option<f64>,
    pub beats_per_minute: Option<f64>,
    pub beat_unit: Option<f64>,
    pub beats_per_bar: Option<f64>,
    pub bar: Option<f64>,
    pub bar_beat: Option<f64>,
    /// Since the start of the song.
    pub beat: Option<f64>,
    pub frame: Option<f64>,
}

pub struct Song {
    sample_rate_hz: f64,
    ardour: Option<Ardour>,
    /// All that has been told, with the bar and the beat in it counted on.
    now: Position,
    /// Where the last jump back went to and came from. LV2 tells of no loop, so one that repeats is taken for that.
    last_jump_beats: Option<[f64; 2]>,
    is_looping: bool,
}

impl Song {
    pub fn new(sample_rate_hz: f64, is_ardour: bool) -> Self {
        let ardour = is_ardour.then(|| Ardour::new(sample_rate_hz));
        Self { sample_rate_hz, ardour, now: Position::default(), last_jump_beats: None, is_looping: false }
    }

    pub fn update(&mut self, told: Position) {
        let told = self.ardour.as_mut().map_or(told, |ardour| ardour.translate(told));
        let (before, now) = (self.timeline(), &mut self.now);
        now.speed = told.speed.or(now.speed);
        now.beats_per_minute = told.beats_per_minute.or(now.beats_per_minute);
        now.beat_unit = told.beat_unit.filter(|unit| *unit > 0.0).or(now.beat_unit);
        now.beats_per_bar = told.beats_per_bar.filter(|beats| *beats > 0.0).or(now.beats_per_bar);
        (now.bar, now.bar_beat) = match told {
            Position { bar_beat: None, beat: Some(beat), .. } => (Some(0.0), Some(beat)),
            _ => (told.bar.or(now.bar), told.bar_beat.or(now.bar_beat)),
        };
        self.advance(0);
        self.look_for_loop(before);
    }

    fn look_for_loop(&mut self, before: Timeline) {
        let after = self.timeline();
        let Some((from_beats, to_beats)) = before.position_beats.zip(after.position_beats) else {
            return (self.last_jump_beats, self.is_looping) = (None, false);
        };
        // A new metre moves the count too, since that is made of the bar's number and length.
        if to_beats < from_beats - SAME_BEATS && before.bar.length_beats == after.bar.length_beats {
            let last = self.last_jump_beats.replace([to_beats, from_beats]);
            self.is_looping =
                last.is_some_and(|[to, from]| (to - to_beats).abs().max((from - from_beats).abs()) < SAME_BEATS);
        }
    }

    pub fn advance(&mut self, frames: usize) {
        let Position { speed, beats_per_minute, beats_per_bar, bar, bar_beat: Some(bar_beat), .. } = &mut self.now
        else {
            return;
        };
        *bar_beat +=
            frames as f64 / self.sample_rate_hz * speed.unwrap_or(0.0) * beats_per_minute.unwrap_or(0.0) / 60.0;
        if let Some(beats_per_bar) = *beats_per_bar {
            // A new metre may come without a position, so rounding must not leave the count in the old bar.
            let bars = ((*bar_beat + SAME_BEATS) / beats_per_bar).floor();
            (*bar, *bar_beat) = (Some(bar.unwrap_or(0.0) + bars), *bar_beat - bars * beats_per_bar);
        }
    }

    pub fn timeline(&self) -> Timeline {
        let Position { speed, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat, .. } = self.now;
        let Some(beats_per_minute) = beats_per_minute else { return Timeline::default() };
        let (beat_unit, speed) = (beat_unit.unwrap_or(4.0), speed.filter(|speed| *speed > 0.0));
        let length_beats = beats_per_bar.map_or(4.0, |beats| Bar::length_of(beats, beat_unit));
        let bar = Bar { length_beats, ..Bar::default() }.later_by(bar.unwrap_or(0.0));
        let position_beats = speed.and(bar_beat).map(|beat| bar.start_beats + beat * 4.0 / beat_unit);
        let timeline = Timeline {
            bar,
            ..Timeline::new(speed.unwrap_or(1.0) * beats_per_minute * 4.0 / beat_unit, position_beats)
        };
        self.last_jump_beats.filter(|_| self.is_looping).map_or(timeline, |loop_beats| timeline.with_loop(loop_beats))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rolling(beats_per_minute: f64, [beats_per_bar, beat_unit]: [f64; 2], bar: f64, bar_beat: f64) -> Position {
        let [speed, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat] =
            [1.0, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat].map(Some);
        Position { speed, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat, ..Position::default() }
    }

    /// The tempo, the bar's number and length, and the beats into it.
    fn read(song: &Song) -> [f64; 4] {
        let Timeline { tempo_bpm, position_beats, bar, .. } = song.timeline();
        [tempo_bpm, bar.number, bar.length_beats, position_beats.unwrap() - bar.start_beats]
    }

    #[test]
    fn the_tempo_counts_the_signatures_beats_and_a_position_may_tell_only_what_is_new() {
        let mut song = Song::new(48_000.0, false);
        song.update(rolling(240.0, [7.0, 8.0], 1.0, 0.0));
        song.advance(84_000);
        song.update(Position {
            beats_per_minute: Some(120.0),
            beat_unit: Some(4.0),
            beats_per_bar: Some(4.0),
            ..Position::default()
        });
        song.advance(24_000);
        assert_eq!(read(&song), [120.0, 2.0, 4.0, 1.0]);
        song.update(Position { speed: Some(0.5), beat: Some(22.0), ..Position::default() });
        song.advance(48_000);
        assert_eq!(read(&song), [60.0, 5.0, 4.0, 3.0]);
        song.update(Position { speed: Some(0.0), ..Position::default() });
        assert_eq!(song.timeline(), Timeline { bar: song.timeline().bar, ..Timeline::new(120.0, None) });
    }

    #[test]
    fn a_jump_that_repeats_is_a_loop_until_the_song_passes_its_end() {
        let mut song = Song::new(48_000.0, false);
        for expected in [None, None, Some([0.5, 2.0])] {
            song.update(rolling(120.0, [4.0, 4.0], 0.0, 0.5));
            assert_eq!(song.timeline().loop_beats, expected);
            song.advance(36_000);
        }
        song.advance(64);
        assert_eq!(song.timeline().loop_beats, None);
    }
}
