"""The demo's sampled bass line: `play` writes it into a folder, and `draw` pictures it there once it is rendered."""

import argparse
import sys
from pathlib import Path

import matplotlib.figure
import numpy as np
import soundfile
from scipy import signal

from .audio import RATE_HZ, Signal, read_mono
from .material import lines
from .workshop import CannotMeasure

PANELS = {
    "bass-before.wav": "Before",
    "bass-after.wav": "After",
    "bass-before-on-small-speaker.wav": "Before, on the small speaker",
    "bass-after-on-small-speaker.wav": "After, on the small speaker",
}
TOP_HZ = 800
SLOW_RATE_HZ = 2000
# Long enough to part the harmonics of a low E, and shorter than any note.
WINDOW_S = 0.16
HOP_S = 0.01
DEPTH_DB = 60


def play(folder: Path) -> None:
    line = lines.played("plain", "fingered")
    soundfile.write(folder / "bass-before.wav", np.column_stack([line, line]), RATE_HZ, "PCM_24")


def spectrogram_dbfs(samples: Signal) -> Signal:
    """Rows from 0 Hz to half the slow rate. A full-scale sine reads 0 dBFS."""
    slow = signal.resample_poly(samples, SLOW_RATE_HZ, RATE_HZ)
    length, hop = round(WINDOW_S * SLOW_RATE_HZ), round(HOP_S * SLOW_RATE_HZ)
    spectra = signal.stft(slow, window="blackman", nperseg=length, noverlap=length - hop, nfft=4 * length)[2]
    return np.asarray(20 * np.log10(2 * np.abs(spectra) + 1e-9))


def draw(folder: Path) -> None:
    pictures = {title: spectrogram_dbfs(read_mono(folder / file)) for file, title in PANELS.items()}
    top_dbfs = max(picture.max() for picture in pictures.values())
    figure = matplotlib.figure.Figure((14, 8), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for panel, (title, picture) in zip(panels.flat, pictures.items(), strict=True):
        extent = (0, picture.shape[1] * HOP_S, 0, SLOW_RATE_HZ / 2)
        image = panel.imshow(picture, "magma", aspect="auto", origin="lower", extent=extent)
        image.set_clim(top_dbfs - DEPTH_DB, top_dbfs)
        panel.set(title=title, xlabel="Time, s", ylabel="Frequency, Hz", ylim=(0, TOP_HZ))
        panel.label_outer()
    figure.colorbar(image, ax=panels, label="dBFS", aspect=40, pad=0.015)
    figure.suptitle("A sampled fingered bass through Fundament at its defaults")
    figure.savefig(folder / "bass-spectrogram.png", dpi=110)


def main() -> None:
    steps = {"play": play, "draw": draw}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=steps)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    try:
        steps[options.step](options.folder)
    except CannotMeasure as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
