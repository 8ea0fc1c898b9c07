//! One instance of a product, whichever host drives it: keeps the engine in step with the parameters.

use std::ops::Range;
use std::sync::Arc;

use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::{Layout, Timeline};

use crate::params::ValueCache;
use crate::{Block, Editor, Note, Params, Product};

/// A product with its parameters and, once it has started, its engine. Without one, audio passes through.
pub struct Instance<T: Product> {
    /// What it shares with the host and the editor.
    pub params: Arc<Params<T::Id>>,
    product: T,
    cache: ValueCache<T::Id>,
    engine: Option<T::Engine>,
}

impl<T: Product> Default for Instance<T> {
    fn default() -> Self {
        let params = Arc::default();
        Self { product: T::default(), cache: ValueCache::new(&params), params, engine: None }
    }
}

impl<T: Product> Instance<T> {
    /// Its window. Call this once, before any state is loaded.
    pub fn editor(&mut self) -> Option<Editor> {
        self.product.editor(&self.params)
    }

    /// For a window that is not the framework's: has the product make what that shows, and feed it from now on.
    pub fn watch<View>(&mut self, view: impl FnOnce(&mut T, &Arc<Params<T::Id>>) -> View) -> View {
        self.params.link().set_open(true);
        view(&mut self.product, &self.params)
    }

    /// Makes a new engine, at rest at the present values. It allocates.
    pub fn start(&mut self, sample_rate_hz: f32, layout: Layout) -> Result<(), UnsupportedRate> {
        self.engine = None;
        self.params.set_timing(0, 0);
        self.cache = ValueCache::new(&self.params);
        self.engine = Some(self.product.start(sample_rate_hz, layout, self.cache.values())?);
        self.params.set_sample_rate(sample_rate_hz);
        self.with_engine(|_, _| {});
        Ok(())
    }

    /// The position that the engine has of a parameter.
    pub(crate) fn position(&self, id: T::Id) -> f32 {
        self.cache.position(id)
    }

    /// Moves a parameter, from the next frame on.
    pub fn automate(&mut self, id: T::Id, position: f32) {
        self.cache.automate(&self.params, id, position);
    }

    /// Forgets all past audio.
    pub fn reset(&mut self) {
        self.with_engine(|_, engine| T::reset(engine));
    }

    /// Starts a MIDI note with the next frame.
    pub fn note_on(&mut self, note: Note) {
        without_allocating(|| self.with_engine(|product, engine| product.note_on(engine, note)));
    }

    /// Processes one or two channels in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], timeline: Timeline) {
        without_allocating(|| {
            self.with_engine(|product, engine| product.process(engine, Block { channels, sidechain, timeline }));
        });
    }

    /// The same for some frames of a block, at whose first frame the song is at `timeline`.
    pub(crate) fn process_part(
        &mut self,
        channels: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        timeline: Timeline,
        frames: Range<usize>,
    ) {
        let mut parts: [&mut [f32]; 2] = Default::default();
        let width = channels.len().min(parts.len());
        parts.iter_mut().zip(channels).for_each(|(part, channel)| *part = &mut channel[frames.clone()]);
        let keys = [0, 1].map(|side| sidechain.get(side).and_then(|key| key.get(frames.start..)).unwrap_or_default());
        let timeline = timeline.after(frames.start as f64 / f64::from(self.params.sample_rate_hz()));
        self.process(&mut parts[..width], &keys[..sidechain.len().min(keys.len())], timeline);
    }

    /// Brings the engine up to date first, and publishes its latency and tail afterwards.
    fn with_engine(&mut self, work: impl FnOnce(&mut T, &mut T::Engine)) {
        let Some(engine) = &mut self.engine else { return };
        if self.cache.catch_up(&self.params) {
            self.product.set(engine, self.cache.values());
        }
        work(&mut self.product, engine);
        self.params.set_timing(T::latency_frames(engine), T::tail_frames(engine));
    }
}

/// A debug build aborts on an allocation in here.
pub fn without_allocating<R>(work: impl FnOnce() -> R) -> R {
    nice_assert_no_alloc::assert_no_alloc(work)
}
