//! No setting is lost, and no state does harm.

use fundament_tests::{Setup, Take, bounce};
use serde_json::{Value, json};

use crate::signals::{assert_same, bass};
use crate::subjects::{Bundle, Format, bundles, changes};

/// A state is JSON. In a CLAP, its length comes first.
pub fn encode(bundle: Bundle, json: &Value) -> Vec<u8> {
    let text = json.to_string();
    let length = (text.len() as u64).to_le_bytes();
    [if bundle.format == Format::Clap { &length[..] } else { &[] }, text.as_bytes()].concat()
}

pub fn decode(bundle: Bundle, state: &[u8]) -> Value {
    serde_json::from_slice(&state[if bundle.format == Format::Clap { 8 } else { 0 }..]).unwrap()
}

#[test]
fn random_settings_come_back_with_the_same_values_and_audio() {
    let (mut random, input) = (fastrand::Rng::with_seed(3), bass(0.2, 48_000, 2));
    for bundle in bundles().flat_map(|bundle| [bundle; 8]) {
        let (mut saved, mut loaded) = (bundle.open(""), bundle.open(bundle.subject.busy));
        let settings = bundle.subject.random_settings(&mut random);
        saved.apply(&settings);
        let state = saved.save();
        assert!(loaded.load(&state), "{bundle}");
        assert_eq!(loaded.changes(), changes(&settings), "{bundle}");
        assert_eq!(loaded.save(), state, "{bundle}");
        let [saved, loaded] =
            [&mut saved, &mut loaded].map(|plugin| bounce(&mut **plugin, Setup::default(), Take::of(&input)));
        assert_same(&loaded, &saved, bundle);
    }
}

#[test]
fn empty_cut_and_random_states_are_refused_and_change_nothing() {
    let mut random = fastrand::Rng::with_seed(4);
    for bundle in bundles() {
        let other = bundle.open("output=7").save();
        let mut broken: Vec<Vec<u8>> =
            [0, 1, 8, 9, other.len() / 2, other.len() - 1].map(|end| other[..end].to_vec()).into();
        broken.extend((0..8).map(|power| std::iter::repeat_with(|| random.u8(..)).take(4 << power).collect()));
        broken.push([&[0xff; 8], &other[8..]].concat());
        broken.extend([json!(null), json!([]), json!({"params": 3})].map(|json| encode(bundle, &json)));

        let mut plugin = bundle.open(bundle.subject.busy);
        let before = plugin.save();
        for state in broken {
            assert!(!plugin.load(&state), "{bundle} takes {:?}", String::from_utf8_lossy(&state));
            assert_eq!(plugin.save(), before, "{bundle}");
        }
    }
}

#[test]
fn values_out_of_range_go_to_the_nearest_end() {
    for (bundle, sign) in bundles().flat_map(|bundle| [(bundle, 1), (bundle, -1)]) {
        let mut plugin = bundle.open("");
        let mut json = decode(bundle, &plugin.save());
        for value in json["params"].as_object_mut().unwrap().values_mut() {
            *value = match value.as_object().unwrap().keys().next().unwrap().as_str() {
                // This is infinite as an `f32`.
                "f32" => json!({"f32": f64::from(sign) * 1e300}),
                "i32" => json!({"i32": sign * i32::MAX}),
                _ => json!({"bool": sign > 0}),
            };
        }
        assert!(plugin.load(&encode(bundle, &json)), "{bundle}");

        let (end, mut model) = (if sign > 0 { 1.0 } else { 0.0 }, bundle.open(""));
        model.params().iter().for_each(|info| model.set(info.number, end));
        assert_eq!(decode(bundle, &plugin.save())["params"], decode(bundle, &model.save())["params"], "{bundle}");
        let output = bounce(&mut *plugin, Setup::default(), Take::of(&bass(0.1, 48_000, 2)));
        assert!(output.iter().flatten().all(|sample| sample.is_finite()), "{bundle}");
    }
}

#[test]
fn a_state_of_an_earlier_release_gives_what_it_has_and_defaults_for_the_rest() {
    for bundle in bundles() {
        let mut plugin = bundle.open(&format!("{} bypass=on", bundle.subject.busy));
        let state = json!({"version": "0.0.1", "params": {"output": {"f32": 0.75}}, "fields": {"format": "1"}});
        assert!(plugin.load(&encode(bundle, &state)));
        // Three quarters of the way from -24 to 24 dB.
        assert_eq!(plugin.changes(), [("output", 12.0)], "{bundle}");
    }
}

#[test]
fn what_only_a_later_release_understands_survives_a_save() {
    for (bundle, format) in bundles().flat_map(|bundle| [(bundle, "1"), (bundle, "9")]) {
        let fields = json!({"format": format, "from the future": "808 \"weich\" \u{1f50a}\n", "list": [1, 2]});
        let params = json!({"output": {"f32": 0.75}, "unknown": {"f32": 0.5}, "bypass": {"string": "half"}});
        let state = json!({"version": "9.0.0", "params": params, "fields": fields, "curves": [0.5]});
        let mut plugin = bundle.open(bundle.subject.busy);
        assert!(plugin.load(&encode(bundle, &state)));
        assert_eq!(plugin.changes(), [("output", 12.0)], "{bundle}");

        plugin.apply(&bundle.subject.settings("output=-12"));
        let saved = decode(bundle, &plugin.save());
        assert_eq!([&saved["fields"], &saved["curves"]], [&fields, &state["curves"]], "{bundle}");
        assert_eq!(
            [&saved["params"]["unknown"], &saved["params"]["output"]],
            [&params["unknown"], &json!({"f32": 0.25})]
        );
        // In this release's own format, that value can only be damage.
        let bypass = if format == "9" { params["bypass"].clone() } else { json!({"bool": false}) };
        assert_eq!(saved["params"]["bypass"], bypass, "{bundle}");
    }
}
