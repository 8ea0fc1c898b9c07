//! The size and zoom of a window, and their place in the saved state.

use std::ops::RangeInclusive;

use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;

const MAX_SIDE_POINTS: f32 = 4096.0;
const ZOOMS: RangeInclusive<f32> = 0.5..=4.0;

#[derive(Clone, Copy)]
pub struct Geometry {
    /// In egui's points, before the zoom and the screen's scale.
    pub size: LogicalSize<f32>,
    pub zoom: f32,
}

impl Geometry {
    /// Reads `width height zoom`, moved into what a screen can show.
    pub fn parse(text: &str, min_size: LogicalSize<f32>) -> Option<Self> {
        let number = |word: &str| word.parse().ok().filter(|number: &f32| number.is_finite());
        let [width, height, zoom] = text.split(' ').map(number).collect::<Option<Vec<_>>>()?[..] else { return None };
        let zoom = zoom.clamp(*ZOOMS.start(), *ZOOMS.end());
        let side = |side: f32, min: f32| side.min(MAX_SIDE_POINTS / zoom).max(min);
        Some(Self { size: LogicalSize::new(side(width, min_size.width), side(height, min_size.height)), zoom })
    }

    pub fn to_text(self) -> String {
        format!("{} {} {}", self.size.width, self.size.height, self.zoom)
    }

    pub fn zoomed(self) -> LogicalSize<f32> {
        LogicalSize::new(self.size.width * self.zoom, self.size.height * self.zoom)
    }
}

pub fn resizable_from(min_size: LogicalSize<f32>, zoom: f32) -> ResizeHint {
    ResizeHint::RESIZABLE.with_min_logical_size(Geometry { size: min_size, zoom }.zoomed())
}
