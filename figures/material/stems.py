"""Kicks and basses that play together: the stems of three LMMS demo songs, and two long kicks under sampled lines."""

import sys
import zlib
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ..audio import RATE_HZ, Signal, read_mono
from ..workshop import CannotMeasure, run, scratch
from . import lines, one_shots
from .store import kept

PROJECTS = Path("/usr/share/lmms/projects")
LENGTH_S = 10.0
PEAK_TOGETHER = 0.7
UNCLIPPED_VOLUME_PERCENT = "50"
# Instruments and samples. The other types of track only drive these.
SOUNDING_TRACKS = ("0", "2")


class Song(NamedTuple):
    project: str
    start_s: float
    kick_tracks: tuple[str, ...]
    bass_tracks: tuple[str, ...]


SONGS = (
    Song("shorties/Crunk(Demo).mmp", 0.0, ("Kick 01",), ("Bass",)),
    Song("demos/CapDan/CapDan-ReggaeTry.mmpz", 11.0, ("BD 03",), ("Bass Slap 02",)),
    Song("shorties/Surrender-Main.mmpz", 0.0, ("Kick I", "Kick II"), ("Bass",)),
)


@cache
def pairs() -> list[tuple[Signal, Signal]]:
    found = []
    for song in SONGS:
        kick, bass = kept((song, LENGTH_S), partial(render, song))
        gain = PEAK_TOGETHER / np.abs(kick + bass).max()
        found.append((gain * kick, gain * bass))
    for name, period_s, player in (("bd_808", 0.6, "fingered"), ("bd_boom", 1.2, "fretless")):
        kick = one_shots.loop(name, period_s, 9.0)
        found.append((kick, lines.played("plain", player)[: len(kick)]))
    return found


def render(song: Song) -> Signal:
    print(f"Rendering {song.project}", file=sys.stderr)
    return np.stack([solo(song, tracks) for tracks in (song.kick_tracks, song.bass_tracks)])


def solo(song: Song, tracks: tuple[str, ...]) -> Signal:
    stored = (PROJECTS / song.project).read_bytes()
    # A packed project is its length in four bytes, and then zlib's stream.
    project = ElementTree.fromstring(zlib.decompress(stored[4:]) if song.project.endswith("z") else stored)
    for track in project.iter("track"):
        if track.get("type") in SOUNDING_TRACKS and track.get("name") not in tracks:
            track.set("muted", "1")
    for head in project.iter("head"):
        head.set("mastervol", UNCLIPPED_VOLUME_PERCENT)
    try:
        return export(project, song.start_s)
    except CannotMeasure:
        # LMMS 1.2 fails now and then on a project that it otherwise renders the same every time.
        return export(project, song.start_s)


def export(project: ElementTree.Element, start_s: float) -> Signal:
    with scratch() as folder:
        ElementTree.ElementTree(project).write(folder / "solo.mmp")
        output = ["--output", "solo.wav", "--samplerate", str(RATE_HZ), "--float"]
        # A home of its own keeps LMMS away from the user's settings.
        run("lmms", "--allowroot", "render", "solo.mmp", *output, folder=folder, environment={"HOME": str(folder)})
        return read_mono(folder / "solo.wav", start_s, LENGTH_S)
