"""A program that turns one WAV file into another, as a processor."""

import numpy as np
import soundfile

from ..audio import RATE_HZ, Processor, Signal
from ..workshop import CannotMeasure, run, scratch

INPUT, OUTPUT = "in.wav", "out.wav"


def program(*words: str, channel: int = 0, environment: dict[str, str] | None = None) -> Processor:
    """A command line that reads `INPUT`, which has the signal on both sides, and writes `OUTPUT`."""

    def process(samples: Signal) -> Signal:
        with scratch() as folder:
            soundfile.write(folder / INPUT, np.column_stack([samples, samples]), RATE_HZ, "FLOAT")
            run(*words, folder=folder, environment=environment)
            channels, _ = soundfile.read(folder / OUTPUT, len(samples), always_2d=True)
        if not np.isfinite(channels).all():
            raise CannotMeasure(f"the output of `{' '.join(words)}` is not finite")
        return np.ascontiguousarray(channels[:, channel], np.float64)

    return process
