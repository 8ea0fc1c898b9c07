"""The open peers, each set as near to Fundament's settings as its controls allow."""

from functools import partial

from ..audio import BASS_TOP_HZ, Enhancer, Processor
from . import bankstown, published
from .program import INPUT, OUTPUT, program

CALF_URI = "http://calf.sourceforge.net/plugins/BassEnhancer"
MDA_URI = "http://drobilla.net/plugins/mda/SubSynth"
BANKSTOWN_URI = "https://chadmed.au/bankstown"
BANKSTOWN_HIGHEST_HZ = 250.0


def ffmpeg(graph: str, channel: int = 0, environment: dict[str, str] | None = None) -> Processor:
    words = ("ffmpeg", "-nostdin", "-v", "error", "-i", INPUT, "-af", graph, "-c:a", "pcm_f32le", OUTPUT)
    return program(*words, channel=channel, environment=environment)


def lv2(uri: str, path: str | None = None, /, **controls: float) -> Processor:
    """ffmpeg is the host, since lv2apply takes six times as long for the same output."""
    plugin = uri.replace(":", r"\:")
    values = "|".join(f"{symbol}={value}" for symbol, value in controls.items())
    return ffmpeg(f"lv2=plugin='{plugin}':controls={values}", environment={"LV2_PATH": path} if path else None)


def added_by_bankstown(speaker_hz: float) -> Processor:
    """It has no way to mute the original, which it adds unchanged."""
    whole = lv2(BANKSTOWN_URI, bankstown.lv2_path(), ceil=BASS_TOP_HZ, final_hp=min(speaker_hz, BANKSTOWN_HIGHEST_HZ))
    return lambda samples: whole(samples) - samples


# Calf and ffmpeg cannot be told the speaker. Calf's highest floor passes the least of the fundamental.
ENHANCERS: dict[str, Enhancer] = {
    "Calf": lambda _: lv2(CALF_URI, listen=1, freq=BASS_TOP_HZ),
    "Calf, floor at 120 Hz": lambda _: lv2(CALF_URI, listen=1, freq=BASS_TOP_HZ, floor_active=1, floor=120),
    "bankstown": added_by_bankstown,
    "ffmpeg `virtualbass`": lambda _: ffmpeg(f"virtualbass=cutoff={BASS_TOP_HZ}", channel=2),
    "Bergen's method": lambda speaker_hz: partial(published.bergen, speaker_hz),
}

SUBS: dict[str, Processor] = {
    "mda SubSynth, Divide": lv2(MDA_URI, dry_mix=0, thresh=0.2, type=0.34),
    "mda SubSynth, Invert": lv2(MDA_URI, dry_mix=0, thresh=0.2, type=0.67),
    "Chowdhury's method": published.chowdhury,
}
