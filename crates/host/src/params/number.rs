//! The numbers that projects know the parameters by, in the VST3 and the CLAP alike.

use fundament_params::ParamId;

/// The framework's hash of the ID. The top bit belongs to the host.
pub fn number_of(id: impl ParamId) -> u32 {
    id.param().id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
}

pub fn id_of<P: ParamId>(number: u32) -> Option<P> {
    P::ALL.iter().copied().find(|id| number_of(*id) == number)
}
