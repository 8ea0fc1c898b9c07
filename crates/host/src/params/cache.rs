//! The audio thread's copy of the values.

use std::sync::atomic::Ordering;

use fundament_params::{MAX_PARAMS, ParamId, Values};

use super::shared::Params;

/// A block in which nothing changed costs it one atomic load.
pub(crate) struct ValueCache<P> {
    values: Values<P>,
    positions: [f32; MAX_PARAMS],
    change_count: u32,
    has_changed: bool,
}

impl<P: ParamId> ValueCache<P> {
    pub fn new(params: &Params<P>) -> Self {
        let change_count = params.change_count.load(Ordering::Acquire);
        let positions = [f32::NAN; MAX_PARAMS];
        let mut cache = Self { values: Values::default(), positions, change_count, has_changed: false };
        P::ALL.iter().for_each(|id| cache.take(*id, params.rows[id.index()].modulated_position()));
        cache
    }

    pub fn values(&self) -> &Values<P> {
        &self.values
    }

    pub fn position(&self, id: P) -> f32 {
        self.positions[id.index()]
    }

    /// Takes a position that belongs to this very frame, and has it shown.
    pub fn automate(&mut self, params: &Params<P>, id: P, position: f32) {
        if position.is_finite() {
            self.take(id, position.clamp(0.0, 1.0));
            params.store(id, position);
        }
    }

    /// Takes over whatever has changed, and says whether anything has since the last call.
    pub fn catch_up(&mut self, params: &Params<P>) -> bool {
        let change_count = params.change_count.load(Ordering::Acquire);
        if std::mem::replace(&mut self.change_count, change_count) != change_count {
            for (id, row) in P::ALL.iter().zip(&params.rows) {
                // In this order, since the mark is set before the position that it is for.
                let position = row.modulated_position();
                if !row.only_shown.load(Ordering::SeqCst) {
                    self.take(*id, position);
                }
            }
        }
        std::mem::take(&mut self.has_changed)
    }

    fn take(&mut self, id: P, position: f32) {
        if std::mem::replace(&mut self.positions[id.index()], position) != position {
            let value = id.param().denormalize(position);
            self.has_changed |= self.values[id] != value;
            self.values.set(id, value);
        }
    }
}
