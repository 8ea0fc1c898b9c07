//! Everything that is measured for the displays. It runs on the editor's thread.

mod ducked;
mod figures;
mod gain_log;
mod hit;
mod kick;
mod line;
mod meters;
mod note;
mod scope;
mod stretch;

pub use line::Line;
pub(super) use line::{LINE_S, STEP_S, has_drum};
pub use scope::{Follow, Picture};
pub(super) use {ducked::DuckCapture, figures::speaker_gain_lu, gain_log::GainLog, gain_log::Step, kick::Measured};

use fundament_dsp::DEFAULT_TEMPO_BPM;
use fundament_dsp::engine::{CarveLoudness, UnsupportedRate};
use fundament_dsp::params::Listen;
use fundament_dsp::{Id, Settings};
use fundament_ui::signal::{Analyser, Recorder, Spectrum};

use super::axes::AXES;
use super::watch::{CHANNELS, Frame, SIGNAL_CHANNELS};
use ducked::Ducks;
use figures::Figures;
use kick::LastKick;
use meters::Correlation;
pub(super) use meters::Meters;
use note::HeldNote;
use scope::Scope;

/// A signal whose spectrum is drawn. Of a stereo one, that is the mean of both channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// The main input.
    Input,
    /// The main output.
    Output,
    /// The harmonics that are added to notes.
    Harmonics,
    /// Those that are added to kicks and other drums.
    HitHarmonics,
    /// The sub that is added.
    Sub,
    /// The side-chain.
    Sidechain,
}

const SIGNALS: usize = 6;

/// The measurements at one sample rate.
pub struct Live {
    pub(super) sample_rate_hz: f32,
    channels: [Vec<f32>; SIGNAL_CHANNELS],
    recorders: [Recorder; SIGNALS],
    /// Half the difference of the input's channels, and of the output's.
    sides: [Recorder; 2],
    input_correlation: Correlation,
    analyser: Analyser,
    spectra: [Spectrum; SIGNALS],
    note: HeldNote,
    pub(super) scope: Scope,
    pub(super) meters: Meters,
    pub(super) gain_log: GainLog,
    ducks: Ducks,
    pub(super) kick: LastKick,
    pub(super) carve: CarveLoudness,
    pub(super) tempo_bpm: f64,
    pub(super) figures: Figures,
}

impl Live {
    pub(super) fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        let (note, figures) = (HeldNote::new(sample_rate_hz)?, Figures::new(sample_rate_hz)?);
        let recorder = Recorder::new(sample_rate_hz, AXES.high_hz, scope::PAST_S.max(Analyser::WINDOW_S));
        Ok(Self {
            sample_rate_hz,
            channels: Default::default(),
            analyser: Analyser::new(AXES, &recorder),
            spectra: std::array::from_fn(|_| Spectrum::new(AXES)),
            note,
            scope: Scope::new(recorder.rate_hz()),
            meters: Meters::default(),
            gain_log: GainLog::new(sample_rate_hz),
            ducks: Ducks::default(),
            kick: LastKick::new(recorder.rate_hz()),
            carve: CarveLoudness::new(sample_rate_hz),
            tempo_bpm: DEFAULT_TEMPO_BPM,
            input_correlation: Correlation::default(),
            figures,
            recorders: std::array::from_fn(|_| recorder.clone()),
            sides: [recorder.clone(), recorder],
        })
    }

    /// Takes in new audio, and the settings that it was played with.
    pub(super) fn hear(&mut self, frames: &[[f32; CHANNELS]], settings: &Settings, follow: Follow) {
        let elapsed_s = frames.len() as f32 / self.sample_rate_hz;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.clear();
            channel.extend(frames.iter().map(|frame| frame[index]));
        }
        let [in_left, in_right, out_left, out_right, harmonics, hits, sub, sidechain] =
            self.channels.each_ref().map(Vec::as_slice);
        let [input, output, harmonics_recorder, hits_recorder, sub_recorder, sidechain_recorder] = &mut self.recorders;
        input.record(mixed(in_left, in_right, 1.0));
        output.record(mixed(out_left, out_right, 1.0));
        let [input_side, output_side] = &mut self.sides;
        input_side.record(mixed(in_left, in_right, -1.0));
        let recorded = output_side.record(mixed(out_left, out_right, -1.0));
        harmonics_recorder.record(harmonics.iter().zip(hits).map(|(all, hits)| all - hits));
        hits_recorder.record(hits.iter().copied());
        sub_recorder.record(sub.iter().copied());
        sidechain_recorder.record(sidechain.iter().copied());

        let stereo = [[in_left, in_right], [out_left, out_right]];
        self.note.hear(&[in_left, in_right], elapsed_s);
        self.meters.hear(stereo, elapsed_s);
        self.input_correlation.hear([input, input_side], recorded, settings[Id::Cutoff]);
        self.meters.correlation.hear([output, output_side], recorded, settings[Id::Cutoff]);
        self.figures.hear(stereo, [harmonics, sub], settings.choice::<Listen>(Id::Listen) == Listen::All, elapsed_s);
        frames.iter().for_each(|frame| self.gain_log.hear(Frame::of(frame)));
        let has_sub = settings.is_on(Id::Sub) || settings.is_on(Id::Sub2);
        let rate_ratio = input.rate_hz() / self.sample_rate_hz;
        let hit_ages = self.note.hit_ages_frames().iter().map(|age| (*age as f32 * rate_ratio) as usize);
        self.scope.hear([input, output], recorded, &hit_ages.collect::<Vec<_>>(), self.note.hz(), has_sub, follow);
        let duck_hits =
            frames.iter().rev().zip(0..).filter_map(|(frame, age)| Some(age + Frame::of(frame).hit_age_frames?));
        let duck_hit_ages: Vec<_> = duck_hits.map(|age| (age as f32 * rate_ratio) as usize).collect();
        self.ducks.hear([sidechain_recorder, output], recorded, &duck_hit_ages, &self.gain_log, settings[Id::Phase]);
        self.kick.hear(input.newest(recorded));
        if settings[Id::DuckCarve] > 0.0 {
            self.carve.hear(sidechain);
        }
        let tempo_bpm = frames.last().map(|frame| Frame::of(frame).tempo_bpm).filter(|tempo_bpm| *tempo_bpm > 0.0);
        self.tempo_bpm = tempo_bpm.map_or(self.tempo_bpm, f64::from);
        for (spectrum, recorder) in self.spectra.iter_mut().zip(&self.recorders) {
            self.analyser.update(spectrum, recorder, elapsed_s);
        }
    }

    /// Whether anything would still change if silence followed.
    pub(super) fn is_moving(&self) -> bool {
        self.spectra.iter().any(Spectrum::is_visible)
            || self.meters.is_moving()
            || self.gain_log.is_moving()
            || self.note_hz().is_some()
    }

    /// The spectrum of a signal.
    pub fn spectrum(&self, signal: Signal) -> &Spectrum {
        &self.spectra[signal as usize]
    }

    /// The pitch of the input's bass note.
    pub fn note_hz(&self) -> Option<f32> {
        self.note.hz()
    }

    /// What has been heard in the last few seconds.
    pub fn line(&self) -> &Line {
        &self.note.line
    }

    /// The lowest and the highest note of the last few seconds.
    pub(super) fn recent_notes_hz(&self) -> Option<[f32; 2]> {
        self.note.recent_range_hz()
    }

    /// The last hit of the ducker, with the side-chain and the output around it.
    pub(super) fn last_duck(&self) -> Option<&DuckCapture> {
        self.ducks.last()
    }

    /// Whether a full-range speaker would play something very unlike the input.
    pub(super) fn is_overdone(&self) -> bool {
        self.figures.is_overdone
    }

    pub(super) fn input_correlation(&self) -> Option<f32> {
        self.input_correlation.reading()
    }

    /// What the scope shows.
    pub fn scope(&self) -> &Picture {
        self.scope.picture()
    }

    /// The loudness gained on the small speaker in LU, and the rise of the peak in dB.
    pub fn gained_and_spent(&self) -> Option<[f32; 2]> {
        self.figures.reading
    }

    /// The correlation of the output's channels below the cutoff, from −1 to 1.
    pub fn correlation(&self) -> Option<f32> {
        self.meters.correlation.reading()
    }
}

/// The mid signal, or with a `sign` of −1 the side signal.
fn mixed<'a>(left: &'a [f32], right: &'a [f32], sign: f32) -> impl Iterator<Item = f32> + 'a {
    left.iter().zip(right).map(move |(left, right)| 0.5 * (left + sign * right))
}
