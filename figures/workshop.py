"""Other programs, and the folder that keeps what they make."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
KEPT = Path(os.environ.get("FUNDAMENT_MATERIAL", ROOT / "target/figures"))


class CannotMeasure(Exception):
    """Something that the user can put right, in one message."""


def run(*words: str | Path, folder: Path | None = None, environment: dict[str, str] | None = None) -> str:
    """What a program prints. If it fails, the error holds its own words."""
    variables = os.environ | (environment or {})
    try:
        done = subprocess.run(words, cwd=folder, env=variables, capture_output=True, text=True)
    except OSError as error:
        raise CannotMeasure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode:
        raise CannotMeasure(f"`{' '.join(map(str, words))}` failed: {done.stderr.strip()}")
    return done.stdout


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)
