//! What the mouse means, the same on every knob, fader and handle.

use egui::{Event, MouseWheelUnit, Pos2, Response, Sense, Vec2};

/// Clicks and drags, but never the keyboard's focus: that would take the space bar from the host.
pub const GRAB: Sense = Sense::CLICK.union(Sense::DRAG);

/// How much slower a control moves with Shift held.
const FINE_RATIO: f32 = 0.1;
/// Fifty notches cover a whole range.
pub const TRAVEL_PER_NOTCH: f32 = 0.02;
/// How far a touchpad scrolls for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 24.0;

/// Distances are already slowed down where Shift was held.
#[derive(Clone, Copy)]
pub struct Drag {
    /// The movement since the last frame.
    pub delta: Vec2,
    /// The movement since the press.
    pub total: Vec2,
    pub fine: bool,
    pub is_first: bool,
    pub is_last: bool,
}

impl Drag {
    /// Up and right both raise a value.
    pub fn rise(&self) -> f32 {
        self.delta.x - self.delta.y
    }
}

/// The drag on a widget, from the press on. egui's own starts only once a click is ruled out, which feels dead.
pub fn drag(response: &Response) -> Option<Drag> {
    let (origin, down, released, position, fine) = response.ctx.input(|input| {
        let pointer = &input.pointer;
        let origin = pointer.press_origin().filter(|_| pointer.primary_pressed());
        (origin, pointer.primary_down(), pointer.primary_released(), pointer.interact_pos(), input.modifiers.shift)
    });
    let held = down && response.is_pointer_button_down_on();
    let last = response.ctx.data_mut(|data| data.remove_temp::<(Pos2, Vec2)>(response.id));
    let (from, so_far) =
        origin.filter(|_| held).map(|origin| (origin, Vec2::ZERO)).or(last.filter(|_| held || released))?;
    let to = position.unwrap_or(from);
    let delta = (to - from) * if fine { FINE_RATIO } else { 1.0 };
    if held {
        response.ctx.data_mut(|data| data.insert_temp(response.id, (to, so_far + delta)));
    }
    Some(Drag { delta, total: so_far + delta, fine, is_first: origin.is_some(), is_last: !held })
}

/// A movement of the wheel.
pub struct Scroll {
    /// As a fraction of a control's whole travel, already slowed down where Shift was held.
    pub travel: f32,
    pub fine: bool,
}

/// How the wheel moved in this frame, while the pointer is on a widget.
pub fn scroll(response: &Response) -> Option<Scroll> {
    if !response.hovered() {
        return None;
    }
    let notches = |event: &Event| match *event {
        // Some systems turn the wheel sideways while Shift is held.
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => (delta.x + delta.y) / POINTS_PER_NOTCH,
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let (notches, fine) =
        response.ctx.input(|input| (input.events.iter().map(notches).sum::<f32>(), input.modifiers.shift));
    (notches != 0.0)
        .then_some(Scroll { travel: notches * TRAVEL_PER_NOTCH * if fine { FINE_RATIO } else { 1.0 }, fine })
}

/// A double click, or a click with Ctrl or Command.
pub fn wants_default(response: &Response) -> bool {
    let with_command = response.clicked() && response.ctx.input(|input| input.modifiers.command);
    response.double_clicked() || response.triple_clicked() || with_command
}

/// From 0 to 1, how lit a widget is by the pointer; it fades in and out.
pub fn glow(response: &Response, held: bool) -> f32 {
    response.ctx.animate_bool_with_time(
        response.id,
        held || response.hovered() || response.is_pointer_button_down_on(),
        0.1,
    )
}
