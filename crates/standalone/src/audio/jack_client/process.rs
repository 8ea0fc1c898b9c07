//! JACK's audio thread.

use jack::{AudioIn, AudioOut, Client, Control, MidiIn, Port, ProcessHandler, ProcessScope, TransportState, Unowned};

use crate::audio::midi::Message;
use crate::audio::path::{PIECE_FRAMES, Piece, SharedPath, Transport};

pub struct Process {
    path: SharedPath,
    /// The main input's, and the side-chain's.
    inputs: [Vec<Port<AudioIn>>; 2],
    midi: Port<MidiIn>,
    outputs: Vec<Port<AudioOut>>,
    /// A port that is fed from our own output shares its buffer, so no two are ever borrowed together.
    piece: Box<Piece>,
}

impl Process {
    pub fn new(
        path: SharedPath,
        inputs: [Vec<Port<AudioIn>>; 2],
        midi: Port<MidiIn>,
        outputs: Vec<Port<AudioOut>>,
    ) -> Self {
        Self { path, inputs, midi, outputs, piece: Box::new([[0.0; PIECE_FRAMES]; 4]) }
    }

    pub fn main_ports(&self) -> Vec<[Port<Unowned>; 2]> {
        self.inputs[0]
            .iter()
            .zip(&self.outputs)
            .map(|(input, output)| [input.clone_unowned(), output.clone_unowned()])
            .collect()
    }
}

/// The transport some frames into the present period.
fn transport(client: &Client, frames: usize) -> Option<Transport> {
    let transport = client.transport().query().ok()?;
    let count = transport.pos.bbt().map(|position| {
        // JACK counts the time signature's beats, which need not be quarter notes.
        let quarters = 4.0 / f64::from(position.sig_denom);
        let beats = (position.bar as f64 - 1.0) * f64::from(position.sig_num) + position.beat as f64 - 1.0;
        let since_tick = position.tick as f64 / position.ticks_per_beat;
        let into_period = frames as f64 / f64::from(client.sample_rate()) * position.bpm / 60.0;
        (position.bpm * quarters, (beats + since_tick + into_period) * quarters)
    });
    let frame = u64::from(transport.pos.frame()) + frames as u64;
    Some(Transport { is_rolling: transport.state == TransportState::Rolling, frame, count })
}

impl ProcessHandler for Process {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        let period_frames = scope.n_frames() as usize;
        for start in (0..period_frames).step_by(PIECE_FRAMES) {
            let span = start..period_frames.min(start + PIECE_FRAMES);
            for (pair, ports) in self.piece.chunks_mut(2).zip(&self.inputs) {
                for (channel, port) in pair.iter_mut().zip(ports.iter().cycle()) {
                    channel[..span.len()].copy_from_slice(&port.as_slice(scope)[span.clone()]);
                }
            }
            let due = self.midi.iter(scope).filter(|event| span.contains(&(event.time as usize)));
            let mut messages =
                due.filter_map(|event| Some((event.time as usize - start, Message::parse(event.bytes)?)));
            self.path.play(&mut self.piece, span.len(), transport(client, start), &mut messages);
            for (port, channel) in self.outputs.iter_mut().zip(&*self.piece) {
                port.as_mut_slice(scope)[span.clone()].copy_from_slice(&channel[..span.len()]);
            }
        }
        Control::Continue
    }
}
