"""Draws the manual's spectrograms of what is added to a small mix, and to its bass alone.

usage: draw_mix.py FUNDAMENT PICTURE.png

It needs NumPy, SciPy, soundfile, Matplotlib and Debian's sonic-pi-samples (CC0).
"""

import subprocess
import sys
import tempfile

import matplotlib.pyplot as plt
import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

Signal = NDArray[np.float64]

RATE = 44_100
BEAT = int(0.5 * RATE)
LENGTH = 8 * BEAT
# Semitones from C2, and beats.
LINE = ((4, 1.5), (7, 0.5), (-1, 2), (-3, 1.5), (2, 1), (4, 1.5))
RANGE_DB = 42


def recording(name: str, peak: float, semitones: int = 0) -> Signal:
    samples = soundfile.read(f"/usr/share/sonic-pi/samples/{name}.flac", always_2d=True)[0].mean(axis=1)
    places = np.arange(0, len(samples) - 1, 2 ** (semitones / 12))
    return np.asarray(np.interp(places, np.arange(len(samples)), samples) * peak / np.abs(samples).max())


def cut(samples: Signal, length: int) -> Signal:
    return np.asarray(np.pad(samples, (0, length))[:length] * np.minimum(np.arange(length)[::-1] / (0.02 * RATE), 1))


def added(samples: Signal, *settings: str) -> Signal:
    with tempfile.TemporaryDirectory() as folder:
        source, result = f"{folder}/in.wav", f"{folder}/out.wav"
        soundfile.write(source, samples, RATE, subtype="FLOAT")
        options = [f"--set={setting}" for setting in ("listen=harmonics", "peak_budget=off", *settings)]
        subprocess.run([sys.argv[1], "render", source, result, "--preset=master-bass-line", *options], check=True)
        return np.asarray(soundfile.read(result)[0])


def main() -> None:
    bass = np.concatenate([cut(recording("bass_thick_c", 0.25, key), int(beats * BEAT)) for key, beats in LINE])
    drums = np.tile(cut(recording("bd_tek", 0.45), BEAT), 8)
    drums += np.tile(np.roll(cut(recording("drum_snare_hard", 0.25), 2 * BEAT), BEAT), 4)
    mix = bass + drums + cut(recording("guit_em9", 0.2), LENGTH)
    pictures = {
        "Added to the bass alone": added(bass),
        "Added to the whole mix, with Kick at 0 %": added(mix),
        "Added to the whole mix, with Kick at 100 %": added(mix, "amount_hits=100"),
    }
    figure, axes = plt.subplots(1, 3, figsize=(12, 3.6), sharey=True, layout="constrained")
    spectra = [signal.spectrogram(y, RATE, "hann", 4096, 3840, 8192) for y in pictures.values()]
    top_db = 10 * np.log10(spectra[0][2].max())
    for title, plot, (hz, times_s, power) in zip(pictures, axes, spectra, strict=True):
        levels_db = 10 * np.log10(power[hz < 900] + 1e-20)
        plot.pcolormesh(times_s, hz[hz < 900], levels_db, vmin=top_db - RANGE_DB, vmax=top_db, cmap="magma")
        plot.set(title=title, xlabel="Seconds")
    axes[0].set_ylabel("Hz")
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
