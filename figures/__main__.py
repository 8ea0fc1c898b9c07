"""Prints Fundament's quality figures beside its peers, as Markdown, and marks the targets that it misses."""

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path

from . import catalogue, phases
from .audio import Enhancer
from .subjects import peers
from .subjects.fundament import MODES, Fundament
from .table import Figure, Subject, print_table
from .workshop import CannotMeasure


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("cargo xtask figures", description=__doc__, allow_abbrev=False)
    parser.add_argument("--mode", action="append", choices=MODES, help="only this mode; may be repeated")
    parser.add_argument(
        "--figure", action="append", metavar="WORDS", help="only rows or tables with this in the title; may be repeated"
    )
    parser.add_argument("--no-peers", action="store_true", help="measure Fundament alone")
    parser.add_argument("--check", action="store_true", help="instead, fail unless the README's figures hold")
    parser.add_argument("--phases", action="store_true", help="instead, score the low-peak phases and seek better ones")
    parser.add_argument("--seed", type=int, default=0, help="of that search")
    return parser.parse_args()


def print_figures(command: Path, modes: list[str], wanted: list[str], has_peers: bool) -> None:
    own = {f"`{mode}`": Fundament(command, mode) for mode in modes}
    enhancers: dict[str, Enhancer] = {column: fundament.harmonics for column, fundament in own.items()}
    subs = {column: fundament.sub() for column, fundament in own.items()}
    if has_peers:
        enhancers, subs = enhancers | peers.ENHANCERS, subs | peers.SUBS
    misses: list[str] = []
    shown: list[str] = []

    def show(heading: str, figures: list[Figure[Subject]], columns: dict[str, Subject]) -> None:
        chosen = [row for row in figures if any(words.lower() in f"{heading} {row.title}".lower() for words in wanted)]
        shown.extend(row.title for row in chosen)
        misses.extend(print_table(heading, chosen, columns))

    show("Real music", catalogue.MUSIC, enhancers)
    show("Tones and one-shots", catalogue.HARMONICS, enhancers)
    show("The sub", catalogue.SUB, subs)
    show("The leveller and Learn", catalogue.JOBS, own)
    show("Hard cases", catalogue.HARD_CASES, own)
    if not shown:
        raise CannotMeasure(f"no figure has {' or '.join(map(repr, wanted))} in its title; try 'noise' or 'the sub'")
    print("\n- ".join(["## Missed targets\n", *misses]) if misses else "No target is missed.")


def check_headlines(fundament: Fundament) -> None:
    def misses(heading: str, figures: list[Figure[Subject]], subject: Subject) -> list[str]:
        headlines = [replace(figure, studio=figure.headline) for figure in figures if figure.headline]
        return print_table(heading, headlines, {"`studio`": subject})

    enhancer: Enhancer = fundament.harmonics
    missed = misses("Harmonics", catalogue.MUSIC + catalogue.HARMONICS, enhancer)
    if missed := missed + misses("The sub", catalogue.SUB, fundament.sub()):
        sys.exit("\n".join(missed))


def main() -> None:
    options = parse_options()
    if "FUNDAMENT_COMMAND" not in os.environ:
        raise CannotMeasure("FUNDAMENT_COMMAND must name the command to measure; `cargo xtask figures` sets it")
    command = Path(os.environ["FUNDAMENT_COMMAND"]).resolve()
    if options.phases:
        phases.report(Fundament(command, *(options.mode or [])[:1]), abs(options.seed))
    elif options.check:
        check_headlines(Fundament(command))
    else:
        print_figures(command, options.mode or list(MODES), options.figure or [""], not options.no_peers)


try:
    main()
except CannotMeasure as error:
    sys.exit(f"error: {error}")
