//! The text files of a bundle, from the parameter table and the factory presets.

use std::error::Error;
use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use fundament_params::preset::{FactoryPreset, HasPresets};
use fundament_params::{Param, ParamId, Range, Taper, Unit};

use super::ports::{Port, ports, to_port};
use crate::Product;

const PREFIXES: &str = "\
@prefix atom: <http://lv2plug.in/ns/ext/atom#> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix midi: <http://lv2plug.in/ns/ext/midi#> .
@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .
@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix time: <http://lv2plug.in/ns/ext/time#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
@prefix urid: <http://lv2plug.in/ns/ext/urid#> .
";

/// Writes them into a bundle whose library is `plugin.so`, and says whether that worked.
///
/// # Safety
/// `folder` is a C string.
pub unsafe fn describe<T: Product<Id: HasPresets>>(folder: *const c_char) -> bool {
    // SAFETY: the caller's promise.
    let folder = Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(folder) }.to_bytes()));
    let write = || -> Result<(), Box<dyn Error>> {
        for (name, text) in
            [("manifest.ttl", manifest::<T>()), ("plugin.ttl", plugin::<T>()), ("presets.ttl", presets::<T>()?)]
        {
            std::fs::write(folder.join(name), format!("{PREFIXES}\n{text}"))?;
        }
        Ok(())
    };
    write().inspect_err(|error| eprintln!("{}: {error}", folder.display())).is_ok()
}

/// A string of JSON is one of Turtle too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn uri<T: Product>(fragment: &str) -> String {
    format!("<{}{}{fragment}>", T::IDENTITY.lv2_uri.to_string_lossy(), if fragment.is_empty() { "" } else { "#" })
}

fn group_symbol(name: &str) -> String {
    format!("group_{}", name.to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"))
}

fn preset_head<T: Product>(preset: &FactoryPreset) -> String {
    format!(
        "{} a pset:Preset ; lv2:appliesTo {} ; rdfs:label {}",
        uri::<T>(preset.name),
        uri::<T>(""),
        quoted(preset.title())
    )
}

fn manifest<T: Product<Id: HasPresets>>() -> String {
    let presets =
        T::Id::FACTORY.iter().map(|preset| format!("{} ; rdfs:seeAlso <presets.ttl> .\n", preset_head::<T>(preset)));
    format!(
        "{} a lv2:Plugin ; lv2:binary <plugin.so> ; rdfs:seeAlso <plugin.ttl> .\n{}",
        uri::<T>(""),
        presets.collect::<String>()
    )
}

fn presets<T: Product<Id: HasPresets>>() -> Result<String, Box<dyn Error>> {
    let describe = |preset: &FactoryPreset| {
        let values = preset.load::<T::Id>()?.values;
        let ports = values.iter().map(|(id, value)| (id.param(), value)).filter(|(param, _)| param.in_preset);
        let ports = ports.map(|(param, value)| {
            format!("[ lv2:symbol {} ; pset:value {:?} ]", quoted(param.id), to_port(param, value))
        });
        Ok(format!("{} ;\n  lv2:port {} .\n\n", preset_head::<T>(preset), Vec::from_iter(ports).join(",\n    ")))
    };
    T::Id::FACTORY.iter().map(describe).collect()
}

fn plugin<T: Product>() -> String {
    let mut groups: Vec<_> = T::Id::ALL.iter().map(|id| id.param().group).collect();
    groups.sort_unstable();
    groups.dedup();
    let group = |symbol: &str, kind: &str, name: &str| {
        format!("{} a {kind} ; lv2:symbol {} ; lv2:name {} .\n", uri::<T>(symbol), quoted(symbol), quoted(name))
    };
    let buses = [
        group("in", "pg:StereoGroup, pg:InputGroup", "Input"),
        group("out", "pg:StereoGroup, pg:OutputGroup", "Output"),
    ];
    let groups: String =
        buses.into_iter().chain(groups.iter().map(|name| group(&group_symbol(name), "pg:InputGroup", name))).collect();
    let texts = ports::<T>()
        .enumerate()
        .map(|(index, port)| format!("[\n    lv2:index {index} ; {}\n  ]", port_text::<T>(port)));
    // A later release has more ports, and so has to count higher. An odd or zero minor version marks a plugin as unfinished.
    let (minor, micro) = (2 * ports::<T>().count(), 0);
    format!(
        "{groups}\n{} a lv2:Plugin, lv2:SpectralPlugin ;
  doap:name {} ;
  rdfs:comment {} ;
  doap:license <https://spdx.org/licenses/MIT>, <https://spdx.org/licenses/Apache-2.0> ;
  lv2:minorVersion {minor} ; lv2:microVersion {micro} ;
  lv2:optionalFeature lv2:hardRTCapable, urid:map ;
  pg:mainInput {} ; pg:mainOutput {} ;
  lv2:port {} .\n",
        uri::<T>(""),
        quoted(T::IDENTITY.name),
        quoted(T::IDENTITY.description),
        uri::<T>("in"),
        uri::<T>("out"),
        Vec::from_iter(texts).join(", "),
    )
}

fn port_text<T: Product>(port: Port<T::Id>) -> String {
    let named = |kind: &str, symbol: &str, name: &str| {
        format!("a {kind} ; lv2:symbol {} ; lv2:name {}", quoted(symbol), quoted(name))
    };
    let audio = |direction: &str, bus: &str, name: &str, channel: usize| {
        let side = ["left", "right"][channel];
        let place = match bus {
            "sidechain" => "lv2:portProperty lv2:isSideChain, lv2:connectionOptional".to_owned(),
            _ => format!("pg:group {} ; lv2:designation pg:{side}", uri::<T>(bus)),
        };
        format!(
            "{} ;\n    {place}",
            named(&format!("lv2:{direction}Port, lv2:AudioPort"), &format!("{bus}_{side}"), &format!("{name} {side}"))
        )
    };
    match port {
        Port::Input(channel) => audio("Input", "in", "Input", channel),
        Port::Output(channel) => audio("Output", "out", "Output", channel),
        Port::Sidechain(channel) => audio("Input", "sidechain", "Side-chain", channel),
        Port::Events => format!(
            "{} ;\n    atom:bufferType atom:Sequence ; atom:supports time:Position{} ;\n    lv2:designation lv2:control ; lv2:portProperty lv2:connectionOptional",
            named("lv2:InputPort, atom:AtomPort", "events", "Events"),
            if T::HAS_TRIGGER_INPUTS { ", midi:MidiEvent" } else { "" },
        ),
        Port::Latency => format!(
            "{} ;\n    lv2:designation lv2:latency ; lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI ;\n    units:unit units:frame ; lv2:minimum 0 ; lv2:maximum 192000",
            named("lv2:OutputPort, lv2:ControlPort", "latency", "Latency"),
        ),
        Port::Enabled => format!(
            "{} ;\n    lv2:designation lv2:enabled ; lv2:portProperty lv2:integer, lv2:toggled, lv2:connectionOptional ;\n    lv2:default 1 ; lv2:minimum 0 ; lv2:maximum 1",
            named("lv2:InputPort, lv2:ControlPort", "enabled", "Enabled"),
        ),
        Port::Control(id) => {
            let (param, head) = (id.param(), named("lv2:InputPort, lv2:ControlPort", id.param().id, id.param().name));
            format!(
                "{head} ; pg:group {} ;\n    rdfs:comment {} ;\n    {}",
                uri::<T>(&group_symbol(param.group)),
                quoted(param.help),
                range(param)
            )
        }
    }
}

fn range(param: &Param) -> String {
    let [lowest, highest, default] =
        [param.denormalize(0.0), param.denormalize(1.0), param.default].map(|value| to_port(param, value));
    let point = |label: &str, value: f32| {
        format!("lv2:scalePoint [ rdfs:label {} ; rdf:value {:?} ]", quoted(label), to_port(param, value))
    };
    let mut facts = vec![format!("lv2:default {default:?} ; lv2:minimum {lowest:?} ; lv2:maximum {highest:?}")];
    match param.range {
        Range::Choice(["off", "on"]) => facts.push("lv2:portProperty lv2:integer, lv2:toggled".to_owned()),
        Range::Choice(words) => {
            facts.push("lv2:portProperty lv2:integer, lv2:enumeration".to_owned());
            facts.extend(words.iter().enumerate().map(|(index, word)| point(word, index as f32)));
        }
        Range::Number { taper, off, .. } => {
            // LV2's logarithm cannot reach an `off` at zero.
            facts.extend(
                (taper == Taper::Log && lowest > 0.0).then(|| "lv2:portProperty pprops:logarithmic".to_owned()),
            );
            facts.extend(off.map(|off| point(param.off_word(), off)));
        }
    }
    facts.extend((!param.automatable).then(|| "lv2:portProperty pprops:notAutomatic".to_owned()));
    let unit = match param.unit {
        Unit::Hertz => Some("hz"),
        Unit::Decibels | Unit::DecibelsFullScale => Some("db"),
        Unit::Percent => Some("pc"),
        Unit::Milliseconds => Some("ms"),
        Unit::Degrees => Some("degree"),
        Unit::Semitones => Some("semitone12TET"),
        _ => None,
    };
    facts.extend(unit.map(|unit| format!("units:unit units:{unit}")));
    facts.join(" ;\n    ")
}
