//! `fundament params`.

use anyhow::Result;
use fundament_dsp::Id;
use fundament_dsp::params::{Param, ParamId, Range, Taper};
use serde_json::{Value, json};

use crate::console;

/// List the parameters that --set and presets take
#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        list::<Id>(self.json)
    }
}

/// Prints a plugin's parameter table.
pub fn list<P: ParamId>(as_json: bool) -> Result<()> {
    let params: Vec<&Param> = P::ALL.iter().map(|id| id.param()).collect();
    if as_json {
        return console::print(&format!("{:#}\n", params.into_iter().map(to_json).collect::<Value>()));
    }
    let id_width = params.iter().map(|param| param.id.len()).max().unwrap_or(0);
    let entry = |param: &&Param| {
        let (range, default) = (param.describe_range(), param.format(param.default));
        format!("  {:id_width$}  {range}; default {default}\n  {:id_width$}  {}\n", param.id, "", param.help)
    };
    let group = |params: &Vec<&Param>| format!("{}\n{}", params[0].group, params.iter().map(entry).collect::<String>());
    console::print(&P::groups().iter().map(group).collect::<Vec<_>>().join("\n"))
}

fn to_json(param: &Param) -> Value {
    let mut object = json!({
        "id": param.id,
        "name": param.name,
        "group": param.group,
        "help": param.help,
        "unit": param.unit.symbol(),
        "default": value_json(param, param.default),
        "automatable": param.automatable,
        "in_preset": param.in_preset,
    });
    match param.range {
        Range::Choice(words) => object["choices"] = words.into(),
        Range::Number { min, max, taper, off } => {
            object["min"] = number_json(min);
            object["max"] = number_json(max);
            object["taper"] = if taper == Taper::Log { "log" } else { "linear" }.into();
            object["takes_off"] = off.is_some().into();
        }
    }
    object
}

/// A value as `--set` takes it: a number in the parameter's unit, or a word.
fn value_json(param: &Param, value: f32) -> Value {
    match param.range {
        Range::Number { .. } if !param.is_off(value) => number_json(value),
        _ => param.format(value).into(),
    }
}

/// By way of its shortest spelling, so that 0.1 does not become 0.10000000149.
fn number_json(number: f32) -> Value {
    number.to_string().parse().unwrap_or_default()
}
