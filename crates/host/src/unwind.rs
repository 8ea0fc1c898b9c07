//! Carrying on after a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex even after a panic: an editor that has failed must not stop the project from being saved.
pub fn lock<Data: ?Sized>(mutex: &Mutex<Data>) -> MutexGuard<'_, Data> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A panic that reached the host would abort it. The panic hook has logged it by the time this returns.
pub fn survive<R>(call: impl FnOnce() -> R) -> Option<R> {
    // The message is never freed, because this may be the audio thread.
    catch_unwind(AssertUnwindSafe(call)).map_err(std::mem::forget).ok()
}
