//! A source in the main run loop. Unlike a block in the main queue, it can be withdrawn before this library is unloaded.

use std::ffi::c_void;
use std::rc::Rc;

use objc2_core_foundation::{CFRetained, CFRunLoop, CFRunLoopSource, CFRunLoopSourceContext, kCFRunLoopCommonModes};
use vst3::ComPtr;
use vst3::Steinberg::Linux::IRunLoop;

pub struct Bell {
    source: CFRetained<CFRunLoopSource>,
    run_loop: CFRetained<CFRunLoop>,
}

// SAFETY: any thread may signal a source, wake a run loop, and release either.
unsafe impl Send for Bell {}
// SAFETY: the same.
unsafe impl Sync for Bell {}

impl Bell {
    pub fn ring(&self) {
        self.source.signal();
        self.run_loop.wake_up();
    }
}

pub struct Ear {
    source: CFRetained<CFRunLoopSource>,
    on_ring: *mut Rc<dyn Fn()>,
}

impl Drop for Ear {
    fn drop(&mut self) {
        self.source.invalidate();
        // SAFETY: this is the box that `connect` made, and an invalid source is never performed.
        drop(unsafe { Box::from_raw(self.on_ring) });
    }
}

pub fn connect(_: Option<ComPtr<IRunLoop>>, on_ring: Rc<dyn Fn()>) -> Option<(Bell, Ear)> {
    let (run_loop, on_ring) = (CFRunLoop::main()?, Box::into_raw(Box::new(on_ring)));
    // SAFETY: a context of zeros has no callbacks, and the source copies it. The common modes include that of a drag.
    unsafe {
        let mut context = CFRunLoopSourceContext { info: on_ring.cast(), perform: Some(perform), ..std::mem::zeroed() };
        let source = CFRunLoopSource::new(None, 0, &mut context)?;
        run_loop.add_source(Some(&source), kCFRunLoopCommonModes);
        Some((Bell { source: source.clone(), run_loop }, Ear { source, on_ring }))
    }
}

unsafe extern "C-unwind" fn perform(on_ring: *mut c_void) {
    // SAFETY: the box outlives the source's validity. The host may close the listener during the call, hence the clone.
    Rc::clone(unsafe { &*on_ring.cast::<Rc<dyn Fn()>>() })();
}
