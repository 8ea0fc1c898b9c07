//! How hosts count a parameter.

use fundament_params::{Param, Range};

/// A host holds a number as its position from 0 to 1, and the table alone maps that to a value and to text.
pub(crate) enum Kind {
    Position,
    Index { last: i32 },
    Bypass,
}

impl Kind {
    pub fn of(param: &Param) -> Self {
        match param.range {
            _ if param.id == "bypass" => Self::Bypass,
            Range::Choice(words) => Self::Index { last: words.len() as i32 - 1 },
            Range::Number { .. } => Self::Position,
        }
    }

    /// One less than its choices; zero for a number.
    pub fn steps(&self) -> i32 {
        match self {
            Self::Position => 0,
            Self::Index { last } => *last,
            Self::Bypass => 1,
        }
    }

    /// Its plain value at a position of 1: a number's is its position, and a choice's is its index.
    pub fn highest_plain(&self) -> f32 {
        self.steps().max(1) as f32
    }

    /// The nearest position that it can have.
    pub fn nearest(&self, position: f32) -> f32 {
        let (position, steps) = (position.clamp(0.0, 1.0), self.steps() as f32);
        if steps > 0.0 { (position * steps).round() / steps } else { position }
    }

    /// Whether hosts should offer its values as a menu.
    pub fn is_list(&self) -> bool {
        matches!(self, Self::Index { .. })
    }
}
