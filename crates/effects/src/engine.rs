//! The path around the effect: the crossover, the matched dry signal, the mix, and changing from one effect to another.

use super::effects;
use super::frame::{Frame, per_side};
use super::motion::Motion;
use super::processor::Processor;
use super::split::{Bands, Split};
use super::vocoder::{pitch, robot};
use fundament_params::Choice;
use fundament_params::fx::{Effect, Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::glide::{Glide, Glides, named_controls};
use fundament_signal::history::History;
use fundament_signal::stream::{Layout, UnsupportedRate, check_rate};
use fundament_signal::timed::Timed;
use fundament_signal::timeline::Timeline;
use fundament_signal::units::{db_to_gain, frames, sanitized};

/// The most frames in one [`Taps`].
const CHUNK_FRAMES: usize = 64;
/// The time constant of the fades around a change of effect.
const GATE_TIME_S: f32 = 0.0025;
/// Under this, −80 dB, a fade is over.
const CLOSED_GAIN: f32 = 1e-4;
/// How long the crossover rings at its lowest corner, down to −100 dB.
const CROSSOVER_TAIL_S: f32 = 0.1;

/// The latency of an effect, which depends on nothing but the sample rate.
pub fn latency_frames(effect: Effect, sample_rate_hz: f32) -> usize {
    match effect {
        Effect::Pitch => pitch::latency_frames(sample_rate_hz),
        Effect::Robot => robot::latency_frames(sample_rate_hz),
        _ => 0,
    }
}

/// What the engine shows of a few frames, lined up in time with the output.
#[derive(Clone, Copy, Debug)]
pub struct Taps<'a> {
    /// The input, delayed by the latency: left and right, which are the same in mono.
    pub input: [&'a [f32]; 2],
    /// The output: left and right, which are the same in mono.
    pub output: [&'a [f32]; 2],
    /// The effect's state after these frames.
    pub motion: Motion,
}

/// Fades a path out at its output and back in at its input, so that what waits in its delay lines is faded too.
struct Gate {
    closed: Glide,
    entry: Glide,
    exit: Glide,
}

impl Gate {
    fn new(sample_rate_hz: f32) -> Self {
        let [closed, open] = [0.0, 1.0].map(|gain| Glide::with_time(gain, GATE_TIME_S, sample_rate_hz));
        Self { closed, entry: open, exit: open }
    }

    fn reopen(&mut self) {
        self.settle_open();
        self.entry = self.closed;
        self.entry.aim(1.0);
    }

    fn settle_open(&mut self) {
        for glide in [&mut self.entry, &mut self.exit] {
            glide.aim(1.0);
            glide.settle();
        }
    }

    fn is_closed(&self) -> bool {
        self.exit.value() < CLOSED_GAIN
    }

    /// The gains at the entry and the exit.
    #[inline]
    fn advance(&mut self) -> [f32; 2] {
        [self.entry.advance(), self.exit.advance()]
    }
}

/// Everything that waits for an effect with latency.
#[derive(Clone, Copy, Default)]
struct Dry {
    whole: Frame,
    bands: Bands,
}

named_controls! {
    struct Levels { mix, gain, bypass }
}

/// Fundament FX's processor. Only [`Engine::new`] allocates.
pub struct Engine {
    sample_rate_hz: f32,
    layout: Layout,
    /// The latest settings, and those of the frame that is coming out.
    settings: Settings,
    heard: Settings,
    automation: Timed<Settings, 1>,
    clock: Clock,
    /// One for each effect, in the order of [`Effect`].
    processors: Vec<Box<dyn Processor>>,
    running: Effect,
    latency_frames: usize,
    /// False until the first frame, before which settings take effect at once.
    started: bool,
    split: Split,
    dry: History<Dry>,
    levels: Glides<{ Levels::COUNT }>,
    /// Closes around a change between effects of one latency, while the dry signal carries on.
    wet_gate: Gate,
    /// Closes around a change of latency.
    whole_gate: Gate,
}

impl Engine {
    /// An engine at rest, already at these settings.
    pub fn new(sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let longest_latency =
            Effect::ALL.iter().map(|effect| latency_frames(*effect, sample_rate_hz)).max().unwrap_or(0);
        let mut engine = Self {
            sample_rate_hz,
            layout,
            settings: *settings,
            heard: *settings,
            automation: Timed::new(longest_latency, sample_rate_hz),
            clock: Clock::new(sample_rate_hz.into()),
            processors: Effect::ALL.iter().map(|effect| effects::processor(*effect, sample_rate_hz, layout)).collect(),
            running: settings.choice(Id::Effect),
            latency_frames: 0,
            started: false,
            split: Split::new(sample_rate_hz),
            dry: History::new(longest_latency + 1),
            levels: Glides::like(Glide::new(0.0, sample_rate_hz)),
            wet_gate: Gate::new(sample_rate_hz),
            whole_gate: Gate::new(sample_rate_hz),
        };
        engine.aim();
        Ok(engine)
    }

    /// Glides to new settings from the next frame of the input on, which comes out after the latency. Before the first
    /// frame, it jumps to them.
    pub fn set(&mut self, settings: &Settings) {
        if self.settings != *settings {
            self.settings = *settings;
            if self.started && self.latency_frames > 0 {
                self.automation.send(*settings);
            } else {
                self.heard = *settings;
            }
            self.aim();
        }
    }

    /// Tells where the song is at the next frame.
    ///
    /// Without a position the engine keeps counting by itself, from zero at first.
    pub fn set_timeline(&mut self, timeline: Timeline) {
        let old_tempo_bpm = self.clock.tempo_bpm;
        self.clock.follow(timeline);
        if self.clock.tempo_bpm != old_tempo_bpm {
            self.aim();
        }
    }

    /// Returns to the state of a new engine with the latest settings and tempo.
    pub fn reset(&mut self) {
        (self.started, self.heard) = (false, self.settings);
        self.clock.rewind();
        self.aim();
    }

    /// The present delay from input to output. After a change of effect, it changes once the sound has faded out.
    pub fn latency_frames(&self) -> usize {
        self.latency_frames
    }

    /// How long the output can go on after the input has stopped, latency included. A biquad that never dies away
    /// reports a minute.
    pub fn tail_frames(&self) -> usize {
        let crossover_s = if self.settings.is_on(Id::KeepLows) { CROSSOVER_TAIL_S } else { 0.0 };
        let effect_s = self.processors[self.running.index()].tail_s(&self.settings, &self.clock);
        self.latency_frames + frames(crossover_s + effect_s, self.sample_rate_hz)
    }

    /// Processes a block of any length in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        self.process_watched(channels, &mut |_| {});
    }

    /// As [`Self::process`], and calls `watch` for every few frames.
    pub fn process_watched(&mut self, channels: &mut [&mut [f32]], watch: &mut dyn FnMut(Taps<'_>)) {
        let used = channels.len().min(self.layout.channels());
        let length = channels[..used].iter().map(|channel| channel.len()).min().unwrap_or(0);
        if length > 0 && !self.started {
            self.start();
        }
        let mut input = [[0.0; CHUNK_FRAMES]; 2];
        for start in (0..length).step_by(CHUNK_FRAMES) {
            let (end, right) = (length.min(start + CHUNK_FRAMES), used - 1);
            for at in start..end {
                let (dry, output) = self.process_frame([channels[0][at], channels[right][at]].map(sanitized));
                [input[0][at - start], input[1][at - start]] = dry;
                // In mono both are one channel, and the left is the one to keep.
                channels[right][at] = output[1];
                channels[0][at] = output[0];
            }
            let motion = Motion { tempo_bpm: self.clock.tempo_bpm, ..self.processors[self.running.index()].motion() };
            let output = [0, right].map(|side| &channels[side][start..end]);
            watch(Taps { input: input.each_ref().map(|side| &side[..end - start]), output, motion });
        }
    }

    fn aim(&mut self) {
        let wanted: Effect = self.settings.choice(Id::Effect);
        let wanted_latency = latency_frames(wanted, self.sample_rate_hz);
        if !self.started {
            (self.running, self.latency_frames) = (wanted, wanted_latency);
        }
        let same_latency = wanted_latency == self.latency_frames;
        self.wet_gate.exit.aim((wanted == self.running || !same_latency).into());
        self.whole_gate.exit.aim(same_latency.into());
        self.split.aim(&self.settings);
        self.processors[self.running.index()].aim(&self.heard, &self.clock);
        let settings = &self.heard;
        self.levels.aim(Levels {
            mix: settings[Id::Mix] / 100.0,
            gain: db_to_gain(settings[Id::Output]),
            bypass: settings[Id::Bypass],
        });
    }

    fn start(&mut self) {
        self.started = true;
        self.levels.settle();
        self.whole_gate.settle_open();
        self.restart_path();
    }

    fn restart_path(&mut self) {
        self.wet_gate.settle_open();
        self.split.restart();
        self.dry.reset();
        self.automation.reset([self.latency_frames]);
        self.processors[self.running.index()].restart(&self.clock);
    }

    /// Takes up the wanted effect, now that the old one has faded out.
    #[cold]
    fn change_effect(&mut self) {
        let changes_latency = self.whole_gate.is_closed();
        self.running = self.settings.choice(Id::Effect);
        self.latency_frames = latency_frames(self.running, self.sample_rate_hz);
        if changes_latency {
            self.heard = self.settings;
        }
        self.aim();
        if changes_latency {
            self.restart_path();
            self.whole_gate.reopen();
        } else {
            self.processors[self.running.index()].restart(&self.clock);
            self.wet_gate.reopen();
        }
    }

    /// The delayed input and the output.
    #[inline]
    fn process_frame(&mut self, input: Frame) -> (Frame, Frame) {
        if self.wet_gate.is_closed() || self.whole_gate.is_closed() {
            self.change_effect();
        }
        if let Some(settings) = self.automation.take_due(0) {
            self.heard = settings;
            self.aim();
        }
        self.automation.advance(1);
        let ([wet_entry, wet_exit], [entry, exit]) = (self.wet_gate.advance(), self.whole_gate.advance());
        self.levels.advance();
        let Levels { mix, gain, bypass } = self.levels.values().into();

        let whole = input.map(|sample| sample * entry);
        let mut dry = Dry { whole, bands: self.split.process(whole) };
        let send = dry.bands.high.map(|sample| sample * wet_entry);
        let wet = self.processors[self.running.index()].process(send, &self.clock);
        self.clock.advance(1);
        if self.latency_frames > 0 {
            self.dry.push(dry);
            dry = self.dry.at(self.latency_frames);
        }

        let (wet_gain, dry_gain) = (mix * wet_exit, 1.0 - mix * wet_entry * wet_exit);
        let output = per_side(|side| {
            let mixed = gain * (dry.bands.low[side] + dry_gain * dry.bands.high[side] + wet_gain * wet[side]);
            exit * (bypass * dry.whole[side] + (1.0 - bypass) * mixed)
        });
        (dry.whole, output)
    }
}
