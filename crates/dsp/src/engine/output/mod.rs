//! From the sum to the output: `listen`, `res`, `match`, `output` and the limiter.

mod limiter;
mod matcher;
mod true_peak;

use self::limiter::Limiter;
use self::matcher::Matcher;
use super::timing::Timing;
use crate::filter::Stage;
use crate::glide::Glide;
use crate::lanes::{Simd, add};
use crate::params::{Id, Listen, Settings};
use crate::response;

pub(super) struct Output {
    /// How much of each part `listen` lets into the sum.
    original_heard: Glide,
    harmonics_heard: Glide,
    sub_heard: Glide,
    res: Stage<2, 1>,
    matcher: Matcher,
    speaker: Stage<1, 2>,
    limiter: Limiter,
}

impl Output {
    pub fn new(sample_rate_hz: f32) -> Self {
        let heard = Glide::new(1.0, sample_rate_hz);
        Self {
            original_heard: heard,
            harmonics_heard: heard,
            sub_heard: heard,
            res: Stage::new(|[octaves, q]| response::sections::res([octaves.exp2(), q]), sample_rate_hz),
            matcher: Matcher::new(sample_rate_hz),
            speaker: Stage::new(|[octaves]| response::speaker(octaves.exp2()), sample_rate_hz),
            limiter: Limiter::new(sample_rate_hz),
        }
    }

    /// Sets what acts ahead of the limiter.
    pub fn set(&mut self, settings: &Settings) {
        let listen = settings.choice(Id::Listen);
        let is_whole = matches!(listen, Listen::All | Listen::Speaker);
        self.original_heard.aim(is_whole.into());
        self.harmonics_heard.aim((listen != Listen::Sub).into());
        self.sub_heard.aim((listen != Listen::Harmonics).into());
        self.res.set(is_whole && settings.is_on(Id::Res), [settings[Id::ResFreq].log2(), settings[Id::ResQ]]);
        self.matcher.set(is_whole && settings.is_on(Id::Match));
        self.speaker.set(listen == Listen::Speaker, [settings[Id::Speaker].log2()]);
    }

    /// Sets what acts after the limiter's look-ahead.
    pub fn set_gain(&mut self, settings: &Settings) {
        self.limiter.set(settings);
    }

    pub fn reset(&mut self, timing: Timing) {
        [&mut self.original_heard, &mut self.harmonics_heard, &mut self.sub_heard].into_iter().for_each(Glide::settle);
        self.res.reset();
        self.matcher.reset();
        self.speaker.reset();
        self.limiter.reset(timing);
    }

    /// Turns the original into the output, in place, and returns the limiter's lowest gain.
    ///
    /// `added` is the harmonics and the sub, and `input` is what the original was made from.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channels: &mut [&mut [f32]],
        added: [&mut [f32]; 2],
        input: [&[f32]; 2],
    ) -> f32 {
        self.original_heard.scale(channels);
        for (samples, heard) in added.into_iter().zip([&mut self.harmonics_heard, &mut self.sub_heard]) {
            heard.scale(&mut [samples]);
            channels.iter_mut().for_each(|channel| add(channel, samples));
        }
        self.res.process(channels);
        self.matcher.process(simd, input, channels);
        self.speaker.process(channels);
        self.limiter.process(simd, channels)
    }
}
