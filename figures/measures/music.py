"""Figures on sampled basses and on songs."""

import numpy as np
from scipy import signal

from ..audio import BASS_TOP_HZ, LAPTOP_HZ, RATE_HZ, Processor, Signal, butterworth, level_db, on_speaker, power_db
from ..material import lines, stems

ATTACK_S = 0.04
SUB_ATTACK_S = 0.06
# A sampled note may be this far out of tune.
DETUNINGS = 2 ** (np.linspace(-24, 24, 13) / 1200)
# The sub of a lower note is under hearing.
LOWEST_SUB_NOTE_HZ = 50


def level_against_bass_db(add: Processor, pieces: list[Signal]) -> float:
    """It keeps the other figures honest, since adding less makes less noise."""
    basses = (butterworth(piece, "lowpass", 4, BASS_TOP_HZ, both_ways=True) for piece in pieces)
    return float(np.mean([level_db(add(piece)) - level_db(bass) for piece, bass in zip(pieces, basses, strict=True)]))


def repetition(samples: Signal, hz: float) -> float:
    """The correlation of a signal with itself one period later."""
    whole, fraction = divmod(RATE_HZ / hz, 1)
    early = samples[: -int(whole) - 2]
    late = (1 - fraction) * samples[int(whole) : -2] + fraction * samples[int(whole) + 1 : -1]
    return float(early @ late / np.sqrt((early @ early) * (late @ late) + 1e-30))


def heard_notes(add: Processor, speaker_hz: float, line: str) -> list[list[tuple[Signal, float]]]:
    """For each bass, what the speaker plays of what is added to each note, with the note's pitch."""
    heard = (on_speaker(add(played), speaker_hz) for played in lines.on_every_bass(line))
    return [[(note.held(samples, ATTACK_S), note.hz) for note in lines.notes(line)] for samples in heard]


def noise_db(add: Processor, speaker_hz: float, line: str) -> float:
    """The share of the energy that does not repeat at the note's period: the mean of the basses."""

    def of_one_bass(notes: list[tuple[Signal, float]]) -> float:
        energies = np.array([part @ part for part, _ in notes])
        repeating = np.array([max(repetition(part, tuned) for tuned in hz * DETUNINGS) for part, hz in notes])
        return power_db(1 - energies @ repeating / energies.sum())

    return float(np.mean([of_one_bass(notes) for notes in heard_notes(add, speaker_hz, line)]))


def too_high_percent(add: Processor, line: str) -> float:
    """The notes whose harmonics repeat at twice or three times the pitch, and so imply a higher note."""
    notes = [note for of_bass in heard_notes(add, LAPTOP_HZ, line) for note in of_bass]
    return 100 * float(np.mean([max(repetition(part, 2 * hz), repetition(part, 3 * hz)) > 0.6 for part, hz in notes]))


def mud_db(add: Processor) -> float:
    """The share of the spectrogram of a kick and a bass together that their spectrograms apart do not explain."""

    def magnitudes(samples: Signal) -> Signal:
        to_1500_hz = signal.resample_poly(on_speaker(add(samples), LAPTOP_HZ), 1, 16)
        return np.asarray(np.abs(signal.stft(to_1500_hz, nperseg=512, noverlap=448)[2]).ravel())

    def of_pair(kick: Signal, bass: Signal) -> float:
        apart, together = np.hypot(magnitudes(kick), magnitudes(bass)), magnitudes(kick + bass)
        return power_db(1 - float((apart @ together) ** 2 / ((apart @ apart) * (together @ together))))

    return float(np.mean([of_pair(kick, bass) for kick, bass in stems.pairs()]))


def tone_share(samples: Signal, hz: float) -> float:
    """The share of the energy that is one tone near this pitch, whatever its envelope."""
    envelope = np.abs(signal.hilbert(samples))
    tones = signal.zoom_fft(samples * envelope, hz * DETUNINGS[[0, -1]], len(DETUNINGS), fs=RATE_HZ, endpoint=True)
    return float(2 * np.abs(tones).max() ** 2 / ((samples @ samples) * (envelope @ envelope) + 1e-30))


def right_notes_percent(add_sub: Processor, line: str) -> float:
    """The notes under which four fifths of the sub is one tone an octave down."""
    notes = [note for note in lines.notes(line) if note.hz > LOWEST_SUB_NOTE_HZ]
    subs = map(add_sub, lines.on_every_bass(line))
    shares = np.array([tone_share(note.held(sub, SUB_ATTACK_S), note.hz / 2) for sub in subs for note in notes])
    return 100 * float(np.mean(shares > 0.8))
