"""Ten seconds each of three songs from Debian's games. Their packages are unpacked and thrown away, not installed."""

import sys
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..audio import Signal, at_peak, read_mono
from ..workshop import run, scratch
from .store import kept

LENGTH_S = 10.0
PEAK = 0.9


class Song(NamedTuple):
    package: str
    # Files under usr/share/games, which are added together.
    pattern: str
    start_s: float


SONGS = (
    Song("fretsonfire-songs-sectoid", "fretsonfire/data/songs/sectoid/Feelings/*.ogg", 145.0),
    Song("singularity-music", "singularity/music/Media Threat.ogg", 72.0),
    Song("neverball-common", "neverball/bgm/track3.ogg", 23.0),
)


@cache
def mixes() -> list[Signal]:
    return [at_peak(kept((song, LENGTH_S), partial(fetch, song)), PEAK) for song in SONGS]


def fetch(song: Song) -> Signal:
    print(f"Downloading {song.package}", file=sys.stderr)
    with scratch() as folder:
        run("apt-get", "download", song.package, folder=folder)
        run("dpkg-deb", "--extract", next(folder.glob("*.deb")), folder)
        parts = sorted((folder / "usr/share/games").glob(song.pattern))
        return np.asarray(np.stack([read_mono(part, song.start_s, LENGTH_S) for part in parts]).sum(axis=0))
