//! One instance of a product, whichever host drives it: keeps the engine in step with the parameters.

use std::sync::Arc;

use fundament_dsp::Layout;
use fundament_dsp::engine::UnsupportedRate;

use crate::params::Follower;
use crate::{Block, Editor, Params, Product};

pub struct Instance<T: Product> {
    pub params: Arc<Params<T::Id>>,
    product: T,
    follower: Follower<T::Id>,
    engine: Option<T::Engine>,
}

impl<T: Product> Instance<T> {
    pub fn new() -> Self {
        Self { product: T::default(), params: Arc::default(), follower: Follower::new(), engine: None }
    }

    pub fn editor(&mut self) -> Option<Editor> {
        self.product.editor(&self.params)
    }

    pub fn start(&mut self, sample_rate_hz: f32, layout: Layout) -> Result<(), UnsupportedRate> {
        self.engine = None;
        self.follower.catch_up(&self.params);
        self.engine = Some(self.product.start(sample_rate_hz, layout, self.follower.values())?);
        self.params.set_sample_rate(sample_rate_hz);
        self.with_engine(|_, _| {});
        Ok(())
    }

    pub fn reset(&mut self) {
        self.with_engine(|_, engine| T::reset(engine));
    }

    pub fn process(&mut self, block: Block<'_, '_>) {
        self.with_engine(|product, engine| product.process(engine, block));
    }

    /// Brings the engine up to date first, and publishes its latency and tail afterwards.
    fn with_engine(&mut self, work: impl FnOnce(&mut T, &mut T::Engine)) {
        let Some(engine) = &mut self.engine else { return };
        if self.follower.catch_up(&self.params) {
            T::set(engine, self.follower.values());
        }
        work(&mut self.product, engine);
        self.params.set_timing(T::latency_frames(engine), T::tail_frames(engine));
    }
}
