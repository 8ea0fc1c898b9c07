"""Figures for the leveller and for Learn."""

import numpy as np

from ..audio import BASS_TOP_HZ, LAPTOP_HZ, RATE_HZ, Signal, butterworth, frames, level_db, on_speaker, peak_db
from ..material import lines
from ..subjects.fundament import Fundament

MAX_ERROR_DB = 5.0
# A note's level is that between these ages, and its gain is watched from the third on, in stretches of the fourth.
LEVEL_FROM_S, LEVEL_TO_S, SETTLED_S, STRETCH_S = 0.05, 0.25, 0.08, 0.05


def levelling_db(fundament: Fundament) -> list[float]:
    """The spread of uneven notes' lows once levelled, on the mean and the worst bass, and the gain's most movement."""
    notes, random = lines.notes("plain"), np.random.default_rng(0)
    level = fundament.at(harmonics="off", cutoff=BASS_TOP_HZ, leveller=18)
    spreads, movements = [], []
    for played in lines.on_every_bass("plain"):
        errors_db = random.uniform(-MAX_ERROR_DB, MAX_ERROR_DB, len(notes))
        playing = np.searchsorted([note.start_s for note in notes], np.arange(len(played)) / RATE_HZ, "right") - 1
        uneven = played * 10 ** (errors_db[playing] / 20)
        before, after = (
            butterworth(each, "lowpass", 4, BASS_TOP_HZ, both_ways=True) for each in (uneven, level(uneven))
        )
        spreads.append(
            np.std([between_db(after, note.start_s + LEVEL_FROM_S, note.start_s + LEVEL_TO_S) for note in notes])
        )
        for note in notes:
            starts_s = np.arange(note.start_s + SETTLED_S, note.end_s - STRETCH_S, STRETCH_S / 2)
            gains_db = [
                between_db(after, at, at + STRETCH_S) - between_db(before, at, at + STRETCH_S) for at in starts_s
            ]
            movements.append(np.ptp(gains_db))
    return [float(np.mean(spreads)), float(max(spreads)), float(max(movements))]


def between_db(samples: Signal, from_s: float, to_s: float) -> float:
    return level_db(samples[frames(from_s) : frames(to_s)])


def learning_db(fundament: Fundament, pieces: list[Signal]) -> list[float]:
    """The mean gain on a laptop at equal peak, the highest rise in peak, and the most that the whole level moves."""
    gains, rises, changes = [], [], []
    for piece in pieces:
        learnt = fundament.learnt("laptop")(piece)
        rises.append(peak_db(learnt) - peak_db(piece))
        gains.append(level_db(on_speaker(learnt, LAPTOP_HZ)) - level_db(on_speaker(piece, LAPTOP_HZ)) - rises[-1])
        changes.append(abs(level_db(learnt) - level_db(piece)))
    return [float(np.mean(gains)), max(rises), max(changes)]
