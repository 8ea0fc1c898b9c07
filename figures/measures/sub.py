"""Figures of the sub on synthesised notes."""

import numpy as np

from ..audio import Processor, frames, power_db, quadrature, sine, times_s, unexplained
from .spectrum import Spectrum

NOTE_HZ = 82.4
LINE_HZ = (65.4, 98.0, 73.4, 110.0, 82.4, 123.5, 61.7, 87.3)
PLUCK_S = 0.3
PLUCK_PARTIALS = (0.7, 1.0, 0.5, 0.3)


def impurity_db(add_sub: Processor, partials_db: tuple[float, ...]) -> float:
    """All but the octave below a note with these partials, against that octave."""
    note = np.sum([sine(order * NOTE_HZ, level - 18) for order, level in enumerate(partials_db, 1)], axis=0)
    sub = Spectrum(add_sub(note))
    return power_db(sub.off(NOTE_HZ / 2)) - power_db(sub.on(NOTE_HZ / 2))


def following_percent(add_sub: Processor) -> float:
    """The mean share of the sub that is an octave under each note of a plucked line, with the note's envelope."""
    age_s = times_s(PLUCK_S)
    envelope = np.exp(-age_s / 0.35) * np.minimum(np.minimum(age_s / 0.004, (PLUCK_S - age_s) / 0.01), 1)
    phases_rad = 2 * np.pi * np.outer(LINE_HZ, age_s)
    waves = np.sum([level * np.sin(order * (phases_rad + 1)) for order, level in enumerate(PLUCK_PARTIALS, 1)], axis=0)
    line = (0.15 * envelope * waves).ravel()
    subs = add_sub(np.pad(line, (0, frames(0.5))))[: len(line)].reshape(waves.shape)

    is_held, shares = age_s > 0.06, []
    for sub, phase_rad in zip(subs[:, is_held], phases_rad[:, is_held], strict=True):
        octave = sub - unexplained(sub, quadrature(phase_rad / 2, envelope[is_held]))
        shares.append(octave @ octave / max(sub @ sub, 1e-20))
    return 100 * float(np.mean(shares))
