"""Keeps audio that is slow to make."""

import hashlib
from collections.abc import Callable

import numpy as np

from ..audio import Signal
from ..workshop import KEPT


def kept(recipe: object, make: Callable[[], Signal]) -> Signal:
    """What `make` returns, which is only called for a recipe that is new."""
    path = KEPT / f"{hashlib.sha256(repr(recipe).encode()).hexdigest()[:16]}.npy"
    if not path.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft.npy")
        np.save(draft, make())
        draft.replace(path)
    return np.asarray(np.load(path))
