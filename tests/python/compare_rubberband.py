"""Prints the manual's comparison of the vocoder with Rubber Band, and draws its spectrograms.

usage: compare_rubberband.py FUNDAMENT [PICTURE.png]

It needs NumPy and Debian's rubberband-cli, sonic-pi-samples and sox, and imagemagick for the picture.
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]

RATE = 48_000
RAW = ["-t", "f32", "-r", str(RATE), "-c", "1", "-"]
SAMPLES = Path("/usr/share/sonic-pi/samples")
TOOLS = ["Fundament", "Rubber Band R2", "Rubber Band R3"]
PADDING = RATE // 5
# Low enough that no tool clips.
PEAK = 0.35
# An attack is looked for this far to each side of where it is due.
REACH = RATE // 25


@dataclass(frozen=True)
class Change:
    """A stretch or a shift."""

    ratio: float = 1.0
    semitones: float = 0.0

    def __str__(self) -> str:
        return f"{self.semitones:+g} st" if self.semitones else f"× {self.ratio:g}"

    def apply(self, tool: str, signal: Signal) -> Signal:
        with tempfile.TemporaryDirectory() as folder:
            files = [f"{folder}/in.wav", f"{folder}/out.wav"]
            sox([*RAW, files[0]], signal)
            if tool != TOOLS[0]:
                command = ["rubberband", f"-{tool[-1]}", "-t", str(self.ratio), "-p", str(self.semitones)]
            elif self.semitones:
                command = [sys.argv[1], "fx", "--set=effect=pitch", f"--set=pitch_shift={self.semitones}"]
            else:
                command = [sys.argv[1], "stretch", f"--ratio={self.ratio}"]
            subprocess.run(command + files, check=True, capture_output=True)
            return sox([files[1], *RAW])


def sox(arguments: list[str], signal: Signal | None = None) -> Signal:
    given = None if signal is None else signal.astype(np.float32).tobytes()
    output = subprocess.run(["sox", *arguments], input=given, check=True, capture_output=True).stdout
    return np.frombuffer(output, np.float32).astype(np.float64)


def load(path: Path) -> Signal:
    signal = sox(["-v", "0.5", str(path), *RAW])
    return np.pad(PEAK * signal / np.abs(signal).max(), PADDING)


def hits(signal: Signal) -> list[int]:
    """Where the level first stands 8 dB over that of the 40 ms before, and within 20 dB of the peak."""
    block = RATE // 1000
    peaks = np.abs(signal[: len(signal) // block * block]).reshape(-1, block).max(axis=1)
    found = [-100]
    for now in range(45, len(peaks)):
        if peaks[now] > max(0.1 * PEAK, 2.5 * peaks[now - 45 : now - 5].max()) and now - found[-1] >= 100:
            found.append(now)
    return [now * block for now in found[1:]]


def attack(signal: Signal, due: int) -> tuple[float, float]:
    """The ms in which the running peak makes 10 to 70 % of its rise, and how far from `due` it passes half."""
    rising = np.maximum.accumulate(np.abs(signal[due - REACH : due + REACH]))
    before = rising[REACH // 4]
    start, half, end = np.searchsorted(rising, before + np.array([0.1, 0.5, 0.7]) * (rising[-1] - before))
    return 1e3 * float(end - start) / RATE, 1e3 * float(half - REACH) / RATE


def magnitudes(signal: Signal, centres: Signal, pitch: float) -> Signal:
    """A spectrogram of 43 ms frames. With a `pitch` over 1, it is that of each frame played so much faster."""
    length = 2048
    offsets = (np.arange(length) - length // 2) * pitch
    frames = np.interp(centres[:, None] + offsets, np.arange(len(signal)), signal)
    return np.abs(np.fft.rfft(frames * np.hanning(length)))[:, : length // 8]


def measure(signal: Signal, output: Signal, change: Change) -> tuple[float, float, list[tuple[float, float]]]:
    """The change of level, the spectrogram's error under 6 kHz, and each hit's attack time and lateness."""
    level_db = 10 * np.log10(np.mean(output**2) / np.mean(signal**2))
    centres = np.arange(0, len(output), 256, dtype=np.float64)
    ideal = magnitudes(signal, centres / change.ratio, 2 ** (change.semitones / 12))
    error_db = 20 * np.log10(np.linalg.norm(magnitudes(output, centres, 1.0) - ideal) / np.linalg.norm(ideal))
    pairs = [(attack(output, round(hit * change.ratio)), attack(signal, hit)) for hit in hits(signal)]
    return float(level_db), float(error_db), [(new[0], abs(new[1] - old[1])) for new, old in pairs]


def print_table() -> None:
    loops = [SAMPLES / f"loop_{name}.flac" for name in ["amen", "breakbeat", "compus", "mika"]]
    print(
        "| Material | Tool | Level, dB | Attack, ms | Timing, ms | Spectrogram error, dB |\n|---|---|---|---|---|---|"
    )
    for name, paths, changes in [
        ("basses", sorted(SAMPLES.glob("bass_*")), [Change(semitones=-5), Change(semitones=7)]),
        ("kicks", sorted(SAMPLES.glob("bd_*")), [Change(ratio=1.5)]),
        ("drum loops", loops, [Change(ratio=0.75), Change(ratio=1.5)]),
    ]:
        signals = [load(path) for path in paths]
        attacks = [attack(signal, hit)[0] for signal in signals for hit in hits(signal)]
        print(f"| **{len(paths)} {name}**, {len(attacks)} hits | none | | {np.median(attacks):.1f} | | |")
        for change in changes:
            for tool in TOOLS:
                results = [measure(signal, change.apply(tool, signal), change) for signal in signals]
                level_db, error_db = np.median([result[:2] for result in results], axis=0)
                attack_ms, timing_ms = np.median([hit for result in results for hit in result[2]], axis=0)
                print(f"| {change} | {tool} | {level_db:+.1f} | {attack_ms:.1f} | {timing_ms:.1f} | {error_db:.1f} |")


def draw(picture: str) -> None:
    cases = [("bass_woodsy_c", Change(semitones=7), "1200"), ("loop_amen", Change(ratio=1.5), "12000")]
    with tempfile.TemporaryDirectory() as folder:
        tiles: list[str] = []
        for tool in ["Input", *TOOLS]:
            for name, change, rate in cases:
                signal = load(SAMPLES / f"{name}.flac")
                title = f"{tool}: {name}"
                if tool in TOOLS:
                    signal, title = change.apply(tool, signal), f"{tool}: {change}".replace("×", "x")
                tiles.append(f"{folder}/{len(tiles)}.png")
                options = ["-x", "480", "-y", "129", "-z", "70", "-Z", "-15", "-q", "24", "-c", "", "-t", title]
                sox([*RAW, "-n", "rate", rate, "spectrogram", *options, "-o", tiles[-1]], signal)
        layout = ["-background", "black", "-tile", "2x", "-geometry", "+0+0"]
        subprocess.run(["montage", *tiles, *layout, f"PNG8:{picture}"], check=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    print_table()
    if len(sys.argv) == 3:
        draw(sys.argv[2])
