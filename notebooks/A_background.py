# %% [markdown]
# # A. Background
#
# The manuscript's appendix is still to be written. This one, written for the companion, holds
# the tools that the other notebooks use: the generator and Itô's formula, the law of large numbers that
# disposes of stochastic integrals, and two of the schemes that simulate the model. Each is derived, as far
# as algebra can take it, and then compared with the code that the companion runs.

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

run = start("A_background", globals())

# %% [markdown]
# ## The generator
#
# For the equation $dx = f\,dt + g\,dB$ and a smooth function $V(x, t)$, the manuscript defines
#
# $$
# \mathscr{L}[V(x, t)] = V_t + V_x f + \frac12 \operatorname{trace}(g^T V_{xx}\, g). \tag{15}
# $$
#
# This is the rate at which the mean of $V$ changes, and we can find that rate without the formula. In a
# short time $h = \varepsilon^2$ the state moves by $f \varepsilon^2 + g Z \varepsilon$, where $Z$ is a
# standard normal vector. Expand $V$ in powers of $\varepsilon$ and average over $Z$. The term in
# $\varepsilon$ is odd in $Z$ and drops out, and the term in $\varepsilon^2$ is the rate. Because the noise is
# of size $\sqrt h$, second derivatives reach that order. Third derivatives do not, so a general quadratic
# stands for every $V$.

# %%
from dataclasses import replace
from functools import partial

import sympy as sp

import tyclv_support as ty
from tyclv_support.claims import all_of, check, claim, example, nonnegative, positive, proved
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
    model,
    mu,
    r_1,
    r_2,
    theta,
)

h, epsilon = sp.symbols("h varepsilon", real=True)
Z = sp.Matrix(sp.symbols("Z_1 Z_2", real=True))


def term(expression, order, small=epsilon):
    """The coefficient of small**order in the Taylor series."""
    for _ in range(order):  # asked for several at once, sympy stops to simplify
        expression = expression.diff(small)
    return expression.xreplace({small: sp.S.Zero}) / sp.factorial(order)


def average(polynomial):
    """The mean over Z, from the normal moments: 0 for odd powers, and 1, 3, 15, ... for even ones."""
    for z in Z:
        derivative, polynomial, power = polynomial, sp.S.Zero, 0
        while derivative != 0:
            polynomial += term(derivative, 0, z) / sp.factorial(power) * sp.factorial2(power - 1)
            derivative, power = derivative.diff(z).diff(z), power + 2
    return polynomial


def unknown(name, rows, columns=1):
    return sp.Matrix(rows, columns, lambda i, j: sp.Symbol(f"{name}_{i}{j}", real=True))


# %% [markdown]
# We take five states and two Brownian motions, as in the model, and let every entry of $f$, $g$, $V_x$ and
# $V_{xx}$ be a symbol of its own. The second check gives the same symbols to `ty.generator`, which computes
# every $\mathscr{L}V$ in this companion.

# %%
f, g, V_t, V_x = unknown("f", 5), unknown("g", 5, 2), sp.Symbol("V_t", real=True), unknown("p", 5).T
V_xx = unknown("q", 5, 5) + unknown("q", 5, 5).T


def change_of_V(dx, dt):
    return V_t * dt + (V_x * dx + dx.T * V_xx * dx / 2)[0]


dV = change_of_V(f * epsilon**2 + g * Z * epsilon, epsilon**2)
rate = average(term(dV, 2))

LV = V_t + (V_x * f)[0] + (g.T * V_xx * g).trace() / 2  # (15)
x = unknown("x", 5)
general = ty.Model(name="general", states=list(x), drift=f, diffusion=g)
by_the_package = V_t + ty.generator(general, change_of_V(x, 0)).subs(dict.fromkeys(x, 0))

generator = claim(
    "tomato.eq15",
    r"""$\mathscr{L}V = V_t + V_x f + \frac12 \operatorname{trace}(g^T V_{xx} g)$ is the rate of change of the
    mean of $V$.""",
    all_of(
        {
            "Taylor's series with normal moments": check(rate, "=", LV),
            "The companion's generator": check(by_the_package, "=", LV),
        }
    ),
)

# %% [markdown]
# ## Itô's formula
#
# $$
# dV(x(t), t) = \mathscr{L}V(x(t), t)\,dt + V_x(x(t), t)\, g(x(t), t)\,dB(t) \tag{16}
# $$
#
# says more than (15), for it holds path by path. The same series shows why. The term in $\varepsilon$ is
# $V_x g\,\Delta B$. The term in $\varepsilon^2$ is $\mathscr{L}V h$ plus a remainder that is random and just
# as large, but has mean zero. Over a time $T$ there are $T/h$ such remainders, uncorrelated and each with
# variance of order $h^2$, so their sum vanishes with $h$. Making that limit rigorous is Itô's lemma, which
# we cite.

# %%
curvature = g.T * V_xx * g
remainder = ((Z * Z.T - sp.eye(2)) * curvature).trace() / 2
claim(
    "tomato.eq16",
    r"$dV = \mathscr{L}V\,dt + V_x g\,dB$ along a solution, for $V \in C^{2,1}$.",
    proved(
        r"""Over a step $h$, $V$ changes by $V_x g\,\Delta B + (\mathscr{L}V + R) h$ and smaller terms. The
        remainders $R h$ are centred and of variance $O(h^2)$ once the path is stopped, so their sum tends
        to zero in mean square.""",
        generator,
        {
            r"Order $\sqrt h$": check(term(dV, 1), "=", (V_x * g * Z)[0]),
            "Order $h$": check(term(dV, 2), "=", LV + remainder),
            "$R$ has mean zero": check(average(remainder), "=", 0),
        },
        theorem="Itô's lemma for the passage to the limit",
    ),
)

# %% [markdown]
# The integral of the last term of (16) is in general only a *local* martingale. Its mean is zero when the
# integrand is bounded, or its square has a finite mean integral. Otherwise one stops the path first, as
# Section 4 does.
#
# ## The strong law for martingales
#
# The arguments for extinction and persistence integrate (16), divide by $t$, and discard $M_t/t$, where
# $M_t = \int_0^t \varphi\,dB$. The strong law permits that under a condition on the quadratic variation
# $\langle M \rangle_t = \int_0^t \varphi^2\,ds$ (here the angle brackets are not a time average):
#
# $$
# \limsup_{t \to \infty} \frac{\langle M \rangle_t}{t} < \infty \quad\text{a.s.}
# \qquad\Longrightarrow\qquad \frac{M_t}{t} \to 0 \quad\text{a.s.}
# $$
#
# Suppose first that $\langle M \rangle_t \le K(1 + t)$ for a constant $K$. If $|M_t|/t$ exceeds $\delta$
# somewhere in $[2^j, 2^{j+1}]$, then $|M|$ has passed $\delta 2^j$ by time $2^{j+1}$. Doob's inequality
# bounds the probability of that by $K(1 + 2^{j+1})/(\delta 2^j)^2$. These bounds have a finite sum, so only
# finitely many of the events occur. In general, stop $M$ when $\langle M \rangle_t$ reaches $K(1 + t)$:
# almost every path is never stopped for some whole number $K$.

# %%
K, delta, t = sp.symbols("K delta t", real=True)
j = sp.Symbol("j", integer=True, nonnegative=True)
doob = K * (1 + 2 ** (j + 1)) / (delta * 2**j) ** 2
total = sum(sp.summation(part, (j, 0, sp.oo)) for part in sp.expand(doob).args)
claim(
    "companion.strong_law",
    r"""If $M$ is a continuous local martingale with $M_0 = 0$ and $\limsup \langle M \rangle_t/t < \infty$
    a.s., then $M_t/t \to 0$ a.s. A bounded integrand is enough.""",
    proved(
        r"""Stop $M$ when $\langle M \rangle_t$ reaches $K(1 + t)$. The probabilities that $|M_t|/t > \delta$
        somewhere in $[2^j, 2^{j+1}]$ then have a finite sum. Let $\delta \to 0$ and $K \to \infty$ along
        sequences. This is a standard theorem.""",
        {r"Their sum is at most $6K/\delta^2$": check(total, "<=", 6 * K / delta**2, on=positive(K, delta))},
        theorem="Doob's maximal inequality and the Borel-Cantelli lemma",
    ),
)

s = sp.Symbol("s", positive=True)
variation = sp.integrate(sp.sqrt(2 * s) ** 2, (s, 0, t))
claim(
    "companion.strong_law.growth",
    r"""It is not enough that $\langle M \rangle_t$ is finite at each $t$: for $M_t = \int_0^t \sqrt{2s}\,dB$,
    $M_t/t$ does not tend to zero.""",
    proved(
        "The integrand is not random, so $M_t/t$ is normal, and its variance is the same at every time.",
        {r"$\langle M \rangle_t/t^2 = 1$": check(variation / t**2, "=", 1, on=t > 0)},
        theorem="Itô's isometry",
    ),
)

# %% [markdown]
# In the tomato model, integrands such as $\sigma_L L_p/(L_p + I_p)$ are bounded, and the law applies at once.
# One that grows like the vector total is not bounded. The condition then asks for a finite time average of
# $(S_v + I_v)^2$, which it has when $\sigma_v^2 < 2\gamma$ (`companion.vector_law`). The condition is
# sufficient and not necessary: where it fails, $M_t/t$ may still vanish, but another argument must show it.

# %% tags=["experiment"]
import numpy as np

from tyclv_support.plots.background import martingale_averages

times, seed = np.geomspace(1, 1e4, 400), run.scenario("threshold").seed
draws = np.random.default_rng(seed).standard_normal((6, times.size))
cases = {}
for title, quadratic_variation in {r"$\varphi = 1$": times, r"$\varphi = \sqrt{2s}$": times**2}.items():
    M = np.cumsum(np.sqrt(np.diff(quadratic_variation, prepend=0)) * draws, axis=1)
    cases[f"Integrand {title}"] = M / times, np.sqrt(quadratic_variation) / times

run.figure(
    martingale_averages(times, cases),
    "strong_law",
    caption=rf"""{len(draws)} paths of $M_t/t$, drawn without error from their normal increments, and the band
        of two standard deviations. With a bounded integrand (a) the band closes like $1/\sqrt t$. With a
        growing one (b) it never does.""",
    data=[
        {"case": case, "time": times, "sd": sd, **{f"path_{i}": path for i, path in enumerate(paths)}}
        for case, (paths, sd) in zip("ab", cases.values(), strict=True)
    ],
    numbers=[
        {"case": title, "exact standard deviation at the end": sd[-1]} for title, (_, sd) in cases.items()
    ],
    parameters={"seed": seed},
)

# %% [markdown]
# ## The Linear Steklov scheme
#
# We follow Appendix C of Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's draft, *Stochastic Asymptotic
# Analysis of a Multi-Host Model with Vector Transmission*. Split each drift as $f_j = a_j x_j + c_j$, with
# $c_j$ free of $x_j$. (They write $b_j$, but $b$ is a rate here.) In a compartment model $-a_j$ is the rate
# of leaving a class and $c_j$ is its inflow. `ty.steklov_split` derives both from the model:

# %%
states, TOTALS = sp.Matrix(model().states), ("equilibrium", "current")
splits = {total: ty.steklov_split(model(vector_total=total)) for total in TOTALS}
run.table(
    [
        {"$x_j$": x_j, "$a_j$": a_j, "$c_j$": c_j}
        for x_j, a_j, c_j in zip(states, *splits["equilibrium"], strict=True)
    ]
)

orthant = nonnegative(*states, beta_p, beta_v, b, r_1, r_2, theta).given(
    positive(gamma, mu, N_p, N_v, S_v + I_v), theta <= 1, name="non-negative states and rates, with vectors"
)
slopes, inflows = (sp.Matrix.hstack(*columns) for columns in zip(*splits.values(), strict=True))
drifts = sp.Matrix.hstack(*(model(vector_total=total).drift for total in TOTALS))
claim(
    "companion.steklov.split",
    r"In either reading of $N_v$, $f_j = a_j x_j + c_j$ with $c_j$ free of $x_j$, and $c_j \ge 0$.",
    all_of(
        {
            "The drift": check(sp.diag(*states) * slopes + inflows, "=", drifts, on=orthant),
            "Free of $x_j$": check(
                [c.diff(x_j) for i, x_j in enumerate(states) for c in inflows.row(i)], "=", 0
            ),
            r"$c_j \ge 0$": check(list(dict.fromkeys(inflows)), ">=", 0, on=orthant),
        }
    ),
)

# %% [markdown]
# The scheme freezes $a_j$ and $c_j$ for one step, solves the linear equation that is left, and adds the noise
# as Euler-Maruyama does:
#
# $$
# x_j' = e^{h a_j} x_j + \frac{e^{h a_j} - 1}{a_j}\, c_j + g_j\,\Delta B.
# $$
#
# Where $a_j = 0$ the fraction is replaced by $h$. That case is no curiosity: the table shows that it occurs
# for $S_p$ whenever no vector is infected. The checks below take the step from `one_step`, the formula that
# the engine compiles, so they test the code as well as the mathematics.

# %%
from tyclv_support.simulation.schemes import one_step
from tyclv_support.simulation.schemes.steklov import Exp, Phi

y, a, c, sigma, dB = sp.symbols("y a c sigma DeltaB", real=True)


def frozen_step(slope):
    """The engine's step for dy = (slope y + c) dt + sigma dB."""
    equation = ty.Model(name="frozen", states=[y], drift=[slope * y + c], diffusion=[[sigma]])
    (step,) = one_step(equation, "steklov", h, sp.Matrix([dB]))
    return step.replace(Exp, sp.exp).replace(Phi, lambda z: (sp.exp(z) - 1) / z)


step, factor = frozen_step(a), (sp.exp(h * a) - 1) / a
flow, nonzero = step.subs(dB, 0), sp.Ne(a, 0)
claim(
    "companion.steklov.frozen",
    "Without noise, and with constant $a$ and $c$, the step solves $y' = a y + c$ exactly, for any $h$.",
    all_of(
        {
            "The equation": check(flow.diff(h), "=", a * flow + c, on=nonzero),
            "The start": check(flow.subs(h, 0), "=", y, on=nonzero),
        }
    ),
)
claim(
    "companion.steklov.limit",
    r"The factor $(e^{ha} - 1)/a$ tends to $h$ as $a \to 0$, so the step is continuous at $a = 0$.",
    check([sp.limit(factor, a, 0), sp.limit(step, a, 0)], "=", [h, frozen_step(0)]),
)

# %% [markdown]
# ### What it keeps
#
# Rearranged, the step is $x_j' = x_j + \frac{e^{h a_j} - 1}{a_j} f_j + g_j \Delta B$: Euler's step, with a
# clock of its own for each class. Two things follow. The clock is $h + O(h^2)$, so the scheme is consistent.
# And it is never zero, so the fixed points of the drift step are exactly the equilibria of the ODE.

# %%
clock = claim(
    "companion.steklov.consistent",
    r"The step is that of Euler-Maruyama plus $\frac12 h^2 a_j f_j + O(h^3)$.",
    all_of(
        {
            "Rearranged": check(step, "=", y + factor * (a * y + c) + sigma * dB, on=nonzero),
            "Series of the factor": check(sp.series(factor, h, 0, 3).removeO(), "=", h + a * h**2 / 2),
        }
    ),
)
claim(
    "companion.steklov.equilibria",
    "For every $h > 0$, the step without noise leaves a state fixed exactly when it is an equilibrium.",
    all_of(
        {
            "A class moves by its drift times the factor": clock,
            "The factor is positive for $a < 0$": check(factor, ">", 0, on=[h > 0, a < 0]),
            "And for $a > 0$": check(factor, ">", 0, on=[h > 0, a > 0]),
            "And is $h$ for $a = 0$": check(frozen_step(0).subs(dB, 0), "=", y + h * c),
        }
    ),
)

# %% [markdown]
# ### What it does not keep
#
# The clocks differ, so the plants that leave one class are not quite those that enter the next. The total
# changes by $\frac12 h^2 \sum_j a_j f_j$ in a step, and hence by $O(h)$ over a fixed time;
# [notebook 7a](07a_paths_and_bands.ipynb) measures it. Nor is the sign safe. The drift step cannot make a
# class negative, because $c_j \ge 0$, but the noise term is normal, and a normal variable can outweigh any
# count. The draft provides for this. The step above is its (C.1), and its (C.2) goes on to replace a negative
# class by its absolute value, which a scenario asks for with `reflect: true`. That keeps the sign, and adds
# to the total each time it acts.


# %%
def smooth(expression):
    """The engine's Exp and Phi as ordinary functions; Phi to the order that our series can see."""
    return expression.replace(Exp, sp.exp).replace(Phi, lambda z: 1 + z / 2 + z**2 / 6)


plants = S_p + L_p + I_p
gain = smooth(sum(one_step(model(), "steklov", h, Z)[:3])) - plants
series = [term(gain, order, h) for order in range(3)]
leak = sum(a_j * f_j for a_j, f_j in zip(slopes[:3, 0], drifts[:3, 0], strict=True)) / 2
gaining = positive(S_p, L_p, I_p, I_v, N_v, beta_p, b, r_1, r_2).given(
    leak > 0, name=r"positive states and rates with $\sum_j a_j f_j > 0$"
)
claim(
    "companion.steklov.total",
    r"A step changes the plant total by $\frac12 h^2 \sum_j a_j f_j + O(h^3)$, which is in general not zero.",
    all_of(
        {
            "The series": check(series, "=", [0, 0, leak], on=orthant),
            "Not zero": example(gaining),
        }
    ),
)

# %% [markdown]
# ## The positive scheme
#
# The companion's own scheme, `positive`, mends both faults. With the scaled noise each $g_j$ is $x_j s_j$ for
# a bounded $s_j$. So after the drift step the scheme multiplies each class by
# $\exp(s_j \Delta B - |s_j|^2 h/2)$, which is positive and has mean one. Then it multiplies the three
# classes of plants by a common factor, to bring their sum back to $N_p$.
#
# A correction made at every step could change the equation being solved: a bias of order $h$ in each of
# $T/h$ steps would be a new drift. So we expand the engine's step in $\varepsilon = \sqrt h$ once more.
# Reversing the signs of $\varepsilon$ and $Z$ together changes nothing, so odd powers of $\varepsilon$ have
# mean zero, and a mean that is right at order $h$ is wrong by $O(h^2)$ at most.


# %%
def positive_step(system):
    """The engine's step, without its floor against underflow, which a small step does not reach."""
    steps = one_step(system, "positive", epsilon**2, epsilon * Z)
    return sp.Matrix(
        [smooth(x_j.replace(sp.Max, lambda *pair: sum(e for e in pair if not e.is_number))) for x_j in steps]
    )


def on_the_plane(expression):
    """The same expression where the plants sum to N_p."""
    return expression.xreplace({S_p: N_p - L_p - I_p})


systems = [model("scaled", total) for total in TOTALS]
moves = sp.Matrix.hstack(*(positive_step(system) - states for system in systems))
zeroth, first, second = (on_the_plane(moves.applyfunc(partial(term, order=n))) for n in range(3))
noise = on_the_plane(model().diffusion)
sizes = positive(N_p, N_v, S_v + I_v)

claim(
    "companion.positive.moments",
    r"""With the scaled noise, in either reading of $N_v$ and from a state with $N_p$ plants, a step of the
    positive scheme is $g\,\Delta B + O(h)$. Its mean is $f h + O(h^2)$ and its covariance
    $g g^T h + O(h^2)$, as for the equation itself.""",
    all_of(
        {
            "No move at $h = 0$": check(zeroth, "=", 0, on=sizes),
            r"Order $\sqrt h$": check(first, "=", sp.Matrix.hstack(noise * Z, noise * Z), on=sizes),
            "Mean at order $h$": check(second.applyfunc(average), "=", on_the_plane(drifts), on=sizes),
            "Covariance at order $h$": check(
                (first[:, 0] * first[:, 0].T).applyfunc(average), "=", noise * noise.T, on=sizes
            ),
        }
    ),
)

# %% [markdown]
# To see the common factor alone, divide the step by that of the same model with no total declared. The
# factor's error is of order $h$, but it is a multiple of $Z_1^2 - 1$. Like Itô's remainder it
# has mean zero, and cancels over many steps.

# %%
common = positive_step(model())[0] / positive_step(replace(model(), totals={}))[0]
series = [on_the_plane(term(common, order)) for order in range(3)]
spread = on_the_plane(sum(noise[i, 0] ** 2 / states[i] for i in range(3)) / N_p)
interior = positive(N_p - L_p - I_p, L_p, I_p)
claim(
    "companion.positive.factor",
    r"""The common factor is $1 - \frac12 h (Z_1^2 - 1) \sum_j x_j s_j^2/N_p + O(h^{3/2})$, summed over the
    plants, and its mean is $1 + O(h^2)$.""",
    all_of(
        {
            "The series": check(series, "=", [1, 0, -(Z[0] ** 2 - 1) * spread / 2], on=interior),
            "Mean at order $h$": check(average(series[2]), "=", 0, on=interior),
        }
    ),
)

# %% [markdown]
# ## What stands
#
# Equations (15) and (16) are right as printed, and `ty.generator` computes (15) for a $V$ free of $t$. The
# strong law applies when the quadratic variation grows no faster than $t$, which has to be checked wherever
# vectors enter an integrand.
#
# Both schemes are consistent with the equation. Linear Steklov keeps its equilibria, but not the plant total,
# and keeps the sign of a class only by reflection; the positive scheme keeps both. These are statements about
# one step. They do not prove convergence over a whole run, whose order [notebook 7e](07e_schemes.ipynb)
# measures by simulation.
