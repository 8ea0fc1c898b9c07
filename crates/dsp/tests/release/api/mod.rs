//! A program that uses every public name of 0.1.0, with its exact type. It passes by compiling, and is never edited.

#![expect(clippy::type_complexity, reason = "an alias could change with the crate, so each type is spelt out")]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Every auto trait.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: fn() = || {
            fn check<T: $($bounds)+>() {}
            check::<$type>();
        };
    };
}

/// The fields of a struct, with their types. Without `..` in front, they are all that it has.
macro_rules! fields {
    (.. $struct:ty { $($field:ident: $type:ty),+ }) => {
        $(const _: for<'a> fn(&'a mut $struct) -> &'a mut $type = |value| &mut value.$field;)+
    };
    ($struct:ident $(<$size:literal>)? { $($field:ident: $type:ty),+ }) => {
        fields!(.. $struct$(<$size>)? { $($field: $type),+ });
        const _: fn($($type),+) -> $struct$(<$size>)? = |$($field),+| $struct { $($field),+ };
    };
}

/// The variants of an enum, numbered from 0. Without `..` in front, they are all that it has.
macro_rules! variants {
    (.. $enum:ident: $($variant:ident)+) => {
        const _: () = {
            let (numbers, mut position) = ([$($enum::$variant as usize),+], 0);
            while position < numbers.len() {
                assert!(numbers[position] == position, "a variant's number has changed");
                position += 1;
            }
        };
    };
    ($enum:ident: $($variant:ident)+) => {
        variants!(.. $enum: $($variant)+);
        const _: fn($enum) = |value| match value { $($enum::$variant)|+ => () };
    };
}

mod analysis;
mod engine;
mod filter;
mod fx;
mod generators;
mod note;
mod params;
mod preset;
mod response;
mod units;
