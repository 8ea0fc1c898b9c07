//! The built command, run on files that the tests make.

mod analyze;
mod folders;
mod fx;
mod learn;
mod listings;
mod names;
mod render;
mod safety;
mod support;
mod triggers;
mod tune;
