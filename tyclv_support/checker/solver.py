"""Asking z3 whether polynomial conditions can hold together.

Each question gets a process of its own and a budget in z3's own steps, so the answer depends on neither the
machine's load nor earlier questions, and a search that ignores its budget can be killed.
"""

import re
import subprocess
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from typing import NamedTuple

import psutil
import sympy as sp

from .algebra import generators, is_root, powers, ratio
from .conditions import MOST_BITS, TOO_BIG, Clause, Condition, Hypotheses, Undecided, symbols_of
from .elimination import reduced, widening
from .facts import convexity, facts_between, facts_of
from .signs import POSITIVE, Known, sign

BACKSTOP_SECONDS = 15  # of the processor, so that a busy machine changes no verdict
_STOPPED = "stopped"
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


def _with_facts(hypotheses: Hypotheses, known: Known) -> tuple[list[Clause], list[sp.Expr]]:
    everything = list(hypotheses)
    leaves: list[sp.Expr] = []
    for clause in everything:  # grows as facts bring in further generators
        sides = [side for c in clause for side in (c.left, c.right, *ratio(c.gap))]
        for x in generators(*sides):
            if x not in leaves:
                leaves.append(x)
                everything += [] if x.is_Symbol else facts_of(x, known)
    everything += facts_between(leaves)
    return everything, leaves


def _term(e: sp.Expr, names: dict[sp.Expr, str]) -> str:
    """A polynomial in the generators, in SMT-LIB."""
    if e in names:
        return names[e]
    if e.is_Rational:
        if max(abs(e.p), e.q).bit_length() > MOST_BITS:
            raise Undecided(TOO_BIG)
        return f"(/ {e.p}.0 {e.q}.0)" if e >= 0 else f"(- {_term(-e, names)})"
    if e.is_Add or e.is_Mul:
        return f"({'+' if e.is_Add else '*'} {' '.join(_term(part, names) for part in e.args)})"
    factors = powers(e)
    if any(k < 1 or base == e for base, k in factors):
        raise Undecided(f"the solver cannot take {e.func.__name__}")
    return f"(* 1.0 {' '.join(_term(base, names) for base, k in factors for _ in range(k))})"


def _script(hypotheses: Hypotheses, known: Known, convex: bool) -> tuple[str, list[sp.Expr]]:
    everything, leaves = _with_facts(hypotheses, known)
    everything += convexity(leaves) if convex else ()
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
        if is_root(x):
            above, below = (_term(side, names) for side in ratio(x.base))
            lines.append(f"(assert (= (* {below} {' '.join([names[x]] * x.exp.q)}) {above}))")
    return "\n".join(lines), leaves


def _run(script: str, strategy: str, budget: int) -> str:
    options = (
        f"(set-option :rlimit {budget})(set-option :pp.decimal true)(set-option :pp.decimal_precision 30)"
    )
    text: str | None = f"{options}\n{script}\n(check-sat-using {strategy})\n(get-model)"
    command = [_program(), "-in", "-memory:2000", "-T:3600"]  # the hour only ends an orphan
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            while _processor_seconds(process.pid) < BACKSTOP_SECONDS:
                with suppress(subprocess.TimeoutExpired):
                    return process.communicate(text, timeout=0.5)[0]
                text = None
        finally:
            process.kill()
    return _STOPPED


def _processor_seconds(pid: int) -> float:
    try:
        return sum(psutil.Process(pid).cpu_times()[:2])
    except psutil.Error:  # it has just finished
        return 0.0


def _posed(hypotheses: Hypotheses, focus: Hypotheses, convex: bool = False) -> tuple[str, list[sp.Expr]]:
    solved, remaining, known = reduced(hypotheses)
    return _script(
        remaining + tuple(tuple(c.replaced(solved) for c in clause) for clause in focus), known, convex
    )


@lru_cache(maxsize=1024)
def solve(hypotheses: Hypotheses, focus: Hypotheses = ()) -> Answer:
    """Whether the hypotheses and the focus can all hold. The hypotheses nearest the focus are tried first."""
    for some in widening(hypotheses, set(symbols_of(focus)))[-3:-1] if focus else ():
        with suppress(Undecided):
            if _run(_posed(some, focus)[0], *STRATEGIES[0]).startswith("unsat"):
                return Answer("unsat", {})
    script, leaves = _posed(hypotheses, focus)
    answer = _answer(script, leaves)
    if answer.status != "unsat" and any(x.is_Pow and not is_root(x) for x in leaves):
        return _answer(*_posed(hypotheses, focus, convex=True))
    return answer


def _answer(script: str, leaves: list[sp.Expr]) -> Answer:
    for strategy in STRATEGIES:
        if (output := _run(script, *strategy)) == _STOPPED:
            break
        if output.startswith("unsat"):
            return Answer("unsat", {})
        if output.startswith("sat"):
            values = re.findall(r"define-fun x(\d+) \(\) Real\s+(\(- )?([\d.]+)", output)
            point = {
                leaves[int(k)]: sp.Rational(digits) * (-1 if minus else 1) for k, minus, digits in values
            }
            algebraic = sp.Symbol | sp.Max | sp.Min | sp.Abs
            return Answer(
                "sat", point, relaxed=not all(isinstance(x, algebraic) or is_root(x) for x in leaves)
            )
    return Answer("unknown", {})
