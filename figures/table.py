"""A Markdown table with a figure on each row and a subject in each column."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Generic, NamedTuple, TypeVar

Subject = TypeVar("Subject")


class Target(NamedTuple):
    low: float = -inf
    high: float = inf

    def is_met(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        if self.low == -inf:
            return f"at most {self.high:g}"
        return f"at least {self.low:g}" if self.high == inf else f"{self.low:g} to {self.high:g}"


ANY = Target()


@dataclass(frozen=True)
class Figure(Generic[Subject]):
    """One or more numbers, and a target for each. A mode with no targets of its own has those of the one before it.

    A headline is one that the README gives for `studio`. It is held to what rounds to the README's number.
    """

    title: str
    measure: Callable[[Subject], float | Sequence[float]]
    live: Sequence[Target] = ()
    studio: Sequence[Target] = ()
    poly: Sequence[Target] = ()
    places: int = 1
    headline: Sequence[Target] = ()

    def targets(self, column: str) -> Sequence[Target]:
        studio = self.studio or self.live
        return {"`live`": self.live, "`studio`": studio, "`poly`": self.poly or studio}.get(column, ())


def print_table(heading: str, figures: Sequence[Figure[Subject]], columns: Mapping[str, Subject]) -> list[str]:
    """Prints each row as soon as it is measured, and returns a line for each target that is missed."""
    if not figures:
        return []
    print(f"## {heading}\n\n| Figure | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|", flush=True)
    misses = []
    for figure in figures:
        cells = []
        for column, subject in columns.items():
            measured = figure.measure(subject)
            values = measured if isinstance(measured, Sequence) else [measured]
            texts = []
            for value, target in zip(values, figure.targets(column) or [ANY] * len(values), strict=True):
                text = f"{value:z.{figure.places}f}".replace("-", "−")
                if target != ANY and not target.is_met(value):
                    misses.append(f"{heading}: {figure.title}: {column} has {value:.2f}, and should have {target}.")
                    text += " (missed)"
                texts.append(text)
            cells.append(" / ".join(texts))
        print(f"| {figure.title} | {' | '.join(cells)} |", flush=True)
    print()
    return misses
