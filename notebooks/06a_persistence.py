# %% [markdown]
# # 6a. Persistence: the manuscript's argument
#
# Under noise the endemic equilibrium $X^\ast$ of the ODE is no longer a resting point. Section 6 of the
# manuscript therefore asks for less: that the solution stay *near* $X^\ast$ on average (Theorem 6), and so
# near that no class can average zero (Theorems 7 and 8). The plan is sound, and
# [notebook 6b](06b_volterra.ipynb) carries it out with another Lyapunov function. Here we follow the printed
# argument line by line, and then judge its theorems apart from their proofs.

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

run = start("06a_persistence", globals())

# %% [markdown]
# ## How we read the section
#
# - **Rates and noise.** The section writes one $r$ and one $\sigma_p$, and its algebra needs
#   $r_1 = r_2 = r$ (H-1 as the draft of 4 August states it) and $\sigma_L = \sigma_I = \sigma_p$. Its Itô
#   terms carry a factor $S_p/N_p$, so the noise is the `scaled` one unless we say otherwise. $N_v$ is the
#   constant $\mu/\gamma$.
# - **$R_0^d$** is not defined in the manuscript. The authors' later LaTeX source (GitHub,
#   AdrianSalcedo/Stochastic-Tomato-Vector-Plant-Disease, commit 22578ed) defines it as the ODE's
#   next-generation number $R_0$, and so do we. That source assumes $\mathscr R_0^s > 1$ instead. Since
#   $\mathscr R_0^s > R_0^2$, our counterexamples meet both hypotheses.
# - **The set $\mathbf E$.** Theorem 2 is in force, so a line of the proof is judged where
#   $S_v + I_v \le N_v$.
# - **Our copy** is machine-read, and the earlier drafts lack this section, so we compared it with the later
#   source. Every slip that we list as a misprint is there too. The stars missing from $S_v^\ast$ and
#   $I_v^\ast$ are present there; we restore them and count no error.

# %%
import sympy as sp

import tyclv_support as ty
from tyclv_support.claims import (
    Domain,
    all_of,
    check,
    claim,
    corrected,
    example,
    nonnegative,
    positive,
    proved,
    refuted,
    vacuous,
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

r, sigma_p, rho_1, rho_2 = sp.symbols("r sigma_p rho_1 rho_2", real=True)
X = [S_p, L_p, I_p, S_v, I_v]
Sp, Lp, Ip, Sv, Iv = X_star = [sp.Symbol(rf"{x}^\ast", real=True) for x in X]  # no underscore: starred
at_star = dict(zip(X, X_star, strict=True))
equal = {r_1: r, r_2: r, sigma_L: sigma_p, sigma_I: sigma_p}


def L(V, noise="scaled"):
    """The generator (15) applied to V."""
    return ty.generator(tomato.model(noise), V).subs(equal)


R0_squared = (ty.reproduction_number(tomato.model()) ** 2).subs(equal)
run.equation("(R_0^d)^2", R0_squared)

# %% [markdown]
# ## Definition 1, and conditions (A) and (B)
#
# A solution is *persistent in mean* if, in each of its five components,
#
# $$\liminf_{t\to\infty} \frac1t \int_0^t x(s)\,ds > 0 \quad\text{a.s.} \tag{22}$$
#
# Write $\langle x \rangle$ for the average over $[0, t]$. One device serves throughout. By Itô's formula
# $\langle \mathscr L U \rangle = (U(t) - U(0) - M(t))/t$ for a local martingale $M$, and $M/t \to 0$ by the
# strong law for martingales if its integrand is bounded. So $\langle \mathscr L U \rangle \to 0$ when $U$ is
# bounded too, and $\liminf \langle \mathscr L U \rangle \ge 0$ when $U$ is only bounded below. With it the
# five conditions in (22) come down to one, whether or not the rates are equal.

# %%
rates = Domain(
    positive(beta_p, beta_v, b, r, gamma, mu, N_p, N_v, sigma_p, sigma_v),
    nonnegative(theta),
    theta <= 1,
    name="positive rates",
)
states = rates.given(positive(*X), sp.Eq(S_p + L_p + I_p, N_p), name="positive states with total $N_p$")
E = states.given(S_v + I_v <= N_v, name=r"the interior of $\mathbf E$")
drift = dict(zip(X, tomato.model().drift, strict=True))

claim(
    "tomato.def1",
    r"Definition 1 asks for all five classes, so it can be met only if $\theta < 1$.",
    proved(
        r"At $\theta = 1$, $\ln S_v$ falls at least linearly, and its noise $\sigma_v B_v$ is $o(t)$.",
        check(L(sp.log(S_v)).subs(theta, 1), "<", -gamma, on=states),
        theorem="Itô's formula",
    ),
)
claim(
    "tomato.eq22",
    r"""With `scaled` noise and $\theta < 1$, (22) is equivalent to $\liminf \langle L_p + I_p \rangle > 0$
    a.s.""",
    proved(
        r"""The drifts of $I_p$ and $L_p$ average to zero. The first ties $\langle I_p \rangle$ to
        $\langle L_p \rangle$, so both stay positive, and the second then keeps $\langle S_p I_v \rangle$
        positive. Now $S_p I_v \le N_p I_v$, and $S_p I_v \le K S_p + N_p n 1_{n > K}$ with $n = S_v + I_v$,
        where the last term has a small average for large $K$ (`companion.vector_law`). That settles $I_v$ and
        $S_p$. Finally $S_v$ stays above the positive ergodic solution of a linear equation.""",
        {
            "Drift of $I_p$": check(drift[I_p], "=", b * L_p - r_2 * I_p),
            "Drift of $L_p$": check(drift[L_p], "=", beta_p * S_p * I_v / N_v - (b + r_1) * L_p),
            "Drift of $S_v$": (
                S_v_floor := check(drift[S_v], ">=", (1 - theta) * mu - (gamma + beta_v) * S_v, on=states)
            ),
        },
        theorem="the strong law for martingales, and the comparison and ergodic theorems for diffusions",
    ),
)

# %% [markdown]
# Conditions (A) and (B) are meant to be the opposites of the two conditions for extinction in Theorem 3:
#
# $$
# \text{(A)}\quad \frac{\beta_p^2 + r^2}{2\sigma_p^2} + 2\beta_p - r > 0, \qquad
# \text{(B)}\quad \frac{\beta_v^2}{2\sigma_v^2} + \beta_v - \gamma + \theta\mu > 0.
# $$
#
# They are, and weak enough noise meets both. The proofs below never use them.

# %%
A = (beta_p**2 + r**2) / (2 * sigma_p**2) + 2 * beta_p - r
B = beta_v**2 / (2 * sigma_v**2) + beta_v - gamma + theta * mu
for name, left, key in (("A", A, "thm3_plants"), ("B", B, "thm3_vectors")):
    claim(
        f"tomato.cond{name}",
        f"Condition ({name}) reverses the matching condition of Theorem 3.",
        check(left, "=", tomato.THRESHOLDS[key].subs(equal), on=rates),
    )

# %% [markdown]
# ## The proof of Theorem 6
#
# ### The endemic point and the function
#
# The proof opens with the relations (24) that $X^\ast$ satisfies. Each is one row of the drift set to zero,
# given the plant total.

# %%
eq24 = [
    sp.Eq(r * N_p, r * Sp + beta_p / N_v * Sp * Iv),
    sp.Eq(beta_p / N_v * Sp * Iv, (b + r) * Lp),
    sp.Eq(b * Lp, r * Ip),
    sp.Eq((1 - theta) * mu, beta_v / N_p * Sv * Ip + gamma * Sv),
    sp.Eq(theta * mu, gamma * Iv - beta_v / N_p * Sv * Ip),
]
totals = Domain(
    positive(*X_star), sp.Eq(Sp + Lp + Ip, N_p), sp.Eq(Sv + Iv, N_v), name=r"the totals of $X^\ast$"
)
endemic = rates.given(positive(*X_star), eq24, sp.Eq(mu, gamma * N_v), name="the relations (24)")

run.equations({e.lhs: e.rhs for e in eq24})
claim(
    "tomato.eq24",
    "The relations (24) say that the drift vanishes at the endemic point.",
    check([L(x).subs(at_star) for x in X], "=", [e.lhs - e.rhs for e in eq24], on=[rates, totals]),
)
add_up = claim(
    "tomato.eq24.totals",
    r"They give $S_p^\ast + L_p^\ast + I_p^\ast = N_p$ and $S_v^\ast + I_v^\ast = N_v$.",
    check([Sp + Lp + Ip, Sv + Iv], "=", [N_p, N_v], on=endemic),
    step=True,
)

# %% [markdown]
# A line that holds is checked under the few hypotheses it needs. A counterexample must meet them all, so we
# fix one plot of 100 plants that does, and `fails_at` tries a relation at a chosen state of that plot.

# %%
rhos = Domain(rho_1 > 0, 2 * rho_1 < 1, 4 * rho_2 > 1, 2 * rho_2 < 1, name=r"the ranges of $\rho_1, \rho_2$")
theorem6 = Domain(endemic, rhos, R0_squared > 1, A > 0, B > 0, name="the hypotheses of Theorem 6")


def point(values, star):
    return {x: sp.Rational(value) for x, value in (values | dict(zip(X_star, star, strict=True))).items()}


plot = point(
    {beta_p: "0.2", beta_v: "0.4", b: "0.1", r: "0.1", gamma: "0.1", mu: 20, theta: 0, N_p: 100, N_v: 200}
    | {sigma_p: "0.1", sigma_v: "0.1", rho_1: "1/4", rho_2: "1/3"},
    star=(50, 25, 25, 100, 100),
)
on_plot = example(theorem6, at=plot)
claim("tomato.thm6.plot", "The hypotheses of Theorem 6 can be met.", on_plot, step=True)


# %%
def fails_at(state, left, relation, right, within=E):
    """The relation at one state of the plot, which must lie in the given set."""
    there = Domain(*(sp.Eq(x, value) for x, value in zip(X, state, strict=True)))
    inside = example(within, at=plot | dict(zip(X, state, strict=True)))
    if on_plot.verdict != "holds" or inside.verdict != "holds":
        raise ValueError(f"{state} on the plot does not meet the hypotheses")
    sides = left.xreplace(plot), relation, right.xreplace(plot)
    return check(
        *sides,
        on=Domain(there, name="the plot of `tomato.thm6.plot`"),
        witness=dict(zip(X, state, strict=True)),
    )


# %% [markdown]
# With $K_1 = N_p^2/L_p^\ast$ and $K_2 = N_p^2/I_p^\ast$, the Lyapunov function is
#
# $$V = K_1 V_1 + K_2 V_2 + V_3 + V_4, \tag{25}$$
#
# where $V_1$ and $V_2$ measure the distance of $L_p$ and $I_p$ from their endemic values, and $V_3$ and $V_4$
# are half the squared deviations of the plant and vector totals. The plant total never deviates, so $V_3$ is
# identically zero. That is the root of the trouble: the proof means to draw three squares out of it.

# %%
K_1, K_2 = N_p**2 / Lp, N_p**2 / Ip
dS, dL, dI, dSv, dIv = (x - at_star[x] for x in X)
V_1 = L_p - Lp - Lp * sp.log(L_p / Lp)
V_2 = I_p - Ip - Ip * sp.log(I_p / Ip)
V_3 = (dS + dL + dI) ** 2 / 2
V_4 = (dSv + dIv) ** 2 / 2
V = K_1 * V_1 + K_2 * V_2 + V_3 + V_4
signs = Domain(rates, positive(*X, *X_star), name="positive rates and states")

V_nonnegative = claim(
    "tomato.eq25",
    r"The function (25) is non-negative. Its part $V_3$ is zero at every state.",
    all_of(
        {
            "$V_1$": check(V_1, ">=", 0, on=positive(L_p, Lp)),
            "$V_2$": check(V_2, ">=", 0, on=positive(I_p, Ip)),
            "$V_3$": check(V_3, "=", 0, on=[states, totals]),
            "$V_4$": check(V_4, ">=", 0),
        }
    ),
)

# %% [markdown]
# ### The four generators
#
# The display for $V_1$ is right, and shows which noise the authors have in mind. In the display for $V_2$,
# replacing $b$ by $r I_p^\ast/L_p^\ast$ loses the factor $L_p$ beside it. The loss is carried into $\alpha_1$
# below, so it is not an accident of our copy.

# %%
ito_1 = sigma_p**2 * S_p**2 * Lp / (2 * N_p**2)
LV1 = [
    (1 - Lp / L_p) * (beta_p / N_v * S_p * I_v - (b + r) * L_p) + ito_1,
    (1 - Lp / L_p) * (beta_p / N_v * S_p * I_v - beta_p / N_v * Sp * Iv * L_p / Lp) + ito_1,
    beta_p / N_v * (1 - Lp / L_p) * (S_p * I_v - Sp * Iv * L_p / Lp) + ito_1,
    beta_p / (L_p * N_v) * (L_p - Lp) * (S_p * I_v - Sp * Iv * L_p / Lp) + ito_1,
]
run.equations({r"\mathscr L V_1": LV1[0], "": LV1[-1]})
claim(
    "tomato.thm6.LV1",
    r"The four lines for $\mathscr L V_1$.",
    {
        "scaled": check(LV1, "=", L(V_1), on=[signs, eq24[1]]),
        "printed": fails_at((50, 25, 25, 100, 100), L(V_1, "printed"), "=", LV1[0]),
    },
    step=True,
)

# %%
ito_2 = sigma_p**2 * S_p**2 * Ip / (2 * N_p**2)
LV2 = [
    (1 - Ip / I_p) * (b * L_p - r * I_p) + ito_2,
    (I_p - Ip) / I_p * (r * Ip / Lp - r * I_p) + ito_2,
    -r / I_p * (I_p - Ip) * (I_p - Ip / Lp) + ito_2,
]
run.equation(r"\mathscr L V_2", LV2[0], LV2[-1])
claim(
    "tomato.thm6.LV2",
    r"The three lines for $\mathscr L V_2$.",
    all_of(
        {
            "Line 1": check(L(V_2), "=", LV2[0], on=signs),
            "Line 2": corrected(
                fails_at((25, 25, 50, 100, 100), LV2[0], "=", LV2[1]),
                check(LV2[0], "=", dI / I_p * (r * Ip * L_p / Lp - r * I_p) + ito_2, on=[signs, eq24[2]]),
                r"Read $r I_p^\ast L_p / L_p^\ast$ for $r I_p^\ast / L_p^\ast$.",
            ),
            "Line 3": check(LV2[1], "=", LV2[2], on=signs),
        }
    ),
    step=True,
)

# %% [markdown]
# For $V_3$ and $V_4$ the manuscript writes equalities whose Itô terms, $\sigma_p^2 N_p^2$ and
# $\tfrac32 \sigma_v^2 N_v^2$, are upper bounds. The true terms are $0$ and
# $\tfrac12 \sigma_v^2 (S_v + I_v)^2$. The second bound needs a cap on the vector total, and the solution does
# leave $\mathbf E$ ([notebook 4](04_positivity.ipynb)).

# %%
infection, acquisition = beta_p / N_v * S_p * I_v, beta_v / N_p * S_v * I_p
LV3 = [
    (dS + dL + dI) * bracket + sigma_p**2 * N_p**2
    for bracket in (
        -infection + r * N_p - r * S_p + infection - (b + r) * L_p + b * L_p - r * I_p,
        r * N_p - r * S_p - r * L_p - r * I_p,
        r * Ip + r * Lp + r * Sp - r * S_p - r * L_p - r * I_p,
        -r * dS - r * dL - r * dI,
        -r * (dS + dL + dI),
    )
]
claim(
    "tomato.thm6.LV3",
    r"""$\mathscr L V_3 = \dots = -r\,((S_p - S_p^\ast) + (L_p - L_p^\ast) + (I_p - I_p^\ast))^2
    + \sigma_p^2 N_p^2$.""",
    all_of(
        {
            "Line 1": corrected(
                fails_at((50, 25, 25, 100, 100), L(V_3), "=", LV3[0]),
                check(L(V_3), "<=", LV3[0], on=[states, totals]),
                r"Read $\le$ for $=$.",
            ),
            "Lines 2 to 5": check(LV3[1:], "=", LV3[:-1], on=totals),
        }
    ),
    step=True,
)

# %%
LV4 = [
    (dSv + dIv) * bracket + 3 * sigma_v**2 * N_v**2 / 2
    for bracket in (
        -acquisition - gamma * S_v + (1 - theta) * mu + acquisition - gamma * I_v + theta * mu,
        -gamma * S_v + gamma * Sv - gamma * I_v + gamma * Iv,  # the star on S_v is restored
        -gamma * dSv - gamma * dIv,
        -gamma * (dSv + dIv),
    )
]
claim(
    "tomato.thm6.LV4",
    r"""$\mathscr L V_4 = \dots = -\gamma\,((S_v - S_v^\ast) + (I_v - I_v^\ast))^2
    + \tfrac32 \sigma_v^2 N_v^2$. The proof assumes a state `inside` $\mathbf E$, but applies the line along
    a solution, which goes `beyond` it.""",
    {
        "inside": all_of(
            {
                "Line 1": corrected(
                    fails_at((50, 25, 25, 100, 100), L(V_4), "=", LV4[0]),
                    check(L(V_4), "<=", LV4[0], on=E),
                    r"Read $\le$ for $=$.",
                ),
                "Lines 2 to 4": check(LV4[1:], "=", LV4[:-1], on=[totals, sp.Eq(mu, gamma * N_v)]),
            }
        ),
        "beyond": fails_at((50, 25, 25, 200, 200), L(V_4), "<=", LV4[0], within=states),
    },
    step=True,
)

# %% [markdown]
# ### Bounding the sum
#
# Adding the four displays gives $\mathscr L V \le D + T_1 + T_2 + \Sigma$, in our names for its parts. From
# here on the manuscript has $(S_v - S_v)$ and $(I_v - I_v)$, which a margin note marks for checking. We read
# them with their stars, as the later source has them, and return to the literal form when we judge (23).

# %%
D = -r * (dS + dL + dI) ** 2 - gamma * (dSv + dIv) ** 2
T_1 = -K_2 * r / I_p * (I_p - Ip) * (I_p - Ip / Lp)
T_2 = beta_p * K_1 / (N_v * L_p) * (L_p - Lp) * (S_p * I_v - Sp * Iv * L_p / Lp)
Sigma = (sigma_p**2 * (Lp * K_1 + Ip * K_2 + 2 * N_p**2) + 3 * N_v**2 * sigma_v**2) / 2

run.equations({"D": D, "T_1": T_1, "T_2": T_2, r"\Sigma": Sigma})
claim(
    "tomato.thm6.sum",
    r"The first bound on $\mathscr L V$ follows from the four displays as printed.",
    check(
        K_1 * LV1[-1] + K_2 * LV2[-1] + LV3[-1] + LV4[-1],
        "<=",
        D + T_1 + T_2 + Sigma,
        on=[signs, S_p <= N_p],
        by=sigma_p**2 * (N_p - S_p) * (N_p + S_p),
    ),
    step=True,
)

# %% [markdown]
# The terms $T_1$ and $T_2$ are then replaced by constants, $K_2\alpha_1$ and $K_1\alpha_2$, with
# $\alpha_1 = r(I_p^\ast/L_p^\ast + I_p^\ast)$ and $\alpha_2 = 2\beta_p N_p/N_v$. Neither constant contains
# the noise. So the final bound cannot be small when the noise is weak, which was its purpose.

# %%
alpha_1, alpha_2 = r * (Ip / Lp + Ip), 2 * beta_p * N_p / N_v
as_printed, starred = (-K_2 * r / I_p * (I_p**2 - I_p * Ip / c - Ip * I_p + Ip**2 / Lp) for c in (L_p, Lp))
divided = -K_2 * r * (I_p - Ip / Lp - Ip + Ip**2 / (I_p * Lp))
claim(
    "tomato.thm6.alpha1",
    r"$-\frac{K_2 r}{I_p}(I_p - I_p^\ast)(I_p - I_p^\ast/L_p^\ast) \le K_2 \alpha_1$, in three lines.",
    corrected(
        fails_at((60, 20, 20, 100, 100), T_1, "=", as_printed),
        check(T_1, "=", starred, "=", divided, "<=", K_2 * alpha_1, on=signs),
        r"Read $I_p I_p^\ast / L_p^\ast$ for $I_p I_p^\ast / L_p$ in the first line. The bound stands.",
    ),
    step=True,
)

# %%
front = beta_p * K_1 / N_v
expanded = front * (S_p * I_v - Sp * Iv * L_p / Lp - Lp / L_p * S_p * I_v + Sp * Iv)
multiplied_out = front / L_p * (L_p * S_p * I_v - Sp * Iv * L_p**2 / Lp - Lp * S_p * I_v + Sp * Iv * L_p)
with_plus = front * (S_p * I_v + Sp * Iv)
capped = signs.given(S_p <= N_p, Sp <= N_p, I_v <= N_v, Iv <= N_v)
claim(
    "tomato.thm6.T2",
    r"""The term from $V_1$ expands in two lines, and is at most
    $\frac{\beta_p K_1}{N_v}(S_p I_v - S_p^\ast I_v^\ast)$.""",
    all_of(
        {
            "Expansion": check([T_2, multiplied_out], "=", [multiplied_out, expanded], on=signs),
            "Bound": corrected(
                fails_at((10, 10, 80, 100, 10), expanded, "<=", front * (S_p * I_v - Sp * Iv)),
                check(expanded, "<=", with_plus, on=signs),
                r"Read $+ S_p^\ast I_v^\ast$, as the next line does.",
            ),
        }
    ),
    step=True,
)
claim(
    "tomato.thm6.alpha2",
    r"In $\mathbf E$, the term from $V_1$ is at most $2\beta_p K_1 N_p / N_v = K_1 \alpha_2$.",
    corrected(
        fails_at((10, 10, 80, 100, 10), T_2, "<=", K_1 * alpha_2),
        check(T_2, "<=", with_plus, "<=", 2 * beta_p * K_1 * N_p, on=capped),
        r"Read $\alpha_2 = 2\beta_p N_p$: the bound $I_v \le N_v$ cancels the denominator.",
    ),
    step=True,
)

# %% [markdown]
# ### From the square of a sum to a sum of squares
#
# Now $\mathscr L V \le D + R$, where $R = K_2\alpha_1 + K_1\alpha_2 + \Sigma$ is the right side of (23).
# Three more lines turn $D$ into a sum of squares. With $\Delta^2$ the squared distance of the three plant
# classes from their endemic values, they are
#
# $$
# \begin{aligned}
# D &\le -3r\Delta^2 - 2\gamma (S_v - S_v^\ast)^2 - 2\gamma (I_v - I_v^\ast)^2 \\
# &\le -r\Bigl(1 - \frac1{2\rho_1} - 2\rho_1\Bigr)\Delta^2 - \gamma(1 - 2\rho_2)(S_v - S_v^\ast)^2
#   - \gamma\Bigl(1 - \frac1{4\rho_2}\Bigr)(I_v - I_v^\ast)^2 \\
# &\le -r(1 - 2\rho_1)\Delta^2 - \gamma(1 - 2\rho_2)(S_v - S_v^\ast)^2
#   - \gamma\Bigl(1 - \frac1{4\rho_2}\Bigr)(I_v - I_v^\ast)^2 =: F - R.
# \end{aligned}
# $$
#
# The first uses $(x + y + z)^2 \le 3(x^2 + y^2 + z^2)$ in the wrong direction. No choice of constants could
# mend it: $D$ is zero whenever the two totals are right, however the classes share them.

# %%
Delta2 = dS**2 + dL**2 + dI**2
R = K_2 * alpha_1 + K_1 * alpha_2 + Sigma
w_p, w_S, w_I = r * (1 - 2 * rho_1), gamma * (1 - 2 * rho_2), gamma * (1 - 1 / (4 * rho_2))
squares = -3 * r * Delta2 - 2 * gamma * dSv**2 - 2 * gamma * dIv**2
young = -r * (1 - 1 / (2 * rho_1) - 2 * rho_1) * Delta2 - w_S * dSv**2 - w_I * dIv**2
F = -w_p * Delta2 - w_S * dSv**2 - w_I * dIv**2 + R
t_1, t_2 = sp.symbols("T_1 T_2", real=True)

claim(
    "tomato.thm6.constants",
    r"Granted the two bounds, $K_2\alpha_1 + K_1\alpha_2$ may replace the two terms.",
    check(t_1 + t_2 + Sigma, "<=", R, on=[signs, t_1 <= K_2 * alpha_1, t_2 <= K_1 * alpha_2]),
    step=True,
)
claim(
    "tomato.thm6.squares",
    r"""With $\delta x = x - x^\ast$, $-r(\delta S_p + \delta L_p + \delta I_p)^2 - \gamma(\delta S_v +
    \delta I_v)^2 \le -3r(\delta S_p^2 + \delta L_p^2 + \delta I_p^2) - 2\gamma(\delta S_v^2 +
    \delta I_v^2)$.""",
    fails_at((60, 20, 20, 100, 100), D, "<=", squares),
    step=True,
    replaced_by="companion.volterra",
)
claim(
    "tomato.thm6.young",
    "The line credited to Young's inequality follows from the one before it.",
    check(
        squares,
        "<=",
        young,
        on=[rates, rhos],
        by=r * (2 + 1 / (2 * rho_1) + 2 * rho_1) * Delta2
        + gamma * (1 + 2 * rho_2) * dSv**2
        + gamma * (1 + 1 / (4 * rho_2)) * dIv**2,
    ),
    step=True,
)
claim(
    "tomato.thm6.rho1",
    r"""In the bound on $\mathscr L V$, the coefficient $-r(1 - 1/(2\rho_1) - 2\rho_1)$ may be replaced by
    $-r(1 - 2\rho_1)$. (The result would follow directly from the line with $-3r$.)""",
    fails_at((60, 20, 20, 100, 100), young, "<=", F - R),
    step=True,
)
claim(
    "tomato.thm6.F",
    r"The outcome of these steps: $\mathscr L V \le F$ in $\mathbf E$.",
    fails_at((94, 1, 5, 100, sp.Rational(1, 10)), L(V), "<=", F),
    step=True,
    replaced_by="companion.mean_square",
)

# %% [markdown]
# ### The martingales
#
# The manuscript next writes $dV \le F\,dt + m_1\,dB_p - m_2\,dB_v$ and integrates it, with
#
# $$
# m_1 = \frac{S_p(\sigma_p L_p + \sigma_p I_p)}{N_p}\Bigl(1 - \frac{N_p}{S_p}\Bigr)
#   - \frac{\sigma_p S_p L_p}{N_p} - \frac{\sigma_p S_p I_p}{N_p}, \qquad
# m_2 = \frac{\sigma_v I_v \beta_p N_p}{\gamma N_v}.
# $$
#
# The manuscript writes $m_1$ in three ways: a bracket moves, and later a minus sign is lost. We take the
# integrated line's form, because it has a meaning: $m_1$ and $m_2$ are then exactly the noise terms of the
# function in Theorem 4. They are not those of (25).


# %%
def noise_of(U):
    """The coefficients of dB_p and dB_v in dU."""
    return list((sp.Matrix([U]).jacobian(X) * tomato.model().diffusion).subs(equal))


head = S_p * (sigma_p * L_p + sigma_p * I_p) / N_p * (1 - N_p / S_p)
m_1 = head - sigma_p * S_p * L_p / N_p - sigma_p * S_p * I_p / N_p
m_2 = sigma_v * I_v * beta_p * N_p / (gamma * N_v)
V_theorem4 = S_p - N_p - N_p * sp.log(S_p / N_p) + L_p + I_p + beta_p * N_p / (gamma * N_v) * I_v
on_B_p, on_B_v = noise_of(V)
claim(
    "tomato.thm6.dV",
    r"The stochastic terms of $dV$ are $m_1\,dB_p - m_2\,dB_v$, the integrands of $M_1$ and $M_2$.",
    all_of(
        {
            "$dB_p$": fails_at((50, 25, 25, 100, 100), on_B_p, "=", m_1),
            "$dB_v$": fails_at((50, 25, 25, 100, 100), on_B_v, "=", -m_2),
            "They belong to Theorem 4's function": check(noise_of(V_theorem4), "=", [m_1, -m_2], on=signs),
        }
    ),
    step=True,
)

# %% [markdown]
# With $M_i = \int m_i\,dB$, the proof bounds $M_1 \le \int 4\sigma_p N_p\,dB_p$ and
# $M_2 \le \int \sigma_v \beta_p N_p\,dB_v$. A larger integrand does not give a larger Itô integral, since
# $dB$ takes both signs. The slip does little harm, for the strong law asks only that the squared integrand
# have a finite time average. Now $m_1$ is bounded, and so is $m_2$ in $\mathbf E$. The solution leaves
# $\mathbf E$, but the average of $m_2^2$ stays finite if $\sigma_v^2 < 2\gamma$.

# %%
centre = plot | {x: plot[at_star[x]] for x in X}
chain = [
    m_1,
    head,
    sigma_p * S_p * (L_p + I_p) / N_p * (S_p - N_p) / S_p,
    -sigma_p * S_p * (L_p + I_p) / N_p * (L_p + I_p) / S_p,
    4 * sigma_p * N_p,
]
for k, gap, integral in (
    (1, 4 * sigma_p * N_p - m_1, r"4\sigma_p N_p\,dB_p"),
    (2, sigma_v * beta_p * N_p - m_2, r"\sigma_v \beta_p N_p\,dB_v"),
):
    claim(
        f"tomato.thm6.M{k}",
        rf"$M_{k}(t) \le \int_0^t {integral}$.",
        refuted(
            r"""The difference is a continuous local martingale from $0$. If it were never negative it
            would be a supermartingale, and so stay at $0$. But from the start $X^\ast$ its integrand is not
            zero.""",
            on_plot,
            check(gap.xreplace(centre), "!=", 0),
        ),
        step=True,
        replaced_by="tomato.thm6.slln",
    )
claim(
    "tomato.thm6.slln",
    r"$M_1(t)/t \to 0$ a.s., and for $\sigma_v^2 < 2\gamma$ also $M_2(t)/t \to 0$ a.s.",
    proved(
        r"""The first integrand is bounded. The second is at most a multiple of $S_v + I_v$, whose square has
        a finite time average (`companion.vector_law`). So the quadratic variations grow at most
        linearly.""",
        {
            "The printed chain, read for the integrands": check(chain[:-1], "<=", chain[1:], on=states),
            "From below": check(m_1, ">=", -sigma_p * N_p, on=states),
            "$m_2$": check(0, "<=", m_2, "<=", m_2.subs(I_v, S_v + I_v), on=signs),
        },
        theorem="the strong law for martingales",
    ),
    step=True,
)

# %% [markdown]
# The proof closes by dividing by $t$. (It writes $V_3$ for $V$ there.) In the last display, and in (23), the
# term in $I_v$ keeps the minus sign that it has in $F$, while the other two change theirs.

# %%
V_t, V_0, M_t, t, mean_F = sp.symbols(r"V_t V_0 M_t t \bar{F}", real=True)
integrand = w_p * Delta2 + w_S * dSv**2 - w_I * dIv**2
claim(
    "tomato.thm6.limit",
    r"""Granted the integrated inequality and $M_i(t)/t \to 0$, $\liminf \langle F \rangle \ge 0$, that is
    $\limsup \langle -F \rangle \le 0$.""",
    proved(
        "The lower bound tends to zero.",
        V_nonnegative,
        check(mean_F, ">=", -(V_0 + M_t) / t, on=[t > 0, V_t >= 0, V_t - V_0 <= t * mean_F + M_t]),
        theorem="the order properties of limits",
    ),
    step=True,
)
claim(
    "tomato.thm6.sign",
    "The integrand of the last display, less its right side, is $-F$.",
    corrected(
        fails_at((50, 25, 25, 100, 50), -F, "=", integrand - R),
        check(-F, "=", w_p * Delta2 + w_S * dSv**2 + w_I * dIv**2 - R, on=[signs, rhos]),
        r"Read $+\gamma(1 - 1/(4\rho_2))(I_v - I_v^\ast)^2$.",
    ),
    step=True,
)

# %% [markdown]
# ## Is Theorem 6 true all the same?
#
# A broken proof leaves its theorem open. The claim is that, for $R_0^d > 1$, (A), (B),
# $\rho_1 \in (0, \tfrac12)$ and $\rho_2 \in (\tfrac14, \tfrac12)$,
#
# $$
# \limsup_{t\to\infty} \Bigl\langle r(1 - 2\rho_1)\Delta^2 + \gamma(1 - 2\rho_2)(S_v - S_v)^2
#   - \gamma\Bigl(1 - \frac1{4\rho_2}\Bigr)(I_v - I_v)^2 \Bigr\rangle \le R \quad\text{a.s.} \tag{23}
# $$
#
# There are three readings: `starred` restores the two stars, as the later source does; `plus` also takes the
# sign from $-F$; and `literal` leaves the vector terms zero, as they are typeset.
#
# ### For the plants it often says nothing
#
# Two ways of sharing out $N_p$ plants are at most $\sqrt2\,N_p$ apart, while $R > r N_p^2$ even without
# noise.

# %%
R_large = check(R, ">", r * N_p**2, on=signs)
diameter = check(
    Delta2,
    "<=",
    2 * N_p**2,
    on=[states, totals],
    by=2 * (S_p * L_p + S_p * I_p + L_p * I_p + Sp * Lp + Sp * Ip + Lp * Ip)
    + 2 * (S_p * Sp + L_p * Lp + I_p * Ip),
)
claim(
    "tomato.eq23.plants",
    r"For $\rho_1 \ge 1/4$, the plant terms of (23) average at most its right side.",
    vacuous(
        r"They are below it at every state, so this is true of any process with $N_p$ plants.",
        {
            r"$\Delta^2 \le 2N_p^2$": diameter,
            "The weight": check(2 * w_p, "<=", r, on=[r > 0, 4 * rho_1 >= 1]),
            "$R > r N_p^2$": R_large,
        },
    ),
    replaced_by="companion.mean_square",
)

# %% [markdown]
# ### For the vectors it is false under strong noise
#
# The vector total $n = S_v + I_v$ solves $dn = (\mu - \gamma n)\,dt - \sigma_v n\,dB_v$ by itself. Any
# equation $dY = (c - kY)\,dt - \sigma_v Y\,dB_v$ of this kind is ergodic, with an inverse-gamma law
# (`companion.vector_law`), so that
#
# $$
# \langle Y \rangle \to \frac ck, \qquad
# \langle Y^2 \rangle \to \frac{2c^2}{k\,(2k - \sigma_v^2)} \quad\text{if } \sigma_v^2 < 2k,
# \text{ and } \infty \text{ otherwise.}
# $$
#
# So $\langle n^2 \rangle$ blows up as $\sigma_v^2$ nears $2\gamma$, while $R$ stays finite. That disposes of
# `plus`. For `starred` we must also show that the positive term beats the negative one. Since $I_p \le N_p$,
# $S_v$ stays above the $Y$ with $c = (1 - \theta)\mu$ and $k = \gamma + \beta_v$, and so
#
# $$(S_v - S_v^\ast)^2 \ge Y^2 - 2N_v n, \qquad (I_v - I_v^\ast)^2 \le n^2 + N_v^2.$$
#
# A small $\beta_v$ keeps $Y$ close to $n$, and $\rho_2$ near $\tfrac14$ makes the negative term light. The
# counterexample does not lean on a slip: it survives the correction of $\alpha_2$, and also H-1 as printed,
# which doubles the $r$ in $R$.

# %%
n, Y = S_v + I_v, sp.Symbol("Y", real=True)


def mean_square(c, k):
    return 2 * c**2 / (k * (2 * k - sigma_v**2))


gusty = point(
    {beta_p: "20.05", beta_v: "0.01", b: "0.07", r: "0.07", gamma: 1, mu: 40100, theta: "0.001", N_p: 100}
    | {N_v: 40100, sigma_p: "0.1", sigma_v: "1.4", rho_1: "1/4", rho_2: "0.26"},
    star=(50, 25, 25, 39960, 140),
)
least = w_S * (mean_square((1 - theta) * mu, gamma + beta_v) - 2 * N_v**2) - w_I * (
    mean_square(mu, gamma) + N_v**2
)
R_mended = R + K_1 * (2 * beta_p * N_p - alpha_2)
closed = check([L(n), *noise_of(n)], "=", [mu - gamma * n, 0, -sigma_v * n])
vectors = Domain(positive(S_v, I_v), totals, name=r"positive vectors, and the totals of $X^\ast$")

by_vectors = refuted(
    r"""$S_v$ stays above the solution $Y$ of $dY = ((1 - \theta)\mu - (\gamma + \beta_v) Y)\,dt
    - \sigma_v Y dB_v$ with the same start. By the ergodic theorem for $Y$ and $n = S_v + I_v$, the two
    bounds below give the left side a lower limit, and that exceeds the right side.""",
    example(theorem6.given(sigma_v**2 < 2 * gamma), at=gusty),
    {
        "The equation of $n$": closed,
        "Drift of $S_v$": S_v_floor,
        r"$(S_v - S_v^\ast)^2 \ge Y^2 - 2N_v n$": check(
            dSv**2, ">=", Y**2 - 2 * N_v * n, on=vectors.given(Y > 0, S_v >= Y)
        ),
        r"$(I_v - I_v^\ast)^2 \le n^2 + N_v^2$": check(dIv**2, "<=", n**2 + N_v**2, on=vectors),
        "In units of the right side": check((least / R).xreplace(gusty), ">", 1),
        r"The same with $\alpha_2 = 2\beta_p N_p$, and $2r$ for $r$": check(
            (least / R_mended.subs(r, 2 * r)).xreplace(gusty), ">", 1
        ),
    },
)

# %% [markdown]
# ### Even the literal form is false, at extreme values
#
# For $\rho_1 < \tfrac14$ the plant terms can pass $rN_p^2$, if the plants stay mostly healthy while $X^\ast$
# is mostly infectious. Violent vector noise does that: the vectors come in bursts too brief to infect much.
#
# To prove it, put $J = (L_p + I_p)/N_p$, $\varphi = 1/(1 + \varepsilon n/N_v)$ and $h = \varphi n/N_v$. The
# functions $(1 - J)\varphi$ and $-\ln\varphi$ have bounded noise; the first is bounded and the second is
# non-negative. Their generators satisfy
#
# $$
# \mathscr L[(1 - J)\varphi] \ge rJ - (\beta_p + r\varepsilon)h - \gamma\varepsilon, \qquad
# \mathscr L[-\ln\varphi] \le \gamma\varepsilon - \tfrac12 \sigma_v^2 \varepsilon^2 h^2.
# $$
#
# In the long run, then, $\langle h \rangle^2 \le 2\gamma/(\varepsilon\sigma_v^2)$ and $r\langle J \rangle \le
# (\beta_p + r\varepsilon)\langle h \rangle + \gamma\varepsilon$, which is small for large $\sigma_v$. No
# field has the values below. They only show that the statement cannot be proved, and they do lean on the
# misprint in $\alpha_2$. Once that is corrected, the literal form is true of any process with $N_p$ plants.

# %%
eps = sp.Symbol("varepsilon", real=True)
J, phi = (L_p + I_p) / N_p, N_v / (N_v + eps * n)
h = phi * n / N_v
bursts = states.given(sp.Eq(mu, gamma * N_v), eps > 0)
violent = point(
    {beta_p: 18, beta_v: "1.25", b: 8, r: 1, gamma: 1, mu: 10**4, theta: 0, N_p: 10**9, N_v: 10**4}
    | {sigma_p: "0.01", sigma_v: 10**4, rho_1: "0.01", rho_2: "1/3", eps: "0.01"},
    star=(10**8, 10**8, 8 * 10**8, 5000, 5000),
)
most_J = ((beta_p + r * eps) * sp.sqrt(2 * gamma / eps) / sigma_v + gamma * eps) / r
tangent = (N_p - Sp) ** 2 + Lp**2 + Ip**2 - 2 * (N_p - Sp + Ip) * N_p * Y  # a lower bound, with J for Y

by_plants = refuted(
    r"""With $J = (L_p + I_p)/N_p$, $\varphi = 1/(1 + \varepsilon n/N_v)$ and $h = \varphi n/N_v$, the strong
    law for martingales turns the two generator bounds into $r \limsup \langle J \rangle \le (\beta_p +
    r\varepsilon)\sqrt{2\gamma/\varepsilon}/\sigma_v + \gamma\varepsilon$. The squared distance of the plants
    is at least a decreasing linear function of $J$, whose average then puts the left side above the
    right.""",
    example(theorem6.given(eps > 0), at=violent),
    {
        r"$\mathscr L[(1 - J)\varphi]$": check(
            L((1 - J) * phi),
            ">=",
            r * J - (beta_p + r * eps) * h - gamma * eps,
            on=bursts,
            by=(1 - J) * (sigma_v**2 * eps**2 * h**2 * phi + gamma * eps * h * phi)
            + gamma * eps * (J * phi**2 + eps * h * (1 + phi))
            + beta_p * phi * (S_v + J * I_v) / N_v
            + r * eps * h * (1 - J),
        ),
        r"$\mathscr L[-\ln\varphi]$": check(
            L(-sp.log(phi)),
            "<=",
            gamma * eps - (sigma_v * eps * h) ** 2 / 2,
            on=bursts,
            by=gamma * eps * (1 + eps) * h,
        ),
        "The linear bound": check(
            Delta2,
            ">=",
            tangent.subs(Y, J),
            on=[states, totals, Ip >= Lp],
            by=(L_p + I_p) ** 2 + L_p**2 + I_p**2 + 2 * (Ip - Lp) * L_p,
        ),
        r"$I_p^\ast \ge L_p^\ast$ at this point": check(violent[Ip], ">=", violent[Lp]),
        "In units of the right side": check((w_p * tangent.subs(Y, most_J) / R).xreplace(violent), ">", 1),
    },
)
eq23 = claim(
    "tomato.eq23",
    r"""With `scaled` noise, the time average of the weighted squared distance from the endemic point is at
    most $K_2\alpha_1 + K_1\alpha_2 + \frac12(\sigma_p^2(L_p^\ast K_1 + I_p^\ast K_2 + 2N_p^2) +
    3N_v^2\sigma_v^2)$.""",
    {
        "starred": by_vectors,
        "plus": refuted(
            "This integrand is no smaller, so the counterexample of `tomato.eq23.starred` serves.",
            example(theorem6, at=gusty),
            check(R - F, ">=", integrand, on=[signs, rhos], by=2 * w_I * dIv**2),
            check((least / R).xreplace(gusty), ">", 1),
        ),
        "literal": by_plants,
    },
    replaced_by="companion.mean_square",
)
claim(
    "tomato.thm6",
    r"Theorem 6: $R_0^d > 1$, (A) and (B) imply (23).",
    all_of(eq23),
    replaced_by="companion.mean_square",
)
claim(
    "companion.plant_terms",
    r"With $\alpha_2 = 2\beta_p N_p$, the plant terms of (23) are below its right side at every state.",
    all_of(
        {
            r"$\Delta^2 \le 2N_p^2$": diameter,
            "The right side exceeds $2rN_p^2$": check(
                R_mended.subs(beta_p, sp.solve(eq24[1], beta_p)[0]),
                ">",
                2 * r * N_p**2,
                on=[signs, Sp <= N_p, Iv <= N_v],
            ),
        }
    ),
)

# %% [markdown]
# Remark 3 draws from the theorem that, "under some conditions",
# $\limsup \langle \|X - X^\ast\|^2 \rangle \le C_1 + C_2\|\sigma\|^2$ a.s. If the conditions are those of
# `theorem6`, nothing keeps $\sigma_v^2$ below $2\gamma$, and from there on no constants will do. But the
# section opens by speaking of weak noise, and with `weak-noise` as a further condition the remark is true.
# [Notebook 6b](06b_volterra.ipynb) even obtains $C_1 = 0$.

# %%
remark3 = {
    "theorem6": refuted(
        r"""For $\sigma_v^2 \ge 2\gamma$ the stationary law of $n = S_v + I_v$ has infinite variance
        (`companion.vector_law`), so by the ergodic theorem the left side is infinite.""",
        example(theorem6.given(sigma_v**2 >= 2 * gamma), at=plot | {sigma_v: "1/2"}),
        {
            "The equation of $n$": closed,
            "The distance is at least that of the total": check(
                dSv**2 + dIv**2, ">=", (n - N_v) ** 2 / 2, on=totals, by=(dSv - dIv) ** 2 / 2
            ),
        },
    ),
    "weak-noise": proved(
        r"""Take `scaled` noise with $\sigma_v^2 \le \gamma$. The plants contribute at most $2N_p^2$ and the
        vectors at most $n^2 + N_v^2$, with $n = S_v + I_v$. So $C_1 = 2N_p^2 + 3N_v^2$ serves, with any
        $C_2$.""",
        {
            "Plants": diameter,
            "Vectors": check(dSv**2 + dIv**2, "<=", n**2 + N_v**2, on=vectors),
            r"$\lim \langle n^2 \rangle \le 2N_v^2$": check(
                mean_square(gamma * N_v, gamma), "<=", 2 * N_v**2, on=[gamma > 0, sigma_v**2 <= gamma]
            ),
        },
        theorem="the ergodic theorem for the vector total (`companion.vector_law`)",
    ),
}
claim(
    "tomato.remark3",
    r"""$\limsup \langle \|X - X^\ast\|^2 \rangle \le C_1 + C_2\|\sigma\|^2$ a.s., "under some conditions":
    those of Theorem 6 alone, or weak noise as well.""",
    remark3,
    replaced_by="companion.mean_square",
)

# %% [markdown]
# ## Condition (C), and Theorems 7 and 8
#
# To pass from "near $X^\ast$" to "away from zero", the bound must be smaller than $X^\ast$ itself:
#
# $$
# \begin{gathered}
# \min\Bigl\{ r(1 - 2\rho_1)\,(S_p^{\ast 2},\ L_p^{\ast 2},\ I_p^{\ast 2}),\quad
# \gamma(1 - 2\rho_2) S_v^{\ast 2},\quad
# \gamma\Bigl(1 - \frac1{4\rho_2}\Bigr) I_v^{\ast 2} \Bigr\} \\
# \ge K_1\alpha_1 + K_2\alpha_2 + \Sigma.
# \end{gathered} \tag{C}
# $$
#
# The third entry alone is too much to ask. It is below $r I_p^{\ast 2}$, and $K_1\alpha_1$ is above
# $r N_p^2 I_p^\ast/L_p^\ast$, so (C) forces $I_p^\ast L_p^\ast > N_p^2$. In (23) the constants are paired the
# other way, and with that pairing (C) forces $I_p^\ast > N_p$. Either way a part would exceed the whole.

# %%
R_C = K_1 * alpha_1 + K_2 * alpha_2 + Sigma
parts = Domain(rates, rhos, totals)
no_C = {
    pairing: vacuous(
        rf"(C) needs $r(1 - 2\rho_1) I_p^{{\ast 2}}$ to reach its right side, which forces {forced}.",
        add_up,
        check(w_p * Ip**2, "<", r * Ip**2, "<", between, on=parts),
        check(between, "<", right, on=signs),
    )
    for pairing, right, between, forced in (
        ("printed", R_C, r * N_p**2 * Ip / Lp, r"$I_p^\ast L_p^\ast > N_p^2$"),
        ("as-in-23", R, r * N_p**2, r"$I_p^\ast > N_p$"),
    )
}
C = claim(
    "tomato.condC",
    r"Condition (C), with $\alpha_1, \alpha_2$ paired as printed or as in (23).",
    no_C,
    replaced_by="companion.persistence",
)

# %% [markdown]
# So no parameters meet the hypotheses of Theorem 7, whose conclusions are the five bounds
#
# $$
# \liminf_{t\to\infty} \langle x \rangle \ge \frac{x^\ast}{2} - \frac{K_1\alpha_1 + K_2\alpha_2 + \Sigma}{w},
# \tag{26-30}
# $$
#
# with $w$ the weight of the class $x$ in (C), except that (26) prints $+\Sigma/w$. Remark 4 and Theorem 8
# assume (C) too.

# %%
under_C = vacuous("It assumes (C), which no parameters meet.", C)
statements = {
    f"eq{26 + k}": rf"Under (A) to (C), the lower bound ({26 + k}) on the time average of ${x}$."
    for k, x in enumerate(X)
} | {
    "thm7": r"Theorem 7: $R_0^d > 1$ and (A) to (C) imply (26) to (30).",
    "remark4": "Under (A) to (C) the time averages are positive almost surely.",
    "thm8": r"Theorem 8: $R_0^d > 1$ and (A) to (C) imply persistence in mean.",
}
for label, statement in statements.items():
    claim(f"tomato.{label}", statement, under_C, replaced_by="companion.persistence")

# %% [markdown]
# ### The proof of Theorem 7
#
# The idea deserves a check of its own, because it works with any bound $R$ that is small enough. The proof
# treats the five classes alike, so take one class $x$ with weight $w$, and let $q$ be the long-run average of
# $(x - x^\ast)^2$. (Two displays omit the $1/t$ of that average; we supply it.) A step that uses (C) is empty
# as `stated`, so we also judge it for `any-bound`, with $R$ a free number.

# %%
x, x_star, w, q, q_I, bound = sp.symbols(r"x x^\ast w q q_I R", real=True)
free = Domain(positive(x_star, w, bound), nonnegative(q, q_I), name="positive weights and averages")


def judged(evidence):
    return {"stated": under_C, "any-bound": evidence}


claim(
    "tomato.thm7.square",
    r"""$x^{\ast 2} + (x - x^\ast)^2 \ge 2x^\ast(x^\ast - x)$, and so
    $x \ge x^\ast/2 - (x - x^\ast)^2/(2x^\ast)$.""",
    all_of(
        check(x_star**2 + (x - x_star) ** 2, ">=", 2 * x_star * (x_star - x)),
        check(x, ">=", x_star / 2 - (x - x_star) ** 2 / (2 * x_star), on=x_star > 0),
    ),
    step=True,
)
claim(
    "tomato.thm7.split",
    r"(23) bounds each of its terms alone: $wq \le R$. Here $q_I$ is the average of its term in $I_v$.",
    judged(
        corrected(
            check(w * q, "<=", bound, on=free.given(w * q - q_I <= bound)),
            check(w * q, "<=", bound, on=free.given(w * q + q_I <= bound)),
            "Read (23) with a plus sign before its term in $I_v$.",
        )
    ),
    step=True,
)
lower = x_star / 2 - q / (2 * x_star)
mended = x_star / 2 - bound / (2 * x_star * w)
small = free.given(w * q <= bound, bound < w * x_star**2)
claim(
    "tomato.thm7.lower",
    r"For each class, $x^\ast/2 - q/(2x^\ast) \ge x^\ast/2 - R/w > 0$.",
    judged(
        corrected(
            check(lower, ">=", x_star / 2 - bound / w, ">", 0, on=small),
            check(lower, ">=", mended, ">", 0, on=small),
            r"Read $R/(2x^\ast w)$ for $R/w$, and take the inequality in (C) to be strict.",
        )
    ),
    step=True,
)
eq26 = Sp / 2 - (K_1 * alpha_1 + K_2 * alpha_2) / w_p + 2 * Sigma / (2 * w_p)
claim(
    "tomato.eq26.sign",
    "The right side of (26) has the form of (27) to (30), as the proof says.",
    corrected(
        check(eq26.xreplace(plot), "=", (Sp / 2 - R_C / w_p).xreplace(plot)),
        check(eq26 - 2 * Sigma / w_p, "=", Sp / 2 - R_C / w_p, on=[signs, rhos]),
        "Subtract the noise term. The numbers are those of `tomato.thm6.plot`.",
    ),
    step=True,
)

# %% [markdown]
# ## What stands
#
# **Stands.** Definition 1, the relations (24), the generator of $V_1$, Remark 3 for weak noise, and the
# closing idea: a mean-square bound smaller than the endemic values gives persistence in mean.
#
# **Falls.** Theorem 6, in each reading of (23): its hypotheses allow strong vector noise, which breaks the
# bound. Its proof draws five squares from the two totals, and its bound does not shrink with the noise.
# Condition (C) cannot be met, so Theorems 7 and 8 apply to no parameters.
#
# **In its place.** [Notebook 6b](06b_volterra.ipynb) returns to the Volterra function of the authors' earlier
# drafts. With the right weights it gives a bound that vanishes with the noise (`companion.mean_square`) and a
# condition for persistence that can be met (`companion.persistence`). For $\theta > 0$, immigration alone
# keeps infection present in the mean (`companion.floor`, [notebook 5](05_extinction.ipynb)).
