//! A waveform of any length, in constant memory.

use fundament_display::extremes;

/// At half this, there is still a column for each pixel of a chart.
const MAX_COLUMNS: usize = 2048;

/// The lowest and highest sample in each column of a waveform. Columns merge in pairs as the file grows.
#[derive(Clone, Default)]
pub(super) struct Outline {
    pub columns: Vec<(f32, f32)>,
    merges: u32,
    frames: u64,
}

impl Outline {
    pub fn add(&mut self, mut samples: &[f32]) {
        let merge = |a: (f32, f32), b: (f32, f32)| (a.0.min(b.0), a.1.max(b.1));
        while !samples.is_empty() {
            if (self.frames >> self.merges) as usize == MAX_COLUMNS {
                self.columns = self.columns.as_chunks().0.iter().map(|[a, b]| merge(*a, *b)).collect();
                self.merges += 1;
            }
            let index = self.frames >> self.merges;
            let room = ((index + 1) << self.merges) - self.frames;
            let (now, later) = samples.split_at(samples.len().min(room as usize));
            match self.columns.get_mut(index as usize) {
                Some(column) => *column = merge(*column, extremes(now)),
                None => self.columns.push(extremes(now)),
            }
            self.frames += now.len() as u64;
            samples = later;
        }
    }

    /// How much room it takes up.
    pub fn bulk(&self) -> f32 {
        self.columns.iter().map(|(low, high)| high.max(-low)).sum()
    }

    pub fn peak(&self) -> f32 {
        self.columns.iter().fold(0.0, |peak, (low, high)| peak.max(-low).max(*high))
    }
}
