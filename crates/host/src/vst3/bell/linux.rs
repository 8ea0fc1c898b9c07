//! The host's run loop watches a socket, and calls back when that has been written to. Ardour watches no other kind of file.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::Rc;

use vst3::Steinberg::Linux::{FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

pub struct Bell {
    socket: UnixStream,
    /// Writing to a socket whose other end has closed would raise a signal in the host.
    _other_end: UnixStream,
}

impl Bell {
    pub fn ring(&self) {
        // A socket that is full has been rung already.
        _ = (&self.socket).write(&[0]);
    }
}

pub struct Ear {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<IEventHandler>,
}

impl Drop for Ear {
    fn drop(&mut self) {
        // SAFETY: both are alive.
        unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

pub fn connect(run_loop: Option<ComPtr<IRunLoop>>, on_ring: Rc<dyn Fn()>) -> Option<(Bell, Ear)> {
    let (run_loop, (rung, heard)) = (run_loop?, UnixStream::pair().ok()?);
    rung.set_nonblocking(true).and(heard.set_nonblocking(true)).ok()?;
    let (descriptor, bell) = (heard.as_raw_fd(), Bell { socket: rung, _other_end: heard.try_clone().ok()? });
    let handler = ComWrapper::new(Handler { socket: heard, on_ring }).to_com_ptr()?;
    // SAFETY: both are alive, and the handler is taken back before it is dropped.
    let is_registered = unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) } == kResultOk;
    is_registered.then(|| (bell, Ear { run_loop, handler }))
}

struct Handler {
    socket: UnixStream,
    on_ring: Rc<dyn Fn()>,
}

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.socket).read(&mut [0; 256]).is_ok_and(|count| count > 0) {}
        // The host may close the listener during the call.
        Rc::clone(&self.on_ring)();
    }
}
