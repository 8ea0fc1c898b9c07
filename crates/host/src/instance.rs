//! One instance of a product, whichever host drives it: keeps the engine in step with the parameters, and keeps the
//! product's panics from the host.

use std::ops::Range;
use std::sync::Arc;
use std::thread;

use fundament_signal::stream::Layout;
use fundament_signal::stream::UnsupportedRate;
use fundament_signal::timeline::Timeline;

use crate::dry::{Dry, PIECE_FRAMES};
use crate::params::ValueCache;
use crate::realtime::{without_allocating, without_subnormals};
use crate::unwind::survive;
use crate::{Block, Editor, Note, Params, Product};

/// An engine passes through the stack several times while it is made.
const START_STACK_BYTES: usize = 8 << 20;

/// Why an instance has no engine.
#[derive(Debug, thiserror::Error)]
pub enum StartError {
    /// No engine runs at this rate.
    #[error(transparent)]
    Rate(#[from] UnsupportedRate),
    /// The product has panicked, or the system has no thread to spare.
    #[error("the engine has failed")]
    Failed,
}

/// A product with its parameters and, once it has started, its engine. Without one, or once that has panicked, audio
/// passes through until the next start.
pub struct Instance<T: Product> {
    /// What it shares with the host and the editor.
    pub params: Arc<Params<T::Id>>,
    /// Taken only to be dropped.
    product: Option<T>,
    cache: ValueCache<T::Id>,
    engine: Option<Box<T::Engine>>,
    dry: Dry,
}

impl<T: Product> Default for Instance<T> {
    fn default() -> Self {
        let params = Arc::default();
        Self { product: Some(T::default()), cache: ValueCache::new(&params), params, engine: None, dry: Dry::default() }
    }
}

impl<T: Product> Instance<T> {
    /// Its window. Call this once, before any state is loaded.
    pub fn editor(&mut self) -> Option<Editor> {
        survive(|| self.product.as_mut()?.editor(&self.params))?
    }

    /// For a window that is not the framework's: has the product make what that shows, and feed it from now on.
    pub fn watch<View>(&mut self, view: impl FnOnce(&mut T, &Arc<Params<T::Id>>) -> View) -> View {
        self.params.link().set_open(true);
        view(self.product.get_or_insert_default(), &self.params)
    }

    /// Makes a new engine, at rest at the present values. It allocates, and waits for a thread that does the work: Ardour
    /// activates a VST3 on its audio thread, whose stack is too small.
    pub fn start(&mut self, sample_rate_hz: f32, layout: Layout) -> Result<(), StartError> {
        survive(|| self.engine = None);
        self.params.set_timing(0, 0);
        (self.cache, self.dry) = (ValueCache::new(&self.params), Dry::default());
        let (product, values) = (self.product.get_or_insert_default(), self.cache.values());
        let start = || product.start(sample_rate_hz, layout, values).map(Box::new);
        let started = thread::scope(|scope| {
            thread::Builder::new().stack_size(START_STACK_BYTES).spawn_scoped(scope, start).ok()?.join().ok()
        });
        self.params.set_failed(started.is_none());
        self.engine = Some(started.ok_or(StartError::Failed)??);
        self.dry = Dry::new(sample_rate_hz, layout.channels());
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
        self.dry.reset();
        self.with_engine(|_, engine| T::reset(engine));
    }

    /// Starts a MIDI note with the next frame.
    pub fn note_on(&mut self, note: Note) {
        self.with_engine(|product, engine| product.note_on(engine, note));
    }

    /// Processes one or two channels in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], timeline: Timeline) {
        let length = channels.first().map_or(0, |channel| channel.len());
        self.process_part(channels, sidechain, timeline, 0..length);
    }

    /// The same for some frames of those channels. `timeline` is the song at the first of these frames.
    pub(crate) fn process_part(
        &mut self,
        channels: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        mut timeline: Timeline,
        frames: Range<usize>,
    ) {
        let (width, piece_s) = (channels.len().min(2), PIECE_FRAMES as f64 / f64::from(self.params.sample_rate_hz()));
        // Hosts run a block of no frames to read the latency, so even that reaches the engine.
        for start in (frames.start..frames.end.max(frames.start + 1)).step_by(PIECE_FRAMES) {
            let (span, mut parts) = (start..frames.end.min(start + PIECE_FRAMES), <[&mut [f32]; 2]>::default());
            parts.iter_mut().zip(&mut *channels).for_each(|(part, channel)| *part = &mut channel[span.clone()]);
            let keys = [0, 1].map(|side| sidechain.get(side).and_then(|key| key.get(start..)).unwrap_or_default());
            let (piece, sidechain) = (&mut parts[..width], &keys[..sidechain.len().min(keys.len())]);
            self.dry.record(piece);
            let sidechain_is_late = self.params.sidechain_is_late();
            let block = Block { channels: piece, sidechain, sidechain_is_late, timeline };
            self.with_engine(|product, engine| product.process(engine, block));
            if self.params.has_failed() {
                self.dry.replay(piece, self.params.latency_frames() as usize);
            }
            timeline = timeline.after(piece_s);
        }
    }

    /// Brings the engine up to date first, and publishes its latency and tail afterwards. One that has panicked is not
    /// called again, and not freed either, since this is the audio thread.
    fn with_engine(&mut self, work: impl FnOnce(&mut T, &mut T::Engine)) {
        let (Some(product), Some(engine), false) = (&mut self.product, &mut self.engine, self.params.has_failed())
        else {
            return;
        };
        let work = || {
            if self.cache.catch_up(&self.params) {
                product.set(engine, self.cache.values());
            }
            work(product, engine);
            self.params.set_timing(T::latency_frames(engine), T::tail_frames(engine));
        };
        if survive(|| without_allocating(|| without_subnormals(work))).is_none() {
            self.params.set_failed(true);
        }
    }
}

impl<T: Product> Drop for Instance<T> {
    fn drop(&mut self) {
        survive(|| self.engine = None);
        survive(|| self.product = None);
    }
}
