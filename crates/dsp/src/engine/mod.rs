//! The whole signal path, from input to output.
//!
//! ```text
//! input ─┬─ delay ─ kick ─ phase ─ original ─┐
//!        └─ tracker ─┬ harmonics ────────────┼─ leveller ─ duck ─ budget ─ output ─ bypass
//!                    └ sub ──────────────────┘
//! ```

mod balance;
mod budget;
mod delay;
mod duck;
mod harmonics;
mod input;
mod kick;
mod leveller;
mod mode_change;
mod original;
mod output;
mod phase;
mod shelf;
mod sleep;
mod sub;
mod tail;
mod timing;
mod watch;

pub use duck::CarveLoudness;
pub use kick::{kick_shape, shaped_kick};
pub use watch::Taps;

pub use crate::stream::{Layout, SAMPLE_RATES_HZ, UnsupportedRate};

use fearless_simd::{Level, dispatch};

use self::budget::Budget;
use self::duck::{Ducked, Ducker};
use self::harmonics::{Harmonics, HitPart};
use self::input::Input;
use self::kick::Kick;
use self::leveller::Leveller;
use self::mode_change::ModeChange;
use self::original::Original;
use self::output::Output;
use self::phase::Phase;
use self::sleep::Sleep;
use self::sub::Sub;
pub(crate) use self::timing::Timing;
use self::timing::{CHUNK_FRAMES, Station};
use self::watch::AddedTaps;
use crate::glide::Glide;
use crate::lanes::Simd;
use crate::params::{Id, Mode, Settings};
use crate::stream::check_rate;
use crate::timed::Timed;
use crate::timeline::Timeline;
use crate::units::frames;
use fundament_tracker::Tracker;

/// The latency of a mode, which depends on nothing but the sample rate.
pub fn latency_frames(mode: Mode, sample_rate_hz: f32) -> usize {
    Timing::new(mode, sample_rate_hz).latency_frames()
}

type Watch<'a> = Option<&'a mut dyn FnMut(Taps<'_>)>;

/// Fundament's processor. Only [`Engine::new`] allocates.
///
/// Its output does not depend on how the audio is cut into blocks. A sample that is not finite, or 120 dB over full
/// scale, is taken as silence.
pub struct Engine {
    simd: Level,
    /// The latest settings, and the changes that are still on their way through the look-ahead.
    settings: Settings,
    automation: Timed<Settings, { Station::ALL.len() }>,
    timing: Timing,
    /// False until the first frame, before which settings take effect at once.
    has_started: bool,
    /// Whether the last frame came with a side-chain, and how hard a MIDI note ducks with the next.
    had_sidechain: bool,
    note_height: Option<f32>,
    /// Whether settings that are on their way have a sub, for which the tracker has to be ready.
    expects_sub: bool,
    input: Input,
    tracker: Tracker,
    kick: Kick,
    phase: Phase,
    original: Original,
    harmonics: Harmonics,
    sub: Sub,
    leveller: Leveller,
    ducker: Ducker,
    budget: Budget,
    output: Output,
    bypass: Glide,
    mode_change: ModeChange,
    sleep: Sleep,
    added: Box<[[f32; CHUNK_FRAMES]; 2]>,
    shaped_source: Box<[f32; CHUNK_FRAMES]>,
    added_taps: AddedTaps,
    hit_part: HitPart,
}

impl Engine {
    /// An engine at rest, already at these settings.
    pub fn new(sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let timing = Timing::new(settings.choice(Id::Mode), sample_rate_hz);
        let longest = Timing::new(Mode::Poly, sample_rate_hz);
        let mut engine = Self {
            simd: Level::new(),
            settings: *settings,
            automation: Timed::new(longest.latency_frames(), sample_rate_hz),
            timing,
            has_started: false,
            had_sidechain: false,
            note_height: None,
            expects_sub: false,
            input: Input::new(layout, sample_rate_hz),
            tracker: Tracker::new(sample_rate_hz, CHUNK_FRAMES, longest.lead_frames),
            kick: Kick::new(timing),
            phase: Phase::new(sample_rate_hz),
            original: Original::new(sample_rate_hz),
            harmonics: Harmonics::new(timing),
            sub: Sub::new(timing),
            leveller: Leveller::new(sample_rate_hz),
            ducker: Ducker::new(timing),
            budget: Budget::new(sample_rate_hz),
            output: Output::new(sample_rate_hz),
            bypass: Glide::new(0.0, sample_rate_hz),
            mode_change: ModeChange::new(sample_rate_hz),
            sleep: Sleep::new(sample_rate_hz),
            added: Box::new([[0.0; CHUNK_FRAMES]; 2]),
            shaped_source: Box::new([0.0; _]),
            added_taps: AddedTaps::new(sample_rate_hz),
            hit_part: HitPart::new(sample_rate_hz),
        };
        engine.reset();
        Ok(engine)
    }

    /// Glides to new settings from the next frame of the input on, which comes out after the latency. Only a new mode
    /// does not wait for that. Before the first frame, it jumps to them.
    pub fn set(&mut self, settings: &Settings) {
        if self.settings == *settings {
            return;
        }
        let before = std::mem::replace(&mut self.settings, *settings);
        if !self.has_started {
            return self.enter_mode();
        }
        if settings.ducks_by_sidechain() && !before.ducks_by_sidechain() && !self.had_sidechain {
            self.ducker.join_sidechain();
        }
        self.automation.send(*settings);
        self.sleep.wake_for_settings(self.tail_frames());
        self.mode_change.set(settings.choice::<Mode>(Id::Mode) != self.timing.mode);
    }

    /// Tells where the song is at the next frame of the input.
    ///
    /// The engine counts on from there. Without a position the song stands, and its grid ducks nothing.
    pub fn set_timeline(&mut self, timeline: Timeline) {
        self.ducker.follow_song(timeline);
    }

    /// Tells whether the side-chain and the notes come in time with the output, and so late by the latency. The duck
    /// then waits that much less.
    pub fn set_sidechain_late(&mut self, is_late: bool) {
        self.ducker.set_late(is_late);
    }

    /// Tells of a MIDI note that starts with the next frame of the input. Its velocity runs from 0 to 1.
    pub fn note_on(&mut self, key: u8, velocity: f32) {
        if !self.settings.is_on(Id::DuckNote) || self.settings[Id::DuckNote] == f32::from(key) {
            let softness = if velocity.is_nan() { 0.0 } else { 1.0 - velocity.clamp(0.0, 1.0) };
            let height = 1.0 - self.settings[Id::DuckVelocity] / 100.0 * softness;
            self.note_height = Some(self.note_height.map_or(height, |other| other.max(height)));
        }
    }

    /// Returns to the state of a new engine with the latest settings.
    pub fn reset(&mut self) {
        (self.has_started, self.had_sidechain, self.note_height) = (false, false, None);
        self.ducker.forget();
        self.mode_change.reset();
        self.enter_mode();
    }

    /// The present delay from input to output. After a change of mode, it changes once the sound has faded out.
    pub fn latency_frames(&self) -> usize {
        self.timing.latency_frames()
    }

    /// How long the output can go on after the input has stopped, latency included.
    pub fn tail_frames(&self) -> usize {
        self.latency_frames() + frames(tail::tail_s(&self.settings), self.timing.sample_rate_hz)
    }

    /// Processes a block of any length in place. Channels beyond the layout's are left alone.
    ///
    /// `sidechain` has no, one or two channels, and counts as silent where it is shorter than the block.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        self.process_block(channels, sidechain, None);
    }

    /// As [`Self::process`], and calls `watch` for every few frames.
    pub fn process_watched(
        &mut self,
        channels: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        watch: &mut dyn FnMut(Taps<'_>),
    ) {
        self.process_block(channels, sidechain, Some(watch));
    }

    /// Gives settings to the stages that lie at one point of the path.
    fn aim(&mut self, station: Station, settings: &Settings) {
        let was_listening = self.is_listening();
        match station {
            Station::Input => {
                self.input.set(settings);
                self.ducker.set_trigger(settings);
                self.kick.prepare(settings);
                self.phase.prepare(settings);
                self.harmonics.prepare(settings);
                self.leveller.prepare(settings);
                self.expects_sub = settings.has_sub();
            }
            Station::Generators => {
                self.kick.set(settings);
                self.phase.set(settings);
                self.original.set(settings);
                self.harmonics.set(settings);
                self.sub.set(settings);
                self.leveller.set(settings);
                self.ducker.set(settings);
            }
            Station::Sum => {
                self.budget.set(settings);
                self.output.set(settings);
            }
            Station::Output => {
                self.output.set_gain(settings);
                self.bypass.aim(settings[Id::Bypass]);
            }
        }
        if self.is_listening() && !was_listening {
            self.tracker.reset(self.timing.lead_frames);
        }
    }

    fn is_listening(&self) -> bool {
        self.harmonics.listens()
            || self.expects_sub
            || !self.sub.is_out()
            || !self.leveller.is_out()
            || self.phase.listens()
    }

    /// Starts every stage from rest, at the latest settings and in their mode.
    fn enter_mode(&mut self) {
        let settings = self.settings;
        self.timing = Timing::new(settings.choice(Id::Mode), self.timing.sample_rate_hz);
        self.automation.reset(Station::ALL.map(|station| self.timing.delay_frames(station)));
        Station::ALL.into_iter().for_each(|station| self.aim(station, &settings));
        if !self.has_started {
            self.input.reset();
            self.bypass.settle();
        }
        self.tracker.reset(self.timing.lead_frames);
        self.kick.reset(self.timing);
        self.phase.reset(self.timing);
        self.original.reset();
        self.harmonics.reset(self.timing);
        self.sub.reset(self.timing);
        self.leveller.reset(self.timing);
        self.ducker.reset(self.timing);
        self.budget.reset(self.timing);
        self.output.reset(self.timing);
        self.added_taps.reset();
        self.hit_part.reset();
        self.sleep.reset(self.tail_frames());
    }

    /// Acts on all that is due with the next frame, and says how many frames may pass before more is. A chunk ends
    /// there, so that each event falls on the same frame at any block size.
    fn take_events(&mut self) -> usize {
        for station in Station::ALL {
            if let Some(settings) = self.automation.take_due(station as usize) {
                self.aim(station, &settings);
            }
        }
        let frames_to_strike = self.ducker.take_strikes(self.note_height.take());
        frames_to_strike.min(self.automation.frames_to_next()).min(self.mode_change.frames_to_next_step())
    }

    /// The leveller's lift is no part of the budget. Says how many frames may pass before it has to be told again.
    fn tell_budget_of_lift(&mut self) -> usize {
        self.budget.follow_leveller((!self.leveller.is_out()).then(|| self.leveller.gain()))
    }

    fn process_block(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], mut watch: Watch<'_>) {
        let used = channels.len().min(self.input.channels.len());
        let Some((left, others)) = channels[..used].split_first_mut() else { return };
        let length = others.iter().fold(left.len(), |length, channel| length.min(channel.len()));
        let mut start = 0;
        while start < length {
            (self.has_started, self.had_sidechain) = (true, !sidechain.is_empty());
            let due_end = length.min(start + CHUNK_FRAMES.min(self.take_events()).min(self.tell_budget_of_lift()));
            let rest_of = |channel: usize| sidechain.get(channel).and_then(|samples| samples.get(start..));
            let sidechain = &[0, 1].map(|channel| rest_of(channel).unwrap_or_default())[..sidechain.len().min(2)];
            let right = others.first_mut().map(|right| &mut right[start..due_end]).unwrap_or_default();
            let end =
                start + self.work_or_sleep(&mut [&mut left[start..due_end], right][..used], sidechain, &mut watch);
            self.automation.advance(end - start);
            if self.mode_change.advance(end - start) {
                self.enter_mode();
                self.harmonics.ease_in();
                self.kick.join_in_mid_sound();
            }
            start = end;
        }
    }

    /// Processes these frames up to the one at which it falls asleep or wakes, and says how many that was.
    fn work_or_sleep(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], watch: &mut Watch<'_>) -> usize {
        let silent_frames = self.sleep.skip(channels);
        if silent_frames > 0 {
            channels.iter_mut().for_each(|channel| channel[..silent_frames].fill(0.0));
            self.sleep_through(silent_frames, sidechain, watch);
            return silent_frames;
        }
        let (awake_frames, slept_frames) = self.sleep.start_work();
        self.budget.pass_silence(slept_frames);
        if slept_frames > 0 {
            self.kick.restart();
        }
        let length = channels[0].len().min(awake_frames);
        channels.iter_mut().for_each(|channel| *channel = &mut std::mem::take(channel)[..length]);
        dispatch!(self.simd, simd => self.process_chunk(simd, channels, sidechain, watch));
        length
    }

    /// Only the ducker's triggers go on, since a hit can come just before the bass does.
    fn sleep_through(&mut self, length: usize, sidechain: &[&[f32]], watch: &mut Watch<'_>) {
        self.input.push_sidechain(sidechain, &mut self.added[0][..length]);
        let ducked = self.ducker.pass_silence(&self.input.sidechain, length);
        if let Some(watch) = watch {
            let silence = &[0.0; CHUNK_FRAMES][..length];
            watch(self.taps([silence; 2], [silence; 3], [silence; 2], ducked, 1.0));
        }
    }

    /// All that is hot below here is inlined, so that it is compiled once for each instruction set.
    #[inline(always)]
    fn process_chunk<S: Simd>(
        &mut self,
        simd: S,
        channels: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        watch: &mut Watch<'_>,
    ) {
        let (length, right) = (channels[0].len(), channels.len() - 1);
        let is_listening = self.is_listening();
        let [harmonics, sub] = self.added.each_mut().map(|samples| &mut samples[..length]);
        self.input.push(channels, sidechain, sub);
        let input_at = |age: usize| [0, right].map(|channel| self.input.channels[channel].span(length, age));
        let Timing { lead_frames, budget_frames, .. } = self.timing;
        self.sleep.advance(input_at(0));

        if is_listening {
            self.tracker.hear(self.input.source.span(length, self.tracker.source_age_frames(lead_frames)));
        }
        channels.iter_mut().zip(input_at(lead_frames)).for_each(|(channel, input)| channel.copy_from_slice(input));
        let mut source = self.input.source.span(length, lead_frames);
        if !self.kick.is_out() {
            let shaped_source = &mut self.shaped_source[..length];
            shaped_source.copy_from_slice(source);
            self.kick.process(&self.input.channels, channels, shaped_source);
            source = shaped_source;
            if is_listening {
                self.kick.mark(&mut self.tracker);
            }
        }
        self.phase.process(&self.input.channels, &self.tracker, channels);
        self.original.process(simd, channels);
        self.harmonics.process(
            simd,
            [self.input.source.span(length, 0), source],
            &self.tracker,
            harmonics,
            watch.is_some().then_some(&mut self.hit_part),
        );
        self.sub.process(simd, source, &self.tracker, sub);
        self.leveller.process(simd, &self.tracker, channels, [harmonics, sub]);
        let ducked = self.ducker.process(simd, &self.input.sidechain, channels, [harmonics, sub]);
        self.budget.process(channels, [harmonics, sub], input_at(lead_frames), input_at(0));
        if watch.is_some() {
            self.added_taps.push([harmonics, sub]);
        }
        let limiter_gain = self.output.process(simd, channels, [harmonics, sub], input_at(lead_frames + budget_frames));
        let input = input_at(self.timing.latency_frames());
        self.bypass.cross_fade(channels, input);
        self.mode_change.fade(channels);

        if let Some(watch) = watch {
            let ([harmonics, sub], hits) =
                (self.added_taps.in_output(length, self.timing), &mut [0.0; CHUNK_FRAMES][..length]);
            self.hit_part.find(harmonics, self.timing, hits);
            watch(self.taps(input, [harmonics, hits, sub], [channels[0], channels[right]], ducked, limiter_gain));
        }
    }

    fn taps<'a>(
        &'a self,
        input: [&'a [f32]; 2],
        [harmonics, hit_harmonics, sub]: [&'a [f32]; 3],
        output: [&'a [f32]; 2],
        ducked: Ducked,
        limiter_gain: f32,
    ) -> Taps<'a> {
        let latency_frames = self.timing.latency_frames();
        Taps {
            input,
            harmonics,
            hit_harmonics,
            sub,
            sidechain: self.input.sidechain.span(sub.len(), latency_frames - self.ducker.late_frames()),
            output,
            duck_gain: ducked.lowest_gain,
            duck_hit_frame: ducked.hit_frame.map(|frame| frame + (latency_frames - self.timing.lead_frames) as isize),
            tempo_bpm: self.ducker.tempo_bpm(),
            leveller_gain: self.leveller.gain(),
            limiter_gain,
        }
    }
}
