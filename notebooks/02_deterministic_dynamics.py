# %% [markdown]
# # 2. Deterministic dynamics
#
# Section 2 of the manuscript sets up a crop, its whiteflies and the virus that passes between them. It shows
# that the two populations settle, and then looks for the states in which the infection settles too. Every
# later theorem measures the stochastic model against these fixed points, so they have to be right.
#
# We follow the section line by line. Each printed formula is typed in, derived again from the model, and
# given a verdict. Ids that begin with `tomato` are statements of Salcedo-Varela and Díaz-Infante's draft of
# 22 November 2020; those that begin with `companion` are ours. Our copies of the drafts are machine-read,
# so we compared doubtful formulas with the draft of 18 November and with the authors' later LaTeX source
# (GitHub, AdrianSalcedo/Stochastic-Tomato-Vector-Plant-Disease, commit 22578ed).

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

run = start("02_deterministic_dynamics", globals())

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
)
from tyclv_support.models import tomato
from tyclv_support.models.tomato import N_p, N_v, b, beta_p, beta_v, gamma, mu, r_1, r_2, theta

ode, current = tomato.model(), tomato.model(vector_total="current")
S_p, L_p, I_p, S_v, I_v = ode.states

# %% [markdown]
# ## The model
#
# A susceptible plant ($S_p$) on which an infected vector feeds becomes latent ($L_p$), and then infectious
# ($I_p$). Latent and infectious plants are pulled up at rates $r_1$ and $r_2$ and replaced by healthy ones.
# Vectors arrive at rate $\mu$, a share $\theta$ of them already infected, and die at rate $\gamma$. A
# susceptible vector ($S_v$) becomes infected ($I_v$) on an infectious plant.
#
# $$
# \begin{aligned}
# \dot S_p &= -\beta_p S_p \frac{I_v}{N_v} + r_1 L_p + r_2 I_p, &
# \dot S_v &= -\beta_v S_v \frac{I_p}{N_p} - \gamma S_v + (1 - \theta)\mu, \\
# \dot L_p &= \beta_p S_p \frac{I_v}{N_v} - b L_p - r_1 L_p, &
# \dot I_v &= \beta_v S_v \frac{I_p}{N_p} - \gamma I_v + \theta\mu, \\
# \dot I_p &= b L_p - r_2 I_p.
# \end{aligned}
# \tag{1}
# $$
#
# The draft writes $\tilde r_1$, $\tilde r_2$ and $\tilde\gamma$ here, for the rates that Section 3 perturbs.
# Its $N_v$ has two readings: the `current` total $S_v + I_v$, as Theorem 1 defines it, and the `equilibrium`
# total $\mu/\gamma$, as the later proofs use it. They agree at every fixed point, so past Theorem 1 this
# notebook needs only the second. Throughout, the rates are positive and $\theta$ is a proportion.

# %%
rates = Domain(
    positive(beta_p, beta_v, b, r_1, r_2, gamma, mu, N_p, N_v), theta >= 0, theta <= 1, name="positive rates"
)

printed_1 = sp.Matrix([
    -beta_p * S_p * I_v / N_v + r_1 * L_p + r_2 * I_p,
    beta_p * S_p * I_v / N_v - b * L_p - r_1 * L_p,
    b * L_p - r_2 * I_p,
    -beta_v * S_v * I_p / N_p - gamma * S_v + (1 - theta) * mu,
    beta_v * S_v * I_p / N_p - gamma * I_v + theta * mu,
])  # fmt: skip
populations = rates.given(nonnegative(*ode.states), S_v + I_v > 0, name="positive rates, no negative class")
on_faces = [face.drift for face in ty.boundary_test(ode).values()]

eq1 = claim(
    "tomato.eq1",
    "System (1) is the drift of the companion's model, and no class decreases when it is empty.",
    all_of({
        "`current`": check(current.drift, "=", printed_1.subs(N_v, S_v + I_v), on=populations),
        "`equilibrium`": check(ode.drift, "=", printed_1, on=populations),
        "Each rate where its class is empty, for any $N_v > 0$": check(on_faces, ">=", 0, on=populations),
    }),
)  # fmt: skip

# %% [markdown]
# ### The units of Table 1
#
# Table 1 gives $\beta_p$ in vector/day, and $\beta_v$ and $\mu$ in plant/day. If counts are pure numbers,
# every rate is simply per day and the table is consistent. If plants and vectors are kept apart, three labels
# need changing: $I_v/N_v$ and $I_p/N_p$ are already fractions, and it is vectors that $\mu$ brings in. To
# test this, replace each symbol by its unit: each term over its equation's left side must give 1.

# %%
plant, vector, day = sp.symbols("plant vector day", positive=True)
counts = dict.fromkeys([S_p, L_p, I_p, N_p], plant) | dict.fromkeys([S_v, I_v, N_v], vector)
per_day = dict.fromkeys([r_1, r_2, b, gamma], 1 / day)
table_1 = per_day | {beta_p: vector / day, beta_v: plant / day, mu: plant / day}
mended = per_day | {beta_p: 1 / day, beta_v: 1 / day, mu: vector / day}


def balanced(units, on=()):
    """Whether every term of (1) has the unit of its left side. Signs and theta carry none."""
    ratios = {
        abs(term.xreplace(counts | units | {theta: 1})) / (counts[x] / day)
        for x, rate in zip(ode.states, ode.drift, strict=True)
        for term in rate.expand().args
    }
    return check(sorted(ratios, key=str), "=", 1, on=on)


claim(
    "tomato.table1",
    "System (1) is dimensionally consistent in the units of Table 1.",
    {
        "labelled": corrected(
            balanced(table_1),
            balanced(mended),
            r"Read 1/day for $\beta_p$ and $\beta_v$, and vector/day for $\mu$.",
        ),
        "pure-counts": balanced(table_1, on=[sp.Eq(plant, 1), sp.Eq(vector, 1)]),
    },
)

# %% [markdown]
# ## Theorem 1: the two totals
#
# Infection and replanting only move plants between classes, and infection only moves vectors. So when the
# equations of each population are added, everything nonlinear cancels. What is left for the vectors is
# linear, $\dot N_v = \mu - \gamma N_v$, and can be solved. The theorem puts the start in
# $(0, \infty) \times (0, \mu/\gamma)$, which we read as the range of the two totals; the upper limit is not
# needed.

# %%
t, N_0 = sp.symbols("t N_0", real=True)
solution = mu / gamma + (N_0 - mu / gamma) * sp.exp(-gamma * t)
plants = [sum(model.drift[:3]) for model in (current, ode)]
vectors = [sum(model.drift[3:]) for model in (current, ode)]

claim(
    "tomato.thm1",
    r"Along (1), $S_p + L_p + I_p$ is constant and $N_v(t) = S_v + I_v \to \mu/\gamma$.",
    proved(
        r"""No class turns negative, and the totals below stay bounded with $N_v(t) > 0$, so the solution
        exists for all time. Then $N_v(t) = \mu/\gamma + (N_v(0) - \mu/\gamma) e^{-\gamma t}$, with
        $\gamma > 0$.""",
        eq1,
        {
            "Plants, in both readings": check(plants, "=", 0, on=populations),
            "Vectors, in both readings": check(vectors, "=", mu - gamma * (S_v + I_v), on=populations),
            "The formula solves it": check(solution.diff(t), "=", mu - gamma * solution, on=rates),
        },
        theorem="the Picard-Lindelöf theorem",
    ),
)

# %% [markdown]
# ## The fixed points
#
# Section 2.1 sets the five rates to zero, and calls the result (2). It has a single replanting rate $r$,
# which it does not define; the equations are those of (1) when $r_1 = r_2 = r$. We keep to that case until
# the draft's calculation is finished, and then lift it. Stars are left off: from here on $S_p$ is $S_p^\ast$.

# %%
r = sp.Symbol("r", real=True)
one_rate = Domain(
    positive(beta_p, beta_v, b, r, gamma, mu, N_p, N_v), theta >= 0, theta <= 1, sp.Eq(N_v, mu / gamma),
    name=r"positive rates, $r_1 = r_2 = r$, $N_v = \mu/\gamma$",
)  # fmt: skip
f = ode.drift.subs({r_1: r, r_2: r})

printed_2 = sp.Matrix([
    -beta_p * S_p * I_v / N_v + r * (N_p - S_p),
    beta_p * S_p * I_v / N_v - b * L_p - r * L_p,
    b * L_p - r * I_p,
    -beta_v * S_v * I_p / N_p - gamma * S_v + (1 - theta) * mu,
    beta_v * S_v * I_p / N_p - gamma * I_v + theta * mu,
])  # fmt: skip
run.say(
    "\n".join([r"$$\begin{aligned}", *(rf"{sp.latex(row)} &= 0 \\" for row in printed_2), r"\end{aligned}$$"])
)
claim(
    "tomato.eq2",
    "With $r_1 = r_2 = r$ and $N_p = S_p + L_p + I_p$, the left sides of (2) are the rates of (1).",
    check(f.subs(N_p, S_p + L_p + I_p), "=", printed_2.subs(N_p, S_p + L_p + I_p), on=one_rate),
)

# %% [markdown]
# ### The disease-free state
#
# The draft sets $L_p = I_p = I_v = 0$. The first equation becomes $r(N_p - S_p) = 0$, Theorem 1 supplies
# $S_v = \mu/\gamma$, and the result is $(N_p, 0, 0, \mu/\gamma, 0)$. But the last two equations have not been
# consulted, and they object: infected vectors keep arriving from other crops, however healthy this one is.

# %%
healthy = ode.disease_free_state()
drift_when_healthy = ode.drift.subs(healthy).expand()
run.equation(r"(\dot S_p, \dot L_p, \dot I_p, \dot S_v, \dot I_v)", tuple(drift_when_healthy))

claim(
    "tomato.disease_free.plants",
    "With $L_p = I_p = I_v = 0$, the first equation of (2) is $r (N_p - S_p) = 0$.",
    check(printed_2[0].subs(I_v, 0), "=", r * (N_p - S_p), on=one_rate),
    step=True,
)
claim(
    "tomato.disease_free",
    r"$(N_p, 0, 0, \mu/\gamma, 0)$ is a fixed point of (1).",
    {
        "theta-positive": check(drift_when_healthy, "=", 0, on=rates.given(theta > 0, theta < 1)),
        "theta-zero": check(drift_when_healthy.subs(theta, 0), "=", 0, on=rates),
    },
    replaced_by="companion.endemic",
)

# %% [markdown]
# So the point is an equilibrium exactly when $\theta\mu = 0$. This small term matters for the rest of the
# draft: with $\theta\mu > 0$ there is no disease-free state for a solution to approach.
#
# ### Everything in terms of $I_v$
#
# With infection present, each of the first four equations of (2) is linear in one unknown. The draft solves
# them in turn, and then substitutes until only $I_v$ remains. We do the same, and compare.

# %%
in_turn = {x: sp.solve(row, x)[0] for x, row in zip([S_p, L_p, I_p, S_v], printed_2[:4], strict=True)}
in_I_v = {}
for x, formula in in_turn.items():
    in_I_v[x] = sp.factor(formula.subs(in_I_v))

printed_in_turn = {
    S_p: r * N_p * N_v / (r * N_v + I_v * beta_p),
    L_p: beta_p * S_p * I_v / (N_v * (b + r)),
    I_p: b * L_p / r,
    S_v: (1 - theta) * mu * N_p / (gamma * N_p + I_p * beta_v),
}
D = r * N_v + beta_p * I_v
printed_in_I_v = {
    S_p: r * N_p * N_v / D,
    L_p: beta_p * r * N_p * I_v / ((b + r) * D),
    I_p: b * beta_p * N_p * I_v / ((b + r) * D),
    S_v: (1 - theta) * mu * (b + r) * D / (gamma * (b + r) * D + b * beta_p * beta_v * I_v),
}
run.table(
    [{"": x, "solved in turn": printed_in_turn[x], "in terms of $I_v$": printed_in_I_v[x]} for x in in_turn]
)

infected = one_rate.given(positive(L_p, I_p, I_v), name=f"{one_rate}, infection present")
claim(
    "tomato.endemic.in_turn",
    "The first four equations of (2), solved for $S_p$, $L_p$, $I_p$ and $S_v$, are as printed.",
    check([*in_turn.values()], "=", [*printed_in_turn.values()], on=infected),
    step=True,
)
claim(
    "tomato.endemic.in_I_v",
    "The four formulas for $S_p$, $L_p$, $I_p$ and $S_v$ in terms of $I_v$ are as printed.",
    check([*in_I_v.values()], "=", [*printed_in_I_v.values()], on=infected),
    step=True,
)

# %% [markdown]
# ### The quadratic
#
# One equation is left, that of $I_v$. Substitute the four formulas and put the result over a common
# denominator. The denominator is positive, so the numerator must vanish, and it is a quadratic.

# %%
last = f[4].subs(in_I_v)
numerator, denominator = sp.fraction(sp.cancel(last))
quadratic = sp.Poly(-numerator, I_v)
a_1, a_2, a_3 = quadratic.all_coeffs()

run.equation(
    r"\dot I_v",
    rf"-\frac{{a_1 I_v^2 + a_2 I_v + a_3}}{{{sp.latex(sp.collect(denominator, [I_v, N_v], sp.factor))}}}",
)

printed_a_1 = b * gamma**2 * beta_p + b * gamma * beta_p * beta_v + gamma**2 * r * beta_p
printed_a_2 = (
    -b * gamma * mu * theta * beta_p + b * mu * theta * beta_p**2 - b * mu * theta * beta_p * beta_v
    + gamma**2 * r**2 * N_v - gamma * mu * r * theta * beta_p - b * mu * beta_p**2 + gamma**2 * r * N_v
)  # fmt: skip
printed_a_3 = -b * gamma * mu * r * theta * N_v - gamma * mu * r**2 * theta * N_v

for j, pair in enumerate([(a_1, printed_a_1), (a_2, printed_a_2), (a_3, printed_a_3)], start=1):
    run.equations({rf"\text{{derived }} a_{j}": pair[0], rf"\text{{printed }} a_{j}": pair[1]})

# %%
true_a_2 = N_v * gamma**2 * r * (b + r) - b * beta_p * beta_v * mu - beta_p * gamma * mu * theta * (b + r)

claim(
    "tomato.a1",
    r"$a_1 = b\gamma^2\beta_p + b\gamma\beta_p\beta_v + \gamma^2 r\beta_p$.",
    check(a_1, "=", printed_a_1, on=one_rate),
)
claim(
    "tomato.a2",
    r"""$a_2 = -b\gamma\mu\theta\beta_p + b\mu\theta\beta_p^2 - b\mu\theta\beta_p\beta_v + \gamma^2 r^2 N_v
    - \gamma\mu r\theta\beta_p - b\mu\beta_p^2 + \gamma^2 r N_v$.""",
    corrected(
        check(a_2, "=", printed_a_2, on=one_rate, witness={beta_v: 2, b: 2, theta: "1/4"}),
        check(a_2, "=", true_a_2, on=one_rate),
        r"""Read $\beta_p\beta_v$ for $\beta_p^2$, twice, and $b\gamma^2 r N_v$ for $\gamma^2 r N_v$. Then
        $a_2 = N_v\gamma^2 r (b + r) - b\beta_p\beta_v\mu - \beta_p\gamma\mu\theta (b + r)$.""",
    ),
    replaced_by="companion.endemic",
)
claim(
    "tomato.a3",
    r"$a_3 = -b\gamma\mu r\theta N_v - \gamma\mu r^2\theta N_v$.",
    check(a_3, "=", printed_a_3, on=one_rate),
)

# %% [markdown]
# ### Where $a_2$ goes astray
#
# Two separate slips meet in $a_2$. The first is already in the draft's quadratic,
#
# $$
# \begin{aligned}
# -N_p \big[\, & b\gamma^2 r I_v N_v + b\gamma^2 I_v^2\beta_p - b\gamma\mu r\theta N_v
#   - b\gamma\mu\theta I_v\beta_p + b\gamma I_v^2\beta_p\beta_v + b\mu\theta I_v\beta_p^2
#   - b\mu\theta I_v\beta_p\beta_v \\
# & + \gamma^2 r^2 I_v N_v + \gamma^2 r I_v^2\beta_p - \gamma\mu r^2\theta N_v
#   - \gamma\mu r\theta I_v + \beta_p - b\mu I_v\beta_p^2 \,\big] = 0,
# \end{aligned}
# \tag{3}
# $$
#
# which has $\beta_p^2$ where $\beta_p\beta_v$ belongs. This is exactly what results from typing $\beta_p$ for
# $\beta_v$ in the equation of $I_v$, and it is harmless when the two are equal. The lone $+\,\beta_p$ is a
# typing slip of 22 November: the same display on 18 November has the product $\gamma\mu r\theta I_v\beta_p$,
# and so has $a_2$. The sign is in the authors' later source too, so it does not come from our copy.

# %%
bracket_18 = (
    b * gamma**2 * r * I_v * N_v + b * gamma**2 * I_v**2 * beta_p - b * gamma * mu * r * theta * N_v
    - b * gamma * mu * theta * I_v * beta_p + b * gamma * I_v**2 * beta_p * beta_v
    + b * mu * theta * I_v * beta_p**2 - b * mu * theta * I_v * beta_p * beta_v + gamma**2 * r**2 * I_v * N_v
    + gamma**2 * r * I_v**2 * beta_p - gamma * mu * r**2 * theta * N_v
    - gamma * mu * r * theta * I_v * beta_p - b * mu * I_v * beta_p**2
)  # fmt: skip
bracket_22 = bracket_18 + gamma * mu * r * theta * I_v * beta_p - gamma * mu * r * theta * I_v + beta_p

derived = quadratic.as_expr()
repair = check(derived, "=", bracket_18.xreplace({beta_p**2: beta_p * beta_v}), on=one_rate)
change = r"Read $\beta_p\beta_v$ for $\beta_p^2$, twice"
claim(
    "tomato.eq3",
    "Substitution in the equation of $I_v$ gives the quadratic (3).",
    {
        "nov22": corrected(
            check(derived, "=", bracket_22, on=one_rate),
            repair,
            rf"{change}, and $\gamma\mu r\theta I_v\beta_p$ for $\gamma\mu r\theta I_v + \beta_p$.",
        ),
        "nov18": corrected(check(derived, "=", bracket_18, on=one_rate), repair, f"{change}."),
    },
    replaced_by="companion.endemic",
)
mistyped = f[4].subs(beta_v, beta_p).subs(in_I_v)
claim(
    "companion.quadratic_slip",
    r"With $\beta_p$ for $\beta_v$ in the equation of $I_v$, substitution gives (3) as of 18 November.",
    check(-mistyped * denominator, "=", bracket_18, on=infected),
)

# %% [markdown]
# The second slip comes in collecting terms. Equation (4) is a template, $(\ )I_v^2 + (\ )I_v + (\ )$, whose
# brackets are still to be filled with $a_1$, $a_2$ and $a_3$. Filled in, it should be the bracket of (3)
# again, but the first term of (3) has lost its factor $b$ on the way.

# %%
printed_4 = printed_a_1 * I_v**2 + printed_a_2 * I_v + printed_a_3
claim(
    "tomato.eq4",
    "With the printed coefficients, $a_1 I_v^2 + a_2 I_v + a_3$ is the bracket of (3), as of 18 November.",
    corrected(
        check(bracket_18, "=", printed_4, on=one_rate),
        check(bracket_18, "=", printed_4 + (b - 1) * gamma**2 * r * N_v * I_v, on=one_rate),
        r"Read $b\gamma^2 r N_v$ for the last term of $a_2$, $\gamma^2 r N_v$.",
    ),
    step=True,
)

# %% [markdown]
# ### The discriminant and the root
#
# The draft expands $\Delta = a_2^2 - 4a_1a_3$, observes that it is always positive, and takes the larger
# root. The observation does not depend on $a_2$, so it survives the slips: $a_1 > 0$, and $a_3 < 0$ as long
# as $\theta > 0$. At $\theta = 0$ only $a_2^2$ is left, which vanishes in one borderline case. We choose a
# witness at which the printed and the derived $a_2$ both do.

# %%
Delta = printed_a_2**2 - 4 * printed_a_1 * printed_a_3
expanded = printed_a_2**2 + 4 * printed_a_1 * (
    b * gamma * mu * r * theta * N_v + gamma * mu * r**2 * theta * N_v
)
closed = one_rate.given(sp.Eq(theta, 0))
borderline = {beta_p: 2, beta_v: 2, b: 1, r: 1, gamma: 2, mu: 2, N_v: 1, theta: 0}

claim(
    "tomato.discriminant.expansion",
    r"$a_2^2 - 4 a_1 a_3 = a_2^2 + 4 a_1 (b\gamma\mu r\theta N_v + \gamma\mu r^2\theta N_v)$, as displayed.",
    check(Delta, "=", expanded, on=one_rate),
    step=True,
)
claim(
    "tomato.discriminant",
    r"The discriminant $\Delta$ is always positive.",
    {
        "theta-positive": check(Delta, ">", 0, on=one_rate.given(theta > 0), by=expanded),
        "theta-zero": all_of({
            "Printed $a_2$": check(Delta, ">", 0, on=closed, witness=borderline),
            "Derived $a_2$": check(a_2**2 - 4 * a_1 * a_3, ">", 0, on=closed, witness=borderline),
        }),
    },
    replaced_by="companion.endemic",
)  # fmt: skip


# %% [markdown]
# The section ends with $I_v^\ast = \big({-a_2} + \sqrt{a_2^2 - 4a_1a_3}\big)/2a_1$. The formula is the right
# one, but with the printed $a_2$ it does not give a fixed point: put it back, and $I_v$ is still changing.


# %%
def larger_root(a_1, a_2, a_3):
    return (-a_2 + sp.sqrt(a_2**2 - 4 * a_1 * a_3)) / (2 * a_1)


printed_root = larger_root(printed_a_1, printed_a_2, printed_a_3)
point = {beta_p: 2, beta_v: 3, b: 1, r: 1, gamma: 1, mu: 1, N_v: 1, N_p: 1, theta: sp.Rational(1, 2)}
c_1, c_2, c_3 = sp.symbols("a_1 a_2 a_3", real=True)
any_root = larger_root(c_1, c_2, c_3)

claim(
    "tomato.endemic.root",
    r"The endemic fixed point has $I_v^\ast = (-a_2 + \sqrt{a_2^2 - 4 a_1 a_3})/(2 a_1)$.",
    corrected(
        refuted(
            "With the printed coefficients this is not a fixed point.",
            example(one_rate, at=point),
            {r"$\dot I_v$ there": check(last.subs(I_v, printed_root).subs(point), "!=", 0)},
        ),
        all_of({
            r"$\dot I_v$ with the corrected $a_2$": check(
                -last * denominator, "=", printed_a_1 * I_v**2 + true_a_2 * I_v + printed_a_3, on=infected
            ),
            "The root": check(c_1 * any_root**2 + c_2 * any_root + c_3, "=", 0, on=[c_1 > 0, c_3 <= 0]),
        }),
        r"Use the corrected $a_2$. For $\theta = 0$ the root is positive only if $R_0 > 1$.",
    ),
    replaced_by="companion.endemic",
)  # fmt: skip

# %% [markdown]
# ## The reproduction number
#
# To say which root is a population, it helps to have $R_0$, which the draft uses in Section 6 without
# defining it. We now let $r_1$ and $r_2$ differ. Near the disease-free state, split the linearised equations
# of $(L_p, I_p, I_v)$ into new infections $F$ and all other movement $V$. Entry $(i, j)$ of $FV^{-1}$ counts
# the infections in class $i$ that one newcomer to class $j$ causes, and $R_0$ is its spectral radius.

# %%
new = sp.Matrix([ode.new_infections.get(x, 0) for x in ode.infected])
change_of_infected = sp.Matrix([ode.drift[ode.states.index(x)] for x in ode.infected])
F, V = (
    ode.spelled_out(part.jacobian(ode.infected).subs(healthy)) for part in (new, new - change_of_infected)
)
K = (F * V.inv()).applyfunc(sp.factor)
run.equation("F V^{-1}", sp.MatMul(F, sp.Inverse(sp.ImmutableMatrix(V))), K)

s = sp.Symbol("s", real=True)
R0_squared = beta_p / gamma * b / (b + r_1) * beta_v / r_2
claim(
    "companion.next_generation",
    r"The next-generation number is $R_0 = \sqrt{b\beta_p\beta_v / (\gamma r_2 (b + r_1))}$.",
    all_of({
        r"The eigenvalues are $0$ and $\pm R_0$": check(
            (s * sp.eye(3) - K).det(), "=", s * (s**2 - R0_squared), on=rates
        ),
        "`ty.reproduction_number` agrees": check(ty.reproduction_number(ode) ** 2, "=", R0_squared, on=rates),
    }),
)  # fmt: skip

# %% [markdown]
# $R_0^2$ follows the virus once round its cycle. An infected vector lives for $1/\gamma$ and transmits at
# rate $\beta_p$; the latent plant escapes replanting with probability $b/(b + r_1)$; it is then infectious
# for $1/r_2$ and transmits at rate $\beta_v$. The authors' later source has the same $R_0$. For $\theta > 0$
# the number still measures the cycle inside the crop, but it is no longer a threshold.
#
# ## All the fixed points, for any $r_1$ and $r_2$
#
# The quadratic is much clearer in the infected share of the vectors, $w = I_v/N_v$. By Theorem 1 a fixed
# point has $S_v + I_v = N_v = \mu/\gamma$. Given $w$, the equations of $L_p$ and $I_p$ and the plant total
# are linear in the three plant classes.

# %%
w, R, k = sp.symbols("w R_0 k", real=True)
at_w = {S_v: N_v * (1 - w), I_v: N_v * w}
linear = [ode.drift[1].subs(at_w), ode.drift[2], S_p + L_p + I_p - N_p]
matrix, right = sp.linear_eq_to_matrix(linear, [S_p, L_p, I_p])
state = (
    dict(zip([S_p, L_p, I_p], (matrix.adjugate() * right / matrix.det()).applyfunc(sp.factor), strict=True))
    | at_w
)
run.equations(state)

# %% [markdown]
# The equation of $I_v$ then becomes $q(w) = 0$, where
#
# $$
# \begin{aligned}
# q(w) &= (w - \theta)(1 + kw) - R_0^2\, w (1 - w) \\
#      &= (R_0^2 + k)\,w^2 + (1 - R_0^2 - k\theta)\,w - \theta,
# \end{aligned}
# \qquad k = \frac{\beta_p (b + r_2)}{r_2 (b + r_1)}.
# $$
#
# Eight parameters have become three. The parabola opens upwards, and its signs can be read off:
# $q(0) = -\theta$, $q(\theta) \leq 0$ and $q(1) \geq 0$.
#
# - **With $\theta > 0$**, one root is negative. The other lies in $[\theta, 1]$, so $I_v^\ast$ is positive
#   and at most $N_v$, whatever $R_0$ is. It equals $N_v$ only if every arriving vector is infected.
# - **With $\theta = 0$**, the roots are $0$, the disease-free state, and $(R_0^2 - 1)/(R_0^2 + k)$. The
#   second is below 1, and is positive exactly when $R_0 > 1$.

# %%
q = (w - theta) * (1 + k * w) - R**2 * w * (1 - w)
meaning = {R**2: R0_squared, k: beta_p * (b + r_2) / (r_2 * (b + r_1))}
settled = rates.given(sp.Eq(N_v, mu / gamma), w >= 0, name=r"positive rates, $N_v = \mu/\gamma$, $w \geq 0$")
shape = Domain(positive(R, k), theta >= 0, theta <= 1, name=r"$R_0, k > 0$, $0 \leq \theta \leq 1$")
remainder = (mu * q / (1 + k * w)).subs(meaning)

endemic = claim(
    "companion.endemic",
    r"""For any $r_1, r_2 > 0$, put $k = \beta_p (b + r_2)/(r_2 (b + r_1))$. The non-negative fixed
    points of (1) are given by the roots $w = I_v/N_v \in [0, 1]$ of
    $(R_0^2 + k) w^2 + (1 - R_0^2 - k\theta) w - \theta$, with
    $S_p = N_p/(1 + k w)$, $L_p = \beta_p w S_p/(b + r_1)$, $I_p = b L_p/r_2$ and $S_v = N_v (1 - w)$. If
    $\theta > 0$ there is exactly one, and $\theta \leq w \leq 1$, strictly if $\theta < 1$. If $\theta = 0$
    there is the disease-free state and, exactly when $R_0 > 1$, one more:
    $w = (R_0^2 - 1)/(R_0^2 + k) < 1$.""",
    proved(
        r"""A fixed point has the totals of Theorem 1. Given $w \geq 0$ the plant classes are then unique, and
        the state is at rest exactly when $q(w) = 0$. For $\theta > 0$ the convex $q$ is negative at 0, so it
        has one positive root, which the signs at $\theta$ and 1 locate. For $\theta = 0$ it factors.""",
        {
            "The linear system is regular": check(matrix.det() ** 2, ">", 0, on=settled),
            "Its solution": check(
                [state[S_p], state[L_p], state[I_p]],
                "=",
                [N_p / (1 + meaning[k] * w), beta_p * w * state[S_p] / (b + r_1), b * state[L_p] / r_2],
                on=settled,
            ),
            r"The five rates are $(0, 0, 0, 1, -1)\,\mu q/(1 + k w)$": check(
                ode.spelled_out(ode.drift.subs(state)), "=", [0, 0, 0, remainder, -remainder], on=settled
            ),
            "$q$ expanded": check(q, "=", (R**2 + k) * w**2 + (1 - R**2 - k * theta) * w - theta),
            r"$q(\theta)$ and $q(1)$": check(
                [q.subs(w, theta), q.subs(w, 1)], "=", [-(R**2) * theta * (1 - theta), (1 - theta) * (1 + k)]
            ),
            r"$\theta = 0$": check(q.subs(theta, 0), "=", w * ((R**2 + k) * w - (R**2 - 1))),
        },
        theorem="the intermediate value theorem",
    ),
)

# %% [markdown]
# This settles the draft's opening statement, that there are two fixed points, one free of disease and one
# endemic. Of the three regimes it describes one, $\theta = 0$ with $R_0 > 1$.

# %%
squared = R0_squared.subs({r_1: r, r_2: r})
claim(
    "tomato.fixed_points",
    "System (1) has two fixed points, one disease-free and one endemic.",
    {
        "theta-positive": refuted(
            "There is only one non-negative fixed point, and it has infection.",
            example(one_rate.given(theta > 0), at=point),
            endemic,
        ),
        "theta-zero-below": refuted(
            r"With $\theta = 0$ and $R_0 \leq 1$ only the disease-free one is non-negative.",
            example(closed.given(squared < 1)),
            endemic,
        ),
        "theta-zero-above": proved(
            r"With $\theta = 0$ and $R_0 > 1$ both exist, and there is no other.",
            example(closed.given(squared > 1)),
            endemic,
            theorem="the classification of the fixed points",
        ),
    },
    replaced_by="companion.endemic",
)

# %% [markdown]
# ### Which are stable
#
# The plant total is fixed, and the vector total relaxes at rate $\gamma$ on its own. That leaves a
# $3 \times 3$ Jacobian in $(L_p, I_p, I_v)$, the same in both readings, with characteristic polynomial
# $s^3 + c_1 s^2 + c_2 s + c_3$. Its roots all have negative real part when $c_1 > 0$, $c_1 c_2 > c_3$ and
# $c_3 > 0$. The first two always hold. The third has a simple meaning: at a fixed point $c_3$ is a positive
# multiple of $q'(w)$. So of two distinct roots the larger is stable, and the smaller is not. The authors'
# later source states this conclusion for $R_0 < 1$ and $R_0 > 1$; the proof here is ours.

# %%
J = change_of_infected.subs({S_p: N_p - L_p - I_p, S_v: N_v - I_v}).jacobian(ode.infected)
x, z = sp.symbols("x z", real=True)  # the shares of susceptible and of infectious plants
in_shares = J.subs({L_p: N_p * (1 - x - z), I_p: N_p * z, I_v: N_v * w}).applyfunc(sp.cancel)
_, c_1, c_2, c_3 = in_shares.charpoly().all_coeffs()

shares = rates.given(nonnegative(x, z, w), w <= 1, name="positive rates, shares in range")
c_3_at_rest = c_3.subs({x: state[S_p] / N_p, z: state[I_p] / N_p})
slope = gamma * r_2 * (b + r_1) * (q.diff(w) - k * q / (1 + k * w)).subs(meaning)

claim(
    "companion.local_stability",
    r"""Among states with the same number of plants, an endemic fixed point of (1) is locally asymptotically
    stable whenever it exists. For $\theta = 0$ the disease-free state is so if $R_0 < 1$, and is unstable if
    $R_0 > 1$.""",
    proved(
        r"""Where $q = 0$, $c_3 = \gamma r_2 (b + r_1) q'(w)$. An endemic $w$ is the larger of two simple
        roots, so $q' > 0$. At the disease-free state $q'(0) = 1 - R_0^2$, and $c_3 < 0$ gives a positive
        eigenvalue.""",
        endemic,
        {
            "$c_1 > 0$": check(c_1, ">", 0, on=shares),
            "$c_1 c_2 > c_3$": check(c_1 * c_2, ">", c_3, on=shares),
            r"$c_3 = \gamma r_2 (b + r_1) (q' - k q/(1 + k w))$": check(c_3_at_rest, "=", slope, on=settled),
        },
        theorem="the Routh-Hurwitz criterion and the principle of linearised stability",
    ),
)

# %% [markdown]
# ## The bifurcation diagram
#
# Raise $\beta_v$ and keep the rest: $R_0$ grows while $k$ stays put. At $\theta = 0$ the two roots of $q$
# cross at $R_0 = 1$ and exchange stability, a transcritical bifurcation; this crossing is the borderline case
# in which the discriminant vanishes. Any $\theta > 0$ pulls the crossing apart, into one stable branch that
# is positive for every $R_0$ and one that is negative and so means nothing.
#
# As an independent check, `ty.endemic_state` integrates all five equations until they come to rest. It knows
# nothing of the quadratic.

# %% tags=["experiment"]
import numpy as np

from tyclv_support.plots.bifurcation import Branches, bifurcation_diagram

base = run.scenario("threshold")
parabola = sp.Poly(q, w).all_coeffs()
roots = [
    larger_root(*parabola).subs(meaning),
    (-parabola[1] / parabola[0] - larger_root(*parabola)).subs(meaning),
]


def settled_share(scenario):
    rest = ty.endemic_state(scenario)
    return rest["I_v"] / scenario.constants["N_v"] if rest else 0.0


def branches(scenario, share_infected):
    """Both roots against R0, classed by the Jacobian's eigenvalues, and the solver's largest distance."""
    scenario = scenario.replace(theta=share_infected)
    per_beta_v = scenario.evaluate(R0_squared / beta_v)

    def both_roots(r0):
        found = np.array([scenario.evaluate(root, beta_v=r0**2 / per_beta_v) for root in roots])
        return np.where(np.abs(found) < 1e-12, 0.0, found)

    def kind(r0, share):
        if share < 0:
            return "negative"
        at = {y.name: scenario.evaluate(state[y], w=share) for y in ode.infected}
        growth = np.linalg.eigvals(scenario.evaluate(J, beta_v=r0**2 / per_beta_v, **at)).real.max()
        return "stable" if growth < 0 else "unstable"

    grid, marks = np.linspace(0.01, 2.51, 126), np.array([0.4, 0.8, 1.2, 1.6, 2.0, 2.4])
    values = both_roots(grid)
    kinds = np.array([[kind(*pair) for pair in zip(grid, branch, strict=True)] for branch in values])
    solver = np.array([settled_share(scenario.replace(beta_v=r0**2 / per_beta_v)) for r0 in marks])
    found = Branches(rf"$\theta = {share_infected:g}$", grid, values, kinds, marks, solver)
    return found, np.abs(solver - both_roots(marks)[0]).max()


def distance(value):
    return "below $10^{-6}$" if value < 1e-6 else f"{value:.2g}"


# %% tags=["experiment"]
if not 0 < base.evaluate(R0_squared / beta_v) < np.inf:
    run.say(r"No diagram for this scenario: with $\beta_p$, $b$ or $r_2$ zero, $\beta_v$ does not set $R_0$.")
else:
    thetas = [0, *sorted({0.002, 0.02, base.values["theta"] or 0.1})]
    curves, gaps = zip(*(branches(base, value) for value in thetas), strict=True)
    run.figure(
        bifurcation_diagram(
            {"No infected immigrants": curves[:1], "Infected immigrants": curves[1:]},
            r"infected share of vectors $I_v^\ast/N_v$",
        ),
        "bifurcation",
        caption=rf"""The fixed points of (1) as $\beta_v$ varies, with the other rates of the scenario
            {run.text(base.name)} ($k$ = {run.quote("k", base.evaluate(meaning[k]))}). Lines are the roots
            of $q$, classed by the eigenvalues of the Jacobian; the grey lines of (b) repeat (a). Circles are
            where the ODE settles. Their largest distance from the larger root is {distance(max(gaps))}.
            At $R_0 = {curves[0].solver_r0[1]:g}$ the infected share settles at
            {curves[0].solver_values[1]:.3f} without infected immigrants, and at
            {curves[-1].solver_values[1]:.3f} with $\theta = {thetas[-1]:g}$.""",
        data=[
            block
            for value, c in zip(thetas, curves, strict=True)
            for block in (
                {"theta": value, "R0": c.r0, "share": c.values, "kind": c.kinds},
                {"theta": value, "R0": c.solver_r0, "share": c.solver_values, "kind": "solver"},
            )
        ],
        numbers=[
            {r"$\theta$": value}
            | {f"ODE at $R_0 = {c.solver_r0[j]:g}$": c.solver_values[j] for j in (1, 2, 5)}
            | {"largest distance from the root": distance(gap)}
            for value, c, gap in zip(thetas, curves, gaps, strict=True)
        ],
        scenarios=base,
        parameters={"theta": thetas},
    )

# %% [markdown]
# ### How much the slips matter
#
# Here is the infected share $I_v^\ast/N_v$ in each scenario, from the printed formula (which needs
# $r_1 = r_2$), from ours, and from the ODE run for 20 000 days from the scenario's start. A dash marks a
# formula that does not apply.

# %% tags=["experiment"]
rows, misses = [], []
for scenario in run.scenarios("field", "threshold", "noise-extinction", "subcritical", "endemic"):
    values, total = scenario.values, scenario.constants["N_v"]
    printed = (
        scenario.evaluate(printed_root, r=values["r_2"]) / total if values["r_1"] == values["r_2"] else np.nan
    )
    late = ty.solve_ode(scenario.replace(horizon=20_000, step=1, paths=1), records=1)["I_v"][-1] / total
    found = {"printed formula": printed, "larger root of $q$": scenario.evaluate(roots[0]), "ODE": late}
    rows.append(
        {
            "scenario": run.text(scenario.name),
            r"$\theta$": values["theta"],
            "$R_0$": ty.reproduction_number(scenario),
        }
        | {name: f"{share:z.4f}" if np.isfinite(share) else None for name, share in found.items()}
    )
    name = run.text(scenario.name)
    if printed > 1 + 1e-9:
        misses.append(f"In *{name}* the printed formula gives more infected vectors than there are vectors.")
    elif printed < 1e-9 and found["larger root of $q$"] > 1e-6:
        misses.append(f"In *{name}* the printed formula misses the endemic state altogether.")
run.table(rows)
if misses:
    run.say(" ".join(misses))

# %% [markdown]
# ## What stands, what falls, what replaces it
#
# **Stands.** Theorem 1, the equations (2) with $r_1 = r_2 = r$, every formula up to the quadratic, the
# coefficients $a_1$ and $a_3$, and the choice of the larger root.
#
# **Needs a correction.** Equation (3) has $\beta_p^2$ for $\beta_p\beta_v$ and a stray plus sign, and $a_2$
# also loses a factor $b$. Three units of Table 1 need new labels, unless counts are pure numbers.
#
# **Falls.** For $\theta > 0$ there is no disease-free fixed point, so there is one fixed point and not two.
# For $\theta = 0$ the endemic one needs $R_0 > 1$, and the discriminant vanishes at $R_0 = 1$.
#
# **In its place.** One quadratic in $R_0$, $k$ and $\theta$ gives every fixed point for any $r_1$ and $r_2$,
# and the larger of two distinct roots is locally stable. [Notebook 6b](06b_volterra.ipynb) shows that the
# endemic point is globally stable, if $r_2 \le b + 2r_1$ and $N_v = \mu/\gamma$. But first,
# [notebook 3](03_stochastic_extension.ipynb) adds the noise.
