//! Applies a block's automation. As `ivstparameterchanges.h` has it, a number moves along straight lines through its
//! points, and the first line starts from the value that it had on the frame before the block.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fundament_params::{MAX_PARAMS, ParamId};
use vst3::ComRef;
use vst3::Steinberg::Vst::{IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait};
use vst3::Steinberg::kResultOk;

use crate::params::{Kind, id_of};
use crate::{Instance, Product};

/// A line is followed in steps of this length, which the engine's own smoothing joins.
const STEP_FRAMES: i32 = 32;
/// Hosts that render ahead show their automation up to a few hundred milliseconds after they have played it.
const MAX_ECHO_DELAY: Duration = Duration::from_secs(1);

/// Which parameters the host has automated of late. What it tells the controller of those is only an echo.
pub struct Recent {
    epoch: Instant,
    until_ms: [AtomicU64; MAX_PARAMS],
}

impl Recent {
    pub fn new() -> Self {
        Self { epoch: Instant::now(), until_ms: [const { AtomicU64::new(0) }; MAX_PARAMS] }
    }

    pub fn contains(&self, id: impl ParamId) -> bool {
        (self.epoch.elapsed().as_millis() as u64) < self.until_ms[id.index()].load(Ordering::Relaxed)
    }

    pub fn clear(&self) {
        self.until_ms.iter().for_each(|until_ms| until_ms.store(0, Ordering::Relaxed));
    }

    fn insert(&self, id: impl ParamId) {
        self.until_ms[id.index()].store((self.epoch.elapsed() + MAX_ECHO_DELAY).as_millis() as u64, Ordering::Relaxed);
    }
}

#[derive(Clone, Copy)]
struct Point {
    frame: i32,
    position: f32,
}

/// One parameter's points, in the order of their frames.
#[derive(Clone, Copy)]
struct Lane<'a, P> {
    id: P,
    points: ComRef<'a, IParamValueQueue>,
    next: i32,
    count: i32,
    passed: Point,
}

/// The points of one block that have not been applied yet.
pub struct Automation<'a, P> {
    lanes: [Option<Lane<'a, P>>; MAX_PARAMS],
    /// Where in a step the block starts. Steps count from the activation, so that a line does not depend on the blocks.
    step_offset: i32,
}

impl<'a, P: ParamId> Automation<'a, P> {
    /// Returns nothing for a block without automation.
    ///
    /// # Safety
    /// `changes` is null, or valid for `'a`.
    pub unsafe fn read<T: Product<Id = P>>(
        changes: *mut IParameterChanges,
        instance: &Instance<T>,
        frames_played: u64,
        recent: &Recent,
    ) -> Option<Self> {
        // SAFETY: the caller's promise, which covers the queues inside.
        unsafe {
            let changes = ComRef::from_raw(changes).filter(|changes| changes.getParameterCount() > 0)?;
            let mut lanes = (0..changes.getParameterCount()).filter_map(|index| {
                let points = ComRef::from_raw(changes.getParameterData(index))?;
                let id = id_of(points.getParameterId())?;
                recent.insert(id);
                let passed = Point { frame: -1, position: instance.position(id) };
                Some(Lane { id, points, next: 0, count: points.getPointCount(), passed })
            });
            let step_offset = (frames_played % STEP_FRAMES as u64) as i32;
            Some(Self { lanes: std::array::from_fn(|_| lanes.next()), step_offset })
        }
    }

    /// Applies all that is due up to and including `frame`, and returns the frame at which more is.
    pub fn apply_through<T: Product<Id = P>>(&mut self, frame: i32, instance: &mut Instance<T>) -> Option<i32> {
        let into_step = (frame % STEP_FRAMES + self.step_offset) % STEP_FRAMES;
        let lanes = self.lanes.iter_mut().map_while(Option::as_mut);
        lanes.filter_map(|lane| lane.apply_through(frame, into_step, instance)).min()
    }
}

impl<P: ParamId> Lane<'_, P> {
    fn apply_through<T: Product<Id = P>>(
        &mut self,
        frame: i32,
        into_step: i32,
        instance: &mut Instance<T>,
    ) -> Option<i32> {
        while self.next < self.count {
            if let Some(point) = self.next_point() {
                if point.frame > frame {
                    return Some(self.approach(point, frame, into_step, instance));
                }
                instance.automate(self.id, point.position);
                self.passed = point;
            }
            self.next += 1;
        }
        None
    }

    fn next_point(&self) -> Option<Point> {
        let (mut frame, mut position) = (0, 0.0);
        // SAFETY: the queue is valid for the lane's lifetime.
        let is_read = unsafe { self.points.getPoint(self.next, &mut frame, &mut position) } == kResultOk;
        (is_read && position.is_finite()).then_some(Point { frame: frame.max(0), position: position as f32 })
    }

    /// Moves along the line to `goal`, and returns the frame of the next move.
    fn approach<T: Product<Id = P>>(&self, goal: Point, frame: i32, into_step: i32, instance: &mut Instance<T>) -> i32 {
        let (from, param) = (self.passed, self.id.param());
        // There is nothing between two choices.
        if !matches!(Kind::of(param), Kind::Position) || goal.position == from.position {
            return goal.frame;
        }
        if into_step == 0 {
            let progress = (frame - from.frame) as f32 / (goal.frame as f32 - from.frame as f32);
            instance.automate(self.id, from.position + progress * (goal.position - from.position));
        }
        goal.frame.min(frame.saturating_add(STEP_FRAMES - into_step))
    }
}
