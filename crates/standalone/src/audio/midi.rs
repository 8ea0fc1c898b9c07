//! Notes that duck, and a controller's knobs that turn parameters.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use fundament_host::Note;
use fundament_params::{MAX_PARAMS, ParamId};
use serde::{Deserialize, Serialize};

const UNBOUND: u32 = 0;
const NOT_LEARNING: usize = usize::MAX;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Knob {
    /// From 1 to 16.
    pub channel: u8,
    pub controller: u8,
}

impl Knob {
    /// Never [`UNBOUND`], since no channel is zero.
    fn code(self) -> u32 {
        u32::from_le_bytes([self.channel, self.controller, 0, 0])
    }
}

impl fmt::Display for Knob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CC {} on channel {}", self.controller, self.channel)
    }
}

#[derive(Clone, Copy)]
pub enum Message {
    NoteOn(Note),
    /// A knob, and its new position from 0 to 1.
    ControlChange(Knob, f32),
}

impl Message {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            // Controllers from 120 up are commands, such as "all notes off".
            [status @ 0xb0..=0xbf, controller @ 0..120, value @ 0..=0x7f] => {
                // A knob's centre detent sends 64, which has to be the middle of the travel.
                let position = if value <= 64 { f32::from(value) / 128.0 } else { f32::from(value - 1) / 126.0 };
                Some(Self::ControlChange(Knob { channel: (status & 0xf) + 1, controller }, position))
            }
            _ => Note::from_midi(bytes).map(Self::NoteOn),
        }
    }
}

/// Each parameter has at most one knob, and each knob one parameter. Any thread may use it.
pub struct MidiMap<P> {
    knobs: [AtomicU32; MAX_PARAMS],
    learning: AtomicUsize,
    table: PhantomData<P>,
}

impl<P: ParamId> MidiMap<P> {
    pub fn new(saved: &BTreeMap<String, Knob>) -> Self {
        let code = |index: usize| Some(saved.get(P::ALL.get(index)?.param().id)?.code());
        let knobs = std::array::from_fn(|index| code(index).unwrap_or(UNBOUND).into());
        Self { knobs, learning: NOT_LEARNING.into(), table: PhantomData }
    }

    /// Leaves the knobs of parameters that this release does not have.
    pub fn save_into(&self, saved: &mut BTreeMap<String, Knob>) {
        for id in P::ALL {
            match self.knob(*id) {
                Some(knob) => saved.insert(id.param().id.to_owned(), knob),
                None => saved.remove(id.param().id),
            };
        }
    }

    pub fn knob(&self, id: P) -> Option<Knob> {
        let [channel, controller, ..] = self.knobs[id.index()].load(Ordering::Relaxed).to_le_bytes();
        (channel > 0).then_some(Knob { channel, controller })
    }

    pub fn forget(&self, id: P) {
        self.knobs[id.index()].store(UNBOUND, Ordering::Relaxed);
    }

    /// Gives this parameter to the next knob that moves.
    pub fn learn(&self, id: Option<P>) {
        self.learning.store(id.map_or(NOT_LEARNING, |id| id.index()), Ordering::Relaxed);
    }

    pub fn learning(&self) -> Option<P> {
        P::ALL.get(self.learning.load(Ordering::Relaxed)).copied()
    }

    /// The parameter that a knob turns, now that it has moved.
    pub fn target(&self, knob: Knob) -> Option<P> {
        let bound = P::ALL.iter().copied().find(|id| self.knob(*id) == Some(knob));
        let Some(learnt) = P::ALL.get(self.learning.swap(NOT_LEARNING, Ordering::Relaxed)) else { return bound };
        bound.inspect(|id| self.forget(*id));
        self.knobs[learnt.index()].store(knob.code(), Ordering::Relaxed);
        Some(*learnt)
    }
}
