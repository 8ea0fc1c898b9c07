//! Files that are built here byte by byte, from the formats' specifications.

mod caf;
mod coded;
mod faults;
mod metadata;
mod mpeg;
mod reading;
mod support;
mod writing;
