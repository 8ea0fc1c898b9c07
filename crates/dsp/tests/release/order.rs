//! Parameters are only appended, since some hosts know them by their position.
//!
//! `hosts_list_the_table` in tests/suite shows that both formats list them in the table's order.

use fundament_dsp::Id;
use fundament_dsp::preset::HasPresets;
use fundament_effects as fx;

use crate::record::{Record, is_recording};

fn assert_only_appended<P: HasPresets>() {
    let present: Vec<_> = P::ALL.iter().map(|id| id.param().id).collect();
    let record = Record::of::<P>("order.txt");
    let promised = record.lines();
    for (position, id) in promised.iter().enumerate() {
        assert_eq!(present.get(position), Some(&id.as_str()), "parameter {position} of {}", P::PLUGIN);
    }
    if is_recording() {
        record.append(present[promised.len()..].iter().map(|id| id.to_string()));
    }
    assert_eq!(record.lines(), present, "record the new parameters of {} with FUNDAMENT_RECORD=1", P::PLUGIN);
    assert!(P::ALL.iter().enumerate().all(|(position, id)| id.index() == position));
}

#[test]
fn fundaments_parameters_are_only_appended() {
    assert_only_appended::<Id>();
}

#[test]
fn the_effects_parameters_are_only_appended() {
    assert_only_appended::<fx::Id>();
}
