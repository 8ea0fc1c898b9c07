"""Mono signals at one rate, and what every figure does with them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

Signal = NDArray[np.float64]
# From an input to only what is added to it, with the latency taken out.
Processor = Callable[[Signal], Signal]
# The processor that is set up for a speaker which gives up at this many hertz.
Enhancer = Callable[[float], Processor]

RATE_HZ = 48_000
BASS_TOP_HZ = 150.0
LAPTOP_HZ = 200.0
PHONE_HZ = 500.0


def frames(seconds: float) -> int:
    return int(seconds * RATE_HZ)


def times_s(seconds: float) -> Signal:
    return np.arange(frames(seconds), dtype=np.float64) / RATE_HZ


def power_db(power: float) -> float:
    return float(10 * np.log10(max(power, 1e-20)))


def level_db(samples: Signal) -> float:
    return power_db(float(samples @ samples) / len(samples))


def peak_db(samples: Signal) -> float:
    return power_db(float(np.abs(samples).max()) ** 2)


def at_peak(samples: Signal, peak: float) -> Signal:
    return samples * (peak / float(np.abs(samples).max()))


def sine(hz: float, peak_dbfs: float, phase_rad: float = 0.0) -> Signal:
    """Four seconds of a tone."""
    return np.asarray(10 ** (peak_dbfs / 20) * np.sin(2 * np.pi * hz * times_s(4) + phase_rad))


def butterworth(samples: Signal, kind: str, order: int, hz: float | list[float], both_ways: bool = False) -> Signal:
    sections = signal.butter(order, hz, kind, fs=RATE_HZ, output="sos")
    return np.asarray((signal.sosfiltfilt if both_ways else signal.sosfilt)(sections, samples))


def on_speaker(samples: Signal, speaker_hz: float) -> Signal:
    return butterworth(samples, "highpass", 4, speaker_hz)


def quadrature(phase_rad: Signal, envelope: Signal | float = 1.0) -> Signal:
    """Two rows whose sums make this tone at any phase."""
    return np.stack([envelope * np.cos(phase_rad), envelope * np.sin(phase_rad)])


def unexplained(samples: Signal, rows: Signal) -> Signal:
    """What is left when the best sum of `rows` is taken away."""
    weights = np.linalg.lstsq(rows @ rows.T, rows @ samples, rcond=None)[0]
    return np.asarray(samples - weights @ rows)


def read_mono(path: Path, start_s: float = 0.0, length_s: float | None = None) -> Signal:
    rate_hz = soundfile.info(path).samplerate
    count = -1 if length_s is None else int(length_s * rate_hz)
    channels, _ = soundfile.read(path, count, int(start_s * rate_hz), always_2d=True)
    return np.asarray(signal.resample_poly(channels.mean(axis=1), RATE_HZ, rate_hz))
