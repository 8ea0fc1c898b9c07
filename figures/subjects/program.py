"""A program that turns one WAV file into another, as a processor."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import soundfile

from ..audio import RATE_HZ, Signal
from ..workshop import CannotMeasure, run, scratch

INPUT, OUTPUT = "in.wav", "out.wav"


@dataclass(frozen=True)
class Program:
    """A command line that reads `INPUT`, which has the signal on both sides, and writes `OUTPUT`."""

    words: tuple[str, ...]
    channel: int = 0
    lv2_path: str | None = None

    def __call__(self, samples: Signal) -> Signal:
        return render(self, samples.astype(np.float32).tobytes())


# Neighbouring figures look at the same few renders.
@lru_cache(maxsize=32)
def render(program: Program, floats: bytes) -> Signal:
    samples = np.frombuffer(floats, np.float32)
    with scratch() as folder:
        soundfile.write(folder / INPUT, np.column_stack([samples, samples]), RATE_HZ, "FLOAT")
        run(*program.words, folder=folder, **({"LV2_PATH": program.lv2_path} if program.lv2_path else {}))
        channels, _ = soundfile.read(folder / OUTPUT, len(samples), always_2d=True)
    output = np.ascontiguousarray(channels[:, program.channel], np.float64)
    if not np.isfinite(output).all():
        raise CannotMeasure(f"the output of `{' '.join(program.words)}` is not finite")
    output.flags.writeable = False
    return output
