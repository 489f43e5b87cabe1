"""False claims that would hold if the checker quietly assumed more than the domain says."""

import pytest
import sympy as sp
from sympy.core import random
from sympy.polys import factortools

from tyclv_support import InputError
from tyclv_support.checker.algebra import ratio
from tyclv_support.claims import check, empty, positive

x, y, z = sp.symbols("x y z", real=True)
f = sp.Function("f")
STEP = sp.Piecewise((1 / x, sp.Ne(x, 0)), (1, True))


@pytest.mark.parametrize(
    ("left", "relation", "right", "domain"),
    [
        (x, ">", 0, (x < 0) | (sp.log(x) > 1)),  # x = -1
        (x, ">=", 0, (x < -1) | (sp.sqrt(x) > 1)),  # x = -2
        (x, "!=", 0, sp.Eq(x, 0) | (y / x > 1)),  # x = 0
        (x, ">", 0, sp.Implies(x > 0, sp.log(x) > y)),  # x = 0
        (x, ">", 5, [x < 0, (x < -1) | (sp.log(x) > 1)]),  # x = -2, so not vacuous either
        (x, ">", 0, [x >= 0, y > 0, x**y < 1]),  # x = 0
        (x, ">", 0, [sp.Eq(y, 2), x**y > 1]),  # x = -2
        (sp.acos(x) ** 2, ">=", 0, x > 2),  # the arc cosine is imaginary
        (sp.gamma(x) ** 2, ">=", 0, sp.Eq(x, 0)),  # a pole
        (STEP * y, "=", STEP * z, sp.Eq(x * y, x * z)),  # x = 0, where both sides are defined
        (sp.Integral(x * y, (x, 0, 1)), "=", sp.Integral(y**2, (y, 0, 1)), sp.Eq(x, y)),  # y/2 and 1/3
        (f(x).diff(x), "=", 0, sp.Eq(x, 1)),
        (f(x).diff(x), "=", 0, ()),
    ],
    ids=str,
)
def test_a_false_claim_is_not_proved(left, relation, right, domain):
    assert check(left, relation, right, on=domain).verdict in ("unchecked", "fails")


@pytest.mark.parametrize(
    ("left", "relation", "right", "domain"),
    [
        (x, "!=", 1, [x > 0, (x < 1) | (sp.log(x) > 1)]),
        (x, "!=", 0, (1 / x > 1) | (1 / x < -1)),  # either alternative needs it
        (x + y, ">", 0, [positive(x, y), x**y > 1]),
        (sp.sin(x) ** 2, ">=", 0, ()),
        ((f(x) ** 2).diff(x), "=", y * f(x) * f(x).diff(x), sp.Eq(y, 2)),
    ],
    ids=str,
)
def test_a_true_neighbour_still_holds(left, relation, right, domain):
    assert check(left, relation, right, on=domain).verdict == "holds"


def test_a_domain_is_not_emptied_by_an_unused_alternative_or_branch():
    branches = sp.Piecewise((sp.log(x), x > 0), (5, True))
    for hypothesis in ((x < -1) | (sp.log(x) > 1), sp.Gt(branches, y, evaluate=False)):
        evidence = empty([x < 0, hypothesis])
        assert evidence.verdict == "unchecked" and "understood only where $x > 0$" in evidence.text


@pytest.mark.parametrize("declared", [{"imaginary": True}, {"irrational": True}, {"commutative": False}])
def test_a_symbol_that_is_not_any_real_number_is_refused(declared):
    with pytest.raises(InputError, match="w is declared"):
        check(sp.Symbol("w", **declared) ** 2, ">=", 0)


def test_unlucky_points_do_not_send_an_irreducible_polynomial_to_be_lifted(monkeypatch):
    """With this seed, sympy's first three points all split the polynomial."""
    a, b, c, d, e = sp.symbols("a:e", real=True)
    p = e**2 * (a**5 - 2 * a**4 * b + b * (b**2 - c**2) * (3 * a**2 - 3 * a * b + b**2))
    p = sp.expand(p + d * a * b**2 * (a - b) * (a - b + c))
    monkeypatch.setattr(factortools, "dmp_zz_wang_hensel_lifting", lambda *_: pytest.fail("lifted"))
    state = random.rng.getstate()
    random.rng.seed(39)
    try:
        assert ratio(p, factored=True).value == p
    finally:
        random.rng.setstate(state)
