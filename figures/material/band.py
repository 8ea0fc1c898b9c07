"""A small band to play over the sampled basses, made of recordings from sonic-pi-samples."""

from functools import cache

import numpy as np

from ..audio import Processor, Signal, frames
from . import one_shots

BEAT_S = 0.5
LONGEST_S = 60.0
# Each recording, the beats from one hit to the next, the beat of the first, and its peak.
PARTS = (
    ("bd_haus", 1, 0, 0.4),
    ("sn_dolf", 2, 1, 0.25),
    ("drum_cymbal_closed", 0.5, 0, 0.1),
    ("guit_em9", 8, 0, 0.2),
)


@cache
def backing() -> Signal:
    loops = [
        np.roll(np.resize(one_shots.hit(name, beats * BEAT_S, peak), frames(LONGEST_S)), frames(first * BEAT_S))
        for name, beats, first, peak in PARTS
    ]
    return np.asarray(np.sum(loops, axis=0))


def in_a_mix(add: Processor) -> Processor:
    """What is added to a bass while the band plays over it."""
    return lambda bass: add(bass + backing()[: len(bass)])
