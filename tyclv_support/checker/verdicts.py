"""The verdicts' names and marks. Reading them does not load sympy."""

#: the verdicts, each with the mark that tells it apart where styles are stripped
MARKS = {"holds": "✔", "misprint": "✎", "fails": "✘", "vacuous": "∅", "supported": "≈", "unchecked": "?"}
ADVERSE = ("misprint", "fails", "vacuous")
#: what a verdict rests on, strongest first
BASES = {
    "exact": "the computer checked all of it",
    "argued": "a written argument over checked premises",
    "simulated": "a simulation is among its premises",
    "none": "nothing was established",
}


def badge(verdict: str, basis: str = "none") -> str:
    return f"{MARKS[verdict]} **{verdict}**" + ("" if basis == "none" else f" (*{basis}*)")


def weakest(*bases: str) -> str:
    return max(bases, key=list(BASES).index)
