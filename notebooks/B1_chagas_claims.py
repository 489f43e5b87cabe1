# %% [markdown]
# # B1. A multi-host model of Chagas disease: the claims
#
# Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's draft, *Stochastic Asymptotic Analysis of a Multi-Host Model
# with Vector Transmission*, puts noise on the rates at which a vector bites humans and animals. It has three
# theorems: solutions stay in a set $\mathbf D$ of meaningful states (2.1), the infection dies out if a number
# $\mathcal R$ is below one (3.1), and it persists if transmission outweighs deaths and noise (4.2).
#
# Nearly all of the algebra is right. The difficulty is that the noise does not switch off when no human is
# infected, so $I_h$ can turn negative, and the other two theorems assume that it cannot. That one gap is why
# all three are marked as failing: inside $\mathbf D$, the estimates of Theorems 3.1 and 4.2 are correct. We
# find the exact condition that closes it. Under it both conclusions hold, with a sharper threshold. For the
# SDE that the draft simulates, we also prove extinction without that condition.
#
# Our copy of the draft is machine-read, so each slip reported here was compared with the authors' LaTeX
# source (GitHub, SaulDiazInfante/JournalArticles, e1679d9). [Notebook B2](B2_chagas_experiments.ipynb)
# redraws the figures.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
H = None
A = None
K = None
mu_h = None
mu_a = None
mu_v = None
Lambda_v = None
z_h = None
z_a = None
pi_h = None
pi_a = None
pi_vh = None
pi_va = None
sigma_zh = None
sigma_za = None
I_h = None
I_a = None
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

run = start("B1_chagas_claims", globals(), model="chagas")

# %%
import numpy as np
import sympy as sp

import tyclv_support as ty
from tyclv_support.claims import (
    Domain,
    all_of,
    check,
    claim,
    corrected,
    estimate,
    example,
    nonnegative,
    positive,
    proved,
    refuted,
    rounds_to,
    unchecked,
)
from tyclv_support.models import chagas
from tyclv_support.simulation.schemes import steklov

I_h, I_a, S_v, I_v, H, A, K = sp.symbols("I_h I_a S_v I_v H A K", real=True)
mu_h, mu_a, mu_v, Lambda_v, r, r_K = sp.symbols("mu_h mu_a mu_v Lambda_v r r_K", real=True)
z_h, z_a, sigma_zh, sigma_za = sp.symbols("z_h z_a sigma_zh sigma_za", real=True)
theta_h, theta_a, theta_vh, theta_va = sp.symbols("theta_h theta_a theta_vh theta_va", real=True)
alpha_h, alpha_a, alpha_vh, alpha_va = sp.symbols("alpha_h alpha_a alpha_vh alpha_va", real=True)
F_1, F_2, G_1, G_2 = sp.symbols("F_1 F_2 G_1 G_2", real=True)

# %% [markdown]
# ## The model
#
# Of $H$ humans, $I_h$ are infected, and of $A$ animals, $I_a$. Nobody recovers. The vectors are susceptible,
# $S_v$, or infected, $I_v$, and their total $T_v$ grows logistically to $K$ at the rate
# $r = \Lambda_v - \mu_v$. With $r_K = r/K$, system (4) is
#
# $$
# \begin{aligned}
# \dot I_h &= z_h\theta_h I_v (H - I_h) - \mu_h I_h, \\
# \dot I_a &= z_a\theta_a I_v (A - I_a) - \mu_a I_a, \\
# \dot S_v &= \Lambda_v T_v - (z_h\theta_{vh} I_h + z_a\theta_{va} I_a) S_v
# - (\mu_v + r_K T_v)\,T_v\,S_v/T_v, \\
# \dot I_v &= (z_h\theta_{vh} I_h + z_a\theta_{va} I_a) S_v - (\mu_v + r_K T_v)\,T_v\,I_v/T_v.
# \end{aligned}
# $$
#
# Here $z_h$ and $z_a$ are the biting rates, and each $\theta$ is a chance of infection per bite divided by
# the number of hosts. Each product $z\theta$ is called $\alpha$. We take every rate to be positive, $r$
# included, and abbreviate the force of infection on vectors to $\beta = \alpha_{vh} I_h + \alpha_{va} I_a$.
# The draft works in the set
#
# $$
# \mathbf D = \{0 \le I_h < H,\ 0 \le I_a < A,\ 0 < S_v \le K,\ 0 \le I_v < K,\ S_v + I_v \le K\},
# $$
#
# and writes $\widetilde{\mathbf D}$ for the part of it where all three infected classes are positive.

# %%
T_v, beta = S_v + I_v, alpha_vh * I_h + alpha_va * I_a
logistic = Domain(sp.Eq(Lambda_v, mu_v + r), sp.Eq(r_K, r / K), positive(mu_v, r, K), name="logistic vectors")
rates = logistic.given(
    positive(H, A, mu_h, mu_a, alpha_h, alpha_a, alpha_vh, alpha_va, theta_h, theta_a, theta_vh, theta_va),
    name="positive rates",
)
D = rates.given(nonnegative(I_h, I_a, I_v), S_v > 0, I_h < H, I_a < A, T_v <= K, name=r"$\mathbf D$")
D_tilde = D.given(positive(I_h, I_a, I_v), name=r"$\widetilde{\mathbf D}$")

sde5, sde12 = chagas.model(intensities=(F_1, F_2)), chagas.model()
bitten = (z_h * theta_vh * I_h + z_a * theta_va * I_a) * S_v
ode4 = sp.Matrix(
    [
        z_h * theta_h * I_v * (H - I_h) - mu_h * I_h,
        z_a * theta_a * I_v * (A - I_a) - mu_a * I_a,
        Lambda_v * T_v - bitten - (mu_v + r_K * T_v) * T_v * S_v / T_v,
        bitten - (mu_v + r_K * T_v) * T_v * I_v / T_v,
    ]
)
claim(
    "chagas.eq4",
    "System (4) is the drift of the model that the companion analyses and simulates.",
    check(sde5.spelled_out(sde5.drift), "=", sde5.spelled_out(ode4), on=positive(H, A, K)),
)
eq1 = claim(
    "chagas.eq1",
    r"$\dot T_v = \Lambda_v T_v - [\mu_v + (r/K) T_v] T_v$, in (4) and also in (5), where the noise cancels.",
    all_of(
        {
            "Drift": check(ty.generator(sde5, T_v), "=", (Lambda_v - mu_v - r / K * T_v) * T_v, on=logistic),
            "Noise": check(sde5.diffusion[2, :] + sde5.diffusion[3, :], "=", 0),
        }
    ),
)

# %% [markdown]
# The two host equations are instances of (2), $\dot S = \mu N - f - \mu S$ and $\dot I = f - \mu I$, with
# new infections $f(S, I_v) = \alpha S I_v$. Equation (3) eliminates $S = N - I$.

# %%
S, N, f, mu = sp.symbols("S N f mu", real=True)
claim(
    "chagas.eq2",
    "In (2) the host total $N = S + I$ is constant.",
    check((mu * N - f - mu * S) + (f - mu * (N - S)), "=", 0),
)
hosts = [(I_h, H, alpha_h, mu_h), (I_a, A, alpha_a, mu_a)]
claim(
    "chagas.eq3",
    r"Each host follows $\dot I = f(N - I, I_v) - \mu I$.",
    check(
        sde5.drift[:2, :], "=", [alpha * (total - x) * I_v - death * x for x, total, alpha, death in hosts]
    ),
)

# %% [markdown]
# ### Noise on the biting rates
#
# The draft replaces $z_h\,dt$ by $z_h\,dt + F_1\,dW_1$ and $z_a\,dt$ by $z_a\,dt + F_2\,dW_2$, where the
# intensities $F_i$ may depend on the state. System (4) is linear in the biting rates, so the noise is its
# derivative by each of them, times the intensity. The draft's (5) has

# %%
derived = ode4.jacobian([z_h, z_a]) * sp.diag(F_1, F_2)
noise5 = sp.Matrix(
    [
        [F_1 * theta_h * I_v * (H - I_h), 0],
        [0, F_2 * theta_a * I_v * (A - I_a)],
        [-F_1 * theta_vh * I_h * S_v, -F_2 * theta_va * I_a * S_v],
        [F_1 * theta_vh * I_h * S_v, F_2 * theta_va * I_a * S_v],
    ]
)
run.equation("g", noise5)
claim(
    "chagas.eq5",
    r"Perturbing $z_h$ and $z_a$ in (4) gives the noise $g\,dW$ of SDE (5).",
    check(derived, "=", noise5, "=", sde5.diffusion),
)

z_vh, z_va = sp.symbols("z_vh z_va", real=True)
slopes = (ode4[3] / S_v).diff(I_h), (ode4[3] / S_v).diff(I_a)
claim(
    "chagas.eq5.alpha",
    r"Under (5): $\alpha_{vh} = z_{vh}\theta_{vh}$ and $\alpha_{va} = z_{va}\theta_{va}$.",
    corrected(
        check(slopes, "=", [z_vh * theta_vh, z_va * theta_va], on=positive(z_h, z_a, z_vh, z_va)),
        check(slopes, "=", [z_h * theta_vh, z_a * theta_va]),
        "Read $z_h$ and $z_a$, as in (4) and (9); $z_{vh}$ and $z_{va}$ are defined nowhere.",
    ),
)

# %% [markdown]
# Assumption 1 asks for coefficients that are Lipschitz on $\mathbf D$, a start in $\mathbf D$,
# and intensities $F_i = I_v G_i$ with $G_i$ locally Lipschitz. The experiments use (11),
# $F_1 = \sigma_{zh} H I_v / K$ and $F_2 = \sigma_{za} A I_v / K$, which turns (5) into (12).

# %%
sde = chagas.model(intensities=(I_v * G_1, I_v * G_2))  # SDE (5) under; G_i is its value at the state
eq11 = {G_1: sigma_zh * H / K, G_2: sigma_za * A / K}
claim(
    "chagas.eq11",
    "The intensities (11) meet (A-1) and (A-3).",
    proved(
        r"Each $G_i$ is constant, so the coefficients are polynomials on the bounded convex $\mathbf D$.",
        check(sde12.diffusion, "=", sde.diffusion.subs(eq11), on=K > 0),
        theorem="the mean value theorem",
    ),
)
on_vectors = [
    sigma_zh * (theta_vh * H / K) * I_h * I_v * S_v,
    sigma_za * (theta_va * A / K) * I_a * I_v * S_v,
]
noise12 = sp.Matrix(
    [
        [sigma_zh * (theta_h * H / K) * I_v**2 * (H - I_h), 0],
        [0, sigma_za * (theta_a * A / K) * I_v**2 * (A - I_a)],
        [-g for g in on_vectors],
        on_vectors,
    ]
)
run.equation("g", noise12)
claim(
    "chagas.eq12",
    "With the intensities (11), SDE (5) has the noise printed in (12).",
    check(derived.subs({F_1: I_v * G_1, F_2: I_v * G_2}).subs(eq11), "=", noise12, on=K > 0),
)

# %% [markdown]
# The draft's two parameter sets, Tables 3 and 4 with the start of Table 2, will serve as examples. We read
# them as exact fractions. One preliminary remains. The draft's Appendix A defines the generator $\mathcal L$
# for $d$ states and $m$ Wiener processes, and sums its second-order term to $m$; the proofs rightly sum to
# $d$.


# %%
def exact_table(name):
    """A built-in scenario's parameters, start and shorthands, as fractions."""
    values = {sp.Symbol(k, real=True): sp.Rational(repr(v)) for k, v in ty.load_scenario(name).values.items()}
    return values | {x: sde12.spelled_out(x).subs(values) for x in sde12.definitions}


table3, table4 = exact_table("chagas-extinction"), exact_table("chagas-persistence")


def printed_generator(V, last):
    x, covariance = sde5.states, sde5.diffusion * sde5.diffusion.T
    second = sum(covariance[i, j] * V.diff(x[i], x[j]) for i in range(last) for j in range(last))
    return sum(sde5.drift[i] * V.diff(x[i]) for i in range(4)) + second / 2


claim(
    "chagas.eqA.2",
    r"The second-order term of $\mathcal L$ is $\frac12\sum_{i,j=1}^m (gg^T)_{ij}\,\partial_i\partial_j$.",
    corrected(
        check(ty.generator(sde5, I_v**2), "=", printed_generator(I_v**2, last=2), on=D),
        check(ty.generator(sde5, I_v**2), "=", printed_generator(I_v**2, last=4), on=D),
        "Sum to $d$, not $m$. Both forms are tried on $I_v^2$ in SDE (5), where $d = 4$ and $m = 2$.",
    ),
)

# %% [markdown]
# ## Theorem 2.1: do solutions stay in $\mathbf D$?
#
# The proof follows Khasminskii's method. Find a function $V$ that grows without bound towards every part of
# the boundary, and show that $\mathcal L V \le cV$. Then $V$ cannot become infinite in finite time, so the
# boundary is never reached. The draft takes
#
# $$
# \begin{aligned}
# V = {}& I_h + (H - I_h) - \ln(H - I_h) + I_a + (A - I_a) - \ln(A - I_a) \\
# &+ (K - S_v) - \ln(K - S_v) + S_v - \ln S_v + I_v + (K - I_v) - \ln(K - I_v).
# \end{aligned}
# $$
#
# ### The generator bound
#
# Write $f_h$, $f_a$, $f_S$ and $f_I$ for the four drifts, and
# $Q = (F_1^2\theta_{vh}^2 I_h^2 + F_2^2\theta_{va}^2 I_a^2) S_v^2$ for the variance rate of either class of
# vectors. The draft finds
#
# $$
# \begin{gathered}
# \mathcal L V = \frac{f_h}{H - I_h} + \frac{f_a}{A - I_a} - \frac{f_S}{S_v} + \frac{f_S}{K - S_v}
# + \frac{f_I}{K - I_v} + \frac{F_1^2\theta_h^2 + F_2^2\theta_a^2}{2} I_v^2 \\
# {} + \frac Q2\left(\frac1{S_v^2} + \frac1{(K - S_v)^2} + \frac1{(K - I_v)^2}\right),
# \end{gathered}
# $$
#
# and then substitutes $F_i = I_v G_i$. A stray letter $s$ stands at three places in these displays, and in
# $c_{33}$ of Section 4; we read past it.

# %%
gaps = [H - I_h, A - I_a, K - S_v, S_v, K - I_v]
V = I_h + I_a + I_v + sum(y - sp.log(y) for y in gaps)
y = sp.Symbol("y", real=True)
at_least_5 = claim(
    "chagas.thm2.1.V",
    r"$V \geq 5$ on $\widetilde{\mathbf D}$.",
    proved(
        r"$V$ is $I_h + I_a + I_v$ plus five terms $y - \ln y$, each with $y > 0$.",
        {"Each term": check(y - sp.log(y), ">=", 1, on=y > 0), "Each $y$": check(gaps, ">", 0, on=D_tilde)},
        theorem="addition of inequalities",
    ),
    step=True,
)

f_h, f_a, f_S, f_I = sde.drift
Q = I_v**2 * (G_1**2 * theta_vh**2 * I_h**2 + G_2**2 * theta_va**2 * I_a**2) * S_v**2
host_noise = (G_1**2 * theta_h**2 + G_2**2 * theta_a**2) * I_v**4 / 2
terms = [f_h / (H - I_h), f_a / (A - I_a), -f_S / S_v, f_S / (K - S_v), f_I / (K - I_v), host_noise]
terms += [Q / 2 / S_v**2, Q / 2 / (K - S_v) ** 2, Q / 2 / (K - I_v) ** 2]
LV = claim(
    "chagas.thm2.1.LV",
    r"$\mathcal L V$ is the sum of the nine terms displayed, with $F_i = I_v G_i$.",
    check(ty.generator(sde, V), "=", sum(terms), on=positive(*gaps)),
    step=True,
)

# %% [markdown]
# Next the draft bounds the terms one by one. The denominators look dangerous, but $S_v + I_v \le K$ gives
# $I_v \le K - S_v$ and $S_v \le K - I_v$, and has put a factor $I_v^2$ in $Q$ to use the first of
# these. In the order of the terms, the bounds add up to the printed
#
# $$
# \begin{gathered}
# \mathcal L V \le (\alpha_h + \alpha_a) I_v + 2\beta + (\mu_v + r_K T_v) + (r + \Lambda_v) \\
# {} + \tfrac12 (G_1^2\theta_h^2 + G_2^2\theta_a^2) I_v^4
# + \tfrac12 (G_1^2\theta_{vh}^2 I_h^2 + G_2^2\theta_{va}^2 I_a^2)(2 I_v^2 + S_v^2).
# \end{gathered}
# $$

# %%
w = G_1**2 * theta_vh**2 * I_h**2 + G_2**2 * theta_va**2 * I_a**2
bounds = [alpha_h * I_v, alpha_a * I_v, beta + mu_v + r_K * T_v, r + Lambda_v, beta, host_noise]
bounds += [w * I_v**2 / 2, w * S_v**2 / 2, w * I_v**2 / 2]
drift_bound = (alpha_h + alpha_a) * I_v + 2 * beta + (mu_v + r_K * T_v) + (r + Lambda_v)
noise_bound = host_noise + w * (2 * I_v**2 + S_v**2) / 2
slack = (Lambda_v * (K - T_v) + r * I_v + beta * S_v) / (K - S_v) + r * (K - T_v) / K
first_bound = claim(
    "chagas.thm2.1.bound1",
    r"$\mathcal L V$ is at most the bound displayed, on $\widetilde{\mathbf D}$.",
    all_of(
        {
            "The fourth term": check(terms[3], "<=", bounds[3], on=D_tilde, by=slack),
            "The other eight": check(terms[:3] + terms[4:], "<=", bounds[:3] + bounds[4:], on=D_tilde),
            "The sum": check(sum(bounds), "=", drift_bound + noise_bound),
        }
    ),
    step=True,
)

# %% [markdown]
# Replacing each state by its largest value gives the draft's constant,
#
# $$
# \begin{gathered}
# 5c = (\alpha_h + \alpha_a) K + 2(\alpha_{vh} H + \alpha_{va} A) + (2\Lambda_v + r) \\
# {} + \tfrac12\sup(\theta_h^2 K^4 + 3\theta_{vh}^2 H^2 K^2) G_1^2
# + \tfrac12\sup(\theta_a^2 K^4 + 3\theta_{va}^2 A^2 K^2) G_2^2.
# \end{gathered}
# $$
#
# We check the bound with each $G_i$ at its current value; taking suprema can only raise it.

# %%
drift_5c = (alpha_h + alpha_a) * K + 2 * (alpha_vh * H + alpha_va * A) + (2 * Lambda_v + r)
noise_5c = (theta_h**2 * K**4 + 3 * theta_vh**2 * H**2 * K**2) * G_1**2 / 2
noise_5c += (theta_a**2 * K**4 + 3 * theta_va**2 * A**2 * K**2) * G_2**2 / 2
second_bound = claim(
    "chagas.thm2.1.bound2",
    "That bound is at most $5c$.",
    all_of(
        {
            "Drift": check(drift_bound, "<=", drift_5c, on=D_tilde),
            "Noise": check(noise_bound, "<=", noise_5c, on=D_tilde),
        }
    ),
    step=True,
)
claim(
    "chagas.thm2.1.cV",
    r"Since $V \geq 5$ and $5c \geq V$, it follows that $\mathcal L V \leq cV$.",
    corrected(
        check(V.subs(table3), "<=", (drift_5c + noise_5c).subs({G_1: 0, G_2: 0}).subs(table3)),
        proved(
            r"$\mathcal L V \leq 5c \leq cV$.",
            LV,
            first_bound,
            second_bound,
            at_least_5,
            theorem="the steps above",
        ),
        r"Read $5c \geq \mathcal L V$. The printed $5c \geq V$ is tried on Tables 2 and 3, without noise.",
    ),
    step=True,
)

# %% [markdown]
# ### The missing barrier
#
# So the generator bound is right. The method also needs $V$ to be large near the *whole* boundary. The draft
# lets $\mathbf D_n$ be the states at least $e^{-n}$ from each end of their ranges, and says in (6) that
# $V > n + 4$ outside $\mathbf D_n$. But $V$ has no term $-\ln I_h$, $-\ln I_a$ or $-\ln I_v$: it stays finite
# as an infected class falls to zero. The rest of the proof, a standard use of Dynkin's formula, divides by
# the bound in (6) and so falls with it.

# %%
n = sp.Symbol("n", real=True)
near_zero = {H: 2, A: 2, K: 2, I_h: "0.001", I_a: 1, S_v: 1, I_v: 1, n: 6}
claim(
    "chagas.eq6",
    r"$V > n + 4$ on $\widetilde{\mathbf D} \setminus \mathbf D_n$, for each $n$.",
    check(V, ">", n + 4, on=D_tilde.given(I_h < sp.exp(-n)), witness=near_zero),
    step=True,
    replaced_by="companion.chagas.invariant",
)

# %% [markdown]
# ### The faces of $\mathbf D$
#
# Could a better $V$ close the gap? We look at the boundary directly. Each face of $\mathbf D$ is where some
# linear function $u$ of the state is zero, with $u > 0$ inside. A path cannot cross the face if, on it, the
# drift of $u$ is not negative and the noise of $u$ vanishes. If the noise does not vanish, no drift can
# help: over a short time $t$ noise moves a path by about $\sqrt t$, and drift only by $t$.


# %%
def noise_of(u):
    return sp.Matrix([u]).jacobian(sde.states) * sde.diffusion


faces = {I_h: {I_h: 0}, I_a: {I_a: 0}, I_v: {I_v: 0}, S_v: {S_v: 0}}
faces |= {H - I_h: {I_h: H}, A - I_a: {I_a: A}, K - T_v: {S_v: K - I_v}}
inflow = {u: ty.generator(sde, u).subs(at).subs(r_K, (Lambda_v - mu_v) / K) for u, at in faces.items()}
across = {u: noise_of(u).subs(at) for u, at in faces.items()}
run.table(
    [
        {"$u$": u, "drift where $u = 0$": sp.factor(inflow[u])}
        | {f"noise from $W_{k + 1}$": across[u][k] for k in range(2)}
        for u in faces
    ]
)

closure = rates.given(
    nonnegative(I_h, I_a, S_v, I_v), I_h <= H, I_a <= A, T_v <= K, name=r"the closure of $\mathbf D$"
)
sealed = claim(
    "companion.chagas.faces",
    r"""The drift points inward or along each of the seven faces of $\mathbf D$. The noise across five of them
    vanishes, $I_v = 0$ included. Across $I_h = 0$ it is $G_1\theta_h H I_v^2\,dW_1$, and across $I_a = 0$ it
    is $G_2\theta_a A I_v^2\,dW_2$.""",
    all_of(
        {
            "Drifts": check([sp.factor(drift) for drift in inflow.values()], ">=", 0, on=closure),
            "Five faces": check(sp.Matrix([across[u] for u in faces if u not in (I_h, I_a)]), "=", 0),
            "Two faces": check(
                sp.Matrix([across[I_h], across[I_a]]),
                "=",
                sp.diag(G_1 * theta_h * H, G_2 * theta_a * A) * I_v**2,
            ),
        }
    ),
)

# %% [markdown]
# Assumption seals the face $I_v = 0$, but nothing seals $I_h = 0$ or $I_a = 0$. New infections of
# humans do not depend on how many are infected already, so neither does their noise, and a downward
# fluctuation can remove infections that do not exist. This refutes the theorem, for the draft's own SDE (12)
# and Table 3: just start with no infected human, which allows.

# %%
no_humans = table3 | {I_h: 0}
face = ty.boundary_test(sde12)[I_h]
claim(
    "chagas.thm2.1",
    r"Under Assumption 1, SDE (5) has a unique solution, which stays in $\mathbf D$ for all time, a.s.",
    refuted(
        r"""Take SDE (12), which meets (A-1) and (A-3), with Table 3 and the start $(0, 50, 1170, 30)$. Near
        $t = 0$, $I_h$ is a drift of order $t$ plus a continuous local martingale whose quadratic variation
        grows at a positive rate. That martingale is a time-changed Brownian motion, so by the law of the
        iterated logarithm it is below $-\sqrt t$ at arbitrarily small times. Hence $I_h$ turns negative at
        once, with probability one.""",
        example(D, at={x: value for x, value in no_humans.items() if x in (*sde.drift.free_symbols, r)}),
        {"Noise of $I_h$ at the start": check(face.noise[0].subs(no_humans), ">", 0)},
    ),
    replaced_by="companion.chagas.invariant",
)

# %% [markdown]
# Starting strictly inside does not save it. Solutions depend continuously on their start, in probability, so
# the chance of leaving tends to one as $I_h(0)$ falls to zero. From the draft's own start the event is rare,
# and [notebook B2](B2_chagas_experiments.ipynb) counts the crossings from both starts.
#
# The proof ends by treating starts on the boundary as smaller systems: (7) for $I_h = 0$, and (8) for
# $S_v = K$. Both are what the coefficients reduce to there. But a smaller system describes the solution only
# if the solution stays on that face, and it does not, even without noise.

# %%
eq7 = sp.Matrix(
    [
        [alpha_a * I_v * (A - I_a) - mu_a * I_a, 0, F_2 * theta_a * I_v * (A - I_a)],
        [Lambda_v * T_v - alpha_va * I_a * S_v - (mu_v + r_K * T_v) * S_v, 0, -F_2 * theta_va * I_a * S_v],
        [alpha_va * I_a * S_v - (mu_v + r_K * T_v) * I_v, 0, F_2 * theta_va * I_a * S_v],
    ]
)
coefficients, full = sde5.drift.row_join(sde5.diffusion), {S_v: K, I_v: 0}
claim(
    "chagas.eq7",
    "Where $I_h = 0$, the equations of $I_a$, $S_v$ and $I_v$ have the coefficients of (7).",
    check(coefficients[1:, :].subs(I_h, 0), "=", eq7),
    step=True,
)
claim(
    "chagas.eq8",
    r"Where $S_v = K$, the hosts follow $dI_h = -\mu_h I_h\,dt$ and $dI_a = -\mu_a I_a\,dt$.",
    check(coefficients[:2, :].subs(full), "=", [[-mu_h * I_h, 0, 0], [-mu_a * I_a, 0, 0]]),
    step=True,
)
claim(
    "chagas.thm2.1.cases",
    "The cases $I_h = 0$ and $S_v = K$ reduce to (7) and (8): a solution that starts there stays there.",
    all_of(
        {
            "Drift of $I_h$ where $I_h = 0$": check(f_h, "=", 0, on=D.given(sp.Eq(I_h, 0))),
            "Drift of $I_v$ where $S_v = K$": check(f_I.subs(full), "=", 0, on=D),
        }
    ),
    step=True,
    replaced_by="companion.chagas.invariant",
)

# %% [markdown]
# ### The repair
#
# The table of faces says exactly what to add to Assumption 1. The label is ours:
#
# > **(A-4)** On $\mathbf D$, $F_1 = 0$ where $I_h = 0$, and $F_2 = 0$ where $I_a = 0$.
#
# This costs little. Multiply the intensities (11) by $\min(1, I_h/\varepsilon)$ and
# $\min(1, I_a/\varepsilon)$, with $\varepsilon$ as small a fraction of one individual as you like. The result
# meets, and its paths are those of (12) until a host class falls below $\varepsilon$.

# %%
invariant = claim(
    "companion.chagas.invariant",
    r"""Under Assumption 1, SDE (5) has a unique global solution that stays in $\mathbf D$ a.s., from every
    start in $\mathbf D$, if and only if (A-4) holds.""",
    proved(
        r"""If (A-4) fails at a point, start there: the path leaves at once, as in `chagas.thm2.1`. If it
        holds, then on every face of the closure of $\mathbf D$, a compact polyhedron, the drift does not
        point outward and the noise is tangent. The coefficients are locally Lipschitz, so the closure is
        invariant and the unique local solution is global. Each of $u = H - I_h$, $A - I_a$ and $S_v$ then
        obeys $du = (au + b)\,dt + u\,\gamma \cdot dW$ with $a$ and $\gamma$ bounded and $b \geq 0$, so it is
        at least $u(0)$ times a positive exponential, and never zero. Last, $S_v > 0$ gives $I_v < K$.""",
        sealed,
        theorem="the invariance criterion for Itô equations on a convex polyhedron",
    ),
)

# %% [markdown]
# ## Two thresholds
#
# Section 3 defines a threshold $\mathcal R$ and, in (9), the reproduction number of the ODE:
#
# $$
# \mathcal R = \frac{\alpha_h\alpha_{vh}}{\mu_h\mu_v} HK + \frac{\alpha_a\alpha_{va}}{\mu_a\mu_v} AK, \qquad
# \mathcal R_0 = \sqrt{\frac{z_h\theta_h H}{\mu_v + r}\,\frac{z_h\theta_{vh} K}{\mu_h}
# + \frac{z_a\theta_{va} K}{\mu_a}\,\frac{z_a\theta_a A}{\mu_v + r}}.
# $$
#
# Both count the vectors that one infected vector leads to, through humans and through animals. They differ
# twice. $\mathcal R$ lets a vector live $1/\mu_v$, as if there were no crowding, and $\mathcal R_0$ takes a
# square root, because the cycle has two generations. A root *raises* a number below one.

# %%
R = alpha_h * alpha_vh / (mu_h * mu_v) * H * K + alpha_a * alpha_va / (mu_a * mu_v) * A * K
R_0 = sp.sqrt(
    (z_h * theta_h * H / (mu_v + r)) * (z_h * theta_vh * K / mu_h)
    + (z_a * theta_va * K / mu_a) * (z_a * theta_a * A / (mu_v + r))
)
parameters = Domain(positive(*sde12.parameters), Lambda_v > mu_v, name="positive parameters")
claim(
    "chagas.eq9",
    r"$\mathcal R_0$ of (9) is the spectral radius of the next-generation matrix of (4).",
    check(ty.reproduction_number(sde12) ** 2, "=", sde12.spelled_out(R_0**2), on=parameters),
)
claim(
    "chagas.eq9.remark",
    r"$\mathcal R_0$ is always lower than $\mathcal R$.",
    refuted(
        "The draft's own Table 3 reverses the order.",
        example(parameters, at={x: table3[x] for x in sde12.parameters}),
        {r"$\mathcal R_0 > \mathcal R$": check(R_0.subs(table3), ">", R.subs(table3))},
    ),
    replaced_by="companion.chagas.thresholds",
)
rho = R * mu_v / Lambda_v
ordered = claim(
    "companion.chagas.thresholds",
    r"""$\mathcal R_0^2 = \mathcal R\,\mu_v/\Lambda_v < \mathcal R$. So $\mathcal R < 1$ does imply
    $\mathcal R_0 < 1$, which is what the remark needs.""",
    all_of(
        {
            "Identity": check(sde12.spelled_out(R_0**2), "=", sde12.spelled_out(rho), on=parameters),
            "Order": check(rho, "<", R, on=rates),
        }
    ),
)

# %% [markdown]
# The remark also counts equilibria. At one with vectors, $T_v = K$ and each host class is a function of
# $I_v$. What is left is one equation, $\varphi(I_v) = 0$, for the growth rate of infected vectors per head.

# %%
balance = {x: alpha * total * I_v / (alpha * I_v + death) for x, total, alpha, death in hosts}
per_vector = [
    alpha_vh * alpha_h * H / (alpha_h * I_v + mu_h),
    alpha_va * alpha_a * A / (alpha_a * I_v + mu_a),
]
phi = (K - I_v) * sum(per_vector) - Lambda_v
between = rates.given(I_v >= 0, I_v <= K)
claim(
    "chagas.eq9.equilibria",
    r"""With no negative class, (4) has only the trivial and disease-free equilibria if $\mathcal R_0 < 1$,
    and one endemic equilibrium besides if $\mathcal R_0 > 1$.""",
    proved(
        r"""By (1), $T_v$ is $0$ or $K$. Each host equation is linear in its own class and fixes it given
        $I_v$, at zero if $I_v = 0$. With $T_v = K$ and $I_v > 0$ the last equation is $\varphi(I_v) = 0$, and
        $\varphi$ falls strictly from $\Lambda_v(\mathcal R_0^2 - 1)$ to $-\Lambda_v$ on $[0, K]$.""",
        eq1,
        {
            "Hosts": check(sde.drift[:2, :].subs(balance), "=", 0, on=between),
            "Vectors": check(f_I.subs(S_v, K - I_v).subs(balance), "=", I_v * phi, on=between),
            "Ends": check(
                [phi.subs(I_v, 0), phi.subs(I_v, K)], "=", [Lambda_v * (rho - 1), -Lambda_v], on=rates
            ),
            "Slope of each part": check([((K - I_v) * x).diff(I_v) for x in per_vector], "<", 0, on=between),
        },
        theorem="the intermediate value theorem",
    ),
)

# %% [markdown]
# ## Theorem 3.1: extinction
#
# The theorem says that if $\mathcal R < 1$, the disease-free state $x^\ast = (0, 0, K, 0)$ is stable in
# probability and attracts almost every path. The proof uses
#
# $$
# V = \tfrac12 (T_v - K)^2 + p_1 I_h + p_2 I_a + I_v, \qquad
# p_1 = \frac{\alpha_{vh}}{\mu_h} K, \quad p_2 = \frac{\alpha_{va}}{\mu_a} K.
# $$
#
# The weight $p_1$ is the number of vectors that one human infects in a lifetime. The noise drops out of
# $\mathcal L V$, since $V$ is linear apart from $T_v$, which has none. The draft first shows that $V$ is
# radially unbounded, and then arrives at
#
# $$
# \begin{gathered}
# \mathcal L V \le (T_v - K)\,r T_v \left(1 - \frac{T_v}K\right) + \mu_v(\mathcal R - 1) I_v - r_K T_v I_v \\
# {} - (p_1\alpha_h + \alpha_{vh}) I_v I_h - (p_2\alpha_a + \alpha_{va}) I_v I_a.
# \end{gathered}
# $$

# %%
p_1, p_2, q, M = sp.symbols("p_1 p_2 q M", real=True)
weights = {p_1: alpha_vh * K / mu_h, p_2: alpha_va * K / mu_a}
V = (T_v - K) ** 2 / 2 + p_1 * I_h + p_2 * I_a + I_v

low = Domain(
    nonnegative(I_h, I_a, S_v, I_v),
    positive(K, M, N, q),
    2 * q <= 1,
    q <= p_1,
    q <= p_2,
    V <= M,
    q * N > 2 * M + K**2,
    q * N**2 > 8 * M + 4 * K**2,
    name=r"$V \leq M$, with $q$ and $N$ as stated",
)
claim(
    "chagas.thm3.1.radial",
    r"""With $q = \min\{1/2, p_1, p_2\}$ and $N > \max\{(2M + K^2)/q, \sqrt{(8M + 4K^2)/q}\}$, every
    non-negative state of norm above $N$ has $V > M$.""",
    proved(
        r"If $V \leq M$, the hosts and the vectors each add up to at most $N/2$, so the norm is at most $N$.",
        check([I_h + I_a, T_v], "<=", N / 2, on=low),
        theorem="the triangle inequality",
    ),
    step=True,
)

LV = ty.generator(sde5, V).subs(weights)
bound = (T_v - K) * r * T_v * (1 - T_v / K) + mu_v * (R - 1) * I_v - r_K * T_v * I_v
bound -= (p_1 * alpha_h + alpha_vh) * I_v * I_h + (p_2 * alpha_a + alpha_va) * I_v * I_a
claim(
    "chagas.thm3.1.LV",
    r"$\mathcal L V$ is at most the bound displayed, on $\mathbf D$, whatever the intensities.",
    check(LV, "=", bound.subs(weights) - beta * (K - T_v), "<=", bound.subs(weights), on=D),
    step=True,
)

# %% [markdown]
# **So the draft's Lyapunov computation is right on $\mathbf D$**, and $\mathcal L V \le 0$ there if
# $\mathcal R < 1$. The draft concludes a little more, that $\mathcal L V$ is negative except at $x^\ast$. But
# the weights are tuned so that the terms in $I_h$ and $I_a$ alone cancel exactly. With every vector
# susceptible and some hosts infected, nothing is left. Slightly larger weights mend this.

# %%
claim(
    "chagas.thm3.1.definite",
    r"If $\mathcal R < 1$, then $\mathcal L V < 0$ on $\mathbf D \setminus \{x^\ast\}$.",
    check(LV, "<", 0, on=D.given(R < 1, I_h > 0), witness={I_h: 1, I_a: 0, S_v: 1, I_v: 0, K: 1}),
    step=True,
    replaced_by="companion.chagas.extinction",
)

# %% [markdown]
# ### The repair, with a sharper threshold
#
# Change the hosts' weights by a factor $q$, and let $U = q(p_1 I_h + p_2 I_a) + I_v$. One identity then
# serves for both extinction and persistence:
#
# $$
# \mathcal L U = \Lambda_v (q\mathcal R_0^2 - 1) I_v + (1 - q) K\beta
# + (K - T_v)(r_K I_v - \beta) - I_v\,[\beta + q(p_1\alpha_h I_h + p_2\alpha_a I_a)].
# $$
#
# The first two terms are linear. If $\mathcal R_0 < 1$, any $q$ between $1$ and $1/\mathcal R_0^2$ makes both
# negative, and together at most $-\kappa U$ for some $\kappa > 0$. The only positive term left is
# $r_K (K - T_v) I_v$, the lower mortality of vectors while they are few. Now $r_K (K - T_v)$ is the growth
# rate of $T_v$ itself, so dividing by $T_v$ removes it: $\mathcal L (U/T_v) \le -\kappa\,U/T_v$.

# %%
U = (q * (p_1 * I_h + p_2 * I_a) + I_v).subs(weights)
linear = Lambda_v * (q * rho - 1) * I_v + (1 - q) * K * beta
saturation = (beta + q * (p_1 * alpha_h * I_h + p_2 * alpha_a * I_a)).subs(weights)
LU = ty.generator(sde, U)
identity = claim(
    "companion.chagas.LU",
    r"$\mathcal L U$ is as displayed, for every $q$ and all intensities.",
    check(LU, "=", linear + (K - T_v) * (r_K * I_v - beta) - I_v * saturation, on=rates),
)

rate_h, rate_a, rate_v = (1 - q) * mu_h / q, (1 - q) * mu_a / q, Lambda_v * (q * rho - 1)
by_class = (rate_h * q * p_1 * I_h + rate_a * q * p_2 * I_a).subs(weights) + rate_v * I_v
averaged = check(linear, "=", by_class, on=rates.given(q > 0))
extinct = claim(
    "companion.chagas.extinction",
    r"""Under Assumption 1 and (A-4), if $\mathcal R_0 < 1$, and so if $\mathcal R < 1$, then $x^\ast$ is
    stable in probability, and from any start in $\mathbf D$ the infected classes tend to zero exponentially
    and $S_v \to K$, a.s., however strong the noise.""",
    proved(
        r"""Take $1 < q < 1/\mathcal R_0^2$. The linear terms are the three parts of $U$ times the negative
        rates $(1 - q)\mu_h/q$, $(1 - q)\mu_a/q$ and $\Lambda_v(q\mathcal R_0^2 - 1)$; let $-\kappa$ be the
        largest. Then $e^{\kappa t} U/T_v$ is a non-negative local supermartingale, hence a supermartingale.
        It is bounded a.s., which gives the decay, and it ever exceeds $\varepsilon$ with probability at most
        $U(0)/(\varepsilon T_v(0))$, which gives stability, since $T_v$ rises monotonically to $K$ by (1).""",
        invariant,
        eq1,
        identity,
        ordered,
        {
            "Linear terms": averaged,
            "The quotient": check(
                ty.generator(sde, U / T_v), "=", (LU - r_K * (K - T_v) * U) / T_v, on=D.given(q > 0)
            ),
            "The rest": check(
                (K - T_v) * (r_K * I_v - beta) - I_v * saturation,
                "<=",
                r_K * (K - T_v) * U,
                on=D.given(q > 0),
            ),
        },
        theorem="the convergence theorem and the maximal inequality for non-negative supermartingales",
    ),
)

# %% [markdown]
# ### Can be dropped?
#
# Near $x^\ast$ it can. The noise is of second order in the infected classes, so the linearised ODE decides
# what happens there, on both sides of every face. This gives the local half of Theorem 3.1, parts (i) and
# (ii) of the draft's Definition B.3, for SDE (12) as it stands.

# %%
x_star, sick = {I_h: 0, I_a: 0, S_v: K, I_v: 0}, sp.Matrix([I_h, I_a, I_v])
J = sp.Matrix([f_h, f_a, f_I]).jacobian([*sick, S_v]).subs(x_star)
local = claim(
    "companion.chagas.local",
    r"""Under (A-3) alone, and so for SDE (12), if $\mathcal R_0 < 1$ then $x^\ast$ is stable in probability,
    and the chance that a path converges to it tends to one as its start does.""",
    proved(
        r"""The $G_i$ are bounded near $x^\ast$, so the noise is of second order there. The Jacobian of the
        drift is block triangular: $T_v$ gives the eigenvalue $-r$, and the infected classes a block $J$ with
        no negative entry off its diagonal. For $1 < q < 1/\mathcal R_0^2$ the weights of $U$ are a positive
        row $u$ with $uJ < 0$, so $J$ is stable too. A quadratic Lyapunov function of the linearised ODE
        then has a negative definite $\mathcal L$ on a whole ball around $x^\ast$.""",
        eq1,
        {
            "Noise": check(sde.diffusion.reshape(8, 1).jacobian(sde.states).subs(x_star), "=", 0),
            "Triangular": check(J[:, 3], "=", 0),
            "Off the diagonal": check(
                [J[i, j] for i in range(3) for j in range(3) if i != j], ">=", 0, on=rates
            ),
            "$uJ$": check((sp.Matrix([U]).jacobian(sick) * J[:, :3] * sick)[0], "=", linear, on=rates),
            "Linear terms": averaged,
        },
        theorem="Lyapunov's theorem on asymptotic stability in probability",
    ),
)

# %% [markdown]
# In the large it cannot always. The draft's argument and ours both rest on the invariance of $\mathbf D$:
# outside it $V$ can be negative and the terms change sign. One might hope that a path which strays would
# always come back. It need not. A negative number of infected humans "infects" a negative number of vectors,
# and far enough out the two drive each other down for ever. The event is extremely rare and means nothing
# biologically, but the theorems speak of probability one.
#
# Here is an example, built for the purpose, in units where $H = A = K = 1$. Start at
# $(0, 0, \frac12, \frac12)$, which is in $\mathbf D$ and has $T_v = 1$ throughout. Take $G_2 = 0$ and
# $G_1 = \varepsilon \max(I_v, 0)^4$. These have three continuous derivatives, so they meet and,
# and they switch the noise off once $I_v$ is negative. Let $\mu_h$, $\mu_a$ and each $\theta$ be 1, and
# $z_h = 3$. The other rates come in two sets, one to meet the condition of each theorem:
#
# | Example | $z_a$ | $\mu_v$ | $\Lambda_v$ | Meets the condition of |
# |:--|:--|:--|:--|:--|
# | fading | 1/10 | 10 | 11 | Theorem 3.1 |
# | thriving | 3 | 1/2 | 1 | Theorem 4.2, if $\varepsilon < 1$ |
#
# The tool is the support theorem. Replace $dW_1$ by $u(t)\,dt$ in the Stratonovich form of the SDE, for any
# piecewise constant $u$. The theorem says that, over a finite time, the SDE has a positive probability of
# staying as close as we like to the solution of this ODE. So it is enough to *steer* the state out, and we do
# it in two legs. First a very large negative $u$ acts for a very short time, so that only the noise's vector
# field matters. Then $u = 0$, which leaves the drift of (4) and a correction of order $\varepsilon^2$. The
# route is bounded, so the growth of the coefficients far away plays no part. It ends in an open set, so
# nearby starts, strictly inside $\mathbf D$, escape too.

# %%
common = dict.fromkeys([H, A, K, mu_h, mu_a, theta_h, theta_a, theta_vh, theta_va], 1)
common |= {alpha_h: 3, alpha_vh: 3}
fading = common | {alpha_a: sp.Rational(1, 10), alpha_va: sp.Rational(1, 10), mu_v: 10, Lambda_v: 11, r_K: 1}
thriving = common | {alpha_a: 3, alpha_va: 3, mu_v: sp.Rational(1, 2), Lambda_v: 1, r_K: sp.Rational(1, 2)}
origin = {I_h: 0, I_a: 0, S_v: "1/2", I_v: "1/2"}

drifts = [sde5.drift.subs(values).subs(S_v, 1 - I_v) for values in (fading, thriving)]
of_I_h, of_I_a, of_S_v = ([drift[j] for drift in drifts] for j in range(3))
push = (sde5.diffusion[:, 0] / F_1).subs(common).subs(S_v, 1 - I_v)
far = Domain(I_h <= -4, I_a <= 1, I_v <= 1)
escape = claim(
    "companion.chagas.escape",
    r"""With $H = A = K = 1$, $G_1 = \varepsilon \max(I_v, 0)^4$, $G_2 = 0$ and small $\varepsilon > 0$, in
    both the fading and the thriving example, the path from $(0, 0, 1/2, 1/2)$ has a positive probability of
    entering the set $I_h \leq -4$, $I_a \leq 1$, $I_v \leq -1$, which it never leaves while it exists.""",
    proved(
        r"""Followed backwards from the start, the noise's vector field keeps $I_v$ in $[1/2, 1)$ and lowers
        $I_h$ without bound, say to $-10^6$. From there the ODE keeps $I_a < 1$, and $1 - I_h$ decays at a
        rate of at most 4, so $I_h < -4$ for three years. Meanwhile $S_v = 1 - I_v$ grows at a speed of at
        least 1, which takes the state into the interior of the set. The SDE follows this route closely with
        positive probability if $\varepsilon$ is small, its Stratonovich correction being of order
        $\varepsilon^2$. Within the set there is no noise, and the drift points inward on each face.""",
        eq1,
        {
            "The noise's field": check(
                [push[0], -push[3]], ">=", [I_v, 0], on=[I_h <= 0, I_v >= sp.Rational(1, 2), I_v <= 1]
            ),
            "Decay of $1 - I_h$": check(of_I_h, "<=", 4 * (1 - I_h), on=far),
            "Three years": check(10**6 * sp.exp(-12), ">", 5),
            "Speed of $S_v$": check(of_S_v, ">=", 1, on=far),
            "Face $I_h = -4$": check(of_I_h, "<", 0, on=[sp.Eq(I_h, -4), I_v <= -1]),
            "Face $I_a = 1$": check(of_I_a, "<", 0, on=sp.Eq(I_a, 1)),
        },
        theorem="the support theorem of Stroock and Varadhan",
    ),
)

# %% [markdown]
# ### For SDE (12) the conclusion is true
#
# The example works because its noise switches off outside $\mathbf D$. The noise of (12) grows there instead,
# and it brings every path back. Let $\sigma_{zh}$ and $\sigma_{za}$ be positive, as in the draft's tables,
# and $\mathcal R_0 < 1$. The proof has two parts, and $C$ stands for various constants.
#
# **Paths keep returning to a bounded set.** Three faces of $\mathbf D$ stay sealed even
# outside it: $H - I_h$, $A - I_a$ and $S_v$ are never negative. So, with $1 < q < 1/\mathcal R_0^2$,
#
# $$
# Z = q p_1 (H - I_h) + q p_2 (A - I_a) + S_v = q(p_1 H + p_2 A) + T_v - U
# $$
#
# measures how far a path has strayed. Write $n$ for the noise of $Z$, and $m$ for that of
# $\ell = \ln(1 + S_v/K)$, each a pair. The identity for $\mathcal L U$ holds at every state, and gives
#
# $$
# \mathcal L Z \le C - \kappa Z + C (K - T_v) Z + C |m|.
# $$
#
# The last term covers the products $I_v I_h$ and $I_v I_a$. If both factors are positive, the product is
# bounded. If both are negative, then $S_v > T_v(0)$ and the product is at most $C|m|$. To absorb this term,
# take $\Psi = \ln Z + M\ell/Z^2$, in which the concave $\ell$ turns noise into a downward drift:
#
# $$
# \mathcal L \Psi = \left(1 - \frac{2M\ell}{Z^2}\right)\frac{\mathcal L Z}Z
# - \left(\frac12 - \frac{3M\ell}{Z^2}\right)\frac{|n|^2}{Z^2} - \frac{M|m|^2}{2Z^2}
# - \frac{2M\,n \cdot m}{Z^3} + \frac{M f_S}{(K + S_v) Z^2}.
# $$
#
# For large $Z$ the first bracket lies between $1/2$ and $1$, and the last term is at most of order $1/Z$. The
# term in $n \cdot m$ is outweighed by the one in $|n|^2$ and half of the one in $|m|^2$. The other half
# reduces $C|m|/Z$ to $C^2/M$. Fix $M$ large. Then for large $Z$, $\mathcal L \Psi$ is bounded above, so no
# path explodes; and once $T_v$ is near $K$, $\mathcal L \Psi \le -\kappa/4$, so every path keeps returning.

# %%
Z = (q * (p_1 * H + p_2 * A)).subs(weights) + T_v - U
ell, LZ = sp.log(1 + S_v / K), ty.generator(sde, Z)
noise_Z, noise_ell = noise_of(Z), noise_of(ell)
L_Psi = (1 - 2 * M * ell / Z**2) * LZ / Z + M * f_S / ((K + S_v) * Z**2)
L_Psi -= (sp.Rational(1, 2) - 3 * M * ell / Z**2) * noise_Z.dot(noise_Z) / Z**2
L_Psi -= M * noise_ell.dot(noise_ell) / (2 * Z**2) + 2 * M * noise_Z.dot(noise_ell) / Z**3
returning = claim(
    "companion.chagas.return",
    r"""For SDE (12) with $\sigma_{zh}, \sigma_{za} > 0$ and $\mathcal R_0 < 1$, the solution from any start
    in $\mathbf D$ exists for all time, and returns to one bounded set at arbitrarily late times, a.s.""",
    proved(
        r"""As shown above, $\Psi \geq \ln Z$ tends to infinity with the state, and outside a bounded set
        $\mathcal L \Psi$ is bounded above, and at most $-\kappa/4$ once $T_v$ is near $K$.""",
        eq1,
        identity,
        sealed,
        {
            "Linear terms": averaged,
            "$m$": check(
                noise_ell * (K + S_v),
                "=",
                -S_v * I_v * sp.Matrix([[G_1 * theta_vh * I_h, G_2 * theta_va * I_a]]),
                on=positive(K, S_v),
            ),
            r"$\mathcal L \Psi$": check(
                ty.generator(sde, sp.log(Z) + M * ell / Z**2), "=", L_Psi, on=positive(K, S_v, Z, mu_h, mu_a)
            ),
        },
        theorem="Khasminskii's tests for non-explosion and recurrence",
    ),
)

# %% [markdown]
# **From every state, a path can reach $x^\ast$.** We steer again, now with two controls $u_1$ and $u_2$.
# First let the drift act for a moment. This makes $H - I_h$, $A - I_a$ and $S_v$ positive, and $I_v$
# non-zero, unless it stays at zero for good, when the hosts' infection simply decays. Along the field of
# $W_1$, in one direction, $|I_h|$ and $|I_v|$ shrink together, and likewise $|I_a|$ and $|I_v|$ along that of
# $W_2$. So large, brief controls lead to one of two cases.
#
# - Both host classes are zero. The controls can hold them there, and then the drift and the Stratonovich
#   correction both shrink $I_v$.
# - $I_v$ is as small as we like, but not zero. The noise is on the biting rates, so $u_1 = -z_h/F_1$ and
#   $u_2 = -z_a/F_2$ stop all biting. A further control cancels the correction up to order $I_v^2$, and every
#   infected class decays at its death rate.

# %%
g = [sde.diffusion[:, i] for i in range(2)]
twice_correction = [g_i.jacobian(sde.states) * g_i for g_i in g]
uncancelled = sp.Matrix(
    [c - g_i * sp.cancel(g_i[3] / I_v) for c, g_i in zip(twice_correction, g, strict=True)]
)
strayed = rates.given(I_h < H, I_a < A, S_v > 0, name="the states that paths can reach")
steered = ode4 + noise5 * sp.Matrix([-z_h / F_1, -z_a / F_2])
attracts = claim(
    "companion.chagas.sde12",
    r"""For SDE (12) with $\sigma_{zh}, \sigma_{za} > 0$, if $\mathcal R_0 < 1$ then the path from any start
    in $\mathbf D$ converges to $x^\ast$, a.s., even if it leaves $\mathbf D$ on the way.""",
    proved(
        r"""By the steering above, every state has a positive chance of leading into a small ball around
        $x^\ast$, from which most paths converge. That chance is lower semicontinuous in the state, so the
        chance of converging is at least some $\delta > 0$ on the compact set to which paths return. Given the
        path so far, it is thus at least $\delta$ at arbitrarily late times; and it tends to 0 or 1.""",
        local,
        returning,
        {
            "Shrinking together": check(
                [I_h * g[0][0] * I_v * g[0][3], I_a * g[1][1] * I_v * g[1][3]], ">=", 0, on=strayed
            ),
            "Hosts at zero": check(
                [I_v * c[3].subs({I_h: 0, I_a: 0}) for c in twice_correction], ">=", 0, on=strayed
            ),
            "No biting": check(steered, "=", ode4.subs({z_h: 0, z_a: 0})),
            "Order $I_v^2$": check(uncancelled.row_join(uncancelled.diff(I_v)).subs(I_v, 0), "=", 0),
        },
        theorem="the support theorem and Lévy's zero-one law",
    ),
)

# %% [markdown]
# So Theorem 3.1 has three verdicts. It fails as stated, for all the intensities of Assumption 1. It holds
# when $\mathbf D$ is invariant. And it holds for the SDE that the draft simulates, though by another proof.

# %%
claim(
    "chagas.thm3.1",
    r"If $\mathcal R < 1$, then $x^\ast$ is stochastically asymptotically stable in the large for SDE (5).",
    {
        "general": refuted(
            r"""The draft's bound on $\mathcal L V$ is right in $\mathbf D$, and the theorem is true if
            $\mathbf D$ is invariant; the fault is inherited from Theorem 2.1. In the fading example of
            `companion.chagas.escape`, Assumption 1 holds and $\mathcal R < 1$, yet with positive probability
            the path leaves $\mathbf D$ and never approaches $x^\ast$. For SDE (12), which the draft
            simulates, the conclusion is true.""",
            example(D.given(R < 1), at=fading | origin),
            escape,
        ),
        "invariant": proved(
            r"Suppose that $\mathbf D$ is invariant, as Theorem 2.1 says. Then (A-4) holds.",
            invariant,
            extinct,
            theorem="the two results cited",
        ),
        "sde12": proved(
            r"Take SDE (12) with both $\sigma$ positive. $\mathcal R < 1$ gives $\mathcal R_0 < 1$.",
            ordered,
            local,
            attracts,
            theorem="the results cited",
        ),
    },
    replaced_by="companion.chagas.extinction",
)

# %% [markdown]
# ## Theorem 4.2: persistence
#
# Let $p = I_h + I_a + I_v$. The theorem says that $\liminf \frac1t\int_0^t p\,ds > 0$ a.s. if
# $2c_1 - 2c_2 - c_3 > 0$. Here $c_1 = \min\{\alpha_h H + \alpha_a A,\ \alpha_{vh} K/2,\ \alpha_{va} K/2\}$
# measures transmission, $c_2 = \max\{\mu_h, \mu_a, \Lambda_v\}$ measures deaths, and $c_3$ is the largest
# value on $\mathbf D$ of five measures of the noise, $c_{31}$ to $c_{35}$, typed in below.
#
# The plan is to bound $\ln p$ from below and apply Lemma 4.1, which the draft cites from Ji and Jiang. Its
# proof is short enough to give.

# %%
lam, lam_0, t, F, P = sp.symbols("lambda lambda_0 t F P", real=True)
lemma = claim(
    "chagas.lemma4.1",
    r"""If $\ln p \geq \lambda t - \lambda_0 \int_0^t p\,ds + F(t)$ with $\lambda, \lambda_0 > 0$ and
    $F(t)/t \to 0$, then $\liminf \frac1t \int_0^t p\,ds \geq \lambda/\lambda_0$.""",
    proved(
        r"""With $y = p(t)$ and $P = \int_0^t p\,ds$, the derivative of $e^{\lambda_0 P}$ is at least
        $\lambda_0 e^{\lambda t + F}$, which for any $\varepsilon > 0$ ends up above
        $e^{(\lambda - \varepsilon) t}$. Integrate, take logarithms and divide by $t$.""",
        check(sp.log(y * sp.exp(lam_0 * P)), ">=", lam * t + F, on=sp.log(y) >= lam * t - lam_0 * P + F),
        theorem="the fundamental theorem of calculus",
    ),
)

# %% [markdown]
# Itô's formula gives $d\ln p$ the noise $(n_1\,dW_1 + n_2\,dW_2)/p$, where
# $n_1 = F_1[\theta_h I_v (H - I_h) + \theta_{vh} I_h S_v]$ and $n_2$ is its twin for animals. The drift is
# printed as
#
# $$
# \frac{\alpha_h I_v (H - I_h) - \mu_h + \alpha_a I_v (A - I_a) - \mu_a I_a
# + \beta S_v - (\mu_v + r_K T_v) I_v}{p}
# - \frac{n_1^2 + n_2^2}{2p^2}.
# $$

# %%
p = I_h + I_a + I_v
infected = D.given(p > 0, name=r"$\mathbf D$ with $p > 0$")
n_1 = F_1 * (theta_h * I_v * (H - I_h) + theta_vh * I_h * S_v)
n_2 = F_2 * (theta_a * I_v * (A - I_a) + theta_va * I_a * S_v)
host_terms = alpha_h * I_v * (H - I_h) + alpha_a * I_v * (A - I_a) - mu_a * I_a
growth = host_terms - mu_h * I_h + beta * S_v - (mu_v + r_K * T_v) * I_v
misprinted = host_terms - mu_h + beta * S_v - (mu_v + r_K * T_v) * I_v
L_log, correction = ty.generator(sde5, sp.log(p)), (n_1**2 + n_2**2) / (2 * p**2)
claim(
    "chagas.thm4.2.ito",
    r"The drift of $\ln p$ is as displayed.",
    corrected(
        check(L_log, "=", misprinted / p - correction, on=infected),
        check(L_log, "=", growth / p - correction, on=infected),
        r"Read $\mu_h I_h$ for $\mu_h$, here and in the next display. The later lines have it right.",
    ),
    step=True,
)

# %% [markdown]
# Three estimates follow. Vectors die at a rate of at most $\Lambda_v$. All deaths together are at most
# $c_2\,p$. And expanding the squares bounds the noise by $c_3$ times a part of $p^2$. We multiply each line
# through by its power of $p$.

# %%
c_1, c_2, c_3 = sp.symbols("c_1 c_2 c_3", real=True)
c_1_parts, c_2_parts = [alpha_h * H + alpha_a * A, alpha_vh * K / 2, alpha_va * K / 2], [mu_h, mu_a, Lambda_v]
c_3_parts = [
    F_1**2 * theta_h**2 * H**2 + F_2**2 * theta_a**2 * A**2,
    F_1**2 * theta_vh**2 * K**2,
    F_2**2 * theta_va**2 * K**2,
    F_1**2 * theta_h * H * theta_vh * K,
    F_2**2 * theta_a * A * theta_va * K,
]
second_line = host_terms - mu_h * I_h - Lambda_v * I_v + beta * (T_v - I_v)
gain = (alpha_h * H + alpha_a * A) * I_v + beta * T_v
loss = (alpha_h + alpha_vh) * I_v * I_h + (alpha_a + alpha_va) * I_v * I_a
deaths_bound = claim(
    "chagas.thm4.2.c2",
    r"""The first numerator is at least $(\alpha_h H + \alpha_a A) I_v + \beta T_v - (\alpha_h + \alpha_{vh})
    I_v I_h - (\alpha_a + \alpha_{va}) I_v I_a - c_2\,p$.""",
    check(growth, ">=", second_line, ">=", gain - loss - c_2 * p, on=D.given([c_2 >= x for x in c_2_parts])),
    step=True,
)

squares = [I_v**2, I_h**2, I_a**2, 2 * I_v * I_h, 2 * I_v * I_a]
largest = [F_1 * (theta_h * I_v * H + theta_vh * I_h * K), F_2 * (theta_a * I_v * A + theta_va * I_a * K)]
noise_bound_c3 = claim(
    "chagas.thm4.2.c3",
    r"$n_1^2 + n_2^2 \leq c_3 (I_v^2 + I_h^2 + I_a^2 + 2 I_v I_h + 2 I_v I_a) \leq c_3\,p^2$.",
    proved(
        r"""Raise $H - I_h$, $A - I_a$ and $S_v$ to $H$, $A$ and $K$. The five coefficients of the expansion
        are then at most $c_{31}$ to $c_{35}$.""",
        {
            "Raising": check([n_1**2, n_2**2], "<=", [x**2 for x in largest], on=D),
            "Expanding": check(sum(x**2 for x in largest), "=", np.dot(c_3_parts, squares)),
            "Part of $p^2$": check(sum(squares), "<=", p**2, on=D),
        },
        theorem="the definition of $c_3$",
    ),
    step=True,
)

# %% [markdown]
# A product of two parts of $p$ is at most $p^2/4$, which makes the loss linear in $p$. And after some time
# $t_K$ the vectors number at least $K/2$, which bounds the gain from below. Integrated, these give (10), and
# then
#
# $$
# \ln p \ge \left(c_1 - c_2 - \frac{c_3}2\right) t - \frac{\alpha_h + \alpha_{vh} + \alpha_a + \alpha_{va}}4
# \int_0^t p\,ds + M_0^{t_K} + M_1(t),
# $$
#
# with a constant $M_0^{t_K}$ and a martingale $M_1$ whose quadratic variation is at most $c_3 t$, so that
# $M_1(t)/t \to 0$.

# %%
alphas = alpha_h + alpha_vh + alpha_a + alpha_va
half_gain = (alpha_h * H + alpha_a * A) * I_v + beta * K / 2
eq10 = claim(
    "chagas.eq10",
    r"""While the path is in $\mathbf D$ and $T_v \geq K/2$, the drift of $\ln p$ is at least the integrand of
    (10), whose two gains add up to at least $c_1$.""",
    all_of(
        {
            "Loss": check(
                loss,
                "<=",
                alphas * p**2 / 4,
                on=D,
                by=(alpha_h + alpha_vh) * ((I_v - I_h) ** 2 + I_a * (I_a + 2 * I_v + 2 * I_h)) / 4
                + (alpha_a + alpha_va) * ((I_v - I_a) ** 2 + I_h * (I_h + 2 * I_v + 2 * I_a)) / 4,
            ),
            "Gain": check(gain, ">=", half_gain, on=D.given(T_v >= K / 2)),
            "$c_1$": check(half_gain, ">=", c_1 * p, on=D.given([c_1 <= x for x in c_1_parts])),
        }
    ),
    step=True,
)
reached = (c_1 - c_2 - c_3 / 2) * t - alphas / 4 * P
used = (4 * c_1 - 4 * c_2 - 2 * c_3) * t - alphas * P
claim(
    "chagas.thm4.2.lambda",
    r"""This is the hypothesis of Lemma 4.1 with $\lambda = 4c_1 - 4c_2 - 2c_3$ and
    $\lambda_0 = \alpha_h + \alpha_a + \alpha_{vh} + \alpha_{va}$.""",
    corrected(
        check(reached, "=", used, on=[positive(t, P, c_1, c_2, c_3, *alphas.args), 2 * c_1 > 2 * c_2 + c_3]),
        check(reached, "=", used / 4),
        r"Divide both constants by 4. Their ratio, and so the conclusion, is unchanged.",
    ),
    step=True,
)

# %% [markdown]
# The steps are sound in $\mathbf D$, provided that $p > 0$. The statement omits that proviso: it allows any
# start in $\mathbf D$, and the disease-free state is one. Table 4 supplies the rest of the counterexample,
# since it does meet the condition, narrowly. For (11) the suprema in $c_3$ are the values at $I_v = K$.
# With an infected start, the theorem is true if $\mathbf D$ is invariant, and false in our thriving example.
# For SDE (12) itself we cannot decide it.


# %%
def margin(table):
    """2 c_1 - 2 c_2 - c_3 for SDE (12)."""
    noise = [x.subs({F_1: K * G_1, F_2: K * G_2}).subs(eq11) for x in c_3_parts]
    gains, deaths, noise = (sp.Matrix(parts).subs(table) for parts in (c_1_parts, c_2_parts, noise))
    return 2 * min(gains) - 2 * max(deaths) - max(noise)


weaker = table4 | {sigma_zh: sp.Rational("0.002"), sigma_za: sp.Rational("0.001")}
met = claim(
    "chagas.table4",
    r"""Table 4 meets the condition of Theorem 4.2 at both of its noise levels: $2c_1 - 2c_2 - c_3$ is 0.024
    at the larger and 1.528 at the smaller.""",
    all_of({"Larger": rounds_to(margin(table4), "0.024"), "Smaller": rounds_to(margin(weaker), "1.528")}),
)
no_infection = table4 | x_star | {S_v: table4[K]}
claim(
    "chagas.thm4.2",
    r"From a start in $\mathbf D$, if $2c_1 - 2c_2 - c_3 > 0$ then $p$ is strongly persistent in the mean.",
    {
        "any-start": refuted(
            r"""With Table 4 and the start $x^\ast$, every coefficient of (12) is zero, so $p = 0$ for ever.
            The authors surely mean a start with some infection.""",
            example(
                D, at={x: value for x, value in no_infection.items() if x in (*sde.drift.free_symbols, r)}
            ),
            met,
            {"Coefficients": check(sde12.drift.row_join(sde12.diffusion).subs(no_infection), "=", 0)},
        ),
        "infected-start": refuted(
            r"""The draft's estimates are right in $\mathbf D$, and this reading is true if $\mathbf D$ is
            invariant; the fault is inherited from Theorem 2.1. In the thriving example of
            `companion.chagas.escape`, $c_3 = \varepsilon^2$ and the condition is met, yet with positive
            probability the path ends up with $p \leq -4$ for as long as it exists.""",
            example(infected, at=thriving | origin),
            escape,
            {
                r"$2c_1 - 2c_2 > c_3$ for $\varepsilon < 1$": check(
                    2 * sp.Min(*c_1_parts).subs(thriving) - 2 * sp.Max(*c_2_parts).subs(thriving),
                    ">",
                    sp.Matrix(c_3_parts).subs(thriving).subs(F_2, 0),
                    on=[F_1 >= 0, F_1 < 1],
                )
            },
        ),
        "invariant-infected-start": proved(
            r"""Suppose that $\mathbf D$ is invariant, as Theorem 2.1 says, and $p(0) > 0$. Then the draft's
            proof is complete: $\ln p$ has bounded drift and noise, so $p$ stays positive, and Lemma 4.1
            applies.""",
            deaths_bound,
            noise_bound_c3,
            eq10,
            lemma,
            theorem="the strong law of large numbers for continuous local martingales",
        ),
        "sde12-infected-start": unchecked(
            r"""The proof holds only while paths stay in $\mathbf D$, and those of (12) need not. Outside it
            $p$ can be negative, and we have no bound on what such excursions take from its time average."""
        ),
    },
    replaced_by="companion.chagas.persistence",
)

# %% [markdown]
# ### The repair: the noise does not move the threshold
#
# The condition suggests that enough noise could end an epidemic. Under and it cannot. The noise
# is of second order in the infected classes, so it fades faster than the drift just where extinction is
# decided. The constant $c_3$ hides this by taking the noise at its largest.
#
# Return to $U$, now with $\mathcal R_0 > 1$ and $q$ between $1/\mathcal R_0^2$ and $1$. The linear terms of
# $\mathcal L U$ are then at least $\kappa U$. Every other term of $\mathcal L \ln U$, the Itô correction
# included, is at least a constant times $-I_v$ or $-(K - T_v)$. So $\ln U$ rises whenever infected vectors
# are few. Since $U$ is bounded, they cannot be few for most of the time.

# %%
cofactors = sp.Matrix(
    [
        G_1 * (q * p_1 * theta_h * I_v * (H - I_h) + theta_vh * I_h * S_v),
        G_2 * (q * p_2 * theta_a * I_v * (A - I_a) + theta_va * I_a * S_v),
    ]
).subs(weights)
condition = rates.given(
    alpha_h * H + alpha_a * A > Lambda_v, alpha_vh * K > 2 * mu_h, alpha_va * K > 2 * mu_a
)
claim(
    "companion.chagas.persistence",
    r"""Under Assumption 1 and (A-4), if $\mathcal R_0 > 1$ and $p(0) > 0$, then
    $\liminf \frac1t \int_0^t I_v\,ds > 0$ a.s., however strong the noise. The condition of Theorem 4.2 is a
    special case: it implies $\mathcal R_0^2 > 2$.""",
    proved(
        r"""Take $1/\mathcal R_0^2 < q < 1$, so that the three rates in the linear terms are positive, and let
        $\kappa$ be the least. On $\mathbf D$ each infected class is at most a constant times $U$, and the
        $G_i$ are bounded. So $\ln U$ has bounded drift, and noise of size at most a constant times $I_v$;
        hence $U$ never reaches zero, and $\mathcal L \ln U \geq \kappa - C(K - T_v) - C I_v$ for some $C$.
        Integrate and divide by $t$. The left side has upper limit at most zero, $K - T_v \to 0$ by (1), and
        the martingale has quadratic variation of order $t$ at most. Thus
        $\liminf \frac1t \int_0^t I_v\,ds \geq \kappa/C$.""",
        invariant,
        eq1,
        identity,
        {
            "Linear terms": averaged,
            "The noise of $U$ has a factor $I_v$": check(noise_of(U).T, "=", I_v * cofactors, on=rates),
            "If $c_1 > c_2$": check(rho, ">", 2, on=condition),
        },
        theorem="the strong law of large numbers for continuous local martingales",
    ),
)

# %% [markdown]
# ## The numerical section
#
# First the statements that are arithmetic. The mortalities are cut off after seven decimals.

# %%
claim(
    "chagas.table2",
    r"The start $(10, 50, 1170, 30)$ lies in $\mathbf D$ for both experiments.",
    all_of(
        {
            f"Table {k}": check(sp.Matrix([*gaps, I_h, I_a, I_v, K - T_v]).subs(table), ">", 0)
            for k, table in ((3, table3), (4, table4))
        }
    ),
)
claim(
    "chagas.table3",
    r"Table 3 meets the condition of Theorem 3.1: $\mathcal R = 0.562 < 1$.",
    rounds_to(R.subs(table3), "0.562"),
)
claim(
    "chagas.sec5.1.lifetimes",
    r"Lifetimes of 70 and 6 years give $\mu_h = 0.0142857$ and $\mu_a = 0.1666666$.",
    check(
        [sp.floor(sp.Rational(10**7, years)) / 10**7 for years in (70, 6)], "=", [table3[mu_h], table3[mu_a]]
    ),
)
claim(
    "chagas.sec5.1.K",
    "In Experiment 1, $K$ is 20 times the host population $H$.",
    corrected(
        check(table3[K], "=", 20 * table3[H]),
        check(table3[K], "=", 20 * (table3[H] + table3[A])),
        "Read $H + A$ for $H$.",
    ),
)

# %% [markdown]
# The other statements describe simulations, so we simulate, with the draft's scheme but 256 paths and a step
# of $10^{-3}$; [notebook B2](B2_chagas_experiments.ipynb) measures what the longer step costs. The intervals
# cover sampling error only. We read "concentrates" and "almost all" as 95%, and "follows" as within 1%. For
# the extinction time $\tau$ we use Chebyshev's inequality: the share of paths outside 220 to 230 is at most
# the mean of $(\tau - 225)^2/25$.


# %%
def mean_of(what, values, relation, bound):
    return estimate(what, values.mean(), values.std(ddof=1) / np.sqrt(values.size), relation, bound)


def simulated(*estimates):
    return proved("Each mean is over independent paths.", *estimates, theorem="the central limit theorem")


dying = ty.load_scenario("chagas-extinction", step=0.001, paths=256)
lasting = ty.load_scenario("chagas-persistence", step=0.001, paths=256)
quieter = lasting.replace(sigma_zh=0.002, sigma_za=0.001)
tau = ty.simulate(dying, records=1).extinction_time
loud, quiet = (ty.simulate(s, records=1).final for s in (lasting, quieter))
ode = ty.solve_ode(lasting, records=1)
classes = ["I_h", "I_a", "I_v"]

claim(
    "chagas.sec5.1.extinction",
    "In Experiment 1, the first time with each infected class below one concentrates in 220 to 230 years.",
    mean_of(r"mean of $(\tau - 225)^2/25$", (tau - 225) ** 2 / 25, "<", 0.05),
)
claim(
    "chagas.sec5.2.mean",
    "In Experiment 2 the mean follows the ODE; tested for $I_v$, the noisiest infected class, at 200 years.",
    simulated(
        mean_of("ratio to the ODE", loud["I_v"] / ode["I_v"][-1], ">", 0.99),
        mean_of("ratio to the ODE", loud["I_v"] / ode["I_v"][-1], "<", 1.01),
    ),
)
claim(
    "chagas.sec5.2.infected",
    "In Experiment 2 almost all individuals, read as hosts, are infected at 200 years.",
    simulated(
        mean_of("share of humans", loud["I_h"] / lasting.values["H"], ">", 0.95),
        mean_of("share of animals", loud["I_a"] / lasting.values["A"], ">", 0.95),
    ),
)
excess = {x: (loud[x] - loud[x].mean()) ** 2 - (quiet[x] - quiet[x].mean()) ** 2 for x in classes}
claim(
    "chagas.sec5.2.variance",
    "In Experiment 2 the smaller noise gives the smaller variance; tested at 200 years.",
    simulated(*(mean_of(f"fall in the variance of ${x}$", excess[x], ">", 0) for x in classes)),
)

# %% [markdown]
# ## The draft's Appendices A and B: the quoted results
#
# The draft quotes four results from the books of Khasminskii and Mao. We do not prove them again, and note
# only how each is used.

# %%
claim(
    "chagas.thmA.1",
    "Under the Lipschitz and growth conditions (A.3), SDE (A.1) has a unique continuous solution.",
    unchecked(r"Quoted from Khasminskii. It is applied on bounded sets, where (A-3) gives (A.3)."),
)
claim(
    "chagas.thmA.2",
    r"If $\mathcal L V \leq cV$ and $V$ tends to infinity at the boundary of an open set, paths stay in it.",
    unchecked("Quoted from Khasminskii. The draft's $V$ lacks the second property; see `chagas.eq6`."),
)
claim(
    "chagas.thmB.1",
    r"""A positive definite, decrescent, radially unbounded $V$ with negative definite $\mathcal L V$ gives
    stochastic asymptotic stability in the large.""",
    unchecked("Quoted from Mao. It needs these properties wherever the paths can go."),
)
claim(
    "chagas.lemmaB.2",
    r"A continuous local martingale with $M_0 = 0$ and finite quadratic variation has $M_t/t \to 0$.",
    unchecked(
        r"""Quoted from Mao. Theorem 4.2 uses the standard form, in which the quadratic variation grows at
        most linearly in $t$; that of $M_1$ does so in $\mathbf D$."""
    ),
)

# %% [markdown]
# ## The draft's Appendix C: the Linear Steklov scheme
#
# The scheme writes each drift as $a_j(y)\,y_j + b_j(y)$, with $b_j$ free of $y_j$, freezes $a_j$ and $b_j$
# over a step, and solves the linear equation that is left. The companion's engine finds this split by itself,
# for any model. For this one it must find the draft's:

# %%
a = sp.Matrix(
    [
        -(alpha_h * I_v + mu_h),
        -(alpha_a * I_v + mu_a),
        -(alpha_vh * I_h + alpha_va * I_a + r_K * (S_v + I_v) + mu_v - Lambda_v),
        -(mu_v + r_K * (S_v + I_v)),
    ]
)
b = sp.Matrix([alpha_h * I_v * H, alpha_a * I_v * A, Lambda_v * I_v, (alpha_vh * I_h + alpha_va * I_a) * S_v])
run.equations({"a": a, "b": b})
Y = sp.Matrix(sde12.states)
claim(
    "chagas.appC.split",
    "The printed $a_j$ and $b_j$ split the drift of (12), and are the ones the engine derives.",
    all_of(
        {
            "A split": check(sde12.drift, "=", sp.diag(*a) * Y + b),
            "$b_j$ is free of $y_j$": check(b.jacobian(Y).diagonal(), "=", 0),
            "The engine's": check(sp.Matrix.hstack(*ty.steklov_split(sde12)), "=", a.row_join(b)),
        }
    ),
)

# %% [markdown]
# One step is (C.1), $Y_j \mapsto e^{ha_j} Y_j + \frac{e^{ha_j} - 1}{a_j} b_j + (g\,\Delta W)_j$, with $h$ in
# place of the fraction where $a_j = 0$. Then (C.2) changes the sign of any negative component. The draft
# presents this as preserving the positivity of Theorem 2.1. Since solutions of (12) can really cross zero,
# it is a change of model at those faces as well as a numerical safeguard, and the engine counts every use.

# %%
h, dW = sp.Symbol("h", real=True), sp.Matrix(sp.symbols("W_1 W_2", real=True))
engine = sp.Matrix(steklov.step(sde12, h, dW))
engine = engine.replace(steklov.Exp, sp.exp).replace(steklov.Phi, lambda z: (sp.exp(z) - 1) / z)
eqC1 = sp.Matrix([sp.exp(h * a[j]) * Y[j] + (sp.exp(h * a[j]) - 1) / a[j] * b[j] for j in range(4)])
claim(
    "chagas.eqC.1",
    r"Where no $a_j$ is zero, (C.1) is the step that the engine compiles.",
    check(engine, "=", eqC1 + noise12 * dW, on=[h > 0, K > 0, *(sp.Ne(x, 0) for x in a)]),
)
claim(
    "chagas.eqC.2",
    r"$(\mathbf 1_{y \geq 0} - \mathbf 1_{y < 0})\,y$ is never negative, so no iterate of (C.2) is.",
    all_of(check((1 - 0) * y, ">=", 0, on=y >= 0), check((0 - 1) * y, ">=", 0, on=y < 0)),
)

# %% [markdown]
# ## What stands, and what replaces the rest
#
# **Stands.** The SDEs (5) and (12), the generator bound of Theorem 2.1, $\mathcal R_0$ and the equilibria,
# the bound on $\mathcal L V$ in Theorem 3.1, every estimate of Theorem 4.2, and the Steklov split. Tables 3
# and 4 meet their conditions, and simulation bears out the results reported from them.
#
# **Falls.** Theorem 2.1, because noise crosses the faces $I_h = 0$ and $I_a = 0$. Theorems 3.1 and 4.2 rest
# on it: they fail for some intensities that Assumption 1 allows, through rare paths that leave $\mathbf D$.
# For SDE (12) itself, Theorem 3.1 is true by a longer proof, and Theorem 4.2 from an infected start is open.
# Smaller faults are that $\mathcal{L}V$ in Theorem 3.1 is only semi-definite, that Theorem 4.2 must exclude a
# start without infection, and that it is $\mathcal{R}_0^2$, not $\mathcal{R}_0$, that lies below
# $\mathcal{R}$.
#
# **In their place.** Add: each intensity vanishes when its host class does. Then $\mathbf D$ is
# invariant, the infection dies out if $\mathcal R_0 < 1$, and it persists in the mean if $\mathcal R_0 > 1$,
# at any strength of noise. These results are the companion's, not the authors'.
