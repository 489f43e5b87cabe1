"""The verdicts' names and marks. Reading them does not load sympy."""

#: the verdicts, each with the mark that tells it apart where styles are stripped
MARKS = {"holds": "✔", "misprint": "✎", "fails": "✘", "vacuous": "∅", "supported": "≈", "unchecked": "?"}


def badge(verdict: str) -> str:
    return f"{MARKS[verdict]} **{verdict}**"
