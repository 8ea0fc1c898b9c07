//! The factory through which a host lists and creates the plugin.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::null_mut;
use std::sync::Mutex;

use nice_plug::wrapper::setup_logger;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::component::Component;
use super::values::answer;
use crate::Product;
use crate::clap_plugin::Hosted;
use crate::library::stay_loaded;
use crate::unwind::{lock, survive};

/// Prepares the library once the host has loaded it.
pub fn enter<T: Product>() -> bool {
    stay_loaded();
    setup_logger::<Hosted<T>>();
    true
}

/// A new `IPluginFactory`, which the host owns.
pub fn factory<T: Product>() -> *mut c_void {
    let factory =
        Factory::<T> { info: PluginInfo::for_plugin::<Hosted<T>>(), run_loop: None.into(), product: PhantomData };
    ComWrapper::new(factory).to_com_ptr::<IPluginFactory>().map_or(null_mut(), |factory| factory.into_raw().cast())
}

struct Factory<T> {
    info: PluginInfo,
    run_loop: Mutex<Option<ComPtr<Linux::IRunLoop>>>,
    product: PhantomData<T>,
}

impl<T: Product> Class for Factory<T> {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl<T: Product> IPluginFactoryTrait for Factory<T> {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, Some(self.info.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, (index == 0).then(|| self.info.create_class_info())) }
    }

    unsafe fn createInstance(&self, class: FIDString, interface: FIDString, object: *mut *mut c_void) -> tresult {
        // SAFETY: a class ID is 16 bytes long.
        if unsafe { class.cast::<[u8; 16]>().as_ref() } != Some(self.info.cid)
            || interface.is_null()
            || object.is_null()
        {
            return kInvalidArgument;
        }
        let component = survive(|| Component::<T>::new(lock(&self.run_loop).clone()));
        let Some(plugin) = component.and_then(|component| ComWrapper::new(component).to_com_ptr::<FUnknown>()) else {
            return kInternalError;
        };
        // SAFETY: `plugin` is alive, and the query gives the host a reference of its own.
        unsafe { ((*(*plugin.as_ptr()).vtbl).queryInterface)(plugin.as_ptr(), interface.cast(), object) }
    }
}

impl<T: Product> IPluginFactory2Trait for Factory<T> {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, (index == 0).then(|| self.info.create_class_info_2())) }
    }
}

impl<T: Product> IPluginFactory3Trait for Factory<T> {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, (index == 0).then(|| self.info.create_class_info_unicode())) }
    }

    unsafe fn setHostContext(&self, host: *mut FUnknown) -> tresult {
        // SAFETY: the host passes itself, or null.
        *lock(&self.run_loop) = unsafe { ComRef::from_raw(host) }.and_then(|host| host.cast());
        kResultOk
    }
}
