//! The parameters and the editor, as the host's UI thread sees them.

use std::ptr::null_mut;
use std::sync::Arc;

use fundament_params::{Param, ParamId};
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::units::unit_of;
use super::values::{answer, guarded, wide};
use super::view::View;
use crate::Product;
use crate::params::{Kind, id_of, number_of};
use crate::unwind::survive;

fn describe<P: ParamId>(id: P) -> ParameterInfo {
    let (param, kind) = (id.param(), Kind::of(id.param()));
    let flags =
        [(param.automatable, kCanAutomate), (kind.is_list(), kIsList), (matches!(kind, Kind::Bypass), kIsBypass)];
    ParameterInfo {
        id: number_of(id),
        title: wide(param.name),
        shortTitle: wide(param.name),
        // The text of a value has its unit.
        units: wide(""),
        stepCount: kind.steps(),
        defaultNormalizedValue: param.normalize(param.default).into(),
        unitId: unit_of(id),
        flags: flags.into_iter().filter(|(applies, _)| *applies).fold(0, |all, (_, flag)| all | flag as int32),
    }
}

fn param_of<P: ParamId>(number: ParamID) -> Option<&'static Param> {
    id_of::<P>(number).map(|id| id.param())
}

impl<T: Product> IEditControllerTrait for Component<T> {
    // The component's state is all that there is.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> int32 {
        T::Id::ALL.len() as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        guarded(|| unsafe { answer(info, T::Id::ALL.get(index as usize).copied().map(describe)) })
    }

    unsafe fn getParamStringByValue(&self, number: ParamID, position: ParamValue, text: *mut String128) -> tresult {
        let shown = |param: &Param| wide(&param.format(param.denormalize(position as f32)));
        // SAFETY: the host passes room for the answer.
        guarded(|| unsafe { answer(text, param_of::<T::Id>(number).map(shown)) })
    }

    unsafe fn getParamValueByString(&self, number: ParamID, text: *mut TChar, position: *mut ParamValue) -> tresult {
        let Some(param) = param_of::<T::Id>(number).filter(|_| !text.is_null()) else { return kInvalidArgument };
        // SAFETY: the host passes text that ends in a zero, and room for the answer.
        guarded(|| unsafe {
            let units: Vec<u16> = (0..).map(|index| *text.add(index)).take_while(|unit| *unit != 0).collect();
            match param.parse_clamped(&String::from_utf16_lossy(&units)) {
                Some(value) => answer(position, Some(param.normalize(value).into())),
                None => kResultFalse,
            }
        })
    }

    unsafe fn normalizedParamToPlain(&self, number: ParamID, position: ParamValue) -> ParamValue {
        match param_of::<T::Id>(number).filter(|param| Kind::of(param).steps() > 0) {
            Some(choice) => choice.denormalize(position as f32).into(),
            None => position,
        }
    }

    unsafe fn plainParamToNormalized(&self, number: ParamID, plain: ParamValue) -> ParamValue {
        let highest = param_of::<T::Id>(number).map_or(1.0, |param| Kind::of(param).highest_plain());
        (plain / f64::from(highest)).clamp(0.0, 1.0)
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> ParamValue {
        id_of(number).map_or(0.0, |id| self.params.position(id).into())
    }

    /// The value takes whether or not the host goes on calling `process`.
    unsafe fn setParamNormalized(&self, number: ParamID, position: ParamValue) -> tresult {
        let Some(id) = id_of(number).filter(|_| position.is_finite()) else { return kInvalidArgument };
        if self.recently_automated.contains(id) {
            self.params.show_position(id, position as f32);
        } else {
            self.params.set_position(id, position as f32);
        }
        guarded(|| {
            self.report_latency();
            kResultOk
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a handler, or null.
        self.outbox.set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let view = survive(|| View::create(self.editor.as_ref()?.another(), Arc::clone(&self.outbox)));
        view.flatten().map_or(null_mut(), |view| view.into_raw())
    }
}
