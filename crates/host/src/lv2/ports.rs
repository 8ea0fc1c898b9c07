//! The ports, in order. Hosts keep a port by its symbol, and a new parameter moves only the last.

use fundament_params::{Param, ParamId, Range};

use crate::Product;

#[derive(Clone, Copy)]
pub enum Port<P> {
    /// These three have a channel, from 0.
    Input(usize),
    Output(usize),
    Sidechain(usize),
    /// MIDI, and the song's position.
    Events,
    Latency,
    Control(P),
    /// What a host's own bypass switch drives. At 0 it bypasses, as the `bypass` parameter does at 1.
    Enabled,
}

pub fn ports<T: Product>() -> impl Iterator<Item = Port<T::Id>> {
    let main = [Port::Input(0), Port::Input(1), Port::Output(0), Port::Output(1)];
    let sidechain = [0, 1].map(Port::Sidechain).into_iter().filter(|_| T::HAS_TRIGGER_INPUTS);
    let controls = T::Id::ALL.iter().copied().map(Port::Control);
    main.into_iter().chain(sidechain).chain([Port::Events, Port::Latency]).chain(controls).chain([Port::Enabled])
}

/// A port's value is the parameter's own, but for an `off` that lies far above the range, where it would take up most of
/// a host's slider. On the port, that is one unit above.
pub fn to_port(param: &Param, value: f32) -> f32 {
    match param.range {
        Range::Number { max, .. } => value.min(max + 1.0),
        Range::Choice(_) => value,
    }
}

pub fn from_port(param: &Param, value: f32) -> f32 {
    match param.range {
        Range::Number { max, off: Some(off), .. } if off > max && value > max + 0.5 => off,
        _ => value,
    }
}
