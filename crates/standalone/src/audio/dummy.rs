//! No device: the path is played by the clock, and nothing is heard.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::bridge::{Bridge, Health};
use super::choice::Choice;
use super::driver::{Connection, Devices, Driver, Stream};
use super::path::SharedPath;

const OWN_RATE_HZ: u32 = 48_000;

pub struct Dummy;

impl Driver for Dummy {
    fn devices(&self) -> Devices {
        Devices::default()
    }

    fn connect(&self, choice: &Choice, path: &SharedPath) -> Result<Box<dyn Connection>> {
        let (sample_rate_hz, frames) =
            (choice.sample_rate_hz.unwrap_or(OWN_RATE_HZ), choice.period_frames.clamp(16, 16_384));
        let Bridge { mut playback, health, .. } = Bridge::new(choice, path, sample_rate_hz, 0, 2)?;
        let ((running, stopped), period) = (channel(), Duration::from_secs(frames.into()) / sample_rate_hz);
        std::thread::Builder::new().spawn(move || {
            let (mut output, mut due) = (vec![0.0_f32; 2 * frames as usize], Instant::now());
            while stopped.recv_timeout(due.saturating_duration_since(Instant::now())) == Err(RecvTimeoutError::Timeout)
            {
                playback.fill(&mut output);
                due += period;
            }
        })?;
        Ok(Box::new(Clock { _running: running, health, sample_rate_hz }))
    }
}

struct Clock {
    _running: Sender<()>,
    health: Arc<Health>,
    sample_rate_hz: u32,
}

impl Connection for Clock {
    fn check(&mut self, _: u32) -> Result<Stream> {
        self.health.check(self.sample_rate_hz, 0)
    }
}
