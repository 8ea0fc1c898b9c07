//! A new public enum, or struct with public fields, is `non_exhaustive`, so that it can grow.
//!
//! This reads the source, which rustfmt keeps regular. It takes a plain `pub` for public; inner types say `pub(crate)`.

use std::fs;
use std::path::Path;

/// The types that 0.1.0 left exhaustive. `$name` is the enum in the definition of `choice!`.
const RELEASED: &str = "$name BiquadType Coefficients Division DuckTarget Effect Generator Layout Listen Mode \
    Multiplier Note Range Section Source Span SubGenerator Tap Taper UnsupportedRate WahSource";

fn sources(folder: &Path) -> Vec<String> {
    let read = |path: &Path| if path.is_dir() { sources(path) } else { vec![fs::read_to_string(path).unwrap()] };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(&entry.unwrap().path())).collect()
}

fn leading_name(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && !"$_".contains(letter)).next().unwrap_or_default()
}

/// Whether the struct that these lines begin with has a public field.
fn has_public_field(lines: &[&str]) -> bool {
    let length = lines.iter().position(|line| line.ends_with([';', '}'])).map_or(lines.len(), |last| last + 1);
    lines[..length].join(" ").matches("pub ").count() > 1
}

/// The names of the public types that other crates can match or build exhaustively.
fn exhaustive_types(source: &str) -> Vec<&str> {
    let lines: Vec<_> = source.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect();
    let (mut names, mut is_marked, mut is_in_choice) = (Vec::new(), false, false);
    for (index, line) in lines.iter().enumerate() {
        is_marked |= *line == "#[non_exhaustive]";
        if line.starts_with("#[") || line.is_empty() {
            continue;
        }
        let of_struct = line.strip_prefix("pub struct ").filter(|_| has_public_field(&lines[index..]));
        let declared = line.strip_prefix("pub enum ").or(of_struct).or(is_in_choice.then_some(line));
        names.extend(declared.filter(|_| !is_marked).map(leading_name));
        (is_marked, is_in_choice) = (false, line.ends_with("choice! {"));
    }
    names
}

#[test]
fn new_public_types_are_non_exhaustive() {
    let sources = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let mut names: Vec<_> = sources.iter().flat_map(|source| exhaustive_types(source)).collect();
    // One each, so that a new type cannot hide behind an old one's name.
    for released in RELEASED.split(' ') {
        names.remove(names.iter().position(|name| *name == released).expect(released));
    }
    assert!(names.is_empty(), "mark {names:?} #[non_exhaustive] (inside `choice!` too), or make them pub(crate)");
}

#[test]
fn each_kind_of_exhaustive_type_is_found() {
    let source = "
        pub enum Bare { A }
        #[non_exhaustive]
        #[derive(Debug)]
        pub enum Marked { A }
        pub(crate) enum Inner { A }
        pub struct Opaque {
            /// Not a pub field.
            pub(crate) field: u8,
        }
        pub struct Fields<T> {
            pub field: T,
        }
        pub struct Tuple(pub u8);
        choice! {
            /// A choice.
            Words {
            }
        }
        choice! {
            #[non_exhaustive]
            MarkedWords {
            }
        }";
    assert_eq!(exhaustive_types(source), ["Bare", "Fields", "Tuple", "Words"]);
}
