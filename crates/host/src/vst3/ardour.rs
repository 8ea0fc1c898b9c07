//! Recognises Ardour, and finds its bar lines: it tells a VST3 the number of each bar, but not where that starts.

use std::ops::Range;

use fundament_signal::timeline::Bar;
use vst3::ComRef;
use vst3::Steinberg::FUnknown;
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, String128};

/// The most changes of metre that are remembered.
const MAX_SECTIONS: usize = 256;
/// A bar line falls on one of these, and most likely on the longest.
const NOTE_VALUES_BEATS: [f64; 5] = [1.0, 0.5, 0.25, 0.125, 0.0625];
/// Ardour rounds a position to this.
const TICK_BEATS: f64 = 1.0 / 1920.0;

/// # Safety
/// `host` is what it passed to `initialize`.
pub unsafe fn is_ardour(host: *mut FUnknown) -> bool {
    let mut name: String128 = [0; 128];
    // SAFETY: the caller's promise, and there is room for the answer.
    unsafe {
        if let Some(host) = ComRef::from_raw(host).and_then(|host| host.cast::<IHostApplication>()) {
            host.getName(&mut name);
        }
    }
    name.into_iter().take_while(|unit| *unit != 0).eq("Ardour".encode_utf16())
}

/// What Ardour tells with a block.
#[derive(Clone)]
pub struct Block {
    pub frames: Range<i64>,
    pub position_beats: f64,
    /// Of the bar, from 0.
    pub number: f64,
    pub length_beats: f64,
    pub denominator: i32,
}

impl Block {
    /// In a metre of half or whole notes, the bar's number goes up half a beat early.
    fn early_beats(&self) -> f64 {
        if matches!(self.denominator, 1 | 2) { 2.0 / f64::from(self.denominator) } else { 0.0 }
    }
}

/// Learns where bars start from where their number goes up, and remembers that for loops and jumps.
pub struct BarLines {
    /// In order, each bar that did not start where those before it would have put it.
    sections: Vec<Bar>,
    last: Option<(Block, Bar)>,
}

impl Default for BarLines {
    fn default() -> Self {
        Self { sections: Vec::with_capacity(MAX_SECTIONS), last: None }
    }
}

impl BarLines {
    pub fn bar(&mut self, block: Block) -> Bar {
        let mut bar = self.expected(&block);
        if let Some((last, last_bar)) = self.last.take()
            && last.frames.end == block.frames.start
        {
            let start_beats = if block.number > last.number {
                let passed = last.position_beats - TICK_BEATS..block.position_beats + TICK_BEATS;
                let on_a_note = NOTE_VALUES_BEATS.map(|value| (passed.end / value).floor() * value);
                let likely = [last_bar.end_beats(), bar.start_beats].map(|beats| beats - last.early_beats());
                let line = likely.into_iter().chain(on_a_note).find(|beats| passed.contains(beats));
                line.unwrap_or(block.position_beats) + last.early_beats()
            } else {
                last_bar.start_beats
            };
            if start_beats != bar.start_beats {
                bar.start_beats = start_beats;
                self.remember(bar);
            }
        }
        self.last = Some((block, bar));
        bar
    }

    /// Where the bar starts if its metre has held since the last bar that is remembered, or since the song's start.
    fn expected(&self, block: &Block) -> Bar {
        let known = self.sections.iter().rfind(|bar| bar.number <= block.number).copied().unwrap_or_default();
        Bar { length_beats: block.length_beats, ..known }.later_by(block.number - known.number)
    }

    /// It never allocates: with no room left, the earliest goes.
    fn remember(&mut self, bar: Bar) {
        self.sections.retain(|known| known.number != bar.number);
        if self.sections.len() == MAX_SECTIONS {
            self.sections.remove(0);
        }
        self.sections.insert(self.sections.partition_point(|known| known.number < bar.number), bar);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each bar's start, length and denominator: 4/4, 7/8, 4/4, 4/4, 2/2, 2/2 and 5/16.
    const BARS: [(f64, f64, i32); 7] =
        [(0.0, 4.0, 4), (4.0, 3.5, 8), (7.5, 4.0, 4), (11.5, 4.0, 4), (15.5, 4.0, 2), (19.5, 4.0, 2), (23.5, 1.25, 16)];

    /// Plays at 120 BPM, and checks the bar in each block from `known_from_beats` on.
    fn play(lines: &mut BarLines, beats: Range<f64>, known_from_beats: f64) {
        for frame in ((24_000.0 * beats.start) as i64..(24_000.0 * beats.end) as i64).step_by(1024) {
            let position_beats = frame as f64 / 24_000.0;
            let index = BARS.iter().rposition(|(start, ..)| *start <= position_beats).unwrap();
            let (start_beats, length_beats, denominator) = BARS[index];
            let number = index as f64 + f64::from(denominator == 2 && position_beats - start_beats >= 3.0);
            let bar =
                lines.bar(Block { frames: frame..frame + 1024, position_beats, number, length_beats, denominator });
            if position_beats >= known_from_beats {
                assert_eq!(bar.at(position_beats), Bar { number: index as f64, start_beats, length_beats });
            }
        }
    }

    #[test]
    fn bars_are_right_from_the_start_and_after_any_jump_into_what_was_played() {
        let mut lines = BarLines::default();
        for start_beats in [0.0, 12.3, 1.0, 22.9, 5.0] {
            play(&mut lines, start_beats..24.5, start_beats);
        }
    }

    #[test]
    fn after_a_jump_past_an_unheard_metre_they_are_right_from_the_next_bar_line() {
        play(&mut BarLines::default(), 8.0..24.5, 11.5);
    }
}
