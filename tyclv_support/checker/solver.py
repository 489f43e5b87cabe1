"""Asking z3 whether polynomial conditions can hold together.

Each question gets a process of its own and a budget in z3's own steps, so the answer depends on neither the
machine's load nor earlier questions, and a search that ignores its budget can be killed.
"""

import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from itertools import combinations
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from .algebra import generators, ratio
from .conditions import Clause, Condition, Hypotheses, Undecided, symbols_of
from .elimination import reduced, widening
from .signs import POSITIVE, Known, canonical, enclosure, sign

BACKSTOP_SECONDS = 30
# z3's default strategy switches method on a timer; these do not.
STRATEGIES = (
    ("qfnra-nlsat", 300_000),
    ("(then simplify smt)", 100_000),
    ("(using-params qfnra-nlsat :shuffle_vars true :seed 1)", 300_000),
)


class Answer(NamedTuple):
    status: str  # "unsat", "sat" or "unknown"
    point: dict[sp.Expr, sp.Expr]  # rational, so possibly rounded: a candidate only
    relaxed: bool = False  # a log or the like was replaced by bounds on it, so "sat" proves nothing


@cache
def _program() -> str:
    for file in metadata.files("z3-solver") or []:
        if file.name in ("z3", "z3.exe"):
            return str(file.locate())
    raise RuntimeError("the z3-solver package came without its z3 program; reinstall it")


def _facts(x: sp.Expr, known: Known) -> Iterator[Clause]:
    """What the solver is told about a generator that is not a variable."""
    if x.is_Pow and x.exp.is_Rational:
        yield (Condition(x, ">="),)
    elif isinstance(x, sp.Max | sp.Min | sp.Abs):
        choices = (x.args[0], -x.args[0]) if isinstance(x, sp.Abs) else tuple(sp.ordered(x.args))
        yield tuple(Condition(x, "=", choice) for choice in choices)
        yield from ((Condition(x, "<=" if isinstance(x, sp.Min) else ">=", choice),) for choice in choices)
    elif isinstance(x, AppliedUndef | sp.Derivative):
        return
    elif not x.free_symbols:
        low, high = enclosure(x)
        yield (Condition(x, ">=", sp.floor(low * 10**12) / 10**12),)
        yield (Condition(x, "<=", sp.ceiling(high * 10**12) / 10**12),)
    elif isinstance(x, sp.log):
        u = x.args[0]
        yield Condition(u, "=", sp.S.One), Condition(x, "<", u - 1)
        yield Condition(u, "=", sp.S.One), Condition(x, ">", 1 - 1 / u)
        yield Condition(u, "!=", sp.S.One), Condition(x, "=")
        yield (Condition(x, "=", canonical(x, known)),)
    elif isinstance(x, sp.exp):
        u = x.args[0]
        yield (Condition(x, ">"),)
        yield Condition(u, "="), Condition(x, ">", 1 + u)
        yield Condition(u, "="), Condition(x * (1 - u), "<", sp.S.One)
        yield Condition(u, "!="), Condition(x, "=", sp.S.One)
    else:
        raise Undecided(f"the checker knows no rule for {x.func.__name__}")


def _with_facts(hypotheses: Hypotheses, known: Known) -> tuple[list[Clause], list[sp.Expr]]:
    everything = list(hypotheses)
    leaves: list[sp.Expr] = []
    for clause in everything:  # grows as facts bring in further generators
        sides = [side for c in clause for side in (c.left, c.right, *ratio(c.gap))]
        for x in generators(*sides):
            if x not in leaves:
                leaves.append(x)
                everything += [] if x.is_Symbol else _facts(x, known)
                everything += [(Condition(x.base, ">="),)] if x.is_Pow and x.exp.is_Rational else []
    for x, y in combinations([x for x in leaves if isinstance(x, sp.log | sp.exp)], 2):
        if x.func == y.func:  # both are increasing
            everything += [(Condition(x.args[0], r, y.args[0]).negated(), Condition(x, r, y)) for r in "<=>"]
    return everything, leaves


def _term(e: sp.Expr, names: dict[sp.Expr, str]) -> str:
    """A polynomial in the generators, in SMT-LIB."""
    if e in names:
        return names[e]
    if e.is_Rational:
        return f"(/ {e.p}.0 {e.q}.0)" if e >= 0 else f"(- {_term(-e, names)})"
    if e.is_Add or e.is_Mul:
        return f"({'+' if e.is_Add else '*'} {' '.join(_term(part, names) for part in e.args)})"
    base, k = e.as_base_exp()
    if isinstance(e, sp.exp):
        k, argument = k.as_coeff_Mul()
        base, k = sp.exp(argument / k.q), sp.Integer(k.p)
    elif k.is_Rational and k.q > 1:
        base, k = sp.Pow(base, sp.Rational(1, k.q), evaluate=False), sp.Integer(k.p)
    if not k.is_Integer or k < 1 or base == e:
        raise Undecided(f"the solver cannot take {e.func.__name__}")
    return f"(* 1.0 {' '.join([_term(base, names)] * int(k))})"


def _script(hypotheses: Hypotheses, known: Known) -> tuple[str, list[sp.Expr]]:
    everything, leaves = _with_facts(hypotheses, known)
    names = {x: f"x{k}" for k, x in enumerate(leaves)}
    # Only the signs of single variables may shorten a denominator: those are asserted as they stand.
    plain = {c[0].gap: c[0].wanted for c in hypotheses if len(c) == 1 and c[0].gap.is_Symbol}

    def formula(condition: Condition) -> str:
        above, below = ratio(condition.gap)
        unsigned = [f for f in sp.Mul.make_args(below) if sign(1 / f, plain) != POSITIVE]
        product = " ".join(_term(f, names) for f in [above, *unsigned])
        relation = condition.relation.replace("<", ">").replace("!=", "distinct")
        return f"({relation} (* 1.0 {product}) 0.0)"

    lines = [f"(declare-const {name} Real)" for name in names.values()]
    lines += [f"(assert (or false {' '.join(map(formula, clause))}))" for clause in everything]
    for x in leaves:
        if x.is_Pow and x.exp.is_Rational:
            above, below = (_term(side, names) for side in ratio(x.base))
            lines.append(f"(assert (= (* {below} {' '.join([names[x]] * x.exp.q)}) {above}))")
    return "\n".join(lines), leaves


def _run(script: str, strategy: str, budget: int, deadline: float) -> str:
    options = (
        f"(set-option :rlimit {budget})(set-option :pp.decimal true)(set-option :pp.decimal_precision 30)"
    )
    try:
        done = subprocess.run(
            [_program(), "-in", "-memory:2000", f"-T:{2 * BACKSTOP_SECONDS}"],
            input=f"{options}\n{script}\n(check-sat-using {strategy})\n(get-model)",
            capture_output=True,
            text=True,
            timeout=max(deadline - time.monotonic(), 0),
        )
    except subprocess.TimeoutExpired:
        return "unknown"
    return done.stdout


def _posed(hypotheses: Hypotheses, focus: Hypotheses) -> tuple[str, list[sp.Expr]]:
    solved, remaining, known = reduced(hypotheses)
    return _script(remaining + tuple(tuple(c.replaced(solved) for c in clause) for clause in focus), known)


@lru_cache(maxsize=1024)
def solve(hypotheses: Hypotheses, focus: Hypotheses = ()) -> Answer:
    """Whether the hypotheses and the focus can all hold. The hypotheses nearest the focus are tried first."""
    deadline = time.monotonic() + BACKSTOP_SECONDS
    for some in widening(hypotheses, set(symbols_of(focus)))[-3:-1] if focus else ():
        with suppress(Undecided):
            if _run(_posed(some, focus)[0], *STRATEGIES[0], deadline).startswith("unsat"):
                return Answer("unsat", {})
    script, leaves = _posed(hypotheses, focus)
    for strategy in STRATEGIES:
        output = _run(script, *strategy, deadline)
        if output.startswith("unsat"):
            return Answer("unsat", {})
        if output.startswith("sat"):
            values = re.findall(r"define-fun x(\d+) \(\) Real\s+(\(- )?([\d.]+)", output)
            point = {
                leaves[int(k)]: sp.Rational(digits) * (-1 if minus else 1) for k, minus, digits in values
            }
            algebraic = sp.Symbol | sp.Pow | sp.Max | sp.Min | sp.Abs
            return Answer("sat", point, relaxed=not all(isinstance(x, algebraic) for x in leaves))
    return Answer("unknown", {})
