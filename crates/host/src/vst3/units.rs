//! The parameters' groups, which VST3 calls units. There are no programs.

use std::collections::BTreeSet;

use fundament_params::ParamId;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::values::{answer, wide};
use crate::Product;

/// A unit's ID is its place in this list, which starts with the root.
fn names<P: ParamId>() -> Vec<&'static str> {
    let groups: BTreeSet<_> = P::ALL.iter().map(|id| id.param().group).collect();
    ["Root"].into_iter().chain(groups).collect()
}

pub fn unit_of<P: ParamId>(id: P) -> UnitID {
    names::<P>().iter().position(|name| *name == id.param().group).map_or(kRootUnitId, |place| place as UnitID)
}

impl<T: Product> IUnitInfoTrait for Component<T> {
    unsafe fn getUnitCount(&self) -> int32 {
        names::<T::Id>().len() as int32
    }

    unsafe fn getUnitInfo(&self, index: int32, info: *mut UnitInfo) -> tresult {
        let unit = names::<T::Id>().get(index as usize).map(|name| UnitInfo {
            id: index,
            parentUnitId: if index == kRootUnitId { kNoParentUnitId } else { kRootUnitId },
            name: wide(name),
            programListId: kNoProgramListId,
        });
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, unit) }
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getUnitByBus(&self, _: MediaType, _: BusDirection, _: int32, _: int32, _: *mut UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramListCount(&self) -> int32 {
        0
    }

    unsafe fn getProgramListInfo(&self, _: int32, _: *mut ProgramListInfo) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramName(&self, _: ProgramListID, _: int32, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramInfo(&self, _: ProgramListID, _: int32, _: Vst::CString, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn hasProgramPitchNames(&self, _: ProgramListID, _: int32) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramPitchName(&self, _: ProgramListID, _: int32, _: int16, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn setUnitProgramData(&self, _: int32, _: int32, _: *mut IBStream) -> tresult {
        kInvalidArgument
    }
}
