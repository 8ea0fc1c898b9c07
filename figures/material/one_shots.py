"""Recorded kicks and bass notes, from sonic-pi-samples."""

from functools import cache
from pathlib import Path

import numpy as np

from ..audio import Signal, frames, read_mono
from ..workshop import run

KICKS = ("bd_808", "bd_haus", "bd_fat", "bd_zum", "drum_heavy_kick")
BASSES = ("bass_thick_c", "bass_woodsy_c", "bass_dnb_f", "bass_hit_c")
FADE_S = 0.01


@cache
def files() -> dict[str, Path]:
    paths = map(Path, run("dpkg-query", "--listfiles", "sonic-pi-samples").splitlines())
    return {path.stem: path for path in paths if path.suffix == ".flac"}


@cache
def hit(name: str, length_s: float, peak: float = 0.4) -> Signal:
    """The recording, faded out or padded to this length."""
    cut = read_mono(files()[name])[: frames(length_s)]
    fade = np.minimum(np.arange(len(cut), 0, -1) - 1, frames(FADE_S)) / frames(FADE_S)
    return np.pad(cut * fade * peak / np.abs(cut).max(), (0, frames(length_s) - len(cut)))


def loop(name: str, period_s: float, length_s: float = 4.0) -> Signal:
    return np.resize(hit(name, period_s), frames(length_s))


def in_silence(names: tuple[str, ...]) -> list[Signal]:
    return [np.pad(hit(name, 1.5), frames(0.25)) for name in names]


def pairs() -> list[tuple[Signal, Signal]]:
    """Three loops of a kick, each with a loop of a bass note."""
    return [
        (loop("bd_808", 0.5), loop("bass_thick_c", 2.0)),
        (loop("bd_haus", 0.5), loop("bass_woodsy_c", 2.0)),
        (loop("bd_boom", 1.0), loop("bass_dnb_f", 0.8)),
    ]
