"""The packed archive, unpacked away from the checkout. `cargo xtask dist` runs this."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pedalboard
import pytest

from common import COMMAND, FUNDAMENT, RATE, SUBJECTS, Subject, bass, render


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory: pytest.TempPathFactory) -> Path:
    archive, folder = os.environ["FUNDAMENT_ARCHIVE"], tmp_path_factory.mktemp("my downloads")
    if sys.platform == "darwin":
        # Python's own unzipping drops permissions.
        subprocess.run(["ditto", "-x", "-k", archive, folder], check=True)
    else:
        shutil.unpack_archive(archive, folder)
    (top,) = folder.iterdir()
    return top


@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_its_vst3_and_its_command_agree(unpacked: Path, subject: Subject) -> None:
    audio = bass(0.5, 2)
    rendered = render(subject, audio, [], command=[unpacked / "Command" / COMMAND.name])
    plugin = pedalboard.load_plugin(str(unpacked / "VST3" / subject.vst3.name))
    assert not np.array_equal(rendered, audio)
    np.testing.assert_array_equal(plugin.process(audio, RATE), rendered)


def test_its_command_has_the_factory_presets(unpacked: Path) -> None:
    audio, command = bass(0.5, 2), [unpacked / "Command" / COMMAND.name]
    with_preset = render(FUNDAMENT, audio, ["--preset=808-phone"], command=command)
    assert not np.array_equal(with_preset, render(FUNDAMENT, audio, [], command=command))


def test_it_has_every_format_the_manual_and_the_licences(unpacked: Path) -> None:
    for folder in ("VST3", "CLAP", "Standalone"):
        assert {path.stem for path in (unpacked / folder).iterdir()} == {subject.name for subject in SUBJECTS}
    for document in ("README.md", "docs/install.md", "LICENSE-MIT", "LICENSE-APACHE"):
        assert (unpacked / document).is_file()
    notices = (unpacked / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    for words in ("nice-plug", "egui", "symphonia", "Mozilla Public License", "SIL OPEN FONT LICENSE"):
        assert words.lower() in notices.lower()
