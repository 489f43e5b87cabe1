"""Steps that this literature takes for granted, their false neighbours, and inputs that once misled."""

from random import Random

import mpmath
import pytest
import sympy as sp

from tyclv_support import InputError
from tyclv_support.checker import solver
from tyclv_support.claims import check, empty, example, positive

a, b, c, k, p, q, t, x, y, N = sp.symbols("a b c k p q t x y N", real=True)
f, X = sp.Function("f"), sp.IndexedBase("X")
ROOT2, exp, log = sp.sqrt(2), sp.exp, sp.log
RATE = sp.Rational("0.012347")
MOMENT = a * N**p - c * N ** (p + 1)


@pytest.mark.parametrize(
    ("verdict", "left", "relation", "right", "domain"),
    [
        ("holds", x**p, "<=", 1, [x > 0, x < 1, p > 0]),
        ("holds", x**p, "<=", 1, [x >= 0, x <= 1, p > 0]),
        ("fails", x**p, "<=", 1, [x > 0, x < 1]),
        ("holds", x**p, "<=", x**q, [x > 0, x < 1, p > q]),
        ("holds", (1 + x) ** p, ">=", 1 + p * x, [x >= -1, p >= 1]),
        ("holds", (1 + x) ** p, "<=", 1 + p * x, [x > -1, p > 0, p < 1]),
        ("fails", (1 + x) ** p, ">=", 1 + p * x, [x > -1, p > 0]),
        ("holds", a * b, "<=", a**p / p + b**q / q, [positive(a, b), p > 1, sp.Eq(1 / p + 1 / q, 1)]),
        ("holds", a * b, "<=", a**p / p + (p - 1) * b ** (p / (p - 1)) / p, [a >= 0, b >= 0, p > 1]),
        ("fails", a * b, "<=", a**p / p + b**q / q, [positive(a, b), p > 1, q > 1]),
        ("holds", x**p * y ** (1 - p), "<=", p * x + (1 - p) * y, [positive(x, y, p), p < 1]),
        ("holds", x ** (p + 1) + y ** (p + 1), "<=", (x + y) ** (p + 1), positive(x, y, p)),
        ("holds", (N ** (p + 1)).diff(N), "=", (p + 1) * N**p, N > 0),
        ("holds", N ** (p - 1) * x**2, "<=", N ** (p + 1), [positive(x, p), x <= N]),
        ("holds", MOMENT, "<=", a * (a / c) ** p, positive(a, c, p, N)),
        ("holds", MOMENT, "<=", a / (p + 1) * (a * p / (c * (p + 1))) ** p, positive(a, c, p, N)),
        ("fails", MOMENT, "<=", a, positive(a, c, p, N)),
        ("holds", sp.Abs(sp.cos(x)), "<=", 1, ()),
        ("holds", b * (1 + a * sp.cos(2 * sp.pi * t / 365)), ">", 0, [b > 0, a >= 0, a < 1]),
        ("fails", 1 + 2 * sp.cos(x), ">", 0, ()),
        ("holds", sp.cos(x), ">=", 1 - x**2 / 2, ()),
        ("holds", x - log(1 + x), "<=", x**2 / 2, x >= 0),
        ("holds", x - log(1 + x), "<", x**2 / 2, x > 0),
        ("fails", x - log(1 + x), "<", x**2 / 2, x >= 0),
        ("fails", x - log(1 + x), "<=", x**2 / 2, x > -1),
        ("holds", x - log(1 + x), "<=", x**2, x >= -sp.S.Half),
        ("holds", log(x), ">=", 2 * (x - 1) / (x + 1), x >= 1),
        ("holds", 1 - exp(-k * t), ">=", k * t - (k * t) ** 2 / 2, positive(k, t)),
        ("holds", exp(x), ">=", 1 + x + x**2 / 2 + x**3 / 6, ()),
        ("fails", x, ">", 0, [x >= 0, x**ROOT2 <= 1]),
        ("holds", a * exp(-b * exp(k * t)), ">", 0, [positive(a, b, k), t >= 100]),
        ("fails", a * exp(-b * exp(k * t)), ">", 0, t >= 100),
        ("holds", exp(-RATE * t), "<=", 1, t >= 0),
        ("fails", exp(-RATE * t), "<=", 1, ()),
        ("holds", x**RATE, "<=", 1, [x >= 0, x <= 1]),
        ("holds", sp.Symbol("e", negative=False), ">=", 0, ()),
        ("holds", sp.Symbol("e", positive=False, zero=False), "<", 0, ()),
    ],
    ids=str,
)
def test_a_step_is_decided(verdict, left, relation, right, domain):
    assert check(left, relation, right, on=domain).verdict == verdict


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: check(X[k], "=", X[1], on=sp.Eq(k, 1)),
        lambda: check(sp.MatrixSymbol("M", 2, 2)[0, 1], ">=", 0),
        lambda: check(sp.Limit(x, x, 1), "=", 1),
        lambda: check(sp.Function("g", imaginary=True)(x) ** 2, ">=", 0),
        lambda: empty([x <= 0, x**ROOT2 <= 1]),  # x = 0 meets both
        lambda: check(x, ">", 5, on=[x <= 0, x**sp.pi <= 1]),
        lambda: check(f(x).diff(x), ">", 0),
        lambda: check(f(x).diff(x), ">=", f(x), on=x > 0, witness={x: 1}),
        lambda: check(f(x), ">", 0, on=f(x).diff(x) > 0),
        lambda: check(f(x**2).diff(x), "=", 0),
        lambda: check(f(x, y).diff(x, y) * f(x, y).diff(x), "<=", x, on=positive(x, y)),
        lambda: example(f(x).diff(x) > 0, at={x: 1}),
        lambda: check(x**10**6, "<=", 1, on=[x >= 0, x <= 1]),
        lambda: check(exp(exp(exp(t))), "<", 0, on=t > 0, witness={t: 1000}),
    ],
)
def test_what_is_beyond_the_rules_is_unchecked(attempt):
    assert attempt().verdict == "unchecked"


@pytest.mark.parametrize("declared", ["integer", "rational", "algebraic", "noninteger", "infinite", "prime"])
def test_an_assumption_that_is_not_a_sign_is_refused(declared):
    with pytest.raises(InputError, match="w is declared"):
        check(sp.Symbol("w", **{declared: True}), ">=", 0)


@pytest.mark.parametrize(("power", "shown"), [(2000, "10^{6000}"), (10**12, "10^{3000000000000}")])
def test_a_huge_witness_is_shown_in_six_digits(power, shown):
    evidence = check(2 * x**t, "<", 5, on=positive(x, t), witness={x: 1000, t: power})
    assert evidence.verdict == "fails" and rf"2.0\ldots \cdot {shown}" in evidence.text


def test_the_backstop_counts_the_solvers_own_time(monkeypatch):
    """However long a starved solver is kept waiting, it is not stopped."""
    waits = iter(range(3))
    communicate = solver.subprocess.Popen.communicate

    def starved(process, text=None, timeout=None):
        if text is not None:
            process.pending = text
        if next(waits, None) is not None:
            raise solver.subprocess.TimeoutExpired("z3", 3600)
        return communicate(process, process.pending)

    monkeypatch.setattr(solver.subprocess.Popen, "communicate", starved)
    assert check(x**4 + y**4 + 3, ">=", 4 * x * y).verdict == "holds"


TERMS = [1, x, y, x * y, x**2, x**y, y**ROOT2, (1 + x) ** y, x ** (y + 1), log(1 + x), x * log(y), exp(-x)]
TERMS += [exp(x * y), sp.sqrt(x), sp.cos(x), sp.sin(x - y), sp.Abs(x - y), sp.Max(x, y), x / (1 + y)]
HYPOTHESES = [x <= 1, x >= 1, y <= 1, y >= 1, x < y, x**y < 2, x + y < 3]
SAMPLES = [mpmath.mpf(n) / 64 for n in (1, 9, 32, 60, 64, 70, 130, 300, 1500)]


def test_no_verdict_contradicts_evaluation_in_high_precision():
    random, verdicts = Random(0), []
    for _ in range(30):
        stated, (first, second, third) = random.sample(HYPOTHESES, 2), random.sample(TERMS, 3)
        gap = first + random.choice([second, 1, 2]) - third
        evidence = check(gap, ">=", 0, on=[positive(x, y), stated])
        verdicts.append(evidence.verdict)
        evaluate = sp.lambdify((x, y), [gap, *stated], "mpmath")
        with mpmath.workdps(50):
            met = [value for u in SAMPLES for v in SAMPLES for value, *true in [evaluate(u, v)] if all(true)]
            if evidence.verdict == "fails":
                value, *true = evaluate(
                    *(mpmath.mpf(evidence.point[s].p) / evidence.point[s].q for s in (x, y))
                )
                assert value < 0 and all(true), (gap, stated)
            assert evidence.verdict != "holds" or min(met, default=0) > -1e-40, (gap, stated)
            assert evidence.verdict != "vacuous" or not met, (gap, stated)
    assert min(verdicts.count("holds"), verdicts.count("fails")) >= 5
