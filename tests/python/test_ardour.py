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
from pathlib import Path

import numpy as np
import pedalboard
import pytest

from common import (
    BUNDLES,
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
# In Ardour, where they have to fall on its ticks. They duck later by the latency, as the kick does.
NOTES_S = (0.5, 1.125, 1.75)
CENTRE_PAN_GAIN = 10 ** (-3 / 20)
# Ardour runs a plugin before the song starts, so its reduced inner rate need not fall on the command's frames.
# That matters most to the prediction in live mode, where it makes a difference of up to -57 dBFS.
TOLERANCE = 10 ** (-54 / 20)
# It gives the song's position in ticks of 0.26 ms, and a duck that is one tick off makes this difference.
TEMPO_TOLERANCE = 10 ** (-40 / 20)
# Ardour leaves a plugin's own latency out when it lines up the side-chain, so the kick is moved, as the manual advises.
KICK_LEAD_S = {"live": 0.0, "studio": 0.04, "poly": 0.11}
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
    frames = str(SECONDS * RATE)
    for name, audio in tracks.items():
        region = {"id": next(numbers), "name": name, "type": "audio", "channels": str(len(audio))}
        region |= {"start": "0", "position": "0", "length": frames, "fade-in-active": "0", "fade-out-active": "0"}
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
    # Ardour counts 1920 ticks to a beat.
    region = {"id": "800001", "name": "notes", "type": "midi", "start": "b0", "length": f"b{2 * SECONDS * 1920}@b0"}
    (playlist,) = (each for each in document.iter("Playlist") if each.attrib["name"].startswith("notes"))
    xml.SubElement(playlist, "Region", region | {"source-0": "800000", "master-source-0": "800000"})


def kicks(channels: int) -> Audio:
    age = np.arange(SECONDS * RATE) / RATE % 0.5 - 0.25
    hits = np.where(age < 0, 0, 0.8 * np.sin(2 * np.pi * 70 * age) * np.exp(-np.abs(age) / 0.03))
    return np.tile(hits, (channels, 1)).astype(np.float32)


@pytest.mark.parametrize(("kind", "channels"), [("VST3", 1), ("VST3", 2), ("LV2", 2)])
@pytest.mark.parametrize(
    ("subject", "settings"), [(subject, settings) for subject in SUBJECTS for settings in subject.daw_cases], ids=str
)
def test_the_export_is_the_commands_render_in_time_with_a_dry_track(
    ardour: dict[str, str], tmp_path: Path, subject: Subject, settings: Settings, kind: str, channels: int
) -> None:
    session, key = tmp_path / "test", kicks(channels)
    lead_s, trigger = KICK_LEAD_S[settings.get("mode", "studio")], settings.get("duck_trigger")
    early_key = np.roll(key, -round(lead_s * RATE), axis=1)
    note = bass(SECONDS - 0.5, channels)
    audio = np.pad(note * np.hanning(note.shape[1]) / 2, ((0, 0), (RATE // 10, 4 * RATE // 10))).astype(np.float32)
    plan = {"SESSION": str(session), "PLUGIN": subject.name, "WIDTH": str(channels), "FRAMES": str(SECONDS * RATE)}
    values = interface_values(subject, settings, automatable=True) if kind == "VST3" else port_values(subject, settings)
    plan |= {"FORMAT": kind} | ({"PLUGIN": subject.lv2_uri} if kind == "LV2" else {})
    plan |= {"SETTINGS": "".join(f"{name}={value};" for name, value in values.items()), "PRESET": PRESET_ID}

    def run(script: str, *, check: bool = True) -> None:
        subprocess.run([f"{ardour['ARDOUR']}-lua", Path(__file__).with_name(script)], env=ardour | plan, check=check)

    run("ardour_session.lua")
    document = xml.parse(session / "test.ardour")
    put_on_tracks(document, session, {"wet": audio, "kick": early_key, "dry": audio})
    if trigger == "midi":
        put_notes(document, session, NOTES_S)
    if kind == "VST3":
        choose_in_state(document, interface_values(subject, settings, automatable=False))
    document.write(session / "test.ardour", encoding="UTF-8", xml_declaration=True)
    # Now and then Ardour aborts once the export is complete, also in a session with no plugin.
    run("ardour_export.lua", check=False)

    (tmp_path / "notes.mid").write_bytes(midi_file([start_s + lead_s for start_s in NOTES_S]))
    triggers = {
        None: f"--sidechain={write(tmp_path / 'key.wav', key)}",
        "tempo": "--tempo=120",
        "midi": f"--midi={tmp_path / 'notes.mid'}",
    }
    expected = render(subject, audio, set_arguments(settings) + [triggers[trigger]] * ("duck" in settings)) + audio
    exported = read(session / "export.wav")[:channels] / (CENTRE_PAN_GAIN if channels == 1 else 1)
    print(f"largest difference: {np.abs(exported - expected).max():.1e}")
    np.testing.assert_allclose(exported, expected, rtol=0, atol=TEMPO_TOLERANCE if trigger == "tempo" else TOLERANCE)
