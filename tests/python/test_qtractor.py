"""The CLAPs in Qtractor: set in their editors, saved, reopened and played. `cargo xtask test --daw` runs this."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from common import (
    BUNDLES,
    FUNDAMENT,
    FUNDAMENT_FX,
    RATE,
    Audio,
    Settings,
    Subject,
    read,
    render,
    running,
    screen,
    set_arguments,
    wait_until,
    write,
)

# This also keeps mypy from checking the rest against a system that lacks its signals.
assert sys.platform == "linux"

SECONDS = 3
TOLERANCE = 10 ** (-60 / 20)
OUTPUTS = ["Qtractor:Master/out_1", "Qtractor:Master/out_2"]
SESSION = """<!DOCTYPE qtractorSession>
<session name="test">
 <properties><directory>{folder}</directory><sample-rate>{rate}</sample-rate></properties>
 <devices>
  <audio-engine><audio-bus name="Master" mode="duplex"><channels>2</channels></audio-bus></audio-engine>
  <midi-engine><midi-bus name="Master" mode="duplex"/></midi-engine>
 </devices>
 <tracks><track name="bass" type="audio">
  <properties><input-bus>Master</input-bus><output-bus>Master</output-bus></properties>
  <clips><clip name="note">
   <properties><start>0</start><offset>0</offset><length>{frames}</length></properties>
   <audio-clip><filename>note.wav</filename></audio-clip>
  </clip></clips>
  <plugins><plugin type="CLAP"><filename>{clap}</filename><index>0</index><activated>1</activated></plugin></plugins>
 </track></tracks>
</session>"""

Place = tuple[int, int]
PLUGIN_ON_THE_TRACK = (190, 180)
# The buttons to click in each editor, and what they set. A new mode also changes the latency.
CASES = [
    (FUNDAMENT, [(783, 23)], {"mode": "live"}),
    (FUNDAMENT_FX, [(140, 66)], {"effect": "delay"}),
]


@pytest.fixture
def studio(tmp_path: Path) -> Iterator[dict[str, str]]:
    """The environment of a user with an empty home, a screen, and a JACK server that waits for its clients."""
    source, name = Path(__file__).with_name("no_sequencer.c"), f"qtractor-{os.getpid()}"
    subprocess.run(
        ["cc", "-Wall", "-Werror", "-shared", "-fPIC", "-o", tmp_path / "no_sequencer.so", source], check=True
    )
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)}
    environment |= {"JACK_DEFAULT_SERVER": name, "JACK_NO_START_SERVER": "1", "NICE_LOG": str(tmp_path / "log")}
    server = ["jackd", "--no-realtime", "--sync", "--timeout=5000", "-d", "dummy", f"-r{RATE}", "-p2048"]
    with screen() as display, running(server, environment):
        subprocess.run(["jack_wait", "--wait", "--timeout=20"], env=environment, check=True)
        yield environment | {"DISPLAY": display}


def window(title: str, studio: dict[str, str]) -> str:
    search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", title]
    return subprocess.check_output(search, env=studio, text=True, timeout=60).split()[0]


def click(window: str, place: Place, studio: dict[str, str], times: int = 1) -> None:
    steps = f"mousemove --window {window} {place[0]} {place[1]} sleep 1 click --repeat {times} --delay 80 1 sleep 1"
    subprocess.run(["xdotool", *steps.split()], env=studio, check=True)


@contextmanager
def qtractor(session: Path, studio: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    with running(["qtractor", session], studio | {"LD_PRELOAD": str(session.with_name("no_sequencer.so"))}) as host:
        try:
            window(session.name, studio)
            yield host
            assert host.poll() is None
        finally:
            # Asked to end, it may wait for an answer in a dialog.
            host.kill()


def from_its_onset(audio: Audio) -> Audio:
    onset = int(np.argmax(np.abs(audio[0]) > 0.05))
    return audio[:, onset : onset + RATE]


@pytest.mark.parametrize(("subject", "buttons", "settings"), CASES, ids=[str(case[0]) for case in CASES])
def test_what_is_set_in_the_editor_is_saved_and_plays_as_the_commands_render(
    studio: dict[str, str], tmp_path: Path, subject: Subject, buttons: list[Place], settings: Settings
) -> None:
    age = np.arange(SECONDS * RATE) / RATE - 1
    note = np.tile(np.where(age < 0, 0, 0.4 * np.sin(2 * np.pi * 55 * age)), (2, 1)).astype(np.float32)
    write(tmp_path / "note.wav", note)
    session, clap = tmp_path / "test.qtr", BUNDLES / f"{subject.name}.clap"
    session.write_text(SESSION.format(folder=tmp_path, rate=RATE, frames=SECONDS * RATE, clap=clap))

    with qtractor(session, studio) as host:
        click(window(session.name, studio), PLUGIN_ON_THE_TRACK, studio, times=2)
        editor = window(f"^{subject.name}$", studio)
        time.sleep(2)
        for button in buttons:
            click(editor, button, studio)
        # The signal by which a session manager has it save.
        host.send_signal(signal.SIGUSR1)
        wait_until(lambda: "</session>" in (text := session.read_text()) and "<config " in text)

    with qtractor(session, studio):
        record = ["jack_rec", "-f", str(tmp_path / "heard.wav"), "-d", str(SECONDS + 4), "-b32", "-B1000000", *OUTPUTS]
        with running(record, studio) as recorder:
            wait_until(lambda: "jackrec" in subprocess.check_output(["jack_lsp"], env=studio, text=True))
            subprocess.run(["jack_transport"], input=b"play\n", env=studio, check=True)
            assert recorder.wait(timeout=120) == 0
    heard, expected = map(
        from_its_onset, (read(tmp_path / "heard.wav"), render(subject, note, set_arguments(settings)))
    )
    print(f"largest difference: {np.abs(heard - expected).max():.1e}")
    np.testing.assert_allclose(heard, expected, rtol=0, atol=TOLERANCE)
