//! Turns what widgets ask for into the begin, set and end that hosts record automation from.
//!
//! A gesture lasts for as long as a widget renews it, so none stays open when its widget vanishes.

use fundament_params::{ParamId, Values};

use super::host::Host;

/// Hosts hand an edit back with a later audio block. Until then, or for this long, the edit itself is shown.
const ECHO_WAIT_S: f64 = 0.5;

enum Call<P> {
    Begin(P),
    Set(P, f32),
    End(P),
}

struct Gesture<P> {
    id: P,
    /// The unrounded position from 0 to 1, in which movements too small to change the value add up.
    travel: f32,
    renewed: bool,
    lingers_until_s: f64,
}

struct Unconfirmed<P> {
    id: P,
    value: f32,
    until_s: f64,
}

pub(super) struct Gestures<P> {
    pub values: Values<P>,
    open: Vec<Gesture<P>>,
    unconfirmed: Vec<Unconfirmed<P>>,
    calls: Vec<Call<P>>,
    now_s: f64,
}

impl<P: ParamId> Gestures<P> {
    pub fn new() -> Self {
        Self { values: Values::default(), open: Vec::new(), unconfirmed: Vec::new(), calls: Vec::new(), now_s: 0.0 }
    }

    pub fn begin_frame(&mut self, host_values: Values<P>, now_s: f64) {
        self.now_s = now_s;
        self.values = host_values;
        self.unconfirmed.retain(|edit| host_values[edit.id] != edit.value && now_s < edit.until_s);
        for edit in &self.unconfirmed {
            self.values.set(edit.id, edit.value);
        }
        self.open.iter_mut().for_each(|gesture| gesture.renewed = false);
    }

    /// Opens or renews a gesture until the next frame, and for `linger_s` beyond. Returns its position.
    pub fn hold(&mut self, id: P, linger_s: f64) -> &mut f32 {
        let index = self.index(id);
        let gesture = &mut self.open[index];
        gesture.renewed = true;
        gesture.lingers_until_s = self.now_s + linger_s;
        &mut gesture.travel
    }

    /// Lets a gesture end with this frame.
    pub fn release(&mut self, id: P) {
        self.open.iter_mut().filter(|gesture| gesture.id == id).for_each(|gesture| gesture.renewed = false);
    }

    /// Sets a value, in a gesture of its own unless one is held.
    pub fn set(&mut self, id: P, value: f32) {
        let value = id.param().clamp(value);
        if value == self.values[id] {
            return;
        }
        self.values.set(id, value);
        self.index(id);
        self.calls.push(Call::Set(id, value));
        self.unconfirmed.retain(|edit| edit.id != id);
        self.unconfirmed.push(Unconfirmed { id, value, until_s: self.now_s + ECHO_WAIT_S });
    }

    pub fn is_open(&self, id: P) -> bool {
        self.open.iter().any(|gesture| gesture.id == id)
    }

    pub fn any_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether something will change without the user or the host doing anything.
    pub fn is_waiting(&self) -> bool {
        self.any_open() || !self.unconfirmed.is_empty()
    }

    pub fn end_lapsed(&mut self) {
        let lapsed = self.open.extract_if(.., |gesture| !gesture.renewed && gesture.lingers_until_s <= self.now_s);
        self.calls.extend(lapsed.map(|gesture| Call::End(gesture.id)));
    }

    pub fn end_all(&mut self) {
        self.calls.extend(self.open.drain(..).map(|gesture| Call::End(gesture.id)));
    }

    pub fn tell(&mut self, host: &dyn Host<P>) {
        for call in self.calls.drain(..) {
            match call {
                Call::Begin(id) => host.begin(id),
                Call::Set(id, value) => host.set(id, value),
                Call::End(id) => host.end(id),
            }
        }
    }

    fn index(&mut self, id: P) -> usize {
        self.open.iter().position(|gesture| gesture.id == id).unwrap_or_else(|| {
            self.calls.push(Call::Begin(id));
            let travel = id.param().normalize(self.values[id]);
            self.open.push(Gesture { id, travel, renewed: false, lingers_until_s: f64::NEG_INFINITY });
            self.open.len() - 1
        })
    }
}
