"""The LV2s in LV2's own tools."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from common import (
    BUNDLES,
    COMMAND,
    FUNDAMENT,
    RATE,
    SUBJECTS,
    Audio,
    Settings,
    Subject,
    bass,
    port_values,
    read,
    render,
    set_arguments,
    write,
)


@pytest.fixture(autouse=True)
def only_our_plugins(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "lv2").mkdir()
    for bundle in BUNDLES.glob("*.lv2"):
        (tmp_path / "lv2" / bundle.name).symlink_to(bundle)
    monkeypatch.setitem(os.environ, "LV2_PATH", str(tmp_path / "lv2"))


def applied(subject: Subject, values: dict[str, float], audio: Audio, key: Audio, folder: Path) -> Audio:
    """With the latency taken out. lv2apply wants a channel for each input, the side-chain's too."""

    def apply(inputs: Audio, controls: dict[str, float]) -> Audio:
        inputs = np.pad(inputs, ((0, 0), (0, RATE // 4)))[: 4 if subject is FUNDAMENT else 2]
        arguments = [text for name, value in controls.items() for text in ("-c", name, str(value))]
        paths = ["-i", str(write(folder / "in.wav", inputs)), "-o", str(folder / "out.wav")]
        subprocess.run(["lv2apply", *paths, *arguments, subject.lv2_uri], check=True)
        return read(folder / "out.wav")

    latency = int(np.argmax(apply(np.eye(4, 1, dtype=np.float32), values | {"bypass": 1})[0]))
    return apply(np.concatenate([audio, key]), values)[:, latency : latency + audio.shape[1]]


@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_its_description_is_valid_and_has_the_latency_and_every_preset(subject: Subject, tmp_path: Path) -> None:
    # The checker's script cannot take a space in a path.
    (tmp_path / "bundle").symlink_to(BUNDLES / f"{subject.name}.lv2")
    report = subprocess.run(["lv2_validate", *(tmp_path / "bundle").glob("*.ttl")], capture_output=True, text=True)
    assert "Found 0 errors" in report.stdout, report.stdout + report.stderr
    info = subprocess.check_output(["lv2info", subject.lv2_uri], text=True)
    assert re.search(r"Has latency: +yes", info)
    presets = Path(__file__).parents[2] / "crates/params" / ("presets" if subject is FUNDAMENT else "fx-presets")
    assert len(info.split("Presets:")[1].split("Port 0:")[0].strip().splitlines()) == len(list(presets.glob("*.toml")))
    listing = [str(COMMAND), *(["params"] if subject is FUNDAMENT else ["fx", "--params"]), "--json"]
    ids = [param["id"] for param in json.loads(subprocess.check_output(listing))]
    assert sorted(re.findall(r"Symbol: +(\w+)", info)[-len(ids) - 1 : -1]) == sorted(ids)
    assert info.count("lv2core#enabled") == 1


@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_the_hosts_own_switch_bypasses_it_and_keeps_the_latency(subject: Subject, tmp_path: Path) -> None:
    audio = bass(0.4, 2) * np.float32(0.5)
    bypassed = applied(subject, {"enabled": 0, "output": -6}, audio, audio, tmp_path)
    np.testing.assert_allclose(bypassed, audio, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("subject", "settings"), [(subject, settings) for subject in SUBJECTS for settings in subject.cases], ids=str
)
def test_lv2apply_gives_the_commands_audio(subject: Subject, settings: Settings, tmp_path: Path) -> None:
    audio = bass(0.4, 2) * np.float32(0.5)
    key = np.where(np.arange(audio.shape[1]) > RATE // 5, audio, 0)
    sidechain = [f"--sidechain={write(tmp_path / 'key.wav', key)}"] * ("duck" in settings)
    expected = render(subject, audio, set_arguments(settings) + sidechain)
    np.testing.assert_array_equal(applied(subject, port_values(subject, settings), audio, key, tmp_path), expected)


def test_a_factory_preset_gives_the_commands_audio(tmp_path: Path) -> None:
    presets = (BUNDLES / "Fundament.lv2/presets.ttl").read_text()
    ports = re.findall(r'symbol "(\w+)" ; pset:value (\S+)', presets.split("#808-phone>")[1].split("\n\n")[0])
    audio = bass(0.4, 2) * np.float32(0.25)
    output = applied(FUNDAMENT, {name: float(value) for name, value in ports}, audio, np.zeros_like(audio), tmp_path)
    np.testing.assert_array_equal(output, render(FUNDAMENT, audio, ["--preset=808-phone"]))
