"""Scores the phases that keep the peak of a note and its harmonics low, and searches for better ones.

The score is the mean rise in peak, over notes from 0.08 to 0.8 of `speaker` with the harmonics 6 and 1 dB under the
note. The harmonics' levels are measured from the command, and the present phases are read from the source.
"""

import re

import numpy as np
from scipy import optimize, special

from .audio import PHONE_HZ, Signal, frames, sine
from .measures.spectrum import Spectrum
from .subjects.fundament import Fundament
from .workshop import ROOT, CannotMeasure

CONSTANT = "LOW_PEAK_PHASES_RAD"
ORDERS = np.arange(2, 33)
NOTES_HZ = PHONE_HZ * np.geomspace(0.08, 0.8, 16)
GAINS = 10 ** (np.array([-6.0, -1.0]) / 20)
# One period, in enough points to find the crest of the highest harmonic.
ANGLES_RAD = np.linspace(0, 2 * np.pi, 1024, endpoint=False)
WAVES = np.exp(1j * np.outer(ORDERS, ANGLES_RAD))
# A true peak has no useful slope, so the search follows a soft one that it sharpens in steps.
SHARPNESSES = (10, 40, 200)
STARTS = 24


def present_phases_rad() -> Signal:
    for path in (ROOT / "crates/dsp/src").rglob("*.rs"):
        if found := re.search(rf"const {CONSTANT}:[^=]*=\s*\[([^\]]*)\]", path.read_text(encoding="utf-8")):
            return np.array(found[1].replace(",", " ").split(), np.float64)[: len(ORDERS)]
    raise CannotMeasure(f"the engine's source has no {CONSTANT}")


def measure(fundament: Fundament) -> tuple[Signal, Signal]:
    """For each note and gain: the harmonics' amplitudes against the note, and the rise in peak as it is rendered."""
    add = fundament.at(cutoff=1000, speaker=PHONE_HZ, listen="harmonics")
    amplitudes, rises_db, steady = [], [], slice(frames(1), frames(3))
    for hz in NOTES_HZ:
        note = sine(hz, 0)
        added = add(note)
        spectrum = Spectrum(added)
        measured = np.sqrt([spectrum.on(order * hz) for order in ORDERS])
        for scale in GAINS / np.linalg.norm(measured):
            amplitudes.append(scale * measured)
            rises_db.append(20 * np.log10(np.abs(note + scale * added)[steady].max()))
    return np.array(amplitudes), np.array(rises_db)


def periods(phases_rad: Signal, amplitudes: Signal) -> Signal:
    return np.asarray(np.cos(ANGLES_RAD) + ((amplitudes * np.exp(1j * phases_rad)) @ WAVES).real)


def rises_db(phases_rad: Signal, amplitudes: Signal) -> Signal:
    return np.asarray(20 * np.log10(np.abs(periods(phases_rad, amplitudes)).max(axis=1)))


def soft_score(phases_rad: Signal, amplitudes: Signal, sharpness: float) -> tuple[float, Signal]:
    """The sum of the logarithms of the soft peaks, and its gradient."""
    waves = periods(phases_rad, amplitudes)
    heights = sharpness * np.abs(waves)
    peaks = special.logsumexp(heights, axis=1, keepdims=True)
    slopes = sharpness * np.sign(waves) * np.exp(heights - peaks) / peaks
    gradient = -(amplitudes * np.exp(1j * phases_rad) * (slopes @ WAVES.T)).imag.sum(axis=0)
    return float(np.log(peaks).sum()), gradient


def descend(phases_rad: Signal, amplitudes: Signal) -> Signal:
    """The nearest minimum, rounded as the source has it."""
    for sharpness in SHARPNESSES:
        arguments, options = (amplitudes, sharpness), {"maxiter": 100}
        phases_rad = optimize.minimize(soft_score, phases_rad, arguments, "L-BFGS-B", jac=True, options=options).x
    return np.asarray(np.angle(np.exp(1j * phases_rad)).round(2))


def report(fundament: Fundament, seed: int) -> None:
    present = present_phases_rad()
    amplitudes, rendered_db = measure(fundament)
    starts = np.random.default_rng(seed).uniform(-np.pi, np.pi, (STARTS, len(ORDERS)))

    def score(phases_rad: Signal) -> float:
        return float(rises_db(phases_rad, amplitudes).mean())

    refined = descend(present, amplitudes)
    found = min((descend(start, amplitudes) for start in starts), key=score)
    rows = {
        "All zero": rises_db(np.zeros(len(ORDERS)), amplitudes),
        "The engine's": rises_db(present, amplitudes),
        f"The engine's, as `{fundament.mode}` renders them": rendered_db,
        "The engine's, refined": rises_db(refined, amplitudes),
        f"The best of {STARTS} random starts, with seed {seed}": rises_db(found, amplitudes),
    }
    print("| Phases | Mean rise in peak, dB | Worst, dB |\n|---|---|---|")
    for title, rises in rows.items():
        print(f"| {title} | {rises.mean():.2f} | {rises.max():.2f} |")
    best = min(present, refined, found, key=score)
    print(f"\nThe lowest mean has these phases, in radians from the 2nd harmonic on:\n\n{best.tolist()}")
