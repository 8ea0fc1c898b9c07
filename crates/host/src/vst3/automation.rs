//! Applies a block's automation, frame by frame.
//!
//! The framework can do this too, but it then wakes another thread for each point, and on Linux that thread
//! panics if it meets the editor opening or closing.

use fundament_dsp::params::{MAX_PARAMS, ParamId};
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait, ParamID,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use crate::Params;

/// One parameter's points, in the order of their frames.
#[derive(Clone, Copy)]
struct Lane<'a, P> {
    id: P,
    points: ComRef<'a, IParamValueQueue>,
    next: i32,
    count: i32,
}

/// The points of one block that have not been applied yet.
pub struct Automation<'a, P> {
    lanes: [Option<Lane<'a, P>>; MAX_PARAMS],
}

impl<'a, P: ParamId> Automation<'a, P> {
    /// Returns nothing for a block without automation. `host_ids` has the host's number for each row of the table.
    ///
    /// # Safety
    /// `changes` is null, or valid for `'a`.
    pub unsafe fn read(changes: *mut IParameterChanges, host_ids: &[ParamID]) -> Option<Self> {
        // SAFETY: the caller's promise, which covers the queues inside.
        unsafe {
            let changes = ComRef::from_raw(changes).filter(|changes| changes.getParameterCount() > 0)?;
            let mut lanes = (0..changes.getParameterCount()).filter_map(|index| {
                let points = ComRef::from_raw(changes.getParameterData(index))?;
                let host_id = points.getParameterId();
                let id = P::ALL[host_ids.iter().position(|known| *known == host_id)?];
                Some(Lane { id, points, next: 0, count: points.getPointCount() })
            });
            Some(Self { lanes: std::array::from_fn(|_| lanes.next()) })
        }
    }

    /// Applies every point up to and including `frame`, and returns the frame of the next one.
    pub fn apply_through(&mut self, frame: i32, params: &Params<P>) -> Option<i32> {
        self.lanes.iter_mut().map_while(Option::as_mut).filter_map(|lane| lane.apply_through(frame, params)).min()
    }
}

impl<P: ParamId> Lane<'_, P> {
    fn apply_through(&mut self, frame: i32, params: &Params<P>) -> Option<i32> {
        while self.next < self.count {
            let (mut due, mut position) = (0, 0.0);
            // SAFETY: the queue is valid for the lane's lifetime.
            if unsafe { self.points.getPoint(self.next, &mut due, &mut position) } == kResultOk {
                if due > frame {
                    return Some(due);
                }
                params.set_position(self.id, position as f32);
            }
            self.next += 1;
        }
        None
    }
}
