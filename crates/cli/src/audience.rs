//! The speaker that Learn is asked to work for.

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fundament_dsp::params::Choice;
use fundament_learn::Audience;

pub fn audience_parser() -> impl TypedValueParser<Value = Audience> {
    let find =
        |word: String| Audience::ALL.iter().copied().find(|audience| audience.word().eq_ignore_ascii_case(&word));
    PossibleValuesParser::new(Audience::WORDS).try_map(move |word| find(word).context("no such speaker"))
}
