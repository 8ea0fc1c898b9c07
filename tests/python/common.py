"""Test signals, audio files, and the built plugins and command, which `cargo xtask` names in the environment."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pedalboard.io import AudioFile

Audio = NDArray[np.float32]
"""Channels by frames."""

Settings = Mapping[str, str]

BUNDLES = Path(os.environ["FUNDAMENT_BUNDLES"])
COMMAND = Path(os.environ["FUNDAMENT_COMMAND"])
RATE = 48_000


@dataclass(frozen=True)
class Subject:
    """A plugin, the subcommand with the same engine, and settings to try.

    An ID in these settings has to be the parameter's name too, as `id_of` writes it.
    """

    name: str
    verb: str
    cases: Sequence[Settings]
    # A workstation runs a plugin before the song starts, so these have nothing that runs free of the song.
    daw_cases: Sequence[Settings]

    def __str__(self) -> str:
        return self.name

    @property
    def vst3(self) -> Path:
        return BUNDLES / f"{self.name}.vst3"

    @property
    def lv2_uri(self) -> str:
        return "urn:fundament:bass" if self.verb == "render" else "urn:fundament:fx"


MODES: list[Settings] = [
    {},
    {"duck": "12"},
    {"mode": "live", "cutoff": "150", "harmonics": "-3", "sub": "-6", "duck": "6"},
    {"mode": "poly", "speaker": "400", "bass": "-4", "limiter": "on", "ceiling": "-9", "duck": "9"},
]
TRIGGERS: list[Settings] = [
    {"mode": mode, "harmonics": "off", "duck": "12", "duck_trigger": trigger, "duck_rate": "1/8"}
    for mode in ("live", "studio")
    for trigger in ("tempo", "midi")
]
FUNDAMENT = Subject("Fundament", "render", cases=MODES, daw_cases=[*MODES, *TRIGGERS])
FUNDAMENT_FX = Subject(
    "Fundament FX",
    "fx",
    cases=[{}, {"effect": "pitch", "mix": "60", "keep_lows": "120"}, {"effect": "robot", "output": "-6"}],
    daw_cases=[{"effect": "tremolo", "tremolo_sync": "1/8"}, {"effect": "pitch", "mix": "0"}],
)
SUBJECTS = [FUNDAMENT, FUNDAMENT_FX]


def id_of(parameter_name: str) -> str:
    return parameter_name.lower().replace(" ", "_")


def bass(seconds: float, channels: int, rate: int = RATE) -> Audio:
    """A held A1, under a higher tone that differs between the channels."""
    time = np.arange(round(seconds * rate)) / rate
    tones = [0.05 * np.sin(2 * np.pi * (660 + 220 * channel) * time) for channel in range(channels)]
    return np.asarray(0.4 * np.sin(2 * np.pi * 55 * time) + np.stack(tones), dtype=np.float32)


def write(path: Path, audio: Audio, rate: int = RATE) -> Path:
    with AudioFile(str(path), "w", rate, len(audio), bit_depth=32) as file:
        file.write(audio)
    return path


def read(path: Path) -> Audio:
    with AudioFile(str(path)) as file:
        return np.asarray(file.read(file.frames))


def set_arguments(settings: Settings) -> list[str]:
    return [f"--set={name}={text}" for name, text in settings.items()]


def render(
    subject: Subject,
    audio: Audio,
    arguments: Sequence[str],
    rate: int = RATE,
    command: Sequence[str | Path] = (COMMAND,),
) -> Audio:
    """The command's output."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "in.wav"), audio, rate)
        subprocess.run([*command, subject.verb, "in.wav", "out.wav", *arguments], cwd=folder, check=True)
        return read(Path(folder, "out.wav"))


def loadable(vst3: Path) -> str:
    """On Windows, pedalboard wants the library inside a bundle."""
    return str(vst3 / "Contents/x86_64-win" / vst3.name if sys.platform == "win32" else vst3)


def port_values(subject: Subject, settings: Settings) -> dict[str, float]:
    """The settings as an LV2 takes them: a number in its own unit, or a choice's index."""
    listing = subprocess.check_output(
        [COMMAND, *(["params"] if subject.verb == "render" else ["fx", "--params"]), "--json"]
    )
    params = {param["id"]: param for param in json.loads(listing)}

    def value(name: str, text: str) -> float:
        choices = params[name].get("choices")
        return choices.index(text) if choices else float(params[name]["min"] if text == "off" else text)

    return {name: value(name, text) for name, text in settings.items()}


def wait_until(condition: Callable[[], object]) -> None:
    """The limit is generous, since it only matters on failure."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)


@contextmanager
def running(command: Sequence[str | Path], environment: Mapping[str, str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as program:
        try:
            yield program
        finally:
            program.terminate()


@contextmanager
def screen() -> Iterator[str]:
    """The name of a display in memory."""
    with running(
        ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x900x24"], os.environ
    ) as server:
        assert server.stdout
        yield f":{server.stdout.readline().strip()}"
