//! A small CLAP host and a small VST3 host behind one interface, so that each test runs on both formats.
//!
//! They share no code with the plugins, and they panic where a plugin breaks its side of the contract.
#![expect(unsafe_code, reason = "a host calls into foreign libraries")]

pub mod clap;
mod threads;
pub mod vst3;
pub mod wav;
#[cfg(windows)]
pub mod win32;

use std::ops::Range;

/// One vector of samples for each channel.
pub type Audio = Vec<Vec<f32>>;

/// Width and height in pixels.
pub type Size = [u32; 2];

/// What a host is told of a parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct ParamInfo {
    /// What automation and the other calls know it by.
    pub number: u32,
    /// Its name.
    pub name: String,
    /// Its section.
    pub group: String,
    /// One less than its choices; zero for a number.
    pub steps: u32,
    /// From 0 to 1.
    pub default: f32,
    /// Whether the host may automate it.
    pub automatable: bool,
    /// Whether the host should offer its values as a menu.
    pub list: bool,
    /// Whether it is the host's bypass.
    pub bypass: bool,
}

/// A point of automation.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// Frames from the start of the audio.
    pub frame: usize,
    /// The parameter.
    pub number: u32,
    /// From 0 to 1.
    pub position: f32,
}

/// The start of a MIDI note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// Frames from the start of the audio.
    pub frame: usize,
    /// From 0 to 127.
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
}

/// What the editor has told the host of a parameter, by its number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// A gesture starts.
    Begin(u32),
    /// A new position.
    Set(u32, f32),
    /// The gesture ends.
    End(u32),
}

/// What the host does with the side-chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sidechain {
    /// It carries the key.
    On,
    /// VST3: deactivated, though the key is still in its buffers. CLAP: silent.
    Off,
    /// It has no buffers.
    Unconnected,
    /// VST3: active, but each channel is a null pointer. CLAP: a port without channels.
    Null,
}

/// How a plugin is activated.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// The sample rate.
    pub rate_hz: u32,
    /// One or two.
    pub channels: usize,
    /// The longest block that the host announces.
    pub max_frames: usize,
    /// Ignored by a plugin that has none.
    pub sidechain: Sidechain,
    /// The song that is playing, if the host tells of one.
    pub song: Option<Song>,
    /// Whether it is for an export.
    pub is_offline: bool,
}

/// A host's running transport.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    /// Quarter notes a minute.
    pub tempo_bpm: f64,
    /// Quarter notes since its start.
    pub position_beats: f64,
    /// The time signatures of its first bars. The last one holds from then on.
    pub metres: &'static [[u16; 2]],
    /// The start and the end of its loop. No block is cut at the seam.
    pub loop_beats: Option<[f64; 2]>,
}

impl Song {
    /// In 4/4, without a loop.
    pub fn new(tempo_bpm: f64, position_beats: f64) -> Self {
        Self { tempo_bpm, position_beats, metres: &[[4, 4]], loop_beats: None }
    }

    /// The present bar's number from 0, its start in quarter notes, and its time signature.
    fn bar(self) -> (usize, f64, [u16; 2]) {
        let (mut number, mut start_beats) = (0, 0.0);
        loop {
            let metre @ [beats, unit] = self.metres[number.min(self.metres.len() - 1)];
            let end_beats = start_beats + 4.0 * f64::from(beats) / f64::from(unit);
            if self.position_beats < end_beats {
                return (number, start_beats, metre);
            }
            (number, start_beats) = (number + 1, end_beats);
        }
    }
}

impl Setup {
    /// Where the song is at the start of a block of this length, which moves it on.
    fn play(&mut self, frames: usize) -> Option<Song> {
        let song = self.song.as_mut()?;
        let at_start = *song;
        song.position_beats += frames as f64 / f64::from(self.rate_hz) * song.tempo_bpm / 60.0;
        if let Some([start, end]) =
            song.loop_beats.filter(|[_, end]| (at_start.position_beats..=song.position_beats).contains(end))
        {
            song.position_beats -= end - start;
        }
        Some(at_start)
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            rate_hz: 48_000,
            channels: 2,
            max_frames: 4096,
            sidechain: Sidechain::Off,
            song: None,
            is_offline: false,
        }
    }
}

/// The main thread's side of a plugin.
pub trait Plugin {
    /// Its permanent ID, as text.
    fn id(&mut self) -> String;
    /// Its parameters, in order.
    fn params(&mut self) -> Vec<ParamInfo>;
    /// A parameter's present position.
    fn position(&mut self, number: u32) -> f32;
    /// Sets a parameter from the main thread. A CLAP is deactivated for it.
    fn set(&mut self, number: u32, position: f32);
    /// How a position is shown.
    fn text(&mut self, number: u32, position: f32) -> String;
    /// The position that typed text stands for.
    fn parse(&mut self, number: u32, text: &str) -> Option<f32>;

    /// Its state.
    fn save(&mut self) -> Vec<u8>;
    /// Whether it took this state.
    fn load(&mut self, state: &[u8]) -> bool;

    /// Deactivates it if need be, for which the last processor has to be gone, and activates it. Nothing if it refuses.
    fn activate(&mut self, setup: Setup) -> Option<Box<dyn Processor>>;
    /// Starts or ends an export without a new activation. A VST3 is told with each block.
    fn set_offline(&mut self, is_offline: bool);
    /// The latency that it reports.
    fn latency_frames(&mut self) -> usize;
    /// Whether it has asked, since the last call, to have its latency read again.
    fn take_latency_notice(&mut self) -> bool;
    /// Whether it has said, since the last call, that the project has to be saved again.
    fn take_dirty_notice(&mut self) -> bool;
    /// Does the main thread's pending work.
    fn idle(&mut self);

    /// Has later editors told this scale, as early as the format allows.
    fn set_scale(&mut self, scale: f64);
    /// Embeds its editor in an X11 or Win32 window, and says whether that worked.
    fn open_editor(&mut self, parent: u32) -> bool;
    /// The size that the editor reports.
    fn editor_size(&mut self) -> Size;
    /// Offers a size, and sets and returns the one that the editor agrees to.
    fn resize_editor(&mut self, size: Size) -> Size;
    /// The size that the editor has last asked the host for.
    fn requested_size(&mut self) -> Option<Size>;
    /// What the editor has done since the last call.
    fn take_edits(&mut self) -> Vec<Edit>;
    /// Closes the editor.
    fn close_editor(&mut self);
}

/// The audio thread's side of an active plugin.
pub trait Processor: Send {
    /// Processes one block in place. The points' frames count from its start.
    fn process(&mut self, channels: &mut Audio, key: &mut Audio, points: &[Point]);
    /// Has a VST3's points joined by lines, as its specification reads them. They are otherwise sent as steps.
    fn send_lines(&mut self) {}
    /// Gives the next block MIDI notes. Their frames count from its start.
    fn play_notes(&mut self, notes: Vec<Note>);
    /// Has it forget all past audio.
    fn reset(&mut self);
    /// The tail that it reports.
    fn tail_frames(&mut self) -> usize;
}

/// Audio to put through a plugin, and how.
#[derive(Clone, Copy)]
pub struct Take<'a> {
    /// The main input.
    pub input: &'a Audio,
    /// The side-chain's input; silence if there is none.
    pub key: Option<&'a Audio>,
    /// In the order of their frames.
    pub points: &'a [Point],
    /// In the order of their frames.
    pub notes: &'a [Note],
    /// The block lengths to use in turn.
    pub blocks: &'a [usize],
}

impl<'a> Take<'a> {
    /// No key, no automation, and blocks of awkward lengths.
    pub fn of(input: &'a Audio) -> Self {
        Self { input, key: None, points: &[], notes: &[], blocks: &[512, 1, 63, 4096, 2, 1000] }
    }

    /// The output, with the latency left in. It is made on a thread of its own, as in a real host.
    pub fn through(self, processor: &mut dyn Processor) -> Audio {
        std::thread::scope(|scope| scope.spawn(|| self.render(processor)).join().unwrap())
    }

    fn render(self, processor: &mut dyn Processor) -> Audio {
        let (mut output, frames) = (vec![Vec::new(); self.input.len()], self.input[0].len());
        let mut lengths = self.blocks.iter().cycle();
        while output[0].len() < frames {
            let span = output[0].len()..frames.min(output[0].len() + lengths.next().unwrap());
            let mut block = cut(self.input, span.clone());
            let mut key = self.key.map_or(vec![vec![0.0; span.len()]; block.len()], |key| cut(key, span.clone()));
            let points = self.points.iter().filter(|point| span.contains(&point.frame));
            let points: Vec<_> = points.map(|point| Point { frame: point.frame - span.start, ..*point }).collect();
            let notes = self.notes.iter().filter(|note| span.contains(&note.frame));
            processor.play_notes(notes.map(|note| Note { frame: note.frame - span.start, ..*note }).collect());
            processor.process(&mut block, &mut key, &points);
            output.iter_mut().zip(block).for_each(|(channel, block)| channel.extend(block));
        }
        output
    }
}

/// Some frames of each channel; those past the end are silent.
pub fn cut(audio: &Audio, frames: Range<usize>) -> Audio {
    let cut_channel = |channel: &Vec<f32>| frames.clone().map(|frame| *channel.get(frame).unwrap_or(&0.0)).collect();
    audio.iter().map(cut_channel).collect()
}

/// The output as a bounce has it: as long as the input, with the reported latency taken out.
pub fn bounce(plugin: &mut dyn Plugin, setup: Setup, take: Take<'_>) -> Audio {
    let mut processor = plugin.activate(setup).expect("the plugin refuses to activate");
    let latency = plugin.latency_frames();
    let end = take.input[0].len() + latency;
    cut(&Take { input: &cut(take.input, 0..end), ..take }.through(&mut *processor), latency..end)
}
