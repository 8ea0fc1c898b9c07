"""Figures on kicks and single notes, recorded or synthesised."""

import numpy as np

from ..audio import (
    BASS_TOP_HZ,
    RATE_HZ,
    Processor,
    Signal,
    butterworth,
    frames,
    level_db,
    on_speaker,
    peak_db,
    power_db,
    quadrature,
    sine,
    times_s,
    unexplained,
)
from ..material import one_shots
from .spectrum import Spectrum, harmonics_hz

CHIRP_START_S, CHIRP_LENGTH_S = 0.5, 0.1
# Harmonics of a kick lie low enough to be fitted at 6 kHz.
FIT_STRIDE = 8


def level_against_bass_db(add: Processor) -> float:
    hits = one_shots.in_silence(one_shots.KICKS + one_shots.BASSES)
    return float(np.mean([level_db(add(hit)) - level_db(butterworth(hit, "lowpass", 8, BASS_TOP_HZ)) for hit in hits]))


def real_cost_db(add: Processor, names: tuple[str, ...]) -> float:
    """The mean rise in peak when enough is added for four times the energy on the speaker."""

    def of_hit(hit: Signal) -> float:
        added = add(hit)
        before, more = on_speaker(hit, BASS_TOP_HZ), on_speaker(added, BASS_TOP_HZ)
        shared = before @ more
        gain = (np.sqrt(shared**2 + 3 * (before @ before) * (more @ more)) - shared) / (more @ more)
        return peak_db(hit + gain * added) - peak_db(hit)

    return float(np.mean([of_hit(hit) for hit in one_shots.in_silence(names)]))


def chirp_lag_ms_and_locked_percent(add: Processor, from_hz: float, to_hz: float) -> tuple[float, float]:
    """Fits harmonics 2 to 16 of a chirp's own phase and envelope to what is added to it, under a 400 Hz tone.

    The lag is the shift that fits best. Locked is the share that is explained with no shift, leaks aside.
    """
    time_s = times_s(1.2)
    age_s = np.clip(time_s - CHIRP_START_S, 0, CHIRP_LENGTH_S)
    envelope = np.sin(np.pi / 2 * np.minimum(np.minimum(age_s / 0.005, (CHIRP_LENGTH_S - age_s) / 0.02), 1)) ** 2
    phase_rad = 2 * np.pi * age_s * (from_hz + (to_hz - from_hz) * age_s / (2 * CHIRP_LENGTH_S))
    tone_rad = 2 * np.pi * 400 * time_s
    fitted = np.arange(frames(0.3), frames(0.9), FIT_STRIDE)
    added = add(0.5 * envelope * np.sin(phase_rad) + 0.1 * np.sin(tone_rad))[fitted]

    steady = np.vstack([np.ones(len(fitted)), quadrature(tone_rad[fitted])])
    series = np.vstack([quadrature(order * phase_rad, envelope) for order in range(1, 17)])

    def misfit(rows: Signal, lag_frames: int) -> float:
        rest = unexplained(added, np.vstack([steady, rows[:, fitted - lag_frames]]))
        return float(rest @ rest)

    lag_frames = min(range(-frames(0.02), frames(0.06), frames(0.0005)), key=lambda lag: misfit(series, lag))
    return 1000 * lag_frames / RATE_HZ, 100 * (1 - misfit(series, 0) / misfit(series[:2], 0))


def likeness_and_pre_echo_db(add: Processor, name: str) -> tuple[float, float]:
    """Of ten equal hits at uneven times: the lowest correlation with the first, and the peak ahead of any."""
    hit = one_shots.hit(name, 0.5)
    starts = [RATE_HZ + count * (RATE_HZ + 41 + 137 * count) for count in range(10)]
    played = np.zeros(starts[-1] + frames(2))
    for start in starts:
        played[start : start + len(hit)] = hit
    added = add(played)
    during = np.stack([added[start : start + len(hit)] for start in starts])
    ahead = np.stack([added[start - frames(0.06) : start - frames(0.003)] for start in starts])
    likeness = min(float(np.corrcoef(during[0], other).min()) for other in during[1:])
    return likeness, peak_db(ahead / np.abs(during).max())


def crosstalk_db(add: Processor, kick: Signal, bass: Signal) -> float:
    """Two parts processed together, less the two processed apart, on the speaker.

    It is taken against the harmonics of a tone as loud as their bass, so that no leak or weak effect flatters it.
    """
    bass_dbfs = level_db(butterworth(kick + bass, "lowpass", 4, BASS_TOP_HZ)) + power_db(2)
    of_tone = Spectrum(on_speaker(add(sine(60, bass_dbfs)), BASS_TOP_HZ)).on(harmonics_hz(60, 2, 10)) / 2
    return level_db(on_speaker(add(kick + bass) - add(kick) - add(bass), BASS_TOP_HZ)) - power_db(of_tone)
