"""A verdict with what it rests on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from .verdicts import MARKS, badge


@dataclass(frozen=True, repr=False)
class Evidence:
    """What a check returns. Only checks make one, so no verdict is ever typed."""

    verdict: str
    summary: str  # one paragraph of Markdown
    details: tuple[str, ...] = ()  # lines of a Markdown list
    #: the exact point of a refutation or of an example
    point: Mapping[sp.Symbol, sp.Expr] | None = field(default=None, compare=False)
    #: left side less right side, in full, of an identity that fails
    residual: sp.Expr | None = None
    basis: str = "exact"  # one of BASES

    def __post_init__(self) -> None:
        if self.verdict == "unchecked":
            object.__setattr__(self, "basis", "none")

    @property
    def text(self) -> str:
        return "\n".join([self.summary, "", *self.details]).strip()

    def as_item(self, label: str = "") -> tuple[str, ...]:
        """This evidence as an entry in another's list."""
        plain = (self.verdict, self.basis) == ("holds", "exact")
        lead = MARKS["holds"] if plain else f"{badge(self.verdict, self.basis)} ·"
        return (" ".join(filter(None, ["-", lead, label, self.summary])), *(f"  {d}" for d in self.details))

    def __bool__(self) -> bool:
        raise TypeError("evidence has six verdicts, not two: compare its .verdict, or combine with all_of")

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.text}"

    def _repr_markdown_(self) -> str:
        return f"{badge(self.verdict, self.basis)} {self.text}"
