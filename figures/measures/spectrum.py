"""The power on and between the lines of a steady sound."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..audio import RATE_HZ, Signal, frames
from ..workshop import CannotMeasure

STEADY = slice(frames(1.0), frames(3.5))
AUDIBLE_HZ = (15.0, 20_000.0)
# Half the width of the window's main lobe.
LINE_REACH_HZ = 2.6


@cache
def window(length: int) -> Signal:
    """Its side lobes lie far under anything that is measured."""
    return np.asarray(np.kaiser(length + 1, 18)[:-1])


def harmonics_hz(note_hz: float, first: int = 1, last: int | None = None) -> Signal:
    return note_hz * np.arange(first, (last or AUDIBLE_HZ[1] // note_hz) + 1, dtype=np.float64)


class Spectrum:
    """Of a four-second signal once it has settled. A sine's power reads as the square of its peak."""

    def __init__(self, samples: Signal) -> None:
        steady = samples[STEADY]
        if not steady.any():
            raise CannotMeasure("a steady tone came out silent")
        taper = window(len(steady))
        self.powers = np.abs(np.fft.rfft(steady * taper)) ** 2 * (4 / len(steady) / (taper @ taper))
        self.bins_hz = np.fft.rfftfreq(len(steady), 1 / RATE_HZ)

    def is_on(self, lines_hz: tuple[ArrayLike, ...]) -> NDArray[np.bool_]:
        centres_hz = np.sort(np.hstack(lines_hz))
        below = np.searchsorted(centres_hz, self.bins_hz - LINE_REACH_HZ)
        return np.asarray(np.searchsorted(centres_hz, self.bins_hz + LINE_REACH_HZ, "right") > below)

    def on(self, *lines_hz: ArrayLike) -> float:
        return float(self.powers[self.is_on(lines_hz)].sum())

    def off(self, *lines_hz: ArrayLike) -> float:
        is_audible = (AUDIBLE_HZ[0] < self.bins_hz) & (self.bins_hz < AUDIBLE_HZ[1])
        return float(self.powers[is_audible & ~self.is_on(lines_hz)].sum())
