//! The audio thread's side of the VST3 host.

use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::objects::{Changes, Notes, lend};
use crate::threads::as_audio_thread;
use crate::{Audio, Note, Point, Processor, Setup, Sidechain, Song};

pub struct Running {
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    pub setup: Setup,
    pub sends_lines: bool,
    pub is_offline: Arc<AtomicBool>,
    pub notes: Vec<Note>,
}

fn pointers(audio: &mut Audio) -> Vec<*mut f32> {
    audio.iter_mut().map(Vec::as_mut_ptr).collect()
}

fn bus(pointers: &mut [*mut f32]) -> AudioBusBuffers {
    let channels = AudioBusBuffers__type0 { channelBuffers32: pointers.as_mut_ptr() };
    AudioBusBuffers { numChannels: pointers.len() as i32, silenceFlags: 0, __field0: channels }
}

pub fn process_mode(is_offline: bool) -> i32 {
    (if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as _
}

impl Running {
    /// It has only what the plugin has asked for.
    fn context(&self, song: Song) -> ProcessContext {
        use IProcessContextRequirements_::Flags_::*;
        // SAFETY: the plugin is alive.
        let needs =
            unsafe { self.processor.cast::<IProcessContextRequirements>().unwrap().getProcessContextRequirements() };
        let offers = [
            (kNeedTransportState, kPlaying | if song.loop_beats.is_some() { kCycleActive } else { 0 }),
            (kNeedTempo, kTempoValid),
            (kNeedProjectTimeMusic, kProjectTimeMusicValid),
            (kNeedBarPositionMusic, kBarPositionValid),
            (kNeedTimeSignature, kTimeSigValid),
            (kNeedCycleMusic, kCycleValid),
        ];
        let ((_, bar_start_beats, metre), loop_beats) = (song.bar(), song.loop_beats.unwrap_or_default());
        ProcessContext {
            state: offers
                .iter()
                .filter(|(need, _)| i64::from(needs) & i64::from(*need) != 0)
                .fold(0, |all, (_, flags)| all | flags) as _,
            sampleRate: self.setup.rate_hz.into(),
            tempo: song.tempo_bpm,
            projectTimeMusic: song.position_beats,
            barPositionMusic: bar_start_beats,
            timeSigNumerator: metre[0].into(),
            timeSigDenominator: metre[1].into(),
            cycleStartMusic: loop_beats[0],
            cycleEndMusic: loop_beats[1],
            // SAFETY: the rest is plain numbers.
            ..unsafe { std::mem::zeroed() }
        }
    }

    /// A step is two points, the first of which holds the old value on the frame before.
    fn shaped(&self, points: &[Point]) -> Vec<Point> {
        let mut shaped: Vec<Point> = Vec::new();
        for point in points {
            let last = shaped.iter().rfind(|last| last.number == point.number);
            if !self.sends_lines && point.frame > last.map_or(0, |last| last.frame + 1) {
                // SAFETY: the plugin is alive.
                let present = || unsafe { self.controller.getParamNormalized(point.number) } as f32;
                let position = last.map_or_else(present, |last| last.position);
                shaped.push(Point { frame: point.frame - 1, position, ..*point });
            }
            shaped.push(*point);
        }
        shaped
    }
}

impl Processor for Running {
    fn process(&mut self, channels: &mut Audio, key: &mut Audio, points: &[Point]) {
        let frames = channels[0].len() as i32;
        let mut main = pointers(channels);
        let mut key = if self.setup.sidechain == Sidechain::Null { vec![null_mut(); key.len()] } else { pointers(key) };
        let (mut inputs, changes) = ([bus(&mut main), bus(&mut key)], Changes::new(&self.shaped(points)));
        let (mut output, notes) = (inputs[0], ComWrapper::new(Notes(std::mem::take(&mut self.notes))));
        // SAFETY: all zeroes is a block with nothing in it, and what is filled in outlives the call.
        unsafe {
            let mut context = self.setup.play(frames as usize).map(|song| self.context(song));
            let mut block = ProcessData {
                processMode: process_mode(self.is_offline.load(Ordering::Relaxed)),
                numSamples: frames,
                numInputs: if self.setup.sidechain == Sidechain::Unconnected { 1 } else { 2 },
                numOutputs: 1,
                inputs: inputs.as_mut_ptr(),
                outputs: &mut output,
                inputParameterChanges: lend(&changes),
                inputEvents: lend(&notes),
                processContext: context.as_mut().map_or(null_mut(), |context| context),
                ..std::mem::zeroed()
            };
            assert_eq!(as_audio_thread(|| self.processor.process(&mut block)), kResultOk);
        }
    }

    fn send_lines(&mut self) {
        self.sends_lines = true;
    }

    fn play_notes(&mut self, notes: Vec<Note>) {
        self.notes = notes;
    }

    fn reset(&mut self) {
        // SAFETY: the plugin is active.
        assert_eq!(unsafe { [0, 1].map(|state| self.processor.setProcessing(state)) }, [kResultOk; 2]);
    }

    fn tail_frames(&mut self) -> usize {
        // SAFETY: the plugin is active.
        unsafe { self.processor.getTailSamples() as usize }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // SAFETY: the plugin is active.
        unsafe { self.processor.setProcessing(0) };
    }
}
