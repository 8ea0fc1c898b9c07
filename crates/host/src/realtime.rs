//! The conditions under which code runs on the audio thread.

/// A debug build aborts on an allocation in here.
pub fn without_allocating<R>(work: impl FnOnce() -> R) -> R {
    nice_assert_no_alloc::assert_no_alloc(work)
}

/// Has the processor take subnormal numbers for zero, since they can be a hundred times slower. The host's own setting
/// comes back afterwards, also after a panic.
#[expect(unsafe_code, reason = "hosts differ in whether they set this for their audio thread")]
pub fn without_subnormals<R>(work: impl FnOnce() -> R) -> R {
    // SAFETY: the compiler may fold constants as if this were not set. No address or length depends on a number so small.
    unsafe { no_denormals::no_denormals(work) }
}

#[cfg(debug_assertions)]
#[expect(unsafe_code, reason = "the framework's own checking allocator would turn every panic into an abort")]
mod check {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::thread::panicking;

    use nice_assert_no_alloc::AllocDisabler;

    /// Lets a panic allocate, as it has to in order to unwind.
    struct Checked;

    #[global_allocator]
    static ALLOCATOR: Checked = Checked;

    // SAFETY: both ways lead to the system's allocator.
    unsafe impl GlobalAlloc for Checked {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller's promise.
            unsafe { if panicking() { System.alloc(layout) } else { AllocDisabler.alloc(layout) } }
        }

        unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
            // SAFETY: the caller's promise.
            unsafe { if panicking() { System.dealloc(memory, layout) } else { AllocDisabler.dealloc(memory, layout) } }
        }
    }
}
