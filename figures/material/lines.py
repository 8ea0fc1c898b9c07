"""Sampled basses that play the lists in `notes`, through FluidSynth."""

import csv
import os
import struct
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from ..audio import Signal, at_peak, frames, read_mono
from ..workshop import CannotMeasure, run, scratch
from .store import kept

SOUND_FONT = Path(os.environ.get("FUNDAMENT_SOUND_FONT", "/usr/share/sounds/sf2/FluidR3_GM.sf2"))
# General MIDI's programs, counted from 0.
BASSES = {"fingered": 33, "fretless": 35, "picked": 34, "slap": 36, "synth": 38, "upright": 32}
RING_S = 0.63
PEAK = 0.48


class Note(NamedTuple):
    start_s: float
    length_s: float
    midi: int
    velocity: int

    @property
    def hz(self) -> float:
        return float(440 * 2 ** ((self.midi - 69) / 12))

    @property
    def end_s(self) -> float:
        return self.start_s + self.length_s

    def held(self, samples: Signal, attack_s: float) -> Signal:
        """The part of `samples` between this note's attack and its release."""
        return samples[frames(self.start_s + attack_s) : frames(self.end_s - 0.01)]


@cache
def notes(line: str) -> list[Note]:
    _, *rows = csv.reader((Path(__file__).parent / f"notes/{line}.csv").read_text().splitlines())
    return [Note(float(start), float(length), int(midi), int(velocity)) for start, length, midi, velocity in rows]


@cache
def played(line: str, bass: str) -> Signal:
    score = midi_file(notes(line), BASSES[bass])
    samples = kept((SOUND_FONT, score), partial(synthesise, score))
    return at_peak(samples[: frames(notes(line)[-1].end_s + RING_S)], PEAK)


def on_every_bass(line: str) -> list[Signal]:
    return [played(line, bass) for bass in BASSES]


def midi_file(line: list[Note], program: int) -> bytes:
    """One track, with 500 ticks to a beat: a tick is a millisecond at MIDI's default tempo."""
    events = [(0.0, [0xC0, program]), (line[-1].end_s + RING_S, [0xFF, 0x2F, 0])]
    for note in line:
        events += [(note.start_s, [0x90, note.midi, note.velocity]), (note.end_s, [0x80, note.midi, 0])]
    track, now_ms = bytearray(), 0
    for time_s, message in sorted(events, key=lambda event: event[0]):
        wait_ms = round(1000 * time_s) - now_ms
        track += bytes([0x80 | wait_ms >> 7, wait_ms & 0x7F, *message])
        now_ms += wait_ms
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 500, b"MTrk", len(track)) + track


def synthesise(score: bytes) -> Signal:
    # Without its sound font, FluidSynth would quietly play another, or nothing.
    if not SOUND_FONT.is_file():
        raise CannotMeasure(f"{SOUND_FONT} is missing; FUNDAMENT_SOUND_FONT can name another General MIDI sound font")
    with scratch() as folder:
        (folder / "line.mid").write_bytes(score)
        dry = ["--reverb=0", "--chorus=0", "--sample-rate=44100", "--audio-file-format=float"]
        run("fluidsynth", "-niq", *dry, "-F", folder / "line.wav", SOUND_FONT, folder / "line.mid")
        return read_mono(folder / "line.wav")
