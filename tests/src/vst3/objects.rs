//! The objects that a VST3 host lends to a plugin.

use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekSet};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

use crate::threads::Rules;
use crate::{Edit, Note, Point, Size};

/// A pointer that is good as long as the object.
pub fn lend<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().unwrap().as_ptr()
}

/// # Safety
/// `place` is null or can be written to.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
    kResultOk
}

pub struct Stream(pub Mutex<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: int32, done: *mut int32) -> tresult {
        let mut bytes = vec![0; length as usize];
        let count = self.0.lock().unwrap().read(&mut bytes).unwrap();
        // SAFETY: the plugin passes room for `length` bytes.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), count);
            answer(done, count as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: int32, done: *mut int32) -> tresult {
        // SAFETY: the plugin passes `length` bytes.
        unsafe {
            self.0.lock().unwrap().write_all(std::slice::from_raw_parts(buffer.cast(), length as usize)).unwrap();
            answer(done, length)
        }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, result: *mut int64) -> tresult {
        let goal = match mode as _ {
            kIBSeekSet => SeekFrom::Start(offset as u64),
            kIBSeekCur => SeekFrom::Current(offset),
            _ => SeekFrom::End(offset),
        };
        // SAFETY: the plugin's own pointer.
        unsafe { answer(result, self.0.lock().unwrap().seek(goal).unwrap() as i64) }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        // SAFETY: the plugin's own pointer.
        unsafe { answer(position, self.0.lock().unwrap().position() as i64) }
    }
}

/// A block's notes.
pub struct Notes(pub Vec<Note>);

impl Class for Notes {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Notes {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        let Note { frame, key, velocity } = self.0[index as usize];
        let note = NoteOnEvent { channel: 9, pitch: key.into(), tuning: 0.0, velocity, length: 0, noteId: -1 };
        let note = Event {
            busIndex: 0,
            sampleOffset: frame as i32,
            ppqPosition: 0.0,
            flags: 0,
            r#type: Event_::EventTypes_::kNoteOnEvent as u16,
            __field0: Event__type0 { noteOn: note },
        };
        // SAFETY: the plugin passes room for the answer.
        unsafe { answer(event, note) }
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kResultFalse
    }
}

/// A block's automation.
pub struct Changes(Vec<ComWrapper<Queue>>);

impl Changes {
    pub fn new(points: &[Point]) -> ComWrapper<Self> {
        let mut points = points.to_vec();
        points.sort_by_key(|point| point.number);
        let queues = points.chunk_by(|a, b| a.number == b.number).map(|points| ComWrapper::new(Queue(points.to_vec())));
        ComWrapper::new(Self(queues.collect()))
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        lend(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

struct Queue(Vec<Point>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0[0].number
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.0.len() as i32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, position: *mut ParamValue) -> tresult {
        let point = self.0[index as usize];
        // SAFETY: the plugin's own pointers.
        unsafe {
            answer(frame, point.frame as i32);
            answer(position, point.position.into())
        }
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

/// Notes all that the plugin and its editor ask of the host.
#[derive(Default)]
pub struct Requests {
    pub rules: Rules,
    pub latency_changed: AtomicBool,
    pub is_dirty: AtomicBool,
    pub edits: Mutex<Vec<Edit>>,
    pub size: Mutex<Option<Size>>,
    pub watchers: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Requests {
    fn note(&self, edit: Edit) -> tresult {
        self.rules.require_main_thread("an edit");
        self.rules.require_no_frame();
        self.edits.lock().unwrap().push(edit);
        kResultOk
    }
}

impl Class for Requests {
    type Interfaces = (IComponentHandler, IComponentHandler2, IPlugFrame, IRunLoop);
}

impl IComponentHandlerTrait for Requests {
    unsafe fn beginEdit(&self, number: ParamID) -> tresult {
        self.note(Edit::Begin(number))
    }

    unsafe fn performEdit(&self, number: ParamID, position: ParamValue) -> tresult {
        self.note(Edit::Set(number, position as f32))
    }

    unsafe fn endEdit(&self, number: ParamID) -> tresult {
        self.note(Edit::End(number))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.rules.require_main_thread("restartComponent");
        self.rules.require_no_frame();
        self.latency_changed.fetch_or(flags & RestartFlags_::kLatencyChanged != 0, Ordering::SeqCst);
        kResultOk
    }
}

impl IComponentHandler2Trait for Requests {
    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.rules.require_main_thread("setDirty");
        self.rules.require_no_frame();
        self.is_dirty.store(state != 0, Ordering::SeqCst);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

/// What a host passes to `initialize` to tell its name.
pub struct Application(pub &'static str);

impl Class for Application {
    type Interfaces = (IHostApplication,);
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut units = self.0.encode_utf16();
        // SAFETY: the plugin passes room for the answer.
        unsafe { answer(name, std::array::from_fn(|_| units.next().unwrap_or(0))) }
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Requests {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        self.rules.require_main_thread("resizeView");
        self.rules.require_no_frame();
        // SAFETY: the plugin passes its view and a size.
        unsafe {
            *self.size.lock().unwrap() = Some(size_of_rect(*rect));
            ComRef::from_raw(view).unwrap().onSize(rect)
        }
    }
}

pub fn size_of_rect(rect: ViewRect) -> Size {
    [(rect.right - rect.left) as u32, (rect.bottom - rect.top) as u32]
}

impl IRunLoopTrait for Requests {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, file: FileDescriptor) -> tresult {
        self.rules.require_main_thread("registerEventHandler");
        // SAFETY: the plugin passes a live handler.
        self.watchers.lock().unwrap().push((unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr(), file));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.rules.require_main_thread("unregisterEventHandler");
        self.watchers.lock().unwrap().retain(|(watcher, _)| watcher.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
