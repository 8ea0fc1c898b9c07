//! The crossover behind `keep_lows`.

use super::frame::Frame;
use fundament_params::fx::{Id, Settings};
use fundament_signal::filter::{BUTTERWORTH_Q, Section, Svf};
use fundament_signal::glide::{Glide, Glides};

/// The low and high halves of a fourth-order Linkwitz-Riley crossover, which are in phase and sum flat.
pub(super) fn crossover(corner_hz: f32) -> [[Section; 2]; 2] {
    [Section::low_pass, Section::high_pass].map(|half| [half(corner_hz.into(), BUTTERWORTH_Q); 2])
}

/// The lows that pass by the effect, and the highs that enter it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bands {
    pub low: Frame,
    pub high: Frame,
}

pub(super) struct Split {
    sample_rate_hz: f64,
    /// 0 when off, and 1 when on.
    depth: Glide,
    corner_octaves: Glides<1>,
    /// The low half's two sections, for each channel.
    filters: [[Svf; 2]; 2],
}

impl Split {
    pub fn new(sample_rate_hz: f32) -> Self {
        let glide = Glide::new(0.0, sample_rate_hz);
        let (corner_octaves, filters) = (Glides::like(glide), Default::default());
        Self { sample_rate_hz: sample_rate_hz.into(), depth: glide, corner_octaves, filters }
    }

    /// While it fades out, the corner stays where it was.
    pub fn aim(&mut self, settings: &Settings) {
        let on = settings.is_on(Id::KeepLows);
        if on {
            self.corner_octaves.aim([settings[Id::KeepLows].log2()]);
            if self.depth.value() == 0.0 {
                self.clear();
            }
        }
        self.depth.aim(on.into());
    }

    pub fn restart(&mut self) {
        self.depth.settle();
        self.clear();
    }

    fn clear(&mut self) {
        self.corner_octaves.settle();
        self.filters.as_flattened_mut().iter_mut().for_each(Svf::reset);
        self.tune();
    }

    fn tune(&mut self) {
        let [[section, _], _] = crossover(self.corner_octaves.values()[0].exp2());
        self.filters.as_flattened_mut().iter_mut().for_each(|filter| filter.tune(section, self.sample_rate_hz));
    }

    #[inline]
    pub fn process(&mut self, input: Frame) -> Bands {
        if self.depth.rests_at(0.0) {
            return Bands { low: [0.0; 2], high: input };
        }
        if self.corner_octaves.advance().is_some() {
            self.tune();
        }
        let depth = self.depth.advance();
        let mut bands = Bands::default();
        for (side, sample) in input.into_iter().enumerate() {
            // The halves sum to an all-pass that the first section has already, so the high half needs no filter.
            let [first, second] = &mut self.filters[side];
            let [band, half_low] = first.split(sample.into());
            let (all_pass, low) = (f64::from(sample) - 2.0 / BUTTERWORTH_Q * band, second.process(half_low));
            bands.low[side] = depth * low as f32;
            bands.high[side] = depth * (all_pass - low) as f32 + (1.0 - depth) * sample;
        }
        bands
    }
}
