"""Prints the CPU time of the VST3 against Calf Bass Enhancer's, and that of the command against ffmpeg's."""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pedalboard
import soundfile

from .audio import RATE_HZ, frames
from .material import band, one_shots
from .subjects.peers import CALF_URI
from .workshop import run, scratch

assert sys.platform == "linux", "the peers come from Debian's packages"

Job = Callable[[], object]

# So long that starting a program hardly counts.
REPEATS = 3
LENGTH_S = REPEATS * band.LONGEST_S
BLOCK_FRAMES = 512
ROUNDS = 5
CHAIN = {"sub": -6, "bass": -3, "duck": 9, "match": "on", "limiter": "on"}
SETTINGS: dict[str, dict[str, object]] = {
    **{f"`{mode}`": {"mode": mode} for mode in ("live", "studio", "poly")},
    "`studio` with the sub, `bass`, the duck, `match` and the limiter": dict(CHAIN),
    "`studio` with the kick tuned and shortened": {"kick tune": 3, "kick length": 200},
}


def cpu_s() -> float:
    """Of this program and of those that it has run."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def costs_ns(jobs: dict[str, Job]) -> dict[str, float]:
    """The time for a frame in each job's quickest round. The jobs take turns, so that all meet the same machine."""
    quickest = dict.fromkeys(jobs, np.inf)
    for name, job in list(jobs.items()) * ROUNDS:
        start_s = cpu_s()
        job()
        quickest[name] = min(quickest[name], cpu_s() - start_s)
    return {name: 1e9 * spent_s / frames(LENGTH_S) for name, spent_s in quickest.items()}


def plugin(vst3: Path, settings: dict[str, object], music: Path) -> Job:
    loaded = pedalboard.load_plugin(str(vst3))
    for control in loaded._parameters:
        if control.name.lower() in settings:
            control.raw_value = control.get_raw_value_for_text(str(settings[control.name.lower()]))
    samples = soundfile.read(music, dtype="float32")[0].T.copy()
    return partial(loaded.process, samples, RATE_HZ, buffer_size=BLOCK_FRAMES, reset=False)


def ffmpeg(music: Path, graph: str, *output: str | Path) -> Job:
    return partial(run, "ffmpeg", "-nostdin", "-y", "-i", music, "-af", graph, *output)


def print_table(heading: str, costs: dict[str, float], reference: str) -> None:
    print(f"\n| {heading} | ns a stereo frame | Against {reference} |\n|---|---|---|")
    for name, cost in costs.items():
        print(f"| {name} | {cost:.0f} | {cost / costs[reference]:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vst3", type=Path)
    parser.add_argument("command", type=Path)
    options = parser.parse_args()
    with scratch() as folder:
        music, result = folder / "music.wav", folder / "result.wav"
        mix = (np.tile(band.backing(), REPEATS) + one_shots.loop("bass_thick_c", 2.0, LENGTH_S)) / 2
        soundfile.write(music, np.stack([mix, np.roll(mix, 5)], axis=1), RATE_HZ, "PCM_24")

        # ffmpeg hosts Calf, and what it takes by itself is counted off.
        calf = "lv2=plugin='{}'".format(CALF_URI.replace(":", r"\:"))
        graphs = {"Calf": f"aformat=fltp,{calf}", "host": "aformat=fltp"}
        jobs = {name: ffmpeg(music, graph, "-c:a", "pcm_f32le", "-f", "null", "-") for name, graph in graphs.items()}
        costs = costs_ns(jobs | {name: plugin(options.vst3, settings, music) for name, settings in SETTINGS.items()})
        costs["Calf"] -= costs.pop("host")
        print_table("Plugin", costs, "Calf")

        commands: dict[str, Job] = {
            "ffmpeg": ffmpeg(music, "virtualbass", "-c:a", "pcm_s24le", result),
            "`fundament render`": partial(run, options.command, "render", music, result, "--force"),
        }
        print_table("Command", costs_ns(commands), "ffmpeg")


if __name__ == "__main__":
    main()
