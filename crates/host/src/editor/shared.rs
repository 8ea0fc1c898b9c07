//! The window's size and the screen's scale, as the host's thread and the window's both see them.

use std::sync::{Arc, Mutex};

use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};

use super::geometry::{Geometry, resizable_from};
use super::link::Link;
use crate::unwind::lock;

const GEOMETRY_FIELD: &str = "window";

#[derive(Clone, Copy)]
pub struct Screen {
    /// Pixels to a point at a zoom of 1, as last seen.
    pub scale: f64,
    /// The scale behind the size that the host was last told. Before a window has been open, it is a guess.
    pub told_scale: Option<f64>,
    /// The open window's geometry. It differs from the saved one if a state has been loaded since.
    pub open_at: Option<Geometry>,
}

impl Screen {
    fn guessed(scale: f64) -> Self {
        Self { scale, told_scale: None, open_at: None }
    }
}

/// What the host's thread and the window's both need.
pub struct Shared {
    pub link: Arc<Link>,
    default_size: LogicalSize<f32>,
    pub min_size: LogicalSize<f32>,
    screen: Mutex<Screen>,
    /// That of whichever of the instance's windows has changed last, and so the best guess for the next.
    last_scale: Arc<Mutex<f64>>,
}

impl Shared {
    pub fn new(link: Arc<Link>, default_size: LogicalSize<f32>, min_size: LogicalSize<f32>) -> Self {
        Self { link, default_size, min_size, screen: Screen::guessed(1.0).into(), last_scale: Arc::new(1.0.into()) }
    }

    /// For a further window of the same instance.
    pub fn another(&self) -> Self {
        let screen = Screen::guessed(*lock(&self.last_scale)).into();
        Self { link: Arc::clone(&self.link), screen, last_scale: Arc::clone(&self.last_scale), ..*self }
    }

    pub fn change_screen<R>(&self, change: impl FnOnce(&mut Screen) -> R) -> R {
        let mut screen = lock(&self.screen);
        let result = change(&mut screen);
        *lock(&self.last_scale) = screen.scale;
        result
    }

    fn screen(&self) -> Screen {
        *lock(&self.screen)
    }

    pub fn geometry(&self) -> Geometry {
        let saved = || Geometry::parse(self.link.fields().get(GEOMETRY_FIELD)?, self.min_size);
        self.screen().open_at.or_else(saved).unwrap_or(Geometry { size: self.default_size, zoom: 1.0 })
    }

    pub fn change_geometry(&self, change: impl FnOnce(&mut Geometry)) {
        let mut geometry = self.geometry();
        change(&mut geometry);
        self.change_screen(|screen| screen.open_at = screen.open_at.and(Some(geometry)));
        self.link.fields().insert(GEOMETRY_FIELD.to_owned(), geometry.to_text());
    }

    pub fn native_size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.geometry().zoomed().into(), self.screen().scale)
    }

    pub fn set_native_size(&self, size: NativeSize<u32>) {
        let zoomed: LogicalSize<f32> = Size::from(size).to_logical(self.screen().scale);
        self.change_geometry(|geometry| {
            geometry.size = LogicalSize::new(zoomed.width / geometry.zoom, zoomed.height / geometry.zoom);
        });
    }

    pub fn fitted(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.resize_hint().adjust_size(size, self.native_size(), self.screen().scale)
    }

    pub fn resize_hint(&self) -> ResizeHint {
        resizable_from(self.min_size, self.geometry().zoom)
    }
}
