"""``tyclv figures``: run the notebooks and draw the figures."""

import argparse
import sys
from pathlib import Path

from ..pipeline import NotebookError
from ..pipeline.figures import draw_figures


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help="a built-in name or a YAML file")
    parser.add_argument(
        "--profile", default="default", metavar="NAME", help="default, or paper for larger runs"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="figures/, or a folder in it for other parameters"
    )
    parser.add_argument(
        "--only", action="append", default=[], metavar="NOTEBOOK", help="such as 07a; may be repeated"
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        out = arguments.out and arguments.out.expanduser()
        out = draw_figures(arguments.scenario, arguments.profile, out, arguments.only)
    except (NotebookError, OSError) as error:
        print(f"tyclv figures: {error}\nThe earlier figures are as they were.", file=sys.stderr)
        return 1
    print(f"The figures are in {out}.")
    return 0
