//! Counts the song on from what the host last told, through its bars and round its loop.

use crate::timeline::{Bar, DEFAULT_TEMPO_BPM, Timeline};

/// A host's tempo is held within these, so that no arithmetic can overflow.
const TEMPOS_BPM: [f64; 2] = [1.0, 10_000.0];
/// Hosts round the position to a frame, so one this near our own count is the same position.
const SAME_POSITION_FRAMES: f64 = 1.5;
/// Hosts round bar lines and loop points to frames or to their own ticks, so two this near are one.
const SAME_LINE_BEATS: f64 = 1.0 / 960.0;
/// A bar or a loop that is shorter than a 256th note is a host's mistake.
const SHORTEST_BEATS: f64 = 1.0 / 64.0;

/// A point of the song.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Beats since the start of the song.
    pub position_beats: f64,
    /// The bar that holds it.
    pub bar: Bar,
}

/// Counts frames from the last position that differed, so that nothing depends on where the host's blocks begin.
///
/// Its count runs straight on past the end of a loop, and [`Self::place`] says where in the song that is.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The rate that it counts at.
    pub sample_rate_hz: f64,
    /// The last tempo that made sense.
    pub tempo_bpm: f64,
    beats_per_frame: f64,
    anchor_beats: f64,
    frames_since_anchor: f64,
    bar: Bar,
    loop_beats: Option<[f64; 2]>,
    /// The bar in which the loop starts, once the song has been there. It need not be in the present metre.
    first_bar_of_loop: Option<Bar>,
}

impl Clock {
    /// At the start of a song at the default tempo.
    pub fn new(sample_rate_hz: f64) -> Self {
        let beats_per_frame = DEFAULT_TEMPO_BPM / (60.0 * sample_rate_hz);
        Self {
            sample_rate_hz,
            tempo_bpm: DEFAULT_TEMPO_BPM,
            beats_per_frame,
            anchor_beats: 0.0,
            frames_since_anchor: 0.0,
            bar: Bar::default(),
            loop_beats: None,
            first_bar_of_loop: None,
        }
    }

    /// Takes what the host says, where that makes sense. Returns by how many frames that moved the count.
    pub fn follow(&mut self, timeline: Timeline) -> f64 {
        let tempo_bpm = timeline.tempo_bpm;
        let allowed_bpm = tempo_bpm.clamp(TEMPOS_BPM[0], TEMPOS_BPM[1]);
        if tempo_bpm.is_finite() && tempo_bpm > 0.0 && allowed_bpm != self.tempo_bpm {
            self.move_to(self.beats_after(0.0));
            (self.tempo_bpm, self.beats_per_frame) = (allowed_bpm, allowed_bpm / (60.0 * self.sample_rate_hz));
        }
        let Some(position_beats) = timeline.position_beats.filter(|beats| is_in_reach(*beats)) else {
            self.loop_beats = None;
            return 0.0;
        };
        self.take_bar_and_loop(timeline, position_beats);
        let moved_frames = self.frames_to(position_beats).abs();
        if moved_frames > SAME_POSITION_FRAMES {
            self.move_to(position_beats);
        }
        moved_frames
    }

    fn take_bar_and_loop(&mut self, Timeline { bar, loop_beats, .. }: Timeline, position_beats: f64) {
        let is_span = |start: f64, end: f64| is_in_reach(start) && is_in_reach(end) && end - start >= SHORTEST_BEATS;
        let is_sound = is_in_reach(bar.number) && is_span(bar.start_beats, bar.end_beats());
        self.bar = if is_sound { bar } else { Bar::default() };
        let loop_beats = loop_beats.filter(|[start, end]| is_span(*start, *end));
        if std::mem::replace(&mut self.loop_beats, loop_beats) != loop_beats {
            self.first_bar_of_loop = None;
        }
        if let Some([start_beats, _]) = loop_beats {
            let first_bar = self.bar.at(start_beats + SAME_LINE_BEATS);
            if (first_bar.start_beats..first_bar.end_beats() - SAME_LINE_BEATS).contains(&position_beats) {
                self.first_bar_of_loop = Some(first_bar);
            }
        }
    }

    /// Goes back to the start of a song in 4/4, at the same tempo.
    pub fn rewind(&mut self) {
        self.move_to(0.0);
        (self.bar, self.loop_beats) = (Bar::default(), None);
    }

    fn move_to(&mut self, position_beats: f64) {
        (self.anchor_beats, self.frames_since_anchor) = (position_beats, 0.0);
    }

    /// Counts off frames.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frames_since_anchor += frames as f64;
    }

    /// The count this many frames after the next.
    #[inline]
    pub fn beats_after(&self, frames: f64) -> f64 {
        self.anchor_beats + (self.frames_since_anchor + frames) * self.beats_per_frame
    }

    /// How far a count lies after the next frame.
    pub fn frames_to(&self, count_beats: f64) -> f64 {
        (count_beats - self.anchor_beats) / self.beats_per_frame - self.frames_since_anchor
    }

    /// Where in the song the next frame is.
    #[inline]
    pub fn place(&self) -> Place {
        self.place_at(self.beats_after(0.0))
    }

    #[inline]
    fn place_at(&self, count_beats: f64) -> Place {
        let (position_beats, bar) = match self.loop_beats {
            Some([start, end]) if count_beats >= end => {
                (start + (count_beats - end) % (end - start), self.first_bar_of_loop.unwrap_or(self.bar))
            }
            _ => (count_beats, self.bar),
        };
        Place { position_beats, bar: bar.at(position_beats) }
    }

    /// For a grid that starts anew in each bar: the count of the last line that the song would have passed to get here,
    /// and that of the next line or of the loop's end.
    pub fn lines_around(&self, count_beats: f64, step_beats: f64) -> [f64; 2] {
        let Place { position_beats, bar } = self.place_at(count_beats);
        let end_beats = self.loop_beats.map_or(bar.end_beats(), |[_, end_beats]| end_beats.min(bar.end_beats()));
        let last_beats = position_beats.min(end_beats - SAME_LINE_BEATS);
        let line_beats = bar.start_beats + ((last_beats - bar.start_beats) / step_beats).floor() * step_beats;
        let next_beats = Some(line_beats + step_beats).filter(|beats| *beats < end_beats - SAME_LINE_BEATS);
        [line_beats, next_beats.unwrap_or(end_beats)].map(|beats| beats + (count_beats - position_beats))
    }
}

fn is_in_reach(beats: f64) -> bool {
    beats.abs() < f64::from(u32::MAX)
}
