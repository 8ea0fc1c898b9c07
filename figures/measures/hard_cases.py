"""Small inputs that can lead the sub or a generator astray."""

import numpy as np

from ..audio import RATE_HZ, Signal, frames, peak_db, power_db, times_s
from ..material import one_shots
from ..subjects.fundament import Fundament

RUMBLE_TOP_HZ = 15


def ringing_string_cents(fundament: Fundament) -> float:
    """The error of the sub's worst cycle under a D#2, while a low E rings on 6 dB under its fundamental."""
    note_hz, time_s = 77.8, times_s(1)
    played = 0.04 * np.exp(-4 * time_s) * np.sin(2 * np.pi * 41.2 * time_s)
    for order, (level, decay_per_s) in enumerate(((0.08, 2.3), (0.1, 0.4), (0.11, 0.3), (0.05, 0.5)), 1):
        played += level * np.exp(-decay_per_s * time_s) * np.sin(order * (2 * np.pi * note_hz * time_s + 1))
    sub = fundament.at(sub=0, listen="sub")(played * np.minimum(time_s / 0.003, 1))[frames(0.1) : frames(0.7)]
    periods_s = np.diff(np.flatnonzero(np.diff((sub >= 0).astype(int)) > 0)) / RATE_HZ
    return float(np.abs(1200 * np.log2(periods_s * note_hz / 2)).max()) if len(periods_s) else np.inf


def slides_degrees(fundament: Fundament) -> float:
    """How far the sub has left half the note's phase after four slides down and up, with a weak fundamental."""
    time_s = times_s(6)
    depth = np.interp(np.clip(time_s - 0.8, 0, 4) % 1, [0, 0.08, 0.5, 0.58], [0, 1, 1, 0])
    phase_rad = 2 * np.pi * np.cumsum(82.4 + (55.0 - 82.4) * depth) / RATE_HZ
    levels = {order: 0.25 / order for order in range(2, 13)} | {1: 0.08}
    played = np.sum([level * np.sin(order * (phase_rad + 0.3 * order)) for order, level in levels.items()], axis=0)
    against_note = fundament.at(sub=0, listen="sub")(played) * np.exp(-0.5j * phase_rad)
    taper = np.hanning(frames(0.25))
    before, after = (against_note[start : start + len(taper)] @ taper for start in (20_000, 255_000))
    return abs(float(np.angle(after / before, deg=True))) if before and after else np.inf


def legato_db(fundament: Fundament) -> float:
    """How far the sub swells where a synth's G1 fades under its G#1, as if at a kick: the worst of four slurs."""
    time_s = times_s(1.5)

    def note(hz: float, start_s: float, end_s: float) -> Signal:
        envelope = np.interp(time_s, [start_s, start_s + 0.01, end_s, end_s + 0.045], [0, 1, 1, 0])
        partials = enumerate((0.07, 0.18, 0.075, 0.014), 1)
        waves = [level * np.sin(order * (2 * np.pi * hz * (time_s - start_s) - order)) for order, level in partials]
        return np.asarray(envelope * np.sum(waves, axis=0))

    def swell_db(slur_s: float) -> float:
        sub = fundament.at(sub=-6, listen="sub")(note(49.0, 0.05, slur_s) + note(51.9, slur_s, 1.4))
        peaks_db = [peak_db(part) for part in np.split(sub[frames(0.5) : frames(1.2)], 14)]
        return max(peaks_db) - float(np.median(peaks_db))

    # They lie a quarter of a period apart, so that the notes meet in every phase.
    return max(swell_db(0.9 + quarter / 4 / 49.0) for quarter in range(4))


def rumble_db(fundament: Fundament) -> float:
    """The share of what is added to a kick that lies under hearing: the worst of three generators."""
    kick = np.pad(one_shots.hit("bd_haus", 0.5), RATE_HZ)
    is_rumble = np.fft.rfftfreq(len(kick), 1 / RATE_HZ) < RUMBLE_TOP_HZ

    def of_generator(generator: str) -> float:
        powers = np.abs(np.fft.rfft(fundament.at(generator=generator, listen="added")(kick))) ** 2
        return power_db(powers[is_rumble].sum() / powers.sum())

    return max(map(of_generator, ("locked", "integrate-dump", "full-wave-integrator")))


def first_sample_dbfs(fundament: Fundament) -> float:
    """The first sample of what is added to a one-shot whose own first sample is zero."""
    kick = np.concatenate([[0.0], one_shots.hit("bd_klub", 0.4, peak=0.9)[1:]])
    return peak_db(fundament.at(listen="added")(kick)[:1])
