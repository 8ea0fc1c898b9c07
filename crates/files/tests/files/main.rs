//! Files that are built here byte by byte, from the formats' specifications.

mod coded;
mod faults;
mod metadata;
mod reading;
mod support;
mod writing;
