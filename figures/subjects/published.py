"""Two published methods, written here so that they owe nothing to Fundament's own versions."""

import numpy as np
from scipy import signal

from ..audio import BASS_TOP_HZ, RATE_HZ, Signal, butterworth

LOWEST_NOTE_HZ = 16
LEVEL_STEP = 0.002


def bergen(speaker_hz: float, samples: Signal) -> Signal:
    """Integrate and dump: a ramp for each period of the band, divided by the period's length."""
    band = samples
    for _ in range(2):
        band = butterworth(band, "bandpass", 1, [BASS_TOP_HZ / 4, BASS_TOP_HZ])
    rises = 1 + np.flatnonzero(np.diff((band >= 0).astype(int)) > 0)
    ramps = np.zeros(len(band))
    for start, length in zip(rises[:-1], np.diff(rises), strict=True):
        if length * LOWEST_NOTE_HZ < RATE_HZ:
            ramps[start : start + length] = np.abs(band[start : start + length]).cumsum() / length
    for _ in range(2):
        ramps = butterworth(ramps, "lowpass", 2, 8 / 3 * speaker_hz)
    return butterworth(ramps, "highpass", 2, speaker_hz)


def chowdhury(samples: Signal) -> Signal:
    """A square wave that changes sign at every second turning point of the bass, at the input's level."""
    is_rising = np.diff(butterworth(samples, "lowpass", 2, BASS_TOP_HZ), prepend=0) >= 0
    turning_points = np.cumsum(is_rising != np.concatenate([[True], is_rising[:-1]]))
    square = np.where(turning_points % 4 < 2, 1.0, -1.0)
    level = signal.lfilter([LEVEL_STEP], [1, LEVEL_STEP - 1], np.abs(samples))
    return np.asarray(level * butterworth(square, "lowpass", 6, BASS_TOP_HZ / 2))
