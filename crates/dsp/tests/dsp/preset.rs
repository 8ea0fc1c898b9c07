//! Presets as they are written, and as people type them.

use fundament_dsp::params::ParamId;
use fundament_dsp::preset::{HasPresets, Preset, PresetError};
use fundament_dsp::{Id, Settings};

fn refusal(text: &str) -> String {
    Preset::<Id>::parse(text).unwrap_err().to_string()
}

#[test]
fn any_settings_come_back_exactly_from_valid_toml() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let position = |random: &mut fastrand::Rng| (1.2 * random.f32() - 0.1).clamp(0.0, 1.0);
        let settings = (Id::ALL.iter()).fold(Settings::default(), |settings, id| {
            settings.with(*id, id.param().denormalize(position(&mut random)))
        });
        let preset = Preset::new(&settings);
        assert!(preset.to_toml().parse::<toml::Table>().is_ok());
        assert_eq!(Preset::parse(&preset.to_toml()).unwrap(), preset);
        assert!(preset.matches(&settings));
    }
}

#[test]
fn a_description_stays_a_comment() {
    let mut preset = Preset::new(&Settings::default());
    preset.description = "Deep\ncutoff = 30\rsub = 0".to_owned();
    let read = Preset::<Id>::parse(&preset.to_toml()).unwrap();
    assert_eq!((read.values, &*read.description), (Settings::default(), "Deep cutoff = 30 sub = 0"));
}

#[test]
fn loading_resets_the_sound_and_leaves_the_monitoring() {
    let current = Settings::default().with(Id::Bypass, 1.0).with(Id::Sub, 3.0);
    let preset = Preset::<Id>::parse("cutoff = 80").unwrap();
    assert_eq!(preset.applied_to(&current), Settings::default().with(Id::Bypass, 1.0).with(Id::Cutoff, 80.0));
    assert!(!preset.matches(&current));
    assert!(!Preset::new(&current).to_toml().contains("bypass"));
}

#[test]
fn typed_forms_read_like_the_clean_one() {
    let clean = "# Deep\nversion = 1\ncutoff = 92.5\nmode = \"live\"\nharmonics = \"off\"\nalign = \"off\"\n";
    let expected = Preset::<Id>::parse(clean).unwrap();
    assert_eq!((expected.values[Id::Cutoff], &*expected.description), (92.5, "Deep"));
    let marked = format!("\u{feff}{clean}");
    let forms: [Vec<u8>; 7] = [
        clean.replace('\n', "\r\n").into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "#Deep\nVERSION=1.0\n\tCutoff = \"92.5 Hz\"\nMODE = 'Live'\nharmonics = -inf\nalign = false".into(),
        "\n# Deep\n# more\ncutoff = '92,5 Hz' # low\nmode = 'live'#now\nharmonics = false\nalign = 0".into(),
        "# Deep\n\"cutoff\" = 92.5\nmode = 'live'\nharmonics = 'Off'\nalign = 0\nAlign = 'no'".into(),
    ];
    for form in forms {
        assert_eq!(Preset::from_bytes(&form).as_ref(), Ok(&expected), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn another_encoding_is_refused_with_its_line() {
    let unmarked_utf16: Vec<_> = "cutoff = 80".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Preset::<Id>::from_bytes(&unmarked_utf16), Err(PresetError::Encoding(1)));
    assert_eq!(Preset::<Id>::from_bytes(b"cutoff = 80\r\n\r\n# Caf\xe9"), Err(PresetError::Encoding(3)));
}

#[test]
fn what_is_not_toml_is_refused_with_its_line_and_the_way_to_write_it() {
    for line in
        ["mode = live", "mode = “live”", "cutoff = 92,5", "cutoff = 92 Hz", "cutoff = F#2", "cutoff 80", "sub = 1"]
    {
        let refusal = refusal(&format!("# Deep\nsub = 0\n{line}\ndrive = 5"));
        assert!(refusal.starts_with("line 3: ") && refusal.contains(line) && refusal.contains("; write"), "{refusal}");
    }
    assert!(refusal("mode = live").contains("must be quoted"));
}

#[test]
fn a_refusal_repeats_only_the_start_of_a_long_text() {
    let long = "x".repeat(250_000);
    for text in [format!("cutoff = {long}"), format!("{long} = 1"), format!("version = {long}"), long.clone()] {
        assert!(refusal(&text).len() < 160 && refusal(&text).contains("xxx…"), "{:.200}", refusal(&text));
    }
}

#[test]
fn a_sharp_is_no_comment() {
    let cutoff_hz = Preset::<Id>::parse("cutoff = \"F#2\" # the root").unwrap().values[Id::Cutoff];
    assert!((cutoff_hz - 92.499).abs() < 0.01);
}

#[test]
fn whatever_cannot_be_used_is_named_with_its_line() {
    assert_eq!(
        refusal("version = 1\r\n\r\ncutof = 80"),
        "line 3: unknown parameter \"cutof\"; the nearest is `cutoff`"
    );
    assert!(refusal("cutoff = 5").contains("30 to 1000 Hz"));
    assert!(refusal("cutoff = [80]").contains("`cutoff` cannot be"));
    assert!(refusal("cutoff = 80\nCutoff = 90").starts_with("line 2: `cutoff` already"));
    assert!(refusal("listen = \"sub\"").contains("`listen` is not part of a preset"));
    assert!(refusal("[sub]\nsub = 0").contains("top level"));
    assert!(refusal("version = \"new\"").contains("version"));
    assert_eq!(Preset::<Id>::parse("# nothing\n"), Err(PresetError::Empty));
}

#[test]
fn a_newer_version_is_named_ahead_of_its_unknown_ids() {
    assert_eq!(Preset::<Id>::parse("sparkle = 3\nversion = 2\n[new]"), Err(PresetError::NewerVersion(2)));
}

#[test]
fn every_factory_file_is_built_in_valid_and_described() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../params/presets")).unwrap();
    let files = files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "toml"));
    assert_eq!(Id::FACTORY.len(), files.count());
    for preset in Id::FACTORY {
        assert!(preset.text.parse::<toml::Table>().is_ok_and(|table| table.contains_key("version")), "{}", preset.name);
        assert_eq!(preset.load::<Id>().unwrap().description, preset.description());
        assert!(!preset.description().is_empty(), "{}", preset.name);
    }
}
