"""Results as Markdown tables."""

import math


def rounded(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:.0f}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *header: str) -> None:
    print(f"\n### {title}\n")
    row(*header)
    row(*["---"] * len(header))


def targets(title: str) -> None:
    table(title, "Ratio", "Measured", "Target", "Outcome")


def target(what: str, value: float, least: float = -math.inf, most: float = math.inf) -> None:
    goal = f"at least {least:g}" if math.isfinite(least) else f"at most {most:g}"
    row(what, f"{value:.3g}", goal, "met" if least <= value <= most else "**missed**")
