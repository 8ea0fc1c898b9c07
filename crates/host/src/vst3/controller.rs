//! The parameters and the editor, as the host's UI thread sees them.

use std::ptr::null_mut;
use std::sync::Arc;

use fundament_dsp::params::{Param, ParamId};
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::units::unit_of;
use super::values::{answer, id_of, number_of, wide};
use super::view::View;
use crate::Product;
use crate::params::Kind;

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

/// A number's plain value is its position, and a choice's is its index.
fn highest_plain<P: ParamId>(number: ParamID) -> f64 {
    param_of::<P>(number).map_or(1, |param| Kind::of(param).steps().max(1)).into()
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
        unsafe { answer(info, T::Id::ALL.get(index as usize).copied().map(describe)) }
    }

    unsafe fn getParamStringByValue(&self, number: ParamID, position: ParamValue, text: *mut String128) -> tresult {
        let shown = param_of::<T::Id>(number).map(|param| wide(&param.format(param.denormalize(position as f32))));
        // SAFETY: the host passes room for the answer.
        unsafe { answer(text, shown) }
    }

    unsafe fn getParamValueByString(&self, number: ParamID, text: *mut TChar, position: *mut ParamValue) -> tresult {
        let Some(param) = param_of::<T::Id>(number).filter(|_| !text.is_null()) else { return kInvalidArgument };
        // SAFETY: the host passes text that ends in a zero, and room for the answer.
        unsafe {
            let units: Vec<u16> = (0..).map(|index| *text.add(index)).take_while(|unit| *unit != 0).collect();
            match param.parse_clamped(&String::from_utf16_lossy(&units)) {
                Some(value) => answer(position, Some(param.normalize(value).into())),
                None => kResultFalse,
            }
        }
    }

    unsafe fn normalizedParamToPlain(&self, number: ParamID, position: ParamValue) -> ParamValue {
        match param_of::<T::Id>(number).filter(|param| Kind::of(param).steps() > 0) {
            Some(choice) => choice.denormalize(position as f32).into(),
            None => position,
        }
    }

    unsafe fn plainParamToNormalized(&self, number: ParamID, plain: ParamValue) -> ParamValue {
        (plain / highest_plain::<T::Id>(number)).clamp(0.0, 1.0)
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
        self.report_latency();
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a handler, or null.
        self.outbox.set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let view = self.editor.as_ref().and_then(|editor| View::create(Arc::clone(editor), Arc::clone(&self.outbox)));
        view.map_or(null_mut(), |view| view.into_raw())
    }
}
