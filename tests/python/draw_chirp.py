"""Draws the manual's spectrograms of Bergen's chirp: his own method, and the locked generator.

usage: draw_chirp.py FUNDAMENT PICTURE.png

It needs NumPy and Matplotlib.
"""

import subprocess
import sys
import tempfile
import wave

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]

RATE = 48_000
FULL_SCALE = 2**31
ONSET_S, LENGTH_S = 0.3, 0.1
START_HZ, END_HZ = 70.0, 30.0
WINDOW_CYCLES = 3.5
SETTINGS = {
    "bergen": ["--preset=bergen"],
    "locked": ["--set=cutoff=150", "--set=speaker=150"],
}
AGES_S = np.arange(RATE) / RATE - ONSET_S
PITCHES_HZ = np.interp(AGES_S, [0, LENGTH_S], [START_HZ, END_HZ])
TURNS = np.cumsum(PITCHES_HZ) / RATE - START_HZ * ONSET_S


def chirp() -> Signal:
    envelope = np.sin(np.pi / 2 * np.clip(np.minimum(AGES_S / 0.005, (LENGTH_S - AGES_S) / 0.02), 0, 1)) ** 2
    return np.asarray(0.5 * envelope * np.sin(2 * np.pi * TURNS))


def harmonics(signal: Signal, arguments: list[str]) -> Signal:
    with tempfile.TemporaryDirectory() as folder:
        source, result = f"{folder}/in.wav", f"{folder}/out.wav"
        with wave.open(source, "wb") as writer:
            writer.setparams((1, 4, RATE, 0, "NONE", ""))
            writer.writeframes((signal * FULL_SCALE).astype("<i4").tobytes())
        subprocess.run([sys.argv[1], "render", source, result, *arguments, "--set=listen=harmonics"], check=True)
        with wave.open(result) as reader:
            return np.asarray(np.frombuffer(reader.readframes(len(signal)), "<i4") / FULL_SCALE)


def spectrogram_db(signal: Signal, times_s: Signal, hz: Signal) -> Signal:
    """Each window sweeps as the chirp does, since a plain one smears a sweep this fast."""
    columns = []
    for now in np.searchsorted(AGES_S, times_s):
        cycles = np.linspace(-WINDOW_CYCLES / 2, WINDOW_CYCLES / 2, 512)
        window = np.interp(TURNS[now] + cycles, TURNS, signal) * np.hanning(len(cycles))
        columns.append(np.abs(np.exp(-2j * np.pi * np.outer(hz / PITCHES_HZ[now], cycles)) @ window))
    magnitudes = np.stack(columns, axis=1)
    return np.asarray(20 * np.log10(magnitudes / magnitudes.max() + 1e-9))


def draw(picture: str) -> None:
    times_s, hz = np.linspace(-0.01, 0.125, 160), np.linspace(0, 500, 250)
    figure, axes = plt.subplots(2, 2, sharex=True, sharey="row", figsize=(10, 6), height_ratios=[3, 1])
    for (name, arguments), (above, below) in zip(SETTINGS.items(), axes.T, strict=True):
        added = harmonics(chirp(), arguments)
        above.pcolormesh(1000 * times_s, hz, spectrogram_db(added, times_s, hz), vmin=-30, cmap="magma")
        for order in range(2, 8):
            above.plot([0, 1000 * LENGTH_S], [order * START_HZ, order * END_HZ], "c--", linewidth=0.8)
        above.set(title=name, xlim=1000 * times_s[[0, -1]], ylim=hz[[0, -1]])
        below.plot(1000 * AGES_S, chirp(), color="0.6")
        below.plot(1000 * AGES_S, added, color="darkorange")
        below.set(xlabel="ms")
    axes[0, 0].set(ylabel="Hz")
    figure.tight_layout()
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(sys.argv[2])
