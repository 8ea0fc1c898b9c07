"""The VST3s and LV2s in Debian's Ardour: set, saved, reopened and exported. `cargo xtask test --daw` runs this."""

import base64
import json
import os
import shutil
import struct
import subprocess
import time
import xml.etree.ElementTree as xml
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pedalboard
import pytest

from common import (
    BUNDLES,
    FUNDAMENT,
    FUNDAMENT_FX,
    RATE,
    SUBJECTS,
    Audio,
    Settings,
    Subject,
    bass,
    id_of,
    port_values,
    read,
    render,
    set_arguments,
    write,
)

SECONDS = 3
TICKS_PER_BEAT = 1920
# In Ardour, where they have to fall on its ticks.
NOTES_S = (0.5, 1.125, 1.75)
CENTRE_PAN_GAIN = 10 ** (-3 / 20)
# Ardour plays a plugin silence before the song, so the engine is asleep, and starts its grids with the first sound.
# The command is given silence first too. It is two bars, so that a synced effect keeps its place.
LEAD_IN_FRAMES = 4 * RATE
TOLERANCE = 10 ** (-120 / 20)
WAKING_TOLERANCE = 10 ** (-60 / 20)
# It gives the song's position in ticks of 0.26 ms, and a duck that is one tick off makes this difference.
TEMPO_TOLERANCE = 10 ** (-40 / 20)
# Ardour leaves no look-ahead on the side-chain and MIDI, so the attack of 8 ms starts 3 ms after the hit at best.
SOONEST_DUCK = {"duck_offset": "11"}
# No preset that comes with Ardour exports floats, but one of its formats does.
PRESET_ID = "5e1f0a70-0000-4000-8000-000000000001"
PRESET = f"""<ExportPreset id="{PRESET_ID}" name="Float">
  <ExportFormat id="20b4ab09-6452-4cb3-bd66-b921cdbd2942"/>
</ExportPreset>"""


@pytest.fixture(scope="module")
def ardour(tmp_path_factory: pytest.TempPathFactory) -> dict[str, str]:
    """The environment of an Ardour with a home of its own, which has scanned the plugins."""
    home = tmp_path_factory.mktemp("home")
    library = max(Path("/usr/lib").glob("ardour*"))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment |= {"HOME": str(home), "LD_LIBRARY_PATH": str(library), "ARDOUR": library.name}
    presets = home / ".config" / library.name / "export"
    presets.mkdir(parents=True)
    (presets / "float.preset").write_text(PRESET)
    bundles = [shutil.copytree(subject.vst3, home / ".vst3" / subject.vst3.name) for subject in SUBJECTS]
    for subject in SUBJECTS:
        shutil.copytree(BUNDLES / f"{subject.name}.lv2", home / ".lv2" / f"{subject.name}.lv2")
    # A scan in the same second as the copy counts as stale.
    time.sleep(2)
    for bundle in bundles:
        subprocess.run([library / "ardour-vst3-scanner", "-f", bundle], env=environment, check=True)
    return environment


def interface_values(subject: Subject, settings: Settings, *, automatable: bool) -> dict[str, float]:
    """What the VST3 calls plain values: a choice's index, or a number's position."""
    values = {}
    for parameter in pedalboard.load_plugin(str(subject.vst3))._parameters:
        if (name := id_of(parameter.name)) in settings and parameter.is_automatable == automatable:
            position, is_choice = parameter.get_raw_value_for_text(settings[name]), parameter.num_steps < 100
            values[name] = round(position * (parameter.num_steps - 1)) if is_choice else position
    return values


def choose_in_state(document: "xml.ElementTree[xml.Element]", indices: dict[str, float]) -> None:
    """Ardour's scripts see only what can be automated, so the mode is chosen in the saved state, a .vstpreset."""
    (chunk,) = document.iter("chunk")
    preset = base64.b64decode(chunk.text or "")
    (list_offset,) = struct.unpack_from("<q", preset, 40)
    state = json.loads(preset[48:list_offset])
    state["params"] |= {name: {"i32": index} for name, index in indices.items()}
    body = json.dumps(state).encode()
    contents = struct.pack("<4si4sqq", b"List", 1, b"Comp", 48, len(body))
    chunk.text = base64.b64encode(preset[:40] + struct.pack("<q", 48 + len(body)) + body + contents).decode()


def put_on_tracks(document: "xml.ElementTree[xml.Element]", session: Path, tracks: dict[str, Audio]) -> None:
    """Ardour's Lua shell cannot import audio, so this edits the saved session."""
    numbers = (str(number) for number in range(900_000, 1_000_000))
    (sources,) = document.findall("Sources")
    for name, audio in tracks.items():
        region = {"id": next(numbers), "name": name, "type": "audio", "channels": str(len(audio))}
        region |= {"start": "0", "position": "0", "length": str(audio.shape[1])}
        region |= {"fade-in-active": "0", "fade-out-active": "0"}
        for channel in range(len(audio)):
            file = write(
                session / "interchange/test/audiofiles" / f"{name}-{channel}.wav", audio[channel : channel + 1]
            )
            number = region[f"source-{channel}"] = region[f"master-source-{channel}"] = next(numbers)
            xml.SubElement(sources, "Source", id=number, name=file.name, type="audio", flags="", channel="0", origin="")
        (playlist,) = (each for each in document.iter("Playlist") if each.attrib["name"].startswith(name))
        xml.SubElement(playlist, "Region", region)


def midi_file(starts_s: Sequence[float]) -> bytes:
    """Short notes at 120 BPM, where a beat of 500 ticks makes a tick a millisecond."""
    track, now_ms = b"", 0
    for start_ms in (round(1000 * start_s) for start_s in starts_s):
        wait_ms, now_ms = start_ms - now_ms, start_ms + 50
        track += bytes([0x80 | wait_ms >> 7, wait_ms & 0x7F, 0x90, 36, 100, 50, 0x80, 36, 0])
    track += bytes([0, 0xFF, 0x2F, 0])
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 500, b"MTrk", len(track)) + track


def put_notes(document: "xml.ElementTree[xml.Element]", session: Path, starts_s: Sequence[float]) -> None:
    (session / "interchange/test/midifiles/notes.mid").write_bytes(midi_file(starts_s))
    (sources,) = document.findall("Sources")
    xml.SubElement(sources, "Source", id="800000", name="notes.mid", type="midi", flags="", origin="")
    length = f"b{2 * SECONDS * TICKS_PER_BEAT}@b0"
    region = {"id": "800001", "name": "notes", "type": "midi", "start": "b0", "length": length}
    (playlist,) = (each for each in document.iter("Playlist") if each.attrib["name"].startswith("notes"))
    xml.SubElement(playlist, "Region", region | {"source-0": "800000", "master-source-0": "800000"})


def kicks(channels: int) -> Audio:
    age = np.arange(SECONDS * RATE) / RATE % 0.5 - 0.25
    hits = np.where(age < 0, 0, 0.8 * np.sin(2 * np.pi * 70 * age) * np.exp(-np.abs(age) / 0.03))
    return np.tile(hits, (channels, 1)).astype(np.float32)


@dataclass(frozen=True)
class Song:
    """At 120 quarter notes a minute."""

    # The time signature of each bar.
    metres: Sequence[tuple[int, int]] = ((4, 4),)
    # The note in which the tempo mark counts.
    tempo_note: int = 4

    def bars(self) -> list[tuple[float, float]]:
        """Each one's start and length in quarter notes."""
        lengths = [4 * beats / unit for beats, unit in self.metres]
        return [(sum(lengths[:number]), length) for number, length in enumerate(lengths)]

    def seconds(self) -> float:
        return sum(self.bars()[-1]) / 2

    def plan(self) -> dict[str, str]:
        changes = [
            f"{round(start * TICKS_PER_BEAT)},{beats},{unit};"
            for (start, _), (beats, unit), before in zip(self.bars(), self.metres, [(4, 4), *self.metres], strict=False)
            if (beats, unit) != before
        ]
        return {"METRES": "".join(changes), "TEMPOS": f"0,{30 * self.tempo_note},{self.tempo_note};"}


def export(
    ardour: dict[str, str],
    folder: Path,
    subject: Subject,
    settings: Settings,
    kind: str,
    tracks: dict[str, Audio],
    song: Song,
) -> Audio:
    """Builds a session with the plugin on the track "wet", saves and reopens it, and exports it."""
    session, (channels, frames) = folder / "test", tracks["wet"].shape
    plan = {"SESSION": str(session), "PLUGIN": subject.name, "WIDTH": str(channels), "FRAMES": str(frames)}
    values = interface_values(subject, settings, automatable=True) if kind == "VST3" else port_values(subject, settings)
    plan |= {"FORMAT": kind} | ({"PLUGIN": subject.lv2_uri} if kind == "LV2" else {}) | song.plan()
    plan |= {"SETTINGS": "".join(f"{name}={value};" for name, value in values.items()), "PRESET": PRESET_ID}

    def run(script: str, *, check: bool = True) -> None:
        subprocess.run([f"{ardour['ARDOUR']}-lua", Path(__file__).with_name(script)], env=ardour | plan, check=check)

    run("ardour_session.lua")
    document = xml.parse(session / "test.ardour")
    put_on_tracks(document, session, tracks)
    if settings.get("duck_trigger") == "midi":
        put_notes(document, session, NOTES_S)
    if kind == "VST3":
        choose_in_state(document, interface_values(subject, settings, automatable=False))
    document.write(session / "test.ardour", encoding="UTF-8", xml_declaration=True)
    # Now and then Ardour aborts once the export is complete, also in a session with no plugin.
    run("ardour_export.lua", check=False)
    return read(session / "export.wav")[:channels] / np.float32(CENTRE_PAN_GAIN if channels == 1 else 1)


@pytest.mark.parametrize(("kind", "channels"), [("VST3", 1), ("VST3", 2), ("LV2", 2)])
@pytest.mark.parametrize(
    ("subject", "settings"), [(subject, settings) for subject in SUBJECTS for settings in subject.daw_cases], ids=str
)
def test_the_export_is_the_commands_render_in_time_with_a_dry_track(
    ardour: dict[str, str], tmp_path: Path, subject: Subject, settings: Settings, kind: str, channels: int
) -> None:
    key, trigger = kicks(channels), settings.get("duck_trigger")
    note = bass(SECONDS - 0.5, channels)
    audio = np.pad(note * np.hanning(note.shape[1]) / 2, ((0, 0), (RATE // 10, 4 * RATE // 10))).astype(np.float32)
    tracks = {"wet": audio, "kick": key, "dry": audio}
    exported = export(ardour, tmp_path, subject, settings, kind, tracks, Song())

    (tmp_path / "notes.mid").write_bytes(midi_file(list(NOTES_S)))
    lead_in_frames = 0 if trigger else LEAD_IN_FRAMES
    late_audio, late_key = (np.pad(track, ((0, 0), (lead_in_frames, 0))) for track in (audio, key))
    triggers = {
        None: f"--sidechain={write(tmp_path / 'key.wav', late_key)}",
        "tempo": "--tempo=120",
        "midi": f"--midi={tmp_path / 'notes.mid'}",
    }
    is_late = "duck" in settings and trigger != "tempo" and settings.get("mode") != "live"
    arguments = set_arguments({**settings, **SOONEST_DUCK} if is_late else settings)
    rendered = render(subject, late_audio, arguments + [triggers[trigger]] * ("duck" in settings))
    expected = rendered[:, lead_in_frames:] + audio
    follows_tempo = trigger == "tempo" or "tremolo_sync" in settings
    if is_late and not trigger:
        # The duck's filter wakes with the side-chain's first sound, and here has no look-ahead in which to settle.
        waking = np.flatnonzero(key[0])[0] + np.arange(RATE // 50)
        np.testing.assert_allclose(exported[:, waking], expected[:, waking], rtol=0, atol=WAKING_TOLERANCE)
        expected[:, waking] = exported[:, waking]
    print(f"largest difference: {np.abs(exported - expected).max():.1e}")
    np.testing.assert_allclose(exported, expected, rtol=0, atol=TEMPO_TOLERANCE if follows_tempo else TOLERANCE)


SONGS = {
    "one bar of seven-eight": Song([(4, 4), (7, 8), (4, 4), (4, 4)]),
    "many metres": Song([(6, 8), (6, 8), (5, 16), (2, 2), (2, 2), (3, 2), (5, 4), (3, 4)]),
    "a tempo in eighths": Song([(7, 8), (7, 8), (7, 8)], tempo_note=8),
}


def gains(ardour: dict[str, str], folder: Path, subject: Subject, settings: Settings, kind: str, song: Song) -> Audio:
    """What the plugin makes of a constant, as a fraction of it."""
    constant = np.full((2, round(song.seconds() * RATE)), 0.25, dtype=np.float32)
    return np.asarray(export(ardour, folder, subject, settings, kind, {"wet": constant}, song)[0] / constant[0])


@pytest.mark.parametrize("kind", ["VST3", "LV2"])
@pytest.mark.parametrize(("mode", "step_beats"), [("live", 1), ("studio", 2)])
@pytest.mark.parametrize("song", SONGS.values(), ids=SONGS.keys())
def test_the_duck_follows_the_bar(
    ardour: dict[str, str], tmp_path: Path, song: Song, mode: str, step_beats: int, kind: str
) -> None:
    settings = {"mode": mode, "harmonics": "off", "duck": "12", "duck_target": "all", "duck_release": "20"}
    settings |= {"duck_trigger": "tempo", "duck_rate": f"1/{4 // step_beats}"}
    # A duck has gone 99 % of the way at its beat.
    is_down = gains(ardour, tmp_path, FUNDAMENT, settings, kind, song) < 10 ** (-0.99 * 12 / 20)
    landings_s = np.flatnonzero(is_down[1:] & ~is_down[:-1]) / RATE
    # The song's first beat has no past in which to start, and its last frames fade out.
    landings_s = landings_s[(landings_s > 0.1) & (landings_s < song.seconds() - 0.1)]
    expected_s = [(start + beat) / 2 for start, length in song.bars() for beat in np.arange(0, length, step_beats)][1:]
    np.testing.assert_allclose(landings_s, expected_s, rtol=0, atol=0.001)


@pytest.mark.parametrize("kind", ["VST3", "LV2"])
def test_a_synced_tremolo_follows_the_bar(ardour: dict[str, str], tmp_path: Path, kind: str) -> None:
    song, settings = SONGS["many metres"], {"effect": "tremolo", "tremolo_sync": "1/2", "tremolo_depth": "100"}
    exported = gains(ardour, tmp_path, FUNDAMENT_FX, settings, kind, song)
    for start, length in song.bars():
        # It glides to the new bar's phase, and the next bar's is not checked here.
        frames = np.arange(round((start / 2 + 0.2) * RATE), round(((start + length) / 2 - 0.02) * RATE))
        expected = (1 + np.sin(2 * np.pi * (frames / RATE - start / 2))) / 2
        np.testing.assert_allclose(exported[frames], expected, rtol=0, atol=0.005)
