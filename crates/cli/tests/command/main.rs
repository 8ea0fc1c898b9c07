//! The built command, run on files that the tests make.

mod folders;
mod fx;
mod listings;
mod safety;
#[allow(dead_code)]
mod support;
