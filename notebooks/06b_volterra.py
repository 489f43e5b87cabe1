# %% [markdown]
# # 6b. Persistence: the Volterra function
#
# The drafts of 4 August and 18 November 2020 argue for persistence in another way, which the manuscript
# drops. They use Volterra's function
#
# $$g(x) = x - 1 - \ln x,$$
#
# which is zero at $x = 1$, positive elsewhere, and infinite at $0$. A sum of terms $x^\ast g(x/x^\ast)$
# therefore measures the distance from the endemic point $X^\ast$, and holds each class away from zero. It is
# the right tool. We check the argument, supply the weights that it lacks, and then prove what Section 6 set
# out to prove.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
noise = None
vector_total = None
beta_p = None
beta_v = None
b = None
r_1 = None
r_2 = None
gamma = None
mu = None
theta = None
sigma_L = None
sigma_I = None
sigma_v = None
S_p = None
L_p = None
I_p = None
S_v = None
I_v = None
scheme = None
reflect = None
horizon = None
step = None
paths = None
seed = None
extinction_level = None

# %%
from tyclv_support.notebook import start

run = start("06b_volterra", globals())

# %% [markdown]
# ## The argument of the earlier drafts
#
# Theorem 4 of August and Theorem 5 of November have the same statement and the same proof. One block of our
# November copy is garbled, so we follow August, and the steps carry its ids. In force are $r_1 = r_2 = r$,
# $\sigma_L = \sigma_I = \sigma$ and $\mathscr R_0^s = \beta_p\beta_v/(\gamma r) > 1$. The noise is the
# `printed` one. August has one Brownian motion and November two, which makes no difference to the generator
# of a sum of functions of one class each. The function leaves $S_v$ out, so we grant $S_v = N_v - I_v$, with
# $N_v = N_v^\infty = \mu/\gamma$.

# %%
import sympy as sp

import tyclv_support as ty
from tyclv_support.claims import (
    Domain,
    all_of,
    am_gm,
    check,
    claim,
    corrected,
    example,
    nonnegative,
    positive,
    proved,
    refuted,
    unchecked,
)
from tyclv_support.models import tomato
from tyclv_support.models.tomato import (
    I_p,
    I_v,
    L_p,
    N_p,
    N_v,
    S_p,
    S_v,
    b,
    beta_p,
    beta_v,
    gamma,
    mu,
    r_1,
    r_2,
    sigma_I,
    sigma_L,
    sigma_v,
    theta,
)

r, sigma = sp.symbols("r sigma", real=True)
X = [S_p, L_p, I_p, S_v, I_v]
Sp, Lp, Ip, Sv, Iv = X_star = [sp.Symbol(rf"{x}^\ast", real=True) for x in X]  # no underscore: starred
at_star = dict(zip(X, X_star, strict=True))
equal = {r_1: r, r_2: r, sigma_L: sigma, sigma_I: sigma}
quiet = {sigma_L: 0, sigma_I: 0, sigma_v: 0}


def L(V, noise="scaled"):
    return ty.generator(tomato.model(noise), V)


def g(x):
    return x - 1 - sp.log(x)


H = {x: at_star[x] * g(x / at_star[x]) for x in X}
V = H[S_p] + H[L_p] + H[I_p] + H[I_v]
V_nonnegative = claim(
    "tomato-aug.thm4.V",
    r"$V = \sum (x - x^\ast - x^\ast \ln(x/x^\ast))$, over $S_p, L_p, I_p, I_v$, is non-negative.",
    check(V, ">=", 0, on=positive(*X, *X_star)),
    step=True,
)

# %% [markdown]
# ### The drift
#
# The first display and the fourth equilibrium relation both omit the infected immigrants $\theta\mu$. The
# theorem does not assume $\theta = 0$, but the rest of the proof needs it, and from here on we do.

# %%
# The drift vanishes at the endemic point; each row is solved for one rate.
flow_p, flow_v = (b + r_1) * Lp, gamma * Iv - theta * mu
rest = [
    sp.Eq(N_p, Sp + Lp + Ip),
    sp.Eq(N_v, Sv + Iv),
    sp.Eq(mu, gamma * N_v),
    sp.Eq(r_2, b * Lp / Ip),
    sp.Eq(beta_p, flow_p * N_v / (Sp * Iv)),
    sp.Eq(beta_v, flow_v * N_p / (Sv * Ip)),
]
signs = Domain(
    positive(beta_p, beta_v, b, gamma, mu, N_p, N_v, *X, *X_star), name="positive rates and states"
)
plants = sp.Eq(S_p + L_p + I_p, N_p)
stated = signs.given(
    [e.subs(equal) for e in rest],
    plants,
    sp.Eq(S_v, N_v - I_v),
    positive(r, sigma, sigma_v),
    theta >= 0,
    theta <= 1,
    beta_p * beta_v > gamma * r,
    name="the hypotheses of the theorem",
)
theta0 = stated.given(sp.Eq(theta, 0))

V_x_f = L(V).subs(quiet).subs(equal)
line_1 = (
    (1 - Sp / S_p) * (r * N_p - beta_p * S_p * I_v / N_v - r * S_p)
    + (1 - Lp / L_p) * (beta_p * S_p * I_v / N_v - (r + b) * L_p)
    + (1 - Ip / I_p) * (b * L_p - r * I_p)
    + (1 - Iv / I_v) * (beta_v * N_v * I_p / N_p - beta_v * I_p / N_p * I_v - gamma * I_v)
)
relations = {
    r * N_p: beta_p * Sp * Iv / N_v + r * Sp,
    r + b: beta_p * Sp * Iv / (Lp * N_v),
    r: b * Lp / Ip,
    beta_v * N_v / N_p: beta_v / N_p * Iv + gamma * Iv / Ip,
}
readings = {"stated": stated, "theta0": theta0}
terms = r" \\ &+ ".join(map(sp.latex, line_1.as_ordered_terms()))
run.equations({"V_x f": terms})
claim(
    "tomato-aug.thm4.drift",
    "The first display for $V_x f$.",
    {name: check(V_x_f, "=", line_1, on=domain) for name, domain in readings.items()},
    step=True,
)
run.equations(relations)
claim(
    "tomato-aug.thm4.relations",
    "The four relations at the endemic point.",
    {name: check([*relations], "=", [*relations.values()], on=domain) for name, domain in readings.items()},
    step=True,
)

# %% [markdown]
# Five lines of rearrangement follow. We type them with $x, y, z, w$ for $S_p/S_p^\ast$, $L_p/L_p^\ast$,
# $I_p/I_p^\ast$, $I_v/I_v^\ast$, and $P = \beta_p S_p^\ast I_v^\ast/N_v$. Two slips appear on the way, and
# both are gone from the last line.

# %%
x, y, z, u, w = (c / at_star[c] for c in X)
P = beta_p / N_v * Sp * Iv
square = I_v * I_p * (1 - 1 / w) ** 2
line_2 = (
    (1 - 1 / x) * (P + r * Sp - beta_p * S_p * I_v / N_v - r * S_p)
    + (1 - 1 / y) * (beta_p * S_p * I_v / N_v - P * y)
    + (1 - 1 / z) * (b * L_p - b * Lp * z)
    + (1 - 1 / w) * (beta_v / N_p * Iv * I_p + gamma * Iv * z - beta_v * I_p / N_p * I_v - gamma * I_v)
)
line_3 = (
    r * Sp * (1 - 1 / x) * (1 - x)
    + P * (1 - 1 / x) * (1 - x * w)
    + P * (1 - 1 / y) * (x * w - y)
    + b * Lp * (1 - 1 / z) * (y - z)
    + (1 - 1 / w) * (-beta_v / N_p * I_v * I_p * (1 - 1 / w) + gamma * Iv * (z - w))
)


def line_4(total=N_v, numerator=I_v):
    return (
        r * Sp * (2 - x - 1 / x)
        + P * (1 - w * (x - 1) - 1 / x)
        + P * (x * w * (1 - 1 / y) - y * (1 - 1 / y))
        + b * Lp * (1 + y - z - y / z)
        - beta_v / total * square
        + gamma * Iv * (z - numerator * I_p / (I_v * Ip) - w + 1)
    )


def line_5(total=N_v):
    return (
        r * Sp * (2 - x - 1 / x)
        + P * (1 - 1 / x - w * (x - 1))
        + P * (1 - y - x * w * (1 / y - 1))
        + b * Lp * (1 - z + y * (1 - 1 / z))
        - beta_v / total * square
        + gamma * Iv * (1 - w - z * (1 / w - 1))
    )


line_6 = (
    r * Sp * (2 - x - 1 / x)
    + P * (2 - 1 / x - y - w * (x / y - 1))
    + b * Lp * (1 - z + y * (1 - 1 / z))
    - beta_v / N_p * square
    + gamma * Iv * (1 - w - z * (1 / w - 1))
)

# %%
claim(
    "tomato-aug.thm4.lines23",
    "The second and third expressions for $V_x f$: the relations are substituted, and the terms factored.",
    check([line_1, line_2], "=", [line_2, line_3], on=theta0),
    step=True,
)
claim(
    "tomato-aug.thm4.line4",
    "The fourth expression for $V_x f$, with the products multiplied out.",
    corrected(
        check(line_3, "=", line_4(), on=theta0),
        check(line_3, "=", line_4(N_p, Iv), on=signs),
        r"Read $\beta_v/N_p$ for $\beta_v/N_v$, and $I_v^\ast I_p$ for $I_v I_p$ in the last bracket.",
    ),
    step=True,
)
claim(
    "tomato-aug.thm4.line5",
    "The fifth expression for $V_x f$, with the terms regrouped.",
    corrected(
        check(line_3, "=", line_5(), on=theta0),
        check(line_3, "=", line_5(N_p), on=signs),
        r"Read $\beta_v/N_p$ for $\beta_v/N_v^\infty$.",
    ),
    step=True,
)
drift_found = claim(
    "tomato-aug.thm4.line6",
    r"The final form of $V_x f$, for $\theta = 0$.",
    check(V_x_f, "=", line_6, on=theta0),
    step=True,
)

# %% [markdown]
# ### The noise
#
# The drafts compute the Itô term correctly, and then bound it by the constant $A_4$:
#
# $$
# \frac12\Bigl(\sigma^2 \Bigl(\frac{N_p - S_p}{S_p}\Bigr)^2 S_p^\ast + \sigma^2 L_p^\ast + \sigma^2 I_p^\ast
#   + \sigma_v^2 I_v^\ast\Bigr)
# \le \frac12 (\sigma^2 S_p^\ast + \sigma^2 L_p^\ast + \sigma^2 I_p^\ast + \sigma_v^2 I_v^\ast) = A_4.
# $$
#
# That needs $S_p \ge N_p/2$. With the `scaled` noise of the manuscript's proofs, the bound is true
# everywhere. (Our November copy has $\sigma$ for $\sigma_v$ in this display only, and we count no error.)

# %%
first = sigma**2 * ((N_p - S_p) / S_p) ** 2 * Sp + sigma**2 * Lp
trace = (first + sigma**2 * Ip + sigma_v**2 * Iv) / 2
A_4 = (sigma**2 * Sp + sigma**2 * Lp + sigma**2 * Ip + sigma_v**2 * Iv) / 2
states = signs.given(plants)


def ito_matrix(V, noise):
    G = tomato.model(noise).diffusion
    return G.T * sp.hessian(V, X) * G


derived = {noise: ito_matrix(V, noise).subs(equal) for noise in ("printed", "scaled")}
claim(
    "tomato-nov18.thm5.matrix",
    r"""With $g$ the diffusion matrix, $g^T V_{xx} g$ is diagonal, with entries
    $\sigma^2 ((N_p - S_p)/S_p)^2 S_p^\ast + \sigma^2 L_p^\ast$ and $I_p^\ast \sigma^2 + I_v^\ast \sigma_v^2$.
    (August prints the same matrix.)""",
    corrected(
        check(derived["printed"][1, 1], "=", Ip * sigma**2 + Iv * sigma_v**2, on=theta0),
        check(derived["printed"], "=", sp.diag(first + Ip * sigma**2, Iv * sigma_v**2), on=states),
        r"Move $I_p^\ast \sigma^2$ to the first entry. The trace is unchanged.",
    ),
    step=True,
)
claim(
    "tomato-aug.thm4.trace",
    "The value of the Itô term.",
    check(derived["printed"].trace() / 2, "=", trace, on=states),
    step=True,
)
ito_bounds = {
    "printed": check(trace, "<=", A_4, on=theta0),
    "scaled": check(derived["scaled"].trace() / 2, "<=", A_4, on=states),
}
claim("tomato-aug.thm4.bound", "The Itô term is at most $A_4$.", ito_bounds, step=True)

# %% [markdown]
# ### The signs of $A_1$ to $A_4$
#
# The drafts collect $\mathscr L V = -W + A_4$, where
#
# $$
# W = r\frac{(S_p^\ast - S_p)^2}{S_p} + P A_1 + b L_p^\ast A_2
#   + \frac{\beta_v}{N_p} I_v I_p \Bigl(1 - \frac1w\Bigr)^2 + \gamma I_v^\ast A_3,
# $$
#
# $$A_1 = \frac1x + y + w\Bigl(\frac xy - 1\Bigr) - 2, \quad A_2 = z - y\Bigl(1 - \frac1z\Bigr) - 1, \quad
# A_3 = w + z\Bigl(\frac1w - 1\Bigr) - 1,$$
#
# and state that each $A_k$ is positive. Here the argument breaks. $A_1$ contains $y - w$, $A_2$ contains
# $z - y$ and $A_3$ contains $w - z$, so each can be negative.

# %%
A_1 = 1 / x + y + w * (x / y - 1) - 2
A_2 = z - y * (1 - 1 / z) - 1
A_3 = w + z * (1 / w - 1) - 1
W = r * Sp * (Sp - S_p) ** 2 / (S_p * Sp) + P * A_1 + b * Lp * A_2 + beta_v / N_p * square + gamma * Iv * A_3

collected = claim(
    "tomato-aug.thm4.LV",
    r"With the Itô term replaced by $A_4$, the terms collect into $-W + A_4$.",
    check(line_6 + A_4, "=", -W + A_4, on=signs),
    step=True,
)
for k, A_k in enumerate((A_1, A_2, A_3), start=1):
    claim(
        f"tomato-aug.thm4.A{k}",
        f"$A_{k} > 0$. (We test the weaker $A_{k} \\ge 0$.)",
        check(A_k, ">=", 0, on=theta0),
        step=True,
        replaced_by="companion.volterra",
    )
claim(
    "tomato-aug.thm4.A4",
    "$A_4 > 0$.",
    check(A_4, ">", 0, on=signs.given(positive(sigma, sigma_v))),
    step=True,
)

# %% [markdown]
# Those three differences cancel in the plain sum $A_1 + A_2 + A_3$, and what is left is four numbers with
# product 1, less 4. The drafts come very near. But $W$ adds the $A_k$ with three unequal coefficients, and so
# $V$ can increase even without noise.

# %%
claim(
    "companion.volterra_sum",
    r"$A_1 + A_2 + A_3 \ge 0$.",
    check(A_1 + A_2 + A_3, ">=", 0, on=signs, by=am_gm(1 / x, w * x / y, y / z, z / w)),
)
claim(
    "tomato-aug.thm4.decrease",
    r"What the signs were to give: $V_x f = -W \le 0$.",
    check(-W, "<=", 0, on=theta0),
    step=True,
    replaced_by="companion.volterra",
)

# %% [markdown]
# ### The conclusion
#
# The proof ends by integrating: $0 \le \mathbb E V(t) - \mathbb E V(0) \le -\mathbb E\int_0^t W ds + A_4
# t$, and so $\lim \frac1t \mathbb E \int_0^t W ds \le A_4$. We supply the second $\le$, and read the limit as
# an upper limit. For exact examples we use the plot of [notebook 6a](06a_persistence.ipynb), with 100 plants
# and 200 vectors.


# %%
def point(values, star):
    return {c: sp.Rational(value) for c, value in (values | dict(zip(X_star, star, strict=True))).items()}


plot = point(
    {beta_p: "0.2", beta_v: "0.4", b: "0.1", r: "0.1", gamma: "0.1", mu: 20, theta: 0, N_p: 100, N_v: 200}
    | {sigma: "0.1", sigma_v: "0.1"},
    star=(50, 25, 25, 100, 100),
)
begin = plot | dict(zip(X, map(sp.Integer, (90, 5, 5, 180, 20)), strict=True))
on_plot = example(theta0, at=begin)
V_t, V_0, t, mean_W = sp.symbols(r"V_t V_0 t \bar{W}", real=True)

claim(
    "tomato-aug.thm4.expectation",
    r"$0 \le \mathbb E V(t) - \mathbb E V(0)$.",
    corrected(
        refuted(
            r"""We grant `scaled` noise, so that $V$ stays defined. Then $\mathscr L V$ is at most linear in
            the vector total, and at this start it is negative, so $\mathbb E V$ falls at first.""",
            on_plot,
            check(L(V).subs(equal).xreplace(begin), "<", 0),
        ),
        V_nonnegative,
        r"Read $-\mathbb E V(0)$ for $0$, which serves as well.",
    ),
    step=True,
)
averaged = claim(
    "tomato-aug.thm4.limit",
    r"""Granted $\mathscr L V \le -W + A_4$ and a positive solution that stays in $\mathbf E$,
    $\limsup \frac1t \mathbb E \int_0^t W ds \le A_4$.""",
    proved(
        r"""Stop the process where $V$ is large, take expectations, and use $V \ge 0$. Although $W$ takes both
        signs, it is bounded below in $\mathbf E$, so the stopping can be removed.""",
        V_nonnegative,
        {"$A_1, A_2, A_3$ from below": check([A_1, A_2, A_3], ">=", [-w - 2, -y - 1, -z - 1], on=signs)},
        check(mean_W, "<=", A_4 + V_0 / t, on=[t > 0, V_t >= 0, V_t - V_0 <= (A_4 - mean_W) * t]),
        theorem="Dynkin's formula and Fatou's lemma",
    ),
    step=True,
)

# %% [markdown]
# The theorem says: if $\mathscr R_0^s > 1$, the system is globally asymptotically stable at the endemic point
# if an integral inequality holds, "namely" the disease persists with probability one. As stated, the
# inequality has the function $A_3$ on its right and no term in $bL_p^\ast$; we take the proof's version. It
# can be read as a `conclusion`, since the proof derives it, or as a further `condition`. Either way the noise
# does not vanish at $X^\ast$, so no solution can settle there. If the authors mean by stability only the
# inequality, it is true for `scaled` noise with $\theta = \sigma_v = 0$ and $S_v + I_v = N_v$. But $W$ takes
# both signs, so a bound on its mean does not measure the distance from $X^\ast$.


# %%
def integrand(last):
    return r * Sp / (S_p * Sp) * (Sp - S_p) ** 2 + P * A_1 + beta_v / N_p * I_p / I_v * (I_v - Iv) ** 2 + last


claim(
    "tomato-aug.thm4.statement",
    "The inequality in the theorem's statement is the one that ends its proof.",
    corrected(
        check(W - A_4, "=", integrand(gamma * Iv * A_2) - A_3, on=theta0),
        check(W, "=", integrand(b * Lp * A_2 + gamma * Iv * A_3), on=signs),
        r"Read $b L_p^\ast A_2 + \gamma I_v^\ast A_3$ for $\gamma I_v^\ast A_2$, and $A_4$ on the right.",
    ),
)

# %%
n = S_v + I_v
steady = signs.given(
    [e.subs(equal) for e in rest],
    positive(r, sigma),
    beta_p * beta_v > gamma * r,
    sp.Eq(theta, 0),
    sp.Eq(sigma_v, 0),
    plants,
    sp.Eq(n, N_v),
    name=r"the hypotheses, with $\theta = \sigma_v = 0$",
)


def noise_of(U, noise="scaled"):
    """The coefficients of dB_p and dB_v in dU."""
    return list(sp.Matrix([U]).jacobian(X) * tomato.model(noise).diffusion)


stability = {
    "conclusion": refuted(
        r"""If $X \to X^\ast$, the quadratic variation of $n = S_v + I_v$ would grow linearly while $n$ and
        its drift converge. Its martingale part would then move by a fixed amount in unit time, again and
        again, which a convergent $n$ cannot do.""",
        on_plot,
        check(noise_of(n, "printed")[1].subs(at_star).xreplace(plot), "!=", 0),
    ),
    "condition-scaled": refuted(
        r"""With $\theta = \sigma_v = 0$, a start with $S_v + I_v = N_v$ and `scaled` noise, the proof's steps
        are valid and the inequality holds. But the noise of $L_p$ is not zero at $X^\ast$, so by the argument
        of `tomato-aug.thm4.conclusion` $L_p$ cannot converge to $L_p^\ast$.""",
        example(steady, at=begin | {sigma_v: 0}),
        drift_found,
        collected,
        {"The Itô term is at most $A_4$": ito_bounds["scaled"]},
        averaged,
        check(noise_of(L_p)[0].subs(at_star).subs(equal).xreplace(plot), "!=", 0),
    ),
    "condition-printed": unchecked(
        "With `printed` noise $S_p$ can reach zero, where $W$ is undefined. We have not decided whether the "
        "inequality can hold."
    ),
}
statement = r"""If $\mathscr R_0^s > 1$, the SDE is globally asymptotically stable at the endemic point,
    with the integral inequality read as a conclusion or as a further condition."""
august = claim("tomato-aug.thm4", statement, stability, replaced_by="companion.mean_square")
claim("tomato-nov18.thm5", statement, all_of(august), replaced_by="companion.mean_square")

# %% [markdown]
# Nor does $\mathscr R_0^s > 1$ give persistence. It ignores the plants replanted while latent, so it can
# exceed 1 when $R_0 < 1$. Then, for $\theta = 0$, the endemic point that the theorem takes for granted does
# not exist, and a weighted count of the infected decays.

# %%
fading = {
    beta_p: "0.1",
    beta_v: "0.15",
    b: "0.1",
    r: "0.1",
    gamma: "0.1",
    mu: 10,
    theta: 0,
    N_p: 100,
    N_v: 100,
}
met = example([beta_p * beta_v > gamma * r, sp.Eq(mu, gamma * N_v)], at=fading | {sigma_v: 0})
R0_squared = (ty.reproduction_number(tomato.model()) ** 2).subs(equal)
U = 10 * L_p + 18 * I_p + 11 * I_v
claim(
    "tomato-aug.thm4.persist",
    r"""If $\mathscr R_0^s > 1$, the disease persists with probability one. (Here the integral inequality is
    read as a conclusion, and an endemic point is not assumed to exist.)""",
    refuted(
        r"""At this point $R_0 < 1$. With $\sigma_v = 0$, and `scaled` plant noise of any size or none, a
        solution that starts in $\mathbf E$ stays there. For $U = 10 L_p + 18 I_p + 11 I_v$,
        $e^{t/200} U$ is then a non-negative supermartingale, so $U \to 0$.""",
        met,
        {"$R_0^2 < 1$": check(R0_squared.xreplace(met.point), "<", 1)},
        check(
            L(U).subs(equal).xreplace(met.point), "<=", -U / 200, on=[nonnegative(*X), S_p <= 100, S_v <= 100]
        ),
    ),
    replaced_by="companion.persistence",
)

# %% [markdown]
# ## The weights that work
#
# Nothing from here on is in the three drafts, but the authors took the same road. Their later LaTeX source
# (GitHub, AdrianSalcedo/Stochastic-Tomato-Vector-Plant-Disease, commit 22578ed) has a file that its main text
# leaves out, `Sections/Persistence.tex`. For a single replanting rate it weights the five classes almost as
# below, applies AM-GM to five fractions, and bounds the Itô term by the same constant. The proofs here are
# ours, as are the unequal rates, the bounds for each class and the condition for persistence.
#
# We take positive rates, allow any $\theta \in [0, 1)$ and $r_1 \ne r_2$, keep $N_v = \mu/\gamma$ in the
# force of infection, and suppose that $X^\ast$ exists. It does if $\theta > 0$ or $R_0 > 1$
# (`companion.endemic`).
#
# The cure is to weight each class so that every link of the transmission cycle carries the same flow, the
# rate $P = (b + r_1)L_p^\ast$ of plant infections at $X^\ast$. We also put $S_v$ in, because under noise the
# vector total moves. With $H_x = x^\ast g(x/x^\ast)$,
#
# $$
# V = H_{S_p} + H_{L_p} + c_I H_{I_p} + c_v (H_{S_v} + H_{I_v}), \qquad
# c_I = \frac{b + r_1}{b}, \quad c_v = \frac{P}{\beta_v S_v^\ast I_p^\ast/N_p}.
# $$
#
# Write $u = S_v/S_v^\ast$ and $m = \min(r_1, r_2)$. Along the ODE,
#
# $$
# \dot V = -m\frac{(S_p - S_p^\ast)^2}{S_p} - c_v\gamma\frac{(S_v - S_v^\ast)^2}{S_v}
#   - c_v\theta\mu\frac{(w - 1)^2}{w} - P\Bigl[G - \Bigl(1 - \frac1x\Bigr)e\Bigr],
# $$
#
# $$
# G = \frac1x + \frac{xw}{y} + \frac yz + \frac1u + \frac{uz}{w} - 5, \qquad
# e = \frac{(r_1 - m)(L_p - L_p^\ast) + (r_2 - m)(I_p - I_p^\ast)}{P}.
# $$
#
# The five fractions in $G$ multiply to 1, so $G \ge 0$ by AM-GM. For equal rates $e = 0$, and we are done.

# %%
m = sp.Symbol("m", real=True)
dS, dL, dI, dSv, dIv = (c - at_star[c] for c in X)
c_I, c_v = (b + r_1) / b, flow_p / (beta_v * Sv * Ip / N_p)
V = H[S_p] + H[L_p] + c_I * H[I_p] + c_v * (H[S_v] + H[I_v])
cycle = [1 / x, x * w / y, y / z, 1 / u, u * z / w]
G, e = sum(cycle) - 5, ((r_1 - m) * dL + (r_2 - m) * dI) / flow_p
V_dot = (
    -m * dS**2 / S_p
    - c_v * gamma * dSv**2 / S_v
    - c_v * theta * mu * (w - 1) ** 2 / w
    - flow_p * (G - (1 - 1 / x) * e)
)
general = states.given(
    positive(r_1, r_2), rest, theta >= 0, name=r"positive rates and states, $X^\ast$ at rest"
)

identity = claim(
    "companion.volterra_identity",
    r"The formula for $\dot V$, and $G \ge 0$.",
    all_of(
        {
            r"$X^\ast$ is at rest": check([L(c).subs(at_star) for c in X], "=", 0, on=general),
            r"$\dot V$": check(L(V).subs(quiet), "=", V_dot, on=general),
            "$G$": check(G, ">=", 0, on=signs, by=am_gm(*cycle)),
        }
    ),
)

# %% [markdown]
# ### Unequal rates
#
# Put $p = 1/x$ and $q = y/z$. We need $(1 - p)e \le G$, and $G \ge g(p) + g(q)$ because $G$ is the sum of
# $g$ over its five fractions: their logarithms cancel. There is something to prove only if $1 - p$ and $e$
# have one sign. Then two plant classes lie on one side of their endemic values, and the third must lie on the
# other. That puts $e$ between $0$ and a function $\bar e$ of $q$, so $(1 - p)e \le (1 - p)\bar e$:
#
# | Rates | Plants | Bound $\bar e$ on $e$ | $g(p) + g(q) - (1 - p)\bar e$ |
# |---|---|---|---|
# | $r_1 \ge r_2$ | $S_p, L_p$ both high or both low | $q - 1$ | $g(pq)$ |
# | $r_1 \le r_2$ | $S_p, I_p$ low, so $q \ge 1$ | $1/q - 1$ | $g(p/q) + g(q) - g(1/q)$ |
# | $r_1 \le r_2 \le b + 2r_1$ | $S_p, I_p$ high, so $q \le 1$ | $1 - q$ | $g(p(2 - q)) + g(q) - g(2 - q)$ |
#
# In the last column $g(q) - g(1 + \bar e)$ is zero at $q = 1$, and grows as $q$ moves away on the side in
# question. So that column is never negative.

# %%
p, q = sp.symbols("p q", real=True)
shares = Domain(
    positive(b, r_1, r_2, S_p, L_p, I_p, Sp, Lp, Ip),
    sp.Eq(dS + dL + dI, 0),
    sp.Eq(b * Lp, r_2 * Ip),
    name="positive rates and plants with the endemic total",
)
e_L, e_I = e.subs(m, r_2), e.subs(m, r_1)
bounds_on_e = {
    "$S_p, L_p$ high": check(e_L, "<=", y / z - 1, on=shares.given(r_1 >= r_2, dS >= 0, dL >= 0)),
    "$S_p, L_p$ low": check(e_L, ">=", y / z - 1, on=shares.given(r_1 >= r_2, dS <= 0, dL <= 0)),
    "$S_p, I_p$ low": check(e_I, ">=", z / y - 1, on=shares.given(r_1 <= r_2, dS <= 0, dI <= 0)),
    "$S_p, I_p$ high": check(
        e_I, "<=", 1 - y / z, on=shares.given(r_1 <= r_2, r_2 <= b + 2 * r_1, dS >= 0, dI >= 0)
    ),
}
e_bar = sp.Symbol(r"\bar{e}", real=True)
last_column = {
    "The last column": check(
        g(p) + g(1 + e_bar) - (1 - p) * e_bar, "=", g(p * (1 + e_bar)), on=[p > 0, e_bar > -1]
    ),
    "Its slope in row 2": check((g(q) - g(1 / q)).diff(q), ">=", 0, on=q >= 1),
    "Its slope in row 3": check((g(q) - g(2 - q)).diff(q), "<=", 0, on=[q > 0, q <= 1]),
}
volterra = claim(
    "companion.volterra",
    r"""Let the rates be positive, $\theta < 1$ and $r_2 \le b + 2r_1$, and let the endemic point exist. With
    the weights $1$, $1$, $c_I = (b + r_1)/b$, $c_v$, $c_v$, where $c_v = (b + r_1) L_p^\ast N_p/(\beta_v
    S_v^\ast I_p^\ast)$, the Volterra function has $\dot V \le -m (S_p - S_p^\ast)^2/S_p - c_v\gamma
    (S_v - S_v^\ast)^2/S_v$, where $m = \min(r_1, r_2)$. The endemic point of the ODE with $N_v = \mu/\gamma$
    is globally asymptotically stable among positive states with $N_p$ plants.""",
    proved(
        r"""$G \ge g(p) + g(q)$ for $p = S_p^\ast/S_p$ and $q = L_p I_p^\ast/(L_p^\ast I_p)$, and the cases
        below give $(1 - p)e \le g(p) + g(q)$. The sublevel sets of $V$ are compact. If $S_p$ and $S_v$ stay
        at their endemic values, their own equations and the plant total fix $I_p$, $L_p$ and $I_v$ too.""",
        identity,
        bounds_on_e,
        last_column,
        theorem="LaSalle's invariance principle",
    ),
)

# %% [markdown]
# ## The mean-square distance under noise
#
# Now take the SDE with `scaled` noise, which keeps every class positive (`companion.invariant`). The noise
# adds to $\dot V$ an Itô term that is bounded by a constant. With $\sigma_p = \max(\sigma_L, \sigma_I)$,
#
# $$
# \mathscr L V \le -m\frac{(S_p - S_p^\ast)^2}{S_p} + \eta, \qquad
# \eta = \tfrac12\bigl(\sigma_p^2 S_p^\ast + \sigma_L^2 L_p^\ast + c_I\sigma_I^2 I_p^\ast
#   + c_v\sigma_v^2 N_v\bigr).
# $$
#
# Write $[f]$ for $\limsup \frac1t \mathbb E \int_0^t f\,ds$. If $U \ge 0$ and $\mathscr L U \le -f + h$ with
# $f, h \ge 0$, then $[f] \le [h]$: stop the process on leaving a compact set, use Dynkin's formula, drop
# $\mathbb E U$, and let the set grow. No moment is assumed. Taking $U = V$ and using $S_p \le N_p$ gives
#
# $$[(S_p - S_p^\ast)^2] \le B_{S_p} = N_p\,\eta/m.$$
#
# The other classes follow one by one, because each relaxes towards a value set by the one before: $I_p$ is
# driven by $S_p$, and $S_v$ by $I_p$. The two totals then give $L_p$ and $I_v$. The vector total needs
# $\kappa = 2\gamma - \sigma_v^2 > 0$, since otherwise its variance is infinite.
#
# The same steps work path by path, with no expectation, when each martingale is $o(t)$. Their integrands are
# at most quadratic in the vector total, so it is enough that this total have a fourth moment. Its
# inverse-gamma law (`companion.vector_law`) has one if $\sigma_v^2 < 2\gamma/3$.

# %%
sigma_p, eta_, kappa = sp.symbols("sigma_p eta kappa", real=True)
eta = (sigma_p**2 * Sp + sigma_L**2 * Lp + c_I * sigma_I**2 * Ip + c_v * sigma_v**2 * N_v) / 2
k = beta_v * Sv / N_p
B_S, B_I, B_Sv = sp.symbols("B_{S_p} B_{I_p} B_{S_v}", real=True)


def forcing_I(dS2):
    return b**2 * dS2 / (b + r_2) + sigma_I**2 * N_p**2 / 16


def forcing_Sv(dI2):
    return 4 * (sigma_v**4 * Sv**2 + k**2 * dI2) / kappa + sigma_v**2 * Sv**2


B = {
    S_p: N_p * eta_ / m,
    I_p: forcing_I(B_S) / (b + r_2),
    L_p: 2 * (B_S + B_I),
    S_v: 2 * forcing_Sv(B_I) / kappa,
    I_v: 2 * (B_Sv + sigma_v**2 * N_v**2 / kappa),
}
run.equations({f"B_{{{c}}}": bound for c, bound in B.items()})

# %%
noisy = general.given(sp.Eq(kappa, 2 * gamma - sigma_v**2), kappa > 0)
intensities = Domain(nonnegative(sigma_L, sigma_I), sigma_p >= sigma_L, sigma_p >= sigma_I)
ito = {c: ito_matrix(H[c], "scaled").trace() / 2 for c in X}
first_step = claim(
    "companion.volterra_noise",
    r"With `scaled` noise, $\mathscr L V \le \dot V + \eta$.",
    all_of(
        {
            "$S_p$": check(ito[S_p], "<=", sigma_p**2 * Sp / 2, on=[states, intensities]),
            "$L_p$ and $I_p$": check(
                [ito[L_p], ito[I_p]], "<=", [sigma_L**2 * Lp / 2, sigma_I**2 * Ip / 2], on=states
            ),
            "The vectors": check(ito[S_v] + ito[I_v], "=", sigma_v**2 * N_v / 2, on=[signs, rest[1]]),
        }
    ),
)
claim(
    "companion.mean_square",
    r"""With `scaled` noise, the hypotheses of `companion.volterra`, $\sigma_v^2 < 2\gamma$ and a positive
    start, each class $x$ has $\limsup \frac1t \mathbb E \int_0^t (x - x^\ast)^2 ds \le B_x$. If
    $\sigma_v^2 < 2\gamma/3$, this also holds a.s. without the expectation. Here $B_{S_p} = N_p \eta/m$ with
    $2\eta = \max(\sigma_L, \sigma_I)^2 S_p^\ast + \sigma_L^2 L_p^\ast + c_I\sigma_I^2 I_p^\ast +
    c_v\sigma_v^2 N_v$, and all five bounds are explicit and $O(\|\sigma\|^2)$ as the noise tends to zero.""",
    proved(
        r"""If $U \ge 0$ and $\mathscr L U \le h - f$ with $f, h \ge 0$, the long-run mean of $f$ is at most
        that of $h$. Apply this to $V$, with $S_p \le N_p$, and then to the three functions below. For $L_p$
        and $I_v$ use the totals and $(a + b)^2 \le 2a^2 + 2b^2$. For $\sigma_v^2 < 2\gamma/3$, $(S_v +
        I_v)^4$ has a finite time average, so all four martingale parts are $o(t)$ and the steps hold path by
        path.""",
        volterra,
        first_step,
        {
            r"$U = (I_p - I_p^\ast)^2$": check(
                L(dI**2),
                "<=",
                forcing_I(dS**2) - (b + r_2) * dI**2,
                on=general,
                by=(b * dS + (b + r_2) * dI) ** 2 / (b + r_2)
                + sigma_I**2
                * (N_p**2 + 4 * S_p * I_p)
                * ((S_p - I_p) ** 2 + L_p * (N_p + S_p + I_p))
                / (16 * N_p**2),
            ),
            r"$U = (S_v - S_v^\ast)^2$": check(
                L(dSv**2),
                "<=",
                forcing_Sv(dI**2) - kappa * dSv**2 / 2,
                on=noisy,
                by=(kappa * dSv - 4 * sigma_v**2 * Sv) ** 2 / (4 * kappa)
                + (kappa * dSv + 4 * k * dI) ** 2 / (4 * kappa)
                + 2 * beta_v * I_p * dSv**2 / N_p,
            ),
            r"$U = (n - N_v)^2 + 2\sigma_v^2 N_v n/\gamma$, with $n = S_v + I_v$": check(
                L((n - N_v) ** 2 + 2 * sigma_v**2 * N_v * n / gamma),
                "=",
                sigma_v**2 * N_v**2 - kappa * (n - N_v) ** 2,
                on=noisy,
            ),
        },
        theorem="Dynkin's formula with stopping, monotone convergence, and the strong law for martingales",
    ),
)

# %% [markdown]
# ## A condition for persistence that can be met
#
# The bound on $S_p$ holds path by path for all $\sigma_v^2 < 2\gamma$. The $dB_p$ term of $dV$ is bounded,
# and its $dB_v$ term is a multiple of $S_v + I_v - N_v$, whose square has a finite time average
# (`companion.vector_law`). So the martingale is $o(t)$. Now finish as the manuscript does: if $S_p$ is on
# average nearer to $S_p^\ast$ than $N_p$ is, some plants must be infected.

# %%
enough = Domain(
    [c.subs(equal) for c in rest],
    positive(beta_p, beta_v, b, r, gamma, sigma, sigma_v, *X_star),
    theta < 1,
    sigma_v**2 < 2 * gamma,
    (N_p * eta / r).subs(equal).subs(sigma_p, sigma) < (Lp + Ip) ** 2,
    name="the hypotheses, with equal rates and equal plant noise",
)
claim(
    "companion.persistence",
    r"""Under the hypotheses of `companion.mean_square`, if $N_p\eta/m < (L_p^\ast + I_p^\ast)^2$ then the
    solution is persistent in mean, and $\liminf \frac1t \int_0^t (L_p + I_p)\,ds \ge L_p^\ast + I_p^\ast -
    \sqrt{N_p\eta/m}$ a.s. Weak enough noise always meets the condition.""",
    proved(
        r"""The martingale part of $V$ has a quadratic variation that grows at most linearly, so it is $o(t)$.
        As $V \ge 0$, the time average of $(S_p - S_p^\ast)^2$ has upper limit at most $N_p\eta/m$ a.s. The
        Cauchy-Schwarz inequality gives the lower bound, and `tomato.eq22` the five classes.""",
        volterra,
        first_step,
        {
            "The noise of $V$": check(
                noise_of(V),
                "=",
                [
                    (dS * (sigma_L * L_p + sigma_I * I_p) - S_p * (sigma_L * dL + c_I * sigma_I * dI)) / N_p,
                    -c_v * sigma_v * (n - N_v),
                ],
                on=[signs, rest[1]],
            ),
            "The condition can be met": example(enough, at=plot),
        },
        theorem="the strong law for martingales, and the ergodic theorem for the vector total",
    ),
)
floor = (Lp + Ip - sp.sqrt(N_p * eta / r)).subs(equal).subs(sigma_p, sigma).xreplace(plot)
rounded_down = float(sp.floor(10 * floor) / 10)
run.say(
    f"On the plot, with every intensity {float(plot[sigma])}, at least {run.quote('floor', rounded_down)} of "
    f"the {plot[N_p]} plants are latent or infectious on average, "
    f"against {plot[Lp] + plot[Ip]} at the endemic point."
)

# %% [markdown]
# ## How loose is the bound?
#
# We give all three noises one intensity $\sigma$, start at $X^\ast$, and average the squared distance over
# the last three quarters of each path. The default scenario is the plot above. The intensities stop at
# $\sigma^2 = \gamma/2$: beyond $2\gamma/3$ the vector total has no fourth moment, and an error bar on its
# square would mean little.

# %% tags=["experiment"]
import numpy as np

from tyclv_support.plots.mean_square import bound_and_simulation

GROUPS = {"plants": X[:3], "vectors": X[3:]}
defaults = {c.name: float(c.subs(equal).subs(plot)) for c in (beta_p, beta_v, b, r_1, r_2, gamma, mu, theta)}
case = run.scenario("threshold", **defaults).replace(noise="scaled", vector_total="equilibrium")
values, centre = case.constants, ty.endemic_state(case)
slowest = min(values["r_1"], values["r_2"])
covered = (
    centre is not None
    and values["theta"] < 1
    and values["r_2"] <= values["b"] + 2 * values["r_1"]
    and min(slowest, *(values[name] for name in ("b", "beta_p", "beta_v", "mu")), *centre.values()) > 0
)


def bounds(level):
    """The five bounds when every noise has this intensity."""
    known = {at_star[c].name: centre[c.name] for c in X} | {
        "m": slowest,
        "kappa": 2 * values["gamma"] - level**2,
    }
    known |= dict.fromkeys(["sigma_p", "sigma_L", "sigma_I", "sigma_v"], level)
    known["eta"] = case.evaluate(eta, **known)
    for c, bound in B.items():
        known[f"B_{{{c}}}"] = case.evaluate(bound, **known)
    return {c: known[f"B_{{{c}}}"] for c in X}


def measured(ensemble, classes):
    """Mean and standard error, over paths, of each path's own time average."""
    late = ensemble.times > ensemble.times[-1] / 4
    each = sum((ensemble.samples[c.name][:, late] - centre[c.name]) ** 2 for c in classes).mean(axis=1)
    return each.mean(), each.std(ddof=1) / np.sqrt(each.size)


# %% tags=["experiment"]
if covered:
    case = case if run.customised else case.replace(name="plot")
    levels = np.sqrt(values["gamma"] / 2) * 2.0 ** (np.arange(-6, 1) * 2 / 3)
    horizon, paths = 80 / min(slowest, values["gamma"]), run.size(256, 2560)
    base = case.replace(**centre, scheme="positive", horizon=horizon, step=horizon / 16000, paths=paths)
    cases = [base.replace(sigma_L=level, sigma_I=level, sigma_v=level) for level in levels]
    ensembles = [ty.simulate(each, records=160, samples=paths) for each in cases]
    proved_bounds, groups = bounds(levels), {}
    for name, classes in GROUPS.items():
        mean, stderr = np.transpose([measured(ensemble, classes) for ensemble in ensembles])
        groups[name] = {"bound": sum(proved_bounds[c] for c in classes), "mean": mean, "stderr": stderr}
    ratios = {name: group["bound"] / group["mean"] for name, group in groups.items()}
    looseness = " and ".join(
        f"{run.quote(f'{name}.least', ratio.min(), ',.1f')} to "
        f"{run.quote(f'{name}.most', ratio.max(), ',.1f')} "
        f"times the simulated value for the {name}"
        for name, ratio in ratios.items()
    )
    run.figure(
        bound_and_simulation(levels, groups),
        "mean_square",
        caption=f"""The long-run mean-square distance from the endemic point as the noise grows: our bound,
            and {paths} paths of the positive scheme with `scaled` noise, over {horizon:.4g} days at step
            {base.step:.3g}. The bound is {looseness}. The error bars leave out the bias of the step
            and of the finite horizon.""",
        data=[{"classes": name, "sigma": levels, **group} for name, group in groups.items()],
        numbers=[
            {
                "classes": name,
                r"$\sigma$": levels[j],
                "bound": group["bound"][j],
                "simulated": group["mean"][j],
                "standard error": group["stderr"][j],
            }
            for name, group in groups.items()
            for j in (0, 3, 6)
        ],
        scenarios=cases,
    )
else:
    run.say(
        r"""The bound does not cover this scenario, so there is no figure. It needs an endemic point, positive
        rates, $\theta < 1$ and $r_2 \le b + 2r_1$."""
    )

# %% [markdown]
# The bound is of order $\sigma^2$ with a generous constant, and above $2N_p^2$ it says nothing about the
# plants. It discards $G$ and the vector terms of $\dot V$, replaces $S_p$ by $N_p$, and pays again at each
# link of the chain. So the condition for persistence is sufficient and far from necessary.
# [Notebook 7b](07b_threshold.ipynb) locates the threshold itself by simulation.
#
# ## What stands
#
# **Stands.** The earlier drafts' choice of function, and for $\theta = 0$ their formula for its drift.
#
# **Falls.** The signs of $A_1$, $A_2$ and $A_3$, the bound on the Itô term under `printed` noise, and the
# theorem: a noisy solution does not converge to $X^\ast$, and $\mathscr R_0^s > 1$ does not give persistence.
#
# **In its place.** With two weights and a term for $S_v$, the function proves that the ODE's endemic point is
# globally stable. Under `scaled` noise it bounds the mean-square distance by a multiple of $\|\sigma\|^2$,
# and gives persistence in mean for weak noise. We have no such bound for $r_2 > b + 2r_1$, nor for the
# `current` vector total. Even there, [notebook 5](05_extinction.ipynb) shows that infected plants persist on
# average if $\theta > 0$ (`companion.floor.plants`), or if $\theta = 0$ and its number $\tilde R$ exceeds 1
# (`companion.invasion`).
