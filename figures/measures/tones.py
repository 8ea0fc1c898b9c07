"""Figures of the harmonics on steady tones."""

import numpy as np

from ..audio import Processor, frames, level_db, on_speaker, peak_db, power_db, quadrature, sine, times_s, unexplained
from .spectrum import Spectrum, harmonics_hz


def level_and_leak_db(add: Processor) -> tuple[float, float]:
    """Against a 60 Hz tone: its harmonics, and what comes through of the tone itself, which could buy headroom."""
    added = Spectrum(add(sine(60, -12)))
    return power_db(added.on(harmonics_hz(60, 2, 64))) + 12, power_db(added.on(60)) + 12


def level_spread_db(add: Processor) -> float:
    """How far the harmonics move against a 60 Hz tone as it gets louder."""
    levels_dbfs = (-48, -36, -24, -12, -3)
    added_dbfs = [power_db(Spectrum(add(sine(60, level))).on(harmonics_hz(60, 2, 10))) for level in levels_dbfs]
    return float(np.ptp(np.subtract(added_dbfs, levels_dbfs)))


def unevenness_db(add: Processor, speaker_hz: float) -> float:
    """The spread of six equal notes on the speaker."""
    heard = {hz: Spectrum(on_speaker(add(sine(hz, -12)), speaker_hz)) for hz in (31, 41.2, 55, 73.4, 98, 123.5)}
    return float(np.ptp([power_db(spectrum.on(harmonics_hz(hz, 2, 64))) for hz, spectrum in heard.items()]))


def inharmonic_db(add: Processor) -> tuple[float, float]:
    """All that is no harmonic, against the harmonics: of a sine, and of a low E with three equal partials."""
    pure = Spectrum(add(sine(61.7, -9)))
    rich = Spectrum(add(sine(41.2, -16) + sine(82.4, -16) + sine(123.6, -16)))
    return (
        power_db(pure.off(harmonics_hz(61.7)) / pure.on(harmonics_hz(61.7, 2, 10))),
        power_db(rich.off(harmonics_hz(41.2)) / rich.on(harmonics_hz(41.2, 4, 12))),
    )


def intermodulation_db(add: Processor) -> tuple[float, float]:
    """Products against the harmonics: of a note with a tone above the bass, and of two equal notes."""
    above = Spectrum(add(sine(80, -9) + sine(300, -17)))
    inside = Spectrum(add(sine(50, -12) + sine(71.3, -12)))
    of_both = harmonics_hz(50, 2, 32), harmonics_hz(71.3, 2, 32)
    return (
        power_db(above.off(harmonics_hz(80), 300) / above.on(harmonics_hz(80, 2, 10))),
        power_db(inside.off(50, 71.3, *of_both) / inside.on(*of_both)),
    )


def reinforcement_db(add: Processor) -> float:
    """The least that a source's third harmonic gains, over twelve phases, when it is as loud as the added one."""
    note, third_hz = sine(82.4, -12), 3 * 82.4
    third_dbfs = power_db(Spectrum(add(note)).on(third_hz))
    sources = (note + sine(third_hz, third_dbfs, step * np.pi / 6) for step in range(12))
    return min(power_db(Spectrum(source + add(source)).on(third_hz)) for source in sources) - third_dbfs


def headroom_cost_db(add: Processor) -> float:
    """The rise in a tone's peak when its harmonics have half its amplitude: the worst of four notes."""

    def of_note(hz: float) -> float:
        whole = sine(hz, -12)
        note, added = (samples[frames(1) : frames(3)] for samples in (whole, add(whole)))
        harmonics = unexplained(added, quadrature(2 * np.pi * hz * times_s(2)))
        gain = 0.5 * 10 ** ((level_db(note) - level_db(harmonics)) / 20)
        return peak_db(note + gain * harmonics) - peak_db(note)

    return max(map(of_note, (45, 60, 80, 110)))
