"""The Windows installer, and what it installs, under Wine. `cargo xtask dist --windows` runs this."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from common import (
    SUBJECTS,
    Audio,
    Settings,
    Subject,
    bass,
    read,
    render,
    running,
    screen,
    set_arguments,
    wait_until,
    write,
)

# The two systems' maths libraries differ in the last place.
TOLERANCE = 10 ** (-80 / 20)

# Rust's standard library takes its random numbers from a DLL that Wine has only since 8.13.
STAND_IN = """
unsigned char __stdcall SystemFunction036(void *buffer, unsigned long length);
__declspec(dllexport) int __stdcall ProcessPrng(void *buffer, unsigned long long length) {
    return SystemFunction036(buffer, length);
}
"""

CASES = [(subject, settings) for subject in SUBJECTS for settings in subject.cases]
FORMATS = ["VST3", "CLAP"]
HOST = ["wine", r"C:\host-render.exe"]


def files_of_ours(drive: Path) -> list[Path]:
    return [path for path in drive.rglob("*") if "fundament" in path.name.lower()]


@pytest.fixture(scope="module")
def drive(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """The C: of a new Windows, on which the installer has run."""
    prefix = tmp_path_factory.mktemp("wine")
    with pytest.MonkeyPatch.context() as environment, screen() as display:
        environment.setenv("DISPLAY", display)
        environment.setenv("WINEPREFIX", str(prefix))
        environment.setenv("WINEDEBUG", "-all")
        # Keeps a new prefix from offering to download Mono and Gecko, and from adding to the desktop's menus.
        # Without the debugger, a crash ends a program, where it would otherwise wait for a click.
        environment.setenv("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=")
        subprocess.run(["wine", os.environ["FUNDAMENT_INSTALLER"], "/S"], check=True)
        drive = prefix / "drive_c"
        compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-o", "bcryptprimitives.dll", "-xc", "-", "-ladvapi32"]
        subprocess.run(compiler, input=STAND_IN, text=True, cwd=drive / "windows/system32", check=True)
        shutil.copy(os.environ["FUNDAMENT_WINDOWS_HOST"], drive)
        yield drive
        subprocess.run(["wineserver", "--wait"], check=True)


def installed(subject: Subject, kind: str) -> str:
    return rf"C:\Program Files\Common Files\{kind}\{subject.name}.{kind.lower()}"


def shows_an_editor(picture: Path) -> bool:
    """Saves a picture of a window with an editor in it: an empty one has a few colours, and smoothed text has hundreds.

    Wine 8.0 draws any OpenGL child window off the virtual screen, so this looks into each large window by itself.
    """
    windows = subprocess.run(["xwininfo", "-root", "-tree"], capture_output=True, text=True).stdout
    for window in re.findall(r"(0x\w+) .* 1\d{3}x\d{3}\+", windows):
        # A window may have closed by now. xwd then fails, whereas ImageMagick's import would wait for a click.
        dump = subprocess.run(["xwd", "-silent", "-nobdrs", "-id", window], capture_output=True)
        if dump.returncode == 0:
            count_and_save = ["convert", "xwd:-", "-write", str(picture), "-format", "%k", "info:"]
            if int(subprocess.check_output(count_and_save, input=dump.stdout)) > 300:
                return True
    return False


def assert_as_on_linux(output: Audio, audio: Audio, subject: Subject, settings: Settings) -> None:
    expected = render(subject, audio, set_arguments(settings))
    print(f"largest difference: {np.abs(output - expected).max():.1e}")
    np.testing.assert_allclose(output, expected, rtol=0, atol=TOLERANCE)


@pytest.mark.parametrize(("subject", "settings"), CASES, ids=str)
def test_the_command(drive: Path, subject: Subject, settings: Settings) -> None:
    audio, command = bass(1, 2), drive / "Program Files/Fundament/Command/fundament.exe"
    output = render(subject, audio, set_arguments(settings), command=["wine", command])
    assert_as_on_linux(output, audio, subject, settings)


@pytest.mark.usefixtures("drive")
@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(("subject", "settings"), CASES, ids=str)
def test_a_plugins_audio(tmp_path: Path, subject: Subject, settings: Settings, channels: int, kind: str) -> None:
    audio, values = bass(1, channels), [f"{name}={text}" for name, text in settings.items()]
    write(tmp_path / "in.wav", audio)
    subprocess.run([*HOST, installed(subject, kind), "in.wav", "out.wav", *values], cwd=tmp_path, check=True)
    assert_as_on_linux(read(tmp_path / "out.wav"), audio, subject, settings)


@pytest.mark.usefixtures("drive")
@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_a_plugins_editor(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, subject: Subject, kind: str) -> None:
    monkeypatch.chdir(tmp_path)
    Path("show").touch()
    picture = tmp_path / "editor.png"
    wait_until(lambda: not shows_an_editor(picture))
    with running([*HOST, installed(subject, kind)], os.environ) as host:
        wait_until(lambda: shows_an_editor(picture))
        Path("show").unlink()
        assert host.wait(timeout=30) == 0


def test_the_suite_of_the_test_hosts_passes(drive: Path) -> None:
    """They check the thread of each call. The tests that Windows skips by default need only OpenGL, which Wine has."""
    for subject in SUBJECTS:
        shutil.copytree(
            drive / f"Program Files/Common Files/VST3/{subject.name}.vst3", drive / f"bundles/{subject.name}.vst3"
        )
        shutil.copy(drive / f"Program Files/Common Files/CLAP/{subject.name}.clap", drive / "bundles")
    places = {
        "FUNDAMENT_BUNDLES": r"C:\bundles",
        "FUNDAMENT_COMMAND": r"C:\Program Files\Fundament\Command\fundament.exe",
    }
    # Without this, Wine decides for every program how it is aware of the screen's density.
    desktop = r"HKCU\Control Panel\Desktop"
    subprocess.run(
        ["wine", "reg", "add", desktop, "/v", "DpiScalingVer", "/t", "REG_DWORD", "/d", "1", "/f"], check=True
    )
    suite = ["wine", os.environ["FUNDAMENT_WINDOWS_SUITE"], "--include-ignored"]
    try:
        subprocess.run(suite, env=os.environ | places, cwd=Path(__file__).parents[1], check=True)
    finally:
        shutil.rmtree(drive / "bundles")


@pytest.mark.parametrize("subject", SUBJECTS, ids=str)
def test_a_standalone_opens_without_a_device(drive: Path, tmp_path: Path, subject: Subject) -> None:
    assert (drive / f"ProgramData/Microsoft/Windows/Start Menu/Programs/{subject.name}.lnk").is_file()
    picture = tmp_path / "standalone.png"
    wait_until(lambda: not shows_an_editor(picture))
    with running(["wine", drive / f"Program Files/Fundament/{subject.name}.exe"], os.environ):
        wait_until(lambda: shows_an_editor(picture))


def test_uninstalling_leaves_only_the_users_own(drive: Path) -> None:
    (own,) = {folder / "Fundament" for folder in drive.glob("users/*/AppData/Roaming") if "Public" not in folder.parts}
    preset = own / "Presets/Fundament/Mine.toml"
    preset.parent.mkdir(parents=True, exist_ok=True)
    preset.write_text("cutoff = 90\n")
    assert "Mine" in subprocess.check_output(
        ["wine", drive / "Program Files/Fundament/Command/fundament.exe", "presets"], text=True
    )

    subprocess.run(["wine", drive / "Program Files/Fundament/Uninstall.exe", "/S"], check=True)
    subprocess.run(["wineserver", "--wait"], check=True)
    assert [path for path in files_of_ours(drive) if not path.is_relative_to(own)] == []
    assert preset.is_file()
    assert "Uninstall\\\\Fundament" not in (drive.parent / "system.reg").read_text()
