//! JACK's audio thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fundament_signal::timeline::{Bar, Timeline};
use jack::{
    AudioIn, AudioOut, Client, Control, MidiIn, Port, ProcessHandler, ProcessScope, TransportBBT, TransportState,
    Unowned,
};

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
    /// Whether JACK runs free of real time, as it does while another client exports.
    pub is_freewheeling: Arc<AtomicBool>,
}

impl Process {
    pub fn new(
        path: SharedPath,
        inputs: [Vec<Port<AudioIn>>; 2],
        midi: Port<MidiIn>,
        outputs: Vec<Port<AudioOut>>,
    ) -> Self {
        Self { path, inputs, midi, outputs, piece: Box::new([[0.0; PIECE_FRAMES]; 4]), is_freewheeling: Arc::default() }
    }

    pub fn main_ports(&self) -> Vec<[Port<Unowned>; 2]> {
        self.inputs[0]
            .iter()
            .zip(&self.outputs)
            .map(|(input, output)| [input.clone_unowned(), output.clone_unowned()])
            .collect()
    }
}

/// The song at a master's count. JACK counts the time signature's beats from 1, and they need not be quarter notes.
fn timeline(count: TransportBBT) -> Timeline {
    let quarters = 4.0 / f64::from(count.sig_denom);
    let length_beats = Bar::length_of(count.sig_num.into(), count.sig_denom.into());
    let bar = Bar { length_beats, ..Bar::default() }.later_by(count.bar as f64 - 1.0);
    let in_bar_beats = (count.beat as f64 - 1.0 + count.tick as f64 / count.ticks_per_beat) * quarters;
    Timeline { bar, ..Timeline::new(count.bpm * quarters, Some(bar.start_beats + in_bar_beats)) }
}

/// The transport some frames into the present period.
fn transport(client: &Client, frames: usize) -> Option<Transport> {
    let transport = client.transport().query().ok()?;
    // A master may have counted for a frame before the period's first.
    let since_count_frames = frames as f64 + f64::from(transport.pos.bbt_offset().unwrap_or(0));
    let count =
        transport.pos.bbt().map(|count| timeline(count).after(since_count_frames / f64::from(client.sample_rate())));
    let frame = u64::from(transport.pos.frame()) + frames as u64;
    Some(Transport { is_rolling: transport.state == TransportState::Rolling, frame, count })
}

impl ProcessHandler for Process {
    fn process(&mut self, client: &Client, scope: &ProcessScope) -> Control {
        self.path.set_offline(self.is_freewheeling.load(Ordering::Relaxed));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_masters_count_gives_the_bar_in_quarter_notes() {
        let count = TransportBBT {
            bar: 3,
            beat: 4,
            tick: 960,
            sig_num: 7.0,
            sig_denom: 8.0,
            ticks_per_beat: 1920.0,
            bpm: 240.0,
            bar_start_tick: 0.0,
        };
        let Timeline { tempo_bpm, position_beats, bar, .. } = timeline(count);
        assert_eq!((tempo_bpm, bar.number, bar.length_beats), (120.0, 2.0, 3.5));
        assert_eq!(position_beats, Some(bar.start_beats + 1.75));
    }
}
