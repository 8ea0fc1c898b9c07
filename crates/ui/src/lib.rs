//! The theme, widgets and analyser that Fundament's editors share. It knows no plugin framework.
//!
//! An editor is a [`View`] inside an [`Editor`], which adds the top bar (presets, A/B, undo) and the line of help.
//! The view draws [`widgets::Control`]s and a [`plot::Plot`], and reaches the parameters through [`Controls`].
//! Audio comes to it through a [`signal::feed`].
//!
//! This crate serves the plugins of this workspace only, and changes with them.

mod axes;
mod edit;
pub mod layout;
pub mod paint;
pub mod plot;
mod pointer;
mod shell;
pub mod signal;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
pub mod widgets;

pub use edit::{Controls, Host};
pub use egui;
pub use shell::{Editor, View};
