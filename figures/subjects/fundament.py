"""Fundament, through its command."""

from dataclasses import dataclass
from pathlib import Path

from ..audio import BASS_TOP_HZ, Processor
from .program import INPUT, OUTPUT, program

MODES = ("live", "studio", "poly")


@dataclass(frozen=True)
class Fundament:
    command: Path
    mode: str = "studio"

    def at(self, **settings: str | float) -> Processor:
        options = [f"--set={name}={value}" for name, value in {"mode": self.mode, **settings}.items()]
        return program(str(self.command), "render", INPUT, OUTPUT, *options)

    def learnt(self, audience: str) -> Processor:
        return program(str(self.command), "render", INPUT, OUTPUT, f"--learn={audience}", f"--set=mode={self.mode}")

    def harmonics(self, speaker_hz: float) -> Processor:
        return self.at(cutoff=BASS_TOP_HZ, speaker=speaker_hz, listen="harmonics")

    def sub(self) -> Processor:
        return self.at(sub=0, sub_max=BASS_TOP_HZ, sub_floor=16, listen="sub")
