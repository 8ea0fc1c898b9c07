"""The PipeWire recipe and a screen reader's view, each on servers of its own. `cargo xtask test --daw` runs this."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from common import (
    BUNDLES,
    FUNDAMENT,
    RATE,
    SUBJECTS,
    Subject,
    read,
    render,
    running,
    screen,
    set_arguments,
    wait_until,
    write,
)

SPEAKERS = """context.objects = [{ factory = adapter args = {
    factory.name = support.null-audio-sink node.name = speakers
    media.class = Audio/Sink audio.position = [ FL FR ] } }]"""

# Debian's own Python has the library that screen readers use.
SCREEN_READER = """
import sys, time, pyatspi
def find(roles, name):
    for _ in range(300):
        for program in filter(None, pyatspi.Registry.getDesktop(0)):
            if found := pyatspi.findDescendant(program, lambda node: node.name == name and node.getRole() in roles):
                return found
        time.sleep(0.1)
    sys.exit(f"there is no {name}")
BUTTONS = (pyatspi.ROLE_PUSH_BUTTON, pyatspi.ROLE_TOGGLE_BUTTON)
knob = find([pyatspi.ROLE_SLIDER], sys.argv[1])
knob.queryValue().currentValue = 50
find(BUTTONS, "Play the demo loop").queryAction().doAction(0)
find(BUTTONS, "Stop")
print(knob.queryValue().currentValue, knob.description)
"""


@pytest.fixture
def desktop(tmp_path: Path) -> Iterator[dict[str, str]]:
    """The environment of a user with an empty home and a message bus."""
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)}
    with screen() as display:
        environment["DISPLAY"] = display
        with running(["dbus-daemon", "--session", "--nofork", "--print-address"], environment) as bus:
            assert bus.stdout
            yield environment | {"DBUS_SESSION_BUS_ADDRESS": bus.stdout.readline().strip()}


def test_the_pipewire_recipe_adds_the_commands_harmonics(desktop: dict[str, str], tmp_path: Path) -> None:
    settings = tmp_path / ".config/pipewire/pipewire.conf.d"
    settings.mkdir(parents=True)
    shutil.copy(Path(__file__).parents[2] / "packaging/fundament-speakers.conf", settings)
    (settings / "speakers.conf").write_text(SPEAKERS)
    shutil.copytree(BUNDLES / "Fundament.lv2", tmp_path / ".lv2/Fundament.lv2")
    tone = np.tile(0.25 * np.sin(2 * np.pi * 50 * np.arange(6 * RATE) / RATE), (2, 1)).astype(np.float32)
    record = [
        "pw-record",
        "--format=f32",
        f"--rate={RATE}",
        "--target=speakers",
        "-P",
        "{ stream.capture.sink = true }",
    ]

    with running(["pipewire"], desktop):
        wait_until((tmp_path / "pipewire-0").exists)
        with running(["wireplumber"], desktop):
            wait_until(
                lambda: "speakers:playback_FL" in subprocess.check_output(["pw-link", "-l"], env=desktop, text=True)
            )
            with running([*record, tmp_path / "heard.wav"], desktop):
                play: list[str | Path] = ["pw-play", "--target=fundament.speakers", write(tmp_path / "tone.wav", tone)]
                subprocess.run(play, env=desktop, check=True, timeout=60)

    recipe = {"mode": "live", "speaker": "200", "harmonics": "-6", "bass": "-6", "limiter": "on"}
    heard, expected = (
        np.abs(np.fft.rfft(audio[0, 3 * RATE : 3 * RATE + RATE // 5]))[10:70:10]
        for audio in (read(tmp_path / "heard.wav"), render(FUNDAMENT, tone, set_arguments(recipe)))
    )
    np.testing.assert_allclose(heard, expected, rtol=0.02)


@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_a_screen_reader_reads_and_works_the_standalone(desktop: dict[str, str], subject: Subject) -> None:
    status = [
        "dbus-send",
        "--print-reply",
        "--dest=org.a11y.Bus",
        "/org/a11y/bus",
        "org.freedesktop.DBus.Properties.Set",
    ]
    for switch in ("IsEnabled", "ScreenReaderEnabled"):
        subprocess.run(
            [*status, "string:org.a11y.Status", f"string:{switch}", "variant:boolean:true"], env=desktop, check=True
        )
    with running([BUNDLES / subject.name, "--backend=dummy"], desktop):
        reader = ["/usr/bin/python3", "-c", SCREEN_READER, "Amount" if subject is FUNDAMENT else "Mix"]
        assert subprocess.check_output(reader, env=desktop, text=True, timeout=120).startswith("50.0 50 %")
