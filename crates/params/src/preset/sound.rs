//! A preset in memory, and the text that is written for it.

use crate::{ParamId, Range, Values};

/// The version of the format that is written, and the newest that is read.
pub(super) const VERSION: u64 = 1;

/// A sound: a value for every parameter but the monitoring controls.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset<P: ParamId> {
    /// One line on what it is for, kept as the leading comment. It may be empty.
    pub description: String,
    /// The values. Those that are no part of a preset are at their defaults.
    pub values: Values<P>,
}

impl<P: ParamId> Preset<P> {
    /// The preset that these values make, with no description.
    pub fn new(values: &Values<P>) -> Self {
        Self { description: String::new(), values: overlay(values, Values::default()) }
    }

    /// The values after loading this preset, which leaves the monitoring controls as they are in `current`.
    pub fn applied_to(&self, current: &Values<P>) -> Values<P> {
        overlay(&self.values, *current)
    }

    /// Whether loading this preset would change nothing.
    pub fn matches(&self, current: &Values<P>) -> bool {
        self.applied_to(current) == *current
    }

    /// The text of its file, which holds only what differs from the defaults.
    pub fn to_toml(&self) -> String {
        // A line break would end the comment, and TOML allows no other control character in one.
        let description = self.description.replace(char::is_control, " ");
        let mut text = match description.trim() {
            "" => format!("version = {VERSION}\n"),
            description => format!("# {description}\nversion = {VERSION}\n"),
        };
        for (id, value) in self.values.iter() {
            let param = id.param();
            if param.in_preset && value != param.default {
                text += &match param.range {
                    Range::Number { .. } if !param.is_off(value) => format!("{} = {value}\n", param.id),
                    _ => format!("{} = \"{}\"\n", param.id, param.format(value)),
                };
            }
        }
        text
    }
}

/// `base`, with every value that a preset holds taken from `sound`.
fn overlay<P: ParamId>(sound: &Values<P>, base: Values<P>) -> Values<P> {
    sound.iter().filter(|(id, _)| id.param().in_preset).fold(base, |values, (id, value)| values.with(id, value))
}
