"""The packed archive, unpacked away from the checkout. `cargo xtask dist` runs this."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pedalboard
import pytest

from common import COMMAND, FUNDAMENT, RATE, SUBJECTS, Subject, bass, loadable, render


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
    plugin = pedalboard.load_plugin(loadable(unpacked / "VST3" / subject.vst3.name))
    assert not np.array_equal(rendered, audio)
    np.testing.assert_array_equal(plugin.process(audio, RATE), rendered)


def test_its_command_has_the_factory_presets(unpacked: Path) -> None:
    audio, command = bass(0.5, 2), [unpacked / "Command" / COMMAND.name]
    with_preset = render(FUNDAMENT, audio, ["--preset=808-phone"], command=command)
    assert not np.array_equal(with_preset, render(FUNDAMENT, audio, [], command=command))


def test_it_has_every_format_the_manual_and_the_licences(unpacked: Path) -> None:
    own_format = {"linux": ["LV2"], "darwin": ["Components"]}.get(sys.platform, [])
    for folder in ["VST3", "CLAP", "Standalone", *own_format]:
        assert {path.stem for path in (unpacked / folder).iterdir()} == {subject.name for subject in SUBJECTS}
    for document in ("README.md", "docs/install.md", "LICENSE-MIT", "LICENSE-APACHE"):
        assert (unpacked / document).is_file()
    notices = (unpacked / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    for words in ("nice-plug", "egui", "symphonia", "Mozilla Public License", "SIL OPEN FONT LICENSE"):
        assert words.lower() in notices.lower()


@pytest.mark.skipif(sys.platform != "linux", reason="glibc is Linux's")
def test_no_binary_needs_a_glibc_after_2_28(unpacked: Path) -> None:
    binaries = [path for path in unpacked.rglob("*") if path.is_file() and path.read_bytes().startswith(b"\x7fELF")]
    assert len(binaries) == 4 * len(SUBJECTS) + 1
    for binary in binaries:
        needs = subprocess.check_output(["readelf", "--version-info", binary], text=True)
        assert max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", needs)) <= 28, binary


@pytest.mark.skipif(not os.environ.get("FUNDAMENT_INSTALLER", "").endswith(".deb"), reason="there is no .deb")
def test_the_deb_installs_works_and_goes_without_a_trace(tmp_path: Path) -> None:
    """Into a root of its own, which has none of the packages that it depends on."""
    dpkg = ["dpkg", f"--root={tmp_path}", f"--log={os.devnull}", "--force-not-root,depends,bad-path"]
    (tmp_path / "var/lib/dpkg").mkdir(parents=True)
    subprocess.run([*dpkg, "--install", os.environ["FUNDAMENT_INSTALLER"]], check=True)
    usr, audio = tmp_path / "usr", bass(0.5, 2)
    plugin = pedalboard.load_plugin(loadable(usr / "lib/vst3/Fundament.vst3"))
    np.testing.assert_array_equal(
        plugin.process(audio, RATE), render(FUNDAMENT, audio, [], command=[usr / "bin/fundament"])
    )
    for entry in (usr / "share/applications").iterdir():
        program = re.findall(r"Exec=(.*)", entry.read_text())[0]
        assert "--play" in subprocess.check_output([usr / "bin" / program, "--help"], text=True)
    for name in (
        "man/man1/fundament-render.1.gz",
        "bash-completion/completions/fundament",
        "icons/hicolor/scalable/apps/fundament.svg",
    ):
        assert (usr / "share" / name).stat().st_size > 100
    subprocess.run([*dpkg, "--remove", "fundament"], check=True)
    assert not usr.exists()
