//! A state in a host's stream: its length in eight bytes, and then its JSON.
//!
//! The framework does not check loaded values, keeps the old value of a parameter that a state lacks, and drops all that
//! only a later release understands.

use std::io::{self, Read, Write};

use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use fundament_params::ParamId;

use super::guard::Guard;
use crate::state::MAX_BYTES;
use crate::unwind::survive;

pub unsafe extern "C" fn save<P: ParamId>(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's own arguments.
    let (guard, stream) = unsafe { (Guard::<P>::of(plugin), stream.as_ref()) };
    let write = || stream.is_some_and(|stream| write_state(stream, guard.params().save().to_string().as_bytes()));
    survive(write).unwrap_or(false)
}

pub unsafe extern "C" fn load<P: ParamId>(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host's own arguments, and the ID goes with its type.
    unsafe {
        let guard = Guard::<P>::of(plugin);
        let read = || stream.as_ref().and_then(read_state).is_some_and(|json| guard.params().load_bytes(&json));
        let is_loaded = survive(read).unwrap_or(false);
        if is_loaded && let Some(clap_host_params { rescan: Some(rescan), .. }) = guard.host_extension(CLAP_EXT_PARAMS)
        {
            rescan(guard.host, CLAP_PARAM_RESCAN_VALUES);
        }
        is_loaded
    }
}

/// Either kind may take or give fewer bytes than it is asked for.
struct Stream<'a, Kind>(&'a Kind);

fn byte_count(answer: Option<i64>) -> io::Result<usize> {
    answer.and_then(|count| usize::try_from(count).ok()).ok_or(io::ErrorKind::Other.into())
}

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host's own function, with as much room as it is told.
        byte_count(self.0.read.map(|read| unsafe { read(self.0, room.as_mut_ptr().cast(), room.len() as u64) }))
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host's own function, with as many bytes as it is told.
        byte_count(self.0.write.map(|write| unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) }))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_state(stream: &clap_ostream, json: &[u8]) -> bool {
    Stream(stream).write_all(&[&(json.len() as u64).to_le_bytes(), json].concat()).is_ok()
}

fn read_state(stream: &clap_istream) -> Option<Vec<u8>> {
    let mut length = [0; 8];
    Stream(stream).read_exact(&mut length).ok()?;
    let mut json = vec![0; Some(u64::from_le_bytes(length)).filter(|length| *length <= MAX_BYTES)? as usize];
    Stream(stream).read_exact(&mut json).ok().map(|()| json)
}
