//! The way to a host's UI thread on Linux: its run loop watches a socket, and calls back when that has been written to.
//! Ardour watches no other kind of file. On other systems the editor is on the UI thread, and hosts have no run loop.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex, Weak};

use vst3::Steinberg::Linux::{FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

use crate::unwind::lock;

cfg_select! {
    target_os = "linux" => {
        type Socket = std::os::unix::net::UnixStream;

        /// The end to write to, the end to read, and the latter's descriptor.
        fn connect() -> Option<(Socket, Socket, FileDescriptor)> {
            let (bell, ear) = Socket::pair().ok()?;
            bell.set_nonblocking(true).and(ear.set_nonblocking(true)).ok()?;
            let descriptor = std::os::fd::AsRawFd::as_raw_fd(&ear);
            Some((bell, ear, descriptor))
        }
    }
    _ => {
        type Socket = std::fs::File;

        fn connect() -> Option<(Socket, Socket, FileDescriptor)> {
            None
        }
    }
}

/// One for each run loop that is listening: the host's own, and that of an editor's frame.
#[derive(Default)]
pub struct Bells(Mutex<Vec<Weak<Socket>>>);

impl Bells {
    /// Has `run_loop` call `on_ring` after each ring, for as long as the result lives.
    pub fn listen(&self, run_loop: ComPtr<IRunLoop>, on_ring: impl Fn() + 'static) -> Option<Listening> {
        let (bell, ear, descriptor) = connect()?;
        let handler = ComWrapper::new(Handler { ear, on_ring: Box::new(on_ring) }).to_com_ptr()?;
        // SAFETY: both are alive, and the handler is taken back before it is dropped.
        if unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) } != kResultOk {
            return None;
        }
        let (bell, mut bells) = (Arc::new(bell), lock(&self.0));
        bells.retain(|bell| bell.strong_count() > 0);
        bells.push(Arc::downgrade(&bell));
        Some(Listening { run_loop, handler, _bell: bell })
    }

    /// Says whether a run loop will hear it.
    pub fn ring(&self) -> bool {
        // A socket that is full has been rung already.
        lock(&self.0).iter().filter_map(Weak::upgrade).inspect(|bell| _ = (&**bell).write(&[0])).count() > 0
    }
}

pub struct Listening {
    run_loop: ComPtr<IRunLoop>,
    _bell: Arc<Socket>,
    handler: ComPtr<IEventHandler>,
}

impl Drop for Listening {
    fn drop(&mut self) {
        // SAFETY: both are alive.
        unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

struct Handler {
    ear: Socket,
    on_ring: Box<dyn Fn()>,
}

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.ear).read(&mut [0; 256]).is_ok_and(|count| count > 0) {}
        (self.on_ring)();
    }
}
