//! Values as they cross the interface.

use std::io::{self, Read, Write};

use vst3::ComRef;
use vst3::Steinberg::Vst::String128;
use vst3::Steinberg::{IBStream, IBStreamTrait, kInternalError, kInvalidArgument, kResultFalse, kResultOk, tresult};

use crate::unwind::survive;

pub fn wide(text: &str) -> String128 {
    let mut wide = [0; 128];
    wide[..127].iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit);
    wide
}

pub fn verdict(is_done: bool) -> tresult {
    if is_done { kResultOk } else { kResultFalse }
}

/// The result of a call, or an error in place of its panic.
pub fn guarded(call: impl FnOnce() -> tresult) -> tresult {
    survive(call).unwrap_or(kInternalError)
}

/// Gives the host what it has asked for, if there is such a thing.
///
/// # Safety
/// `place` is null or can be written to.
pub unsafe fn answer<Value>(place: *mut Value, value: Option<Value>) -> tresult {
    let Some(value) = value.filter(|_| !place.is_null()) else { return kInvalidArgument };
    // SAFETY: the caller's promise.
    unsafe { place.write(value) };
    kResultOk
}

/// Hosts disagree on the result at the end of a stream, so only the counts are trusted.
pub struct Stream<'a>(pub ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // SAFETY: there is as much room as the host is told.
        unsafe { self.0.read(room.as_mut_ptr().cast(), room.len().try_into().unwrap_or(i32::MAX), &mut count) };
        Ok(room.len().min(count.max(0) as usize))
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut count = 0;
        // SAFETY: there are as many bytes as the host is told, and it only reads them.
        unsafe {
            self.0.write(bytes.as_ptr().cast_mut().cast(), bytes.len().try_into().unwrap_or(i32::MAX), &mut count)
        };
        Ok(bytes.len().min(count.max(0) as usize))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
