"""Builds bankstown, which Debian 12 lacks, from its author's crate."""

import json
import shutil
import sys
from pathlib import Path

from ..workshop import KEPT, run, scratch

CRATE, VERSION = "bankstown-lv2", "1.1.0"
MANIFEST = f"""
package = {{ name = "fetch", edition = "2021" }}
lib.path = "empty.rs"
dependencies.{CRATE} = "={VERSION}"
[workspace]
"""


def lv2_path() -> str:
    """A folder that holds its LV2 bundle."""
    bundle = KEPT / f"{CRATE}-{VERSION}/bankstown.lv2"
    if not (bundle / "manifest.ttl").exists():
        build(bundle)
    return str(bundle.parent)


def build(bundle: Path) -> None:
    print(f"Building {CRATE}", file=sys.stderr)
    bundle.mkdir(parents=True, exist_ok=True)
    with scratch() as folder:
        (folder / "Cargo.toml").write_text(MANIFEST)
        (folder / "empty.rs").touch()
        run("cargo", "build", "--release", "--package", CRATE, "--target-dir", folder, folder=folder)
        packages = json.loads(run("cargo", "metadata", "--format-version=1", folder=folder))["packages"]
        source = next(Path(package["manifest_path"]).parent for package in packages if package["name"] == CRATE)
        shutil.copy(folder / "release/libbankstown.so", bundle / "bankstown.so")
    # The manifest comes last, as the sign of a whole bundle.
    for name in ("bankstown.ttl", "manifest.ttl"):
        shutil.copy(source / name, bundle)
