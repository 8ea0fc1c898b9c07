//! What a CLAP may ask of its host, with the thread that CLAP's headers allow each call on.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

use crate::Size;
use crate::threads::{Rules, is_audio_thread};

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = AudioThread<'a>;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>().register::<HostLatency>().register::<HostTail>();
        extensions.register::<HostParams>().register::<HostState>().register::<HostThreadCheck>();
    }
}

#[derive(Default)]
pub struct Requests {
    pub rules: Rules,
    pub is_activating: AtomicBool,
    pub restart: AtomicBool,
    pub callback: AtomicBool,
    pub rescan: AtomicBool,
    pub is_dirty: AtomicBool,
    pub latency_changed: AtomicBool,
    pub tail_changed: AtomicBool,
    pub size: Mutex<Option<Size>>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Ordering::SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::SeqCst);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        self.rules.is_main_thread()
    }

    fn is_audio_thread(&self) -> bool {
        is_audio_thread()
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.rules.require(!is_audio_thread(), "params.request_flush is barred from the audio thread");
        self.rules.require_no_frame();
    }
}

impl HostGuiImpl for Requests {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.rules.require_no_frame();
        *self.size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }

    fn resize_hints_changed(&self) {}

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

pub struct MainThread<'a>(pub &'a Requests);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.rules.require_main_thread("latency.changed");
        self.0.rules.require(self.0.is_activating.load(Ordering::SeqCst), "latency.changed belongs inside activate");
        self.0.latency_changed.store(true, Ordering::SeqCst);
    }
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.0.rules.require_main_thread("params.rescan");
        self.0.rescan.fetch_or(flags.contains(ParamRescanFlags::VALUES), Ordering::SeqCst);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.0.rules.require_main_thread("params.clear");
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.rules.require_main_thread("state.mark_dirty");
        self.0.rules.require_no_frame();
        self.0.is_dirty.store(true, Ordering::SeqCst);
    }
}

pub struct AudioThread<'a>(pub &'a Requests);

impl<'a> AudioProcessorHandler<'a> for AudioThread<'a> {}

impl HostTailImpl for AudioThread<'_> {
    fn changed(&mut self) {
        self.0.rules.require(is_audio_thread(), "tail.changed belongs on the audio thread");
        self.0.tail_changed.store(true, Ordering::SeqCst);
    }
}
