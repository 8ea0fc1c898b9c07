//! Hosts see the parameter table as it is.

use fundament_dsp::params::Range;
use fundament_tests::clap::Clap;
use fundament_tests::{Plugin, Setup, Take, bounce};

use crate::signals::{assert_same, bass};
use crate::subjects::{FUNDAMENT, Format, bundles, bundles_of};

#[test]
fn hosts_list_the_table() {
    for bundle in bundles() {
        let (infos, table) = (bundle.open("").params(), (bundle.subject.table)());
        assert_eq!(infos.len(), table.len(), "{bundle}");
        for (info, param) in infos.iter().zip(table) {
            let steps = if let Range::Choice(words) = param.range { words.len() as u32 - 1 } else { 0 };
            assert_eq!(
                (&*info.name, &*info.group, info.steps, param.denormalize(info.default), info.automatable, info.bypass),
                (param.name, param.group, steps, param.default, param.automatable, param.id == "bypass"),
                "{bundle}"
            );
            assert_eq!(info.list, steps > 0 && !info.bypass, "{bundle}, {}", param.id);
            assert_eq!(infos.iter().filter(|other| other.number == info.number).count(), 1, "{bundle}, {}", param.id);
        }
    }
}

#[test]
fn shown_text_is_the_tables_and_can_be_typed_back() {
    for bundle in bundles() {
        let mut plugin = bundle.open("");
        for (param, step) in
            (bundle.subject.table)().into_iter().flat_map(|param| (0..=20).map(move |step| (param, step)))
        {
            let (number, value) = (plugin.number(param), param.denormalize(step as f32 / 20.0));
            let shown = plugin.text(number, param.normalize(value));
            assert_eq!(shown, param.format(value), "{bundle}, {}", param.id);
            let typed = plugin.parse(number, &shown).unwrap();
            assert_eq!(plugin.text(number, typed), shown, "{bundle}, {}", param.id);
        }
    }
}

#[test]
fn typed_text_is_read_as_people_write_it() {
    for bundle in bundles_of(&FUNDAMENT) {
        let mut plugin = bundle.open("");
        for (id, typed, shown) in [
            ("tone_lp1", "1.2k", Some("1200 Hz")),
            ("cutoff", "A2", Some("110 Hz")),
            ("cutoff", "99999", Some("1000 Hz")),
            ("harmonics", "-inf", Some("off")),
            ("output", "1,5", Some("+1.5 dB")),
            ("mode", "Live", Some("live")),
            ("cutoff", "low", None),
            ("mode", "", None),
        ] {
            let number = plugin.number(FUNDAMENT.param(id));
            let text = plugin.parse(number, typed).map(|position| plugin.text(number, position));
            assert_eq!(text.as_deref(), shown, "{bundle}, {id}={typed}");
        }
    }
}

#[test]
fn a_value_that_is_set_or_loaded_while_modulation_holds_it_at_the_limit_is_kept() {
    let input = bass(0.1, 48_000, 2);
    let play = |plugin: &mut dyn Plugin| bounce(plugin, Setup::default(), Take::of(&input));
    for (bundle, by_state) in
        bundles().filter(|bundle| bundle.format == Format::Clap).flat_map(|clap| [(clap, false), (clap, true)])
    {
        let (mut plugin, mut model) = (Clap::open(&bundle.path()), bundle.open("output=-12"));
        let number = model.number(bundle.subject.param("output"));
        plugin.modulate(number, 1.0);
        if by_state {
            assert!(plugin.load(&model.save()))
        } else {
            plugin.set(number, 0.25)
        }
        assert_eq!((plugin.position(number), plugin.save()), (0.25, model.save()), "{bundle}");
        assert_same(&play(&mut plugin), &play(&mut *bundle.open("output=24")), bundle);
        plugin.modulate(number, 0.0);
        assert_same(&play(&mut plugin), &play(&mut *model), bundle);
    }
}
