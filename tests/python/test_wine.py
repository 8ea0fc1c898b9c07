"""The Windows command and CLAPs under Wine, against the Linux command. `cargo xtask cross` runs this."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from common import SUBJECTS, Audio, Settings, Subject, bass, read, render, set_arguments, write

WINDOWS_BUNDLES = Path(os.environ["FUNDAMENT_WINDOWS_BUNDLES"])
WINDOWS_PROGRAMS = Path(os.environ["FUNDAMENT_WINDOWS_PROGRAMS"])
# The two systems' maths libraries differ in the last place.
TOLERANCE = 10 ** (-80 / 20)

# Rust's standard library takes its random numbers from a DLL that Wine has only since 8.13.
STAND_IN = """
unsigned char __stdcall SystemFunction036(void *buffer, unsigned long length);
__declspec(dllexport) int __stdcall ProcessPrng(void *buffer, unsigned long long length) {
    return SystemFunction036(buffer, length);
}
"""

pytestmark = pytest.mark.parametrize(
    ("subject", "settings"), [(subject, settings) for subject in SUBJECTS for settings in subject.cases], ids=str
)


@pytest.fixture(scope="module")
def programs(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """Copies of the programs, so that the stand-in is never beside those that users get."""
    folder = tmp_path_factory.mktemp("programs")
    for name in ("fundament.exe", "clap-render.exe"):
        shutil.copy(WINDOWS_PROGRAMS / name, folder)
    compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-o", "bcryptprimitives.dll", "-xc", "-", "-ladvapi32"]
    subprocess.run(compiler, input=STAND_IN, text=True, cwd=folder, check=True)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("WINEDEBUG", "-all")
        # Keeps a new prefix from offering to download Mono and Gecko, and from adding to the desktop's menus.
        environment.setenv("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
        yield folder


def assert_as_on_linux(output: Audio, audio: Audio, subject: Subject, settings: Settings) -> None:
    expected = render(subject, audio, set_arguments(settings))
    print(f"largest difference: {np.abs(output - expected).max():.1e}")
    np.testing.assert_allclose(output, expected, rtol=0, atol=TOLERANCE)


def test_the_command(programs: Path, subject: Subject, settings: Settings) -> None:
    audio = bass(1, 2)
    output = render(subject, audio, set_arguments(settings), command=["wine", programs / "fundament.exe"])
    assert_as_on_linux(output, audio, subject, settings)


@pytest.mark.parametrize("channels", [1, 2])
def test_the_clap(programs: Path, tmp_path: Path, subject: Subject, settings: Settings, channels: int) -> None:
    audio = bass(1, channels)
    write(tmp_path / "in.wav", audio)
    host = ["wine", str(programs / "clap-render.exe"), f"Z:{WINDOWS_BUNDLES / subject.name}.clap", "in.wav", "out.wav"]
    subprocess.run([*host, *(f"{name}={text}" for name, text in settings.items())], cwd=tmp_path, check=True)
    assert_as_on_linux(read(tmp_path / "out.wav"), audio, subject, settings)
