//! The shaper: a [`Voice`] for each kick, and the handover from one to the next.

use std::f64::consts::SQRT_2;

use fundament_signal::filter::{Analytic, BUTTERWORTH_Q, Section, Svf};
use fundament_signal::glide::{Glide, Glides, named_controls};
use fundament_signal::history::History;
use fundament_signal::units::{db_to_gain, flushed, frames, smooth_step, smoother_step};
use num_complex::Complex64;

use crate::cycles::{Cycles, MAX_PERIOD_S};
use crate::finder::{Finder, Hit, Kind};
use crate::shape::Shape;
use crate::split::Split;
use crate::voice::{Tap, Voice};

/// A kick takes over from the last one's tail in this time, which ends at the hit where there is look-ahead.
const HANDOVER_S: f32 = 0.004;
/// With no look-ahead it has to be quicker, or the attack would be over.
const LIVE_HANDOVER_S: f32 = 0.003;
/// A voice that is no longer wanted lets go in this time.
const RELEASE_S: f32 = 0.06;
/// It is no longer wanted once its lows are 70 dB down.
const ENDED_FRACTION: f32 = 3e-4;
/// A tail between these fractions of its peak is loud enough for a jump in its harmonics' phase to be heard.
const AUDIBLE_TAIL: [f32; 2] = [0.02, 0.1];
/// The body lies under this, and the click over it.
const BODY_TOP_HZ: f32 = 560.0;
/// For this long after a snare the top drops to this many times the kick's pitch, within this range.
const SNARE_S: f32 = 0.15;
const CROWDED_RATIO: f32 = 2.2;
const CROWDED_TOP_HZ: [f32; 2] = [100.0, 130.0];
/// The time constant of each pole of the top: at a hit, and when it rises again after a snare.
const TOP_TIME_S: [f32; 2] = [0.0007, 0.02];
/// The split is all there once the fade has taken this fraction. Until then the kick passes untouched.
const ENGAGING_FRACTION: f32 = 0.2;
/// The shelf of the click has risen by 1 kHz.
const CLICK_HZ: f64 = 760.0;
/// With no look-ahead every hit is taken for a kick, except for this long after one that was none, and had
/// this fraction of a kick's level.
const WARY_S: f32 = 8.0;
const BLEED_FRACTION: f32 = 0.05;
/// With no look-ahead the lows are retuned as an analytic signal, which is best around this frequency.
const LIVE_CENTRE_HZ: f64 = 80.0;

named_controls! {
    /// A [`Shape`] in terms that can glide.
    pub(crate) struct Controls { punch_db, click_db, shortening, lengths_per_s, tune_semitones, sweep_semitones }
}

/// What the shaper did to one frame, so that whatever is made from the unshaped kick can be given the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shaped {
    /// The gain of the lows.
    pub gain: f32,
    /// Their new pitch against the old.
    pub ratio: f32,
    /// How far their phase has been turned, from 0 to 1.
    pub turn_cycles: f32,
    /// How much further it turns in each frame.
    pub turn_step_cycles: f32,
}

impl Default for Shaped {
    fn default() -> Self {
        Self { gain: 1.0, ratio: 1.0, turn_cycles: 0.0, turn_step_cycles: 0.0 }
    }
}

#[derive(Clone, Copy, Default)]
struct Channel {
    split: Split,
    analytic: Analytic<4>,
    click: [Svf; 2],
}

/// What one voice asks of a frame, before it is weighted against the other.
#[derive(Clone, Copy, Default)]
struct Part {
    /// How much of the split is heard, and the fraction of the attack's gains.
    engagement: f32,
    attack: f32,
    gain: f32,
    /// The weights of the frame itself, of two taps, and of the analytic signal.
    plain: f32,
    taps: [Tap; 2],
    turned: Complex64,
}

/// Shapes each kick in one or two channels. Only [`Shaper::new`] allocates.
pub struct Shaper {
    sample_rate_hz: f32,
    lead_frames: usize,
    shape: Shape,
    controls: Glides<{ Controls::COUNT }>,
    finder: Finder,
    cycles: Cycles,
    /// The voice that is taking over, and the one that is letting go. No voice leaves the sound alone.
    present: Option<Voice>,
    former: Option<Voice>,
    /// How far the present one has come, and its step. From 1 to 2, what was muted for a jump in phase comes back.
    handover: f32,
    handover_step: f32,
    muted: f32,
    /// The newest hit that has had a voice.
    voiced_number: u64,
    wary_until_frame: i64,
    /// In octaves above 1 Hz.
    top: Glide,
    top_hz: f32,
    channels: [Channel; 2],
}

impl Shaper {
    /// How many frames it reads behind the one that is played.
    pub fn past_frames(sample_rate_hz: f32) -> usize {
        frames(MAX_PERIOD_S, sample_rate_hz) + 2
    }

    /// A shaper with no look-ahead, which leaves the sound alone.
    pub fn new(sample_rate_hz: f32) -> Self {
        let (finder, mut channel) = (Finder::new(sample_rate_hz), Channel::default());
        channel.analytic.tune(LIVE_CENTRE_HZ, sample_rate_hz.into());
        channel.click = [Svf::new(Section::low_pass(CLICK_HZ, BUTTERWORTH_Q), sample_rate_hz.into()); 2];
        let mut shaper = Self {
            sample_rate_hz,
            lead_frames: 0,
            shape: Shape::default(),
            controls: Glides::slow(sample_rate_hz),
            cycles: Cycles::new(finder.lows_lag_frames(), sample_rate_hz),
            finder,
            present: None,
            former: None,
            handover: 2.0,
            handover_step: 0.0,
            muted: 0.0,
            voiced_number: 0,
            wary_until_frame: 0,
            top: Glide::new(0.0, sample_rate_hz),
            top_hz: 0.0,
            channels: [channel; 2],
        };
        shaper.set(Shape::default());
        shaper.reset(0);
        shaper
    }

    /// Glides to a new shape. A kick that began without being retuned stays at its pitch.
    pub fn set(&mut self, shape: Shape) {
        let Shape { punch_db, click_db, length_s, tune_semitones, sweep_semitones } = shape;
        let (shortening, lengths_per_s) = (length_s.is_some().into(), length_s.map_or(0.0, f32::recip));
        self.controls.aim(Controls { punch_db, click_db, shortening, lengths_per_s, tune_semitones, sweep_semitones });
        self.shape = shape;
    }

    /// Forgets the past, and lands on the shape. From now on it hears each frame `lead_frames` before that is played,
    /// which has to be no time at all or more than 36 ms.
    pub fn reset(&mut self, lead_frames: usize) {
        self.lead_frames = lead_frames;
        self.controls.settle();
        self.finder.reset();
        self.finder.set_patience(lead_frames - self.early_frames());
        self.cycles.reset();
        (self.present, self.former, self.handover, self.voiced_number, self.wary_until_frame) = (None, None, 2.0, 0, 0);
        self.top_hz = BODY_TOP_HZ;
        self.top.restart(BODY_TOP_HZ.log2(), BODY_TOP_HZ.log2());
        for channel in &mut self.channels {
            channel.split.tune(BODY_TOP_HZ.into(), self.sample_rate_hz.into());
            channel.split.reset();
            channel.analytic.reset();
            channel.click.iter_mut().for_each(Svf::reset);
        }
    }

    /// Takes no kick from a sound that may have been going on before the next frame.
    pub fn join_in_mid_sound(&mut self) {
        self.finder.join_in_mid_sound();
    }

    /// Whether it leaves the sound alone, and will until it is given another shape.
    #[inline]
    pub fn is_out(&self) -> bool {
        self.shape == Shape::default() && self.present.is_none() && self.handover >= 2.0 && !self.controls.is_moving()
    }

    /// Hears the frame of this age in each channel's history, and shapes the one that is played with it.
    #[inline]
    pub fn next(&mut self, input: &[History], age: usize) -> ([f32; 2], Shaped) {
        let sample = flushed(input.iter().map(|channel| channel.at(age)).sum::<f32>() / input.len() as f32);
        let lows = self.finder.hear(sample);
        let now = self.finder.frame();
        self.cycles.hear(sample, lows, now, !self.finder.last_by(now).is_judged);
        self.controls.advance();

        let (frame, controls) = (now - self.lead_frames as i64, Controls::from(self.controls.values()));
        self.follow_hits(frame);
        [&mut self.present, &mut self.former].into_iter().flatten().for_each(|voice| voice.advance(frame, &controls));
        let share = smoother_step(self.handover);
        let parts = [(share, self.part(self.present, frame)), (1.0 - share, self.part(self.former, frame))];
        let mean = |value: fn(&Part) -> f32| parts.iter().map(|(share, part)| share * value(part)).sum::<f32>();
        let (engagement, attack) = (mean(|part| part.engagement), mean(|part| part.attack));
        let [punch, click_root] = [controls.punch_db, -controls.click_db / 4.0]
            .map(|level_db| if attack > 0.0 { db_to_gain(attack * level_db) } else { 1.0 });

        let mut output = [0.0; 2];
        for ((channel, history), output) in self.channels.iter_mut().zip(input).zip(&mut output) {
            let (played_age, is_live) = (age + self.lead_frames, self.lead_frames == 0);
            let dry = history.at(played_age);
            let analytic = if is_live { channel.analytic.process(dry.into()) } else { Complex64::ZERO };
            let mut body = 0.0;
            for (share, part) in parts.iter().filter(|(share, _)| *share > 0.0) {
                let taps = part.taps.iter().filter(|(_, weight)| *weight != 0.0);
                let tapped: f32 = taps.map(|(ahead, weight)| weight * between(history, played_age, *ahead)).sum();
                body += share * part.gain * (part.plain * dry + tapped + (analytic * part.turned).re as f32);
            }
            let shaped = dry + engagement * (channel.split.join(body, dry) - dry);
            // The control glides from zero so slowly that the shelf has settled before it is heard.
            *output = punch * if controls.click_db == 0.0 { shaped } else { channel.with_click(shaped, click_root) };
        }
        (output, self.shaped(share, punch))
    }

    /// How long before a hit its voice starts.
    fn early_frames(&self) -> usize {
        self.lead_frames.min(frames(HANDOVER_S, self.sample_rate_hz))
    }

    /// Starts and ends voices, and keeps the split under a snare.
    #[inline]
    fn follow_hits(&mut self, frame: i64) {
        let hit = self.finder.last_by(frame + self.early_frames() as i64);
        let is_kick = self.takes_for_kick(hit, frame);
        let is_wanted = self.shape != Shape::default();
        self.handover = (self.handover + self.handover_step).min(2.0);
        self.former = self.former.filter(|_| self.handover < 1.0);
        if is_kick && is_wanted && hit.number > self.voiced_number && (self.former.is_none() || self.present.is_none())
        {
            self.voiced_number = hit.number;
            let voice = Voice::new(hit.number, hit.frame, self.shape.retunes(), self.sample_rate_hz);
            self.hand_over(Some(voice), if self.lead_frames == 0 { LIVE_HANDOVER_S } else { HANDOVER_S });
        } else if let Some(voice) = self.present.filter(|_| self.handover >= 2.0) {
            let was_mistaken = voice.number == hit.number && !is_kick;
            if was_mistaken || !is_wanted || voice.left() < ENDED_FRACTION {
                self.hand_over(None, RELEASE_S);
            } else if voice.number != hit.number && hit.kind == Kind::Snare && voice.is_hidden_by(hit.level) {
                // The snare hides so faint a tail, and can then pass untouched.
                self.hand_over(None, HANDOVER_S);
            }
        }

        let Some(voice) = &mut self.present else { return self.move_top(None) };
        let is_crowded = hit.number != voice.number
            && (self.top_hz < BODY_TOP_HZ || hit.kind == Kind::Snare)
            && ((frame - hit.frame) as f32) < SNARE_S * self.sample_rate_hz;
        let crowded_top_hz =
            is_crowded.then(|| (CROWDED_RATIO * voice.hz()).clamp(CROWDED_TOP_HZ[0], CROWDED_TOP_HZ[1]));
        voice.listen(&mut self.cycles, frame, is_crowded);
        self.move_top(crowded_top_hz);
    }

    /// With no look-ahead the attack is over before a hit is known, so it goes by the hits before.
    #[inline]
    fn takes_for_kick(&mut self, hit: Hit, frame: i64) -> bool {
        if self.lead_frames > 0 || hit.kind == Kind::Kick || hit.number == 0 {
            return hit.kind == Kind::Kick;
        }
        if hit.is_judged && hit.level > BLEED_FRACTION * self.finder.recent_lows() {
            self.wary_until_frame = hit.frame + frames(WARY_S, self.sample_rate_hz) as i64;
        }
        !hit.is_judged && frame > self.wary_until_frame
    }

    fn hand_over(&mut self, voice: Option<Voice>, time_s: f32) {
        self.handover_step = (time_s * self.sample_rate_hz).recip();
        // A voice that is already letting go only does so faster.
        if self.former.is_none() {
            (self.former, self.handover) = (self.present, 0.0);
            let tail = self.former.filter(|former| former.retunes).map_or(0.0, |former| former.left() * former.gain());
            self.muted = smooth_step(AUDIBLE_TAIL[0], AUDIBLE_TAIL[1], tail);
        }
        self.present = voice;
    }

    #[inline]
    fn move_top(&mut self, crowded_top_hz: Option<f32>) {
        let is_new_kick = self.present.is_some() && self.handover < 1.0;
        let top_hz = crowded_top_hz.map_or(BODY_TOP_HZ, |hz| hz.min(self.top_hz));
        if top_hz != self.top_hz || (is_new_kick && self.top.is_moving()) {
            self.top.set_time(TOP_TIME_S[usize::from(top_hz > self.top_hz && !is_new_kick)], self.sample_rate_hz);
            self.top.aim(top_hz.log2());
            self.top_hz = top_hz;
        }
        if self.top.is_moving() {
            let corner_hz = f64::from(self.top.advance()).exp2();
            self.channels.iter_mut().for_each(|channel| channel.split.tune(corner_hz, self.sample_rate_hz.into()));
        }
    }

    #[inline]
    fn part(&self, voice: Option<Voice>, frame: i64) -> Part {
        let Some(voice) = voice else { return Part { gain: 1.0, plain: 1.0, ..Part::default() } };
        let (gain, attack) = (voice.gain(), Shape::attack_share(voice.age_s()));
        let part = Part { engagement: 1.0, attack, gain, ..Part::default() };
        if !voice.retunes {
            Part { engagement: smooth_step(0.0, ENGAGING_FRACTION, 1.0 - gain), plain: 1.0, ..part }
        } else if self.lead_frames == 0 {
            Part { turned: Complex64::cis(std::f64::consts::TAU * voice.turn_cycles), ..part }
        } else {
            let next_hit = self.finder.next_after(frame.max(voice.first_frame));
            Part { taps: voice.taps(next_hit.map(|hit| (hit - frame) as f32)), ..part }
        }
    }

    /// The phase can only be one voice's, so where it would jump audibly the gain dips to nothing.
    #[inline]
    fn shaped(&self, share: f32, punch: f32) -> Shaped {
        let [present_gain, former_gain] = [self.present, self.former].map(|it| it.map_or(1.0, |voice| voice.gain()));
        let back = 1.0 - self.muted * smooth_step(2.0, 1.0, self.handover);
        let gain = punch * (share * present_gain * back + (1.0 - share) * former_gain);
        let turning = if self.muted > 0.0 && self.handover < 1.0 { self.former } else { self.present };
        turning.map_or(
            Shaped { gain, ..Shaped::default() },
            |Voice { ratio, turn_cycles, turn_step_cycles, .. }| Shaped {
                gain,
                ratio,
                turn_cycles: (turn_cycles - turn_cycles.floor()) as f32,
                turn_step_cycles,
            },
        )
    }
}

impl Channel {
    /// A fourth-order shelf that leaves the lows as they are, and gives the highs a gain of `root⁻⁴`.
    #[inline]
    fn with_click(&mut self, sample: f32, root: f32) -> f32 {
        let root = f64::from(root);
        self.click.iter_mut().fold(f64::from(sample), |sample, filter| {
            let [band, low] = filter.split(sample);
            (sample + SQRT_2 * (root - 1.0) * band + (root * root - 1.0) * low) / (root * root)
        }) as f32
    }
}

/// The sample that lies a fractional number of frames ahead of the one of this age. Only its lows are used, for which a
/// straight line is enough.
#[inline]
fn between(history: &History, age: usize, ahead_frames: f32) -> f32 {
    let whole = ahead_frames.floor();
    let age = (age as isize - whole as isize) as usize;
    let (earlier, later) = (history.at(age), history.at(age - 1));
    earlier + (ahead_frames - whole) * (later - earlier)
}
