"""sympy expressions in the order that a paper writes them: rates before classes, and a plus sign first."""

import sympy as sp
from sympy.printing.latex import LatexPrinter

_CLASSES = "SLIN"  # the initials of states and totals, in the order of the models


def _rank(factor: sp.Expr) -> tuple:
    base = factor.as_base_exp()[0]
    if factor.is_number or not base.is_Symbol:
        return (0 if factor.is_number else 3, "", 0)
    if base.name.startswith("dB"):
        return (4, "", 0)
    if base.name[0] not in _CLASSES:
        return (1, "", 0)
    return (2, base.name.partition("_")[2], _CLASSES.index(base.name[0]))


class _PaperPrinter(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        terms = expr.as_ordered_terms()
        first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        return [first, *(term for term in terms if term is not first)]

    def _print_Mul(self, expr: sp.Expr) -> str:
        coefficient, factors = expr.as_coeff_mul()
        if any(factor.is_Number or not factor.is_commutative for factor in factors):
            return super()._print_Mul(expr)
        above = [f for f in factors if not (f.is_Pow and f.exp.is_negative)]
        below = [f.base**-f.exp for f in factors if f not in above]
        top, bottom = abs(coefficient).as_numer_denom()
        sign, fraction = "- " if coefficient < 0 else "", bool(below) or bottom != 1
        text = self._product([top, *above], alone=fraction)
        return sign + (
            rf"\frac{{{text}}}{{{self._product([bottom, *below], alone=True)}}}" if fraction else text
        )

    def _product(self, factors: list[sp.Expr], alone: bool) -> str:
        """``alone``: a single sum needs no brackets."""
        factors = sorted((f for f in factors if f != 1), key=_rank) or [sp.S.One]
        if alone and len(factors) == 1:
            return self._print(factors[0])
        return " ".join(rf"\left({self._print(f)}\right)" if f.is_Add else self._print(f) for f in factors)


def paper_latex(expression: object) -> str:
    return _PaperPrinter({"ln_notation": True}).doprint(expression).replace("*", r"\ast ")
