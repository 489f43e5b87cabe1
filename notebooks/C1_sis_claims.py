# %% [markdown]
# # C1. An SIS model with Lévy jumps: the claims
#
# Naim, Lahmidi and Namir, *Extinction and persistence of a stochastic SIS epidemic model with vertical
# transmission, specific functional response and Lévy jumps* (Commun. Math. Biol. Neurosci. 2019:15), argue
# as the tomato manuscript does: confine the solution to a bounded set, bound $d \ln I$ there, and read off a
# threshold. Their model also has sudden shocks.
#
# This appendix follows the paper line by line. Nearly all of its algebra is right. The difficulty is the
# bounded set, which the solution leaves, so each later theorem has to be proved again or refuted. Results
# named `companion.*`, and the proofs that avoid the bounded set, are ours and not the authors'.
#
# We read one machine-made transcript of the article, and had no second copy. Where a slip could be the
# transcript's, the claim says so; none of those affects a result. The counterexamples to Theorems 2.2 and 4.1
# rest on no single symbol, since the paper's own proofs lead to the same $\Delta$, $R_{\text{jump}}$,
# $I^\ast$ and $J^\ast$ as its statements.

# %% tags=["parameters"]
# Parameters: set any of these here or through papermill. None keeps the default.
scenario = None  # a built-in name or a YAML file; None runs the notebook's own choices
profile = None  # "default", or "paper" for larger ensembles
out = None  # a folder to save the figures in
model = None
marks = None
Lambda = None
beta = None
b = None
B = None
d = None
a = None
gamma = None
p = None
alpha_1 = None
alpha_2 = None
alpha_3 = None
sigma_1 = None
sigma_2 = None
mu_Y = None
q_1 = None
q_2 = None
S = None
I = None
scheme = None
reflect = None
horizon = None
step = None
paths = None
seed = None
extinction_level = None

# %%
from tyclv_support.notebook import start

run = start("C1_sis_claims", globals(), model="sis")

# %% [markdown]
# ## The model and its generator
#
# Susceptibles $S$ and infected $I$ obey
#
# $$
# \begin{aligned}
# dS &= (\Lambda + bS - fI - dS - BS + \gamma I + bqI)\,dt + \sigma_1 S\,dB_1
#       + \int_{\mathcal Y} q_1(u) S(t^-)\,\tilde N(dt, du), \\
# dI &= (bpI + fI - dI - aI - BI - \gamma I)\,dt + \sigma_2 I\,dB_2
#       + \int_{\mathcal Y} q_2(u) I(t^-)\,\tilde N(dt, du),
# \end{aligned} \tag{2}
# $$
#
# with $f = \beta S / (1 + \alpha_1 S + \alpha_2 I + \alpha_3 SI)$. Shocks with mark $u$ arrive at rate
# $\mu(du)$ and multiply $S$ by $1 + q_1(u)$ and $I$ by $1 + q_2(u)$. The measure $\tilde N$ counts them less
# their mean, so they add variance but no trend. We use four abbreviations of our own:
#
# $$
# m = d + B - b, \qquad K = \frac{\Lambda}{m}, \qquad c = d + B - bp + a + \gamma, \qquad
# g = f(K, 0) = \frac{\beta\Lambda}{m + \alpha_1\Lambda}.
# $$
#
# **Standing assumptions.** The rates and both $\sigma_i$ are positive, the $\alpha_i$ are non-negative,
# $0 < p < 1$, $q = 1 - p$, $m > 0$ and $\mu(\mathcal Y) < \infty$. (H1) makes each $q_i$ square integrable,
# (H2) is $1 + q_i > 0$, and (H3) bounds $|\ln(1 + q_i)|$. A generator is linear in $\mu$, so we check each
# formula for one arbitrary mark of mass $\mu_Y$; integrating over the marks gives the general case.

# %%
import sympy as sp
from sympy import Rational, log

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
    rounds_to,
    unchecked,
)  # fmt: skip
from tyclv_support.models.sis import (
    B,
    I,
    Lambda,
    S,
    a,
    alpha_1,
    alpha_2,
    alpha_3,
    b,
    beta,
    d,
    f,
    gamma,
    model,
    mu_Y,
    p,
    q_1,
    q_2,
    sigma_1,
    sigma_2,
)  # fmt: skip

sis, q = model(), 1 - p
m, c = d + B - b, d + B - b * p + a + gamma
K, g = Lambda / m, beta * Lambda / (m + alpha_1 * Lambda)

standing = Domain(
    positive(Lambda, beta, b, B, d, a, gamma, p, sigma_1, sigma_2), p < 1, m > 0,
    nonnegative(alpha_1, alpha_2, alpha_3, mu_Y), q_1 > -1, q_2 > -1,
    name="the standing assumptions",
)  # fmt: skip
quadrant = standing.given(positive(S, I), name=r"$\mathbb R^2_+$")
Delta = quadrant.given(S + I <= K, name=r"$\Delta$")


def L(V):
    return sis.spelled_out(ty.generator(sis, V))


def noise(V):
    """The coefficients of dB_1 and dB_2 in dV."""
    return list(sp.Matrix([V]).jacobian([S, I]) * sis.diffusion)


def jump(V):
    """The change in V at a shock: the integrand against the compensated measure."""
    on_S, on_I = sis.jumps[0].size
    return V.xreplace({S: S + on_S, I: I + on_I}) - V


def exact_values(name):
    """A built-in scenario's parameters as fractions."""
    values = ty.load_scenario(name).values
    return {x: Rational(str(values[x.name])) for x in sis.parameters}


example_1, example_2 = exact_values("sis-extinction"), exact_values("sis-persistence")

# %% [markdown]
# Jumps of size $H$ add one term to Itô's generator:
#
# $$
# LU = U_t + U_x F + \tfrac12 \operatorname{trace}(G^T U_{xx} G)
#      + \int_{\mathcal Y} \big[U(x + H) - U(x) - U_x H\big]\,\mu(du).
# $$
#
# The first two parts of the bracket are the jump itself, and the third is its compensation. The term
# vanishes on linear functions and is negative on concave ones. That is how shocks with mean zero can end an
# epidemic: they leave the drift of $I$ alone and lower that of $\ln I$.

# %%
N = S + I
claim(
    "sis.generator",
    r"""The jump term adds nothing to $LS$ or $LI$. Since one measure drives both classes, it gives them the
    covariation $\int q_1 q_2\,\mu(du)\,SI$.""",
    check([L(S), L(I), L(S * I) - S * L(I) - I * L(S)], "=",
          [*sis.spelled_out(sis.drift), mu_Y * q_1 * q_2 * S * I], on=quadrant),
)  # fmt: skip
claim(
    "sis.eq2",
    r"The drift of (2) is $\Lambda - mS - fI + (\gamma + bq)I$ for $S$, and $(f - c)I$ for $I$.",
    check([L(S), L(I)], "=", [Lambda - m * S - f * I + (gamma + b * q) * I, (f - c) * I], on=quadrant),
)
model_1 = [
    Lambda + b * S - beta * S * I - d * S - B * S + gamma * I + b * q * I,
    b * p * I + beta * S * I - d * I - a * I - B * I - gamma * I,
]
bilinear = {alpha_1: 0, alpha_2: 0, alpha_3: 0}
claim(
    "sis.eq1",
    r"""Without saturation or jumps, (2) is the earlier model (1), and $R_{\text{noise}}$ below is its
    $R_0^S = \beta\Lambda / [m (c + \sigma_2^2/2)]$.""",
    check(sp.Matrix([L(S), L(I), sis.thresholds["R_noise"]]).xreplace(bilinear), "=",
          [*model_1, beta * Lambda / (m * (c + sigma_2**2 / 2))], on=quadrant),
)  # fmt: skip
claim(
    "sis.eq1.threshold",
    r"In model (1) the disease dies out if $R_0^S < 1$, and prevails if $R_0^S > 1$.",
    unchecked("The paper quotes this from its reference [22], which we have not read, and does not use it."),
)

# %%
Q, z = sp.symbols("Q z", real=True)
H2 = claim(
    "sis.H2",
    "Under (H2) a shock leaves both classes positive.",
    check([S + jump(S), I + jump(I)], ">", 0, on=[positive(S, I), q_1 > -1, q_2 > -1]),
)
H3 = claim(
    "sis.H3",
    r"(H3) bounds the jumps: if $0 < 1 + q_i \leq Q = e^{M_i}$, then $q_i^2 \leq Q^2$.",
    check(z**2, "<=", Q**2, on=[z > -1, 1 + z <= Q, Q >= 1]),
)
claim(
    "sis.H1",
    r"(H1), $\int q_i^2\,\mu(du) < \infty$, follows from the other assumptions.",
    proved(r"The integrand is bounded and $\mu$ is finite.", H3, theorem="monotonicity of the integral"),
)

# %% [markdown]
# ## Theorem 2.1: the solution is positive and global
#
# Let $\tau^+$ be the first time a class reaches zero, and $\tau_e$ the explosion time. If $\tau^+$ were
# finite, $U = \ln S + \ln I$ would tend to $-\infty$, so the proof bounds $U$ from below. Write
# $\varpi_i = \int [q_i - \ln(1 + q_i)]\,\mu(du)$; the paper's $\varpi$ is $\varpi_2$. Then
#
# $$
# dU = LU\,dt + \sigma_1 dB_1 + \sigma_2 dB_2 + \int_{\mathcal Y} [\ln(1 + q_1) + \ln(1 + q_2)]\,\tilde N,
# \tag{3}
# $$
#
# $$
# LU = \frac\Lambda S - m - \frac{fI}{S} + \frac{(\gamma + bq)I}{S} + f - c
#      - \frac{\sigma_1^2}{2} - \frac{\sigma_2^2}{2} - \varpi_1 - \varpi_2 .
# $$

# %%
U = log(S) + log(I)
varpi_1, varpi = (mu_Y * (size - log(1 + size)) for size in (q_1, q_2))
noise_cost = sigma_1**2 / 2 + sigma_2**2 / 2 + varpi_1 + varpi
LU = Lambda / S - m - f * I / S + (gamma + b * q) * I / S + f - c - noise_cost
claim(
    "sis.eq3",
    r"Equation (3), its $LU$, and the same integrated over $[0, t]$.",
    check([L(U), *noise(U), jump(U)], "=", [LU, sigma_1, sigma_2, log(1 + q_1) + log(1 + q_2)], on=quadrant),
    step=True,
)
eq4 = claim(
    "sis.eq4",
    r"""$LU \geq -2m - (a + \gamma + bq) - \beta I - \sigma_1^2/2 - \sigma_2^2/2 - \varpi_1 - \varpi_2$, which
    integrates to (4).""",
    check(LU, ">=", -2 * m - (a + gamma + b * q) - beta * I - noise_cost, on=quadrant,
          by=Lambda / S + (gamma + b * q) * I / S + f
          + f * I / S * (alpha_1 * S + alpha_2 * I + alpha_3 * S * I)),
    step=True,
)  # fmt: skip

# %% [markdown]
# The bound is finite while $I$ is, so neither class reaches zero *before an explosion*. The paper takes
# this to exclude explosion too, because "$\tau^+ \leq \tau_e$". But by its own convention $\tau^+ = \infty$
# for a solution that explodes and stays positive. If we read $\tau^+ = \tau_e$ for such a solution instead,
# the proof's last display needs $\int_0^{\tau^+} I\,ds < \infty$, which is the same gap. One more line closes
# it: the total $N = S + I$ has drift at most $\Lambda$. (From here on $N$ is this total; the measure always
# has its tilde.)

# %%
t = sp.Symbol("t", real=True)
exploding = 1 / (1 - t)
claim(
    "sis.thm2.1.explosion",
    r"""That the solution never reaches zero is enough to exclude explosion, because $\tau^+ \leq \tau_e$.
    (Only this inference is at issue: Theorem 2.1 is true.)""",
    refuted(
        r"""The inference uses nothing about (2), and it is not valid in general: $x = 1/(1 - t)$ solves
        $x' = x^2$, with $\tau_e = 1$ and $\tau^+ = \inf\emptyset = \infty$. For (2) its conclusion is
        true.""",
        example([t >= 0, t < 1], at={t: 0}),
        check(exploding.diff(t), "=", exploding**2, ">", 0, on=t < 1),
    ),
    replaced_by="companion.sis_total",
    step=True,
)
total = claim(
    "companion.sis_total",
    r"$LN = \Lambda - mS - (m + a)I \leq \Lambda - mN$ on all of $\mathbb R^2_+$.",
    check(L(N), "=", Lambda - m * S - (m + a) * I, "<=", Lambda - m * N, on=quadrant),
)
thm2_1 = claim(
    "sis.thm2.1",
    r"From any start in $\mathbb R^2_+$, (2) has a unique global solution, which stays there almost surely.",
    proved(
        r"""The coefficients are locally Lipschitz on $\mathbb R^2_+$ and shocks keep the state there, so a
        unique solution exists until $N$ is unbounded or a class tends to zero. Stopping gives
        $\mathbb P(N \text{ reaches } k \text{ by } T) \leq (N(0) + \Lambda T)/k$, so $N$ is bounded on
        $[0, T]$. Then (4) bounds $\ln S + \ln I$ from below, and neither class tends to zero.""",
        H2, total, eq4,
        theorem="local existence and uniqueness for jump diffusions, and optional stopping",
    ),
)  # fmt: skip

# %% [markdown]
# ## Theorem 2.2: is $\Delta$ invariant?
#
# Without noise the triangle $\Delta = \{(S, I) \in \mathbb R^2_+ : S + I \leq K\}$ is invariant, since
# $LN \leq 0$ on its long edge. The theorem says the same of (2). Its proof takes $V = 1/S + 1/I$ and prints
#
# $$
# dV = LV\,ds - \frac{\sigma_1}{S} dB_1 - \frac{\sigma_2}{I} dB_2
#      - \int_{\mathcal Y} \Big[\frac{q_1}{S(1 + q_1)} + \frac{q_2}{I(1 + q_1)}\Big] \tilde N,
# $$
#
# $$
# LV = -\frac{\Lambda}{S^2} + \frac mS + \frac{fI}{S^2} + \frac{\sigma_1^2}{S} + \frac{\kappa_1}{S}
#      + \frac cI - \frac fI + \frac{\sigma_2^2}{I} + \frac{\kappa_2}{I},
# \qquad \kappa_i = \int_{\mathcal Y} \frac{q_i^2}{1 + q_i}\,\mu(du).
# $$
#
# Our transcript has two harmless slips here. One is a subscript, the same in all three displays that hold
# the term, and the other is a whole missing term. Neither looks like a misreading, but we cannot rule it out.

# %%
V = 1 / S + 1 / I
kappa_1, kappa_2 = (mu_Y * size**2 / (1 + size) for size in (q_1, q_2))
claim(
    "sis.thm2.2.dV",
    r"""For $V = 1/S + 1/I$, the jump term of $dV$ and of (5) contains $q_2/[I(1 + q_1)]$, as our transcript
    reads.""",
    corrected(
        check(jump(V), "=", -q_1 / (S * (1 + q_1)) - q_2 / (I * (1 + q_1)), on=quadrant),
        check([*noise(V), jump(V)], "=",
              [-sigma_1 / S, -sigma_2 / I, -q_1 / (S * (1 + q_1)) - q_2 / (I * (1 + q_2))], on=quadrant),
        "Read $I(1 + q_2)$ for $I(1 + q_1)$. The term has mean zero either way.",
    ),
    step=True,
)  # fmt: skip
LV = (-Lambda / S**2 + m / S + f * I / S**2 + sigma_1**2 / S + kappa_1 / S
      + c / I - f / I + sigma_2**2 / I + kappa_2 / I)  # fmt: skip
claim(
    "sis.thm2.2.LV",
    r"For $V = 1/S + 1/I$, the formula for $LV$, which in our transcript has no term in $\gamma + bq$.",
    corrected(
        check(L(V), "=", LV, on=quadrant),
        check(L(V), "=", LV - (gamma + b * q) * I / S**2, on=quadrant),
        r"Add $-(\gamma + bq)I/S^2$. It is negative, so the bounds that follow are unaffected.",
    ),
    step=True,
)

# %% [markdown]
# Dropping the negative terms, and using $fI/S \leq \beta I \leq \beta K$ in $\Delta$, gives (5):
# $LV \leq \theta V$ with $\theta = \max\{m + \beta K + \sigma_1^2 + \kappa_1,\ c + \sigma_2^2 + \kappa_2\}$.
# Gronwall's lemma then bounds the chance that a class falls to $1/k$, at a time $\tau_k$.

# %%
rate_S, rate_I = m + f * I / S + sigma_1**2 + kappa_1, c + sigma_2**2 + kappa_2
dropped = claim(
    "sis.thm2.2.bound",
    r"$LV \leq (m + fI/S + \sigma_1^2 + \kappa_1)/S + (c + \sigma_2^2 + \kappa_2)/I$.",
    check(L(V), "<=", rate_S / S + rate_I / I, on=quadrant,
          by=Lambda / S**2 + (gamma + b * q) * I / S**2 + f / I),
    step=True,
)  # fmt: skip
eq5 = claim(
    "sis.eq5",
    r"In $\Delta$, the drift of $V$ is at most $\theta V$.",
    all_of(dropped, check(f * I / S, "<=", beta * I, "<=", beta * K, on=Delta)),
    step=True,
)
eq6 = claim(
    "sis.eq6",
    r"""While (5) is in force, the stopped $V$ has mean at most $V(0) e^{\theta T}$. (We pass over the middle
    member of (6), whose exponent is random.)""",
    proved(r"Stopped, $e^{-\theta s} V$ is a positive local supermartingale.", eq5, theorem="Fatou's lemma"),
    step=True,
)
k = sp.Symbol("k", real=True)
claim(
    "sis.eq7",
    r"""$V \geq k$ at $\tau_k$, so the stopped $V$ has mean at least $k\,\mathbb P(\tau_k < T)$, and with (6)
    that probability tends to zero as $k \to \infty$.""",
    proved(
        r"At $\tau_k$ one class is at most $1/k$, and $V$ is positive.",
        check(V, ">=", k, on=[positive(S, I, k), (1 / k >= S) | (1 / k >= I)]),
        eq6,
        theorem="Markov's inequality",
    ),
    step=True,
)

# %% [markdown]
# All this shows that the path keeps away from the two *axes*. It says nothing about the long edge, where $V$
# is finite. The proof passes from one to the other by the inclusion $(\tau < t) \subset (\tau_k < t)$, where
# $\tau$ is the first exit from $\Delta$, and that is the step that fails. With the parameters of the paper's
# Example 5.1, one shock carries the state from well inside $\Delta$ to well outside. It does not help to let
# $\tau_k$ stop at the long edge too: the inclusion is then true, but $V \geq k$ at $\tau_k$ is not.
#
# Shocks are not even needed. Noise proportional to $S$ does not vanish on the edge, and within $\Delta$ the
# drift of $\ln S$ is bounded below, so a large enough rise of $B_1$ lifts $S$ past $K$ from any start.

# %%
inside = example(Delta, at=example_1 | {S: 150, I: 40})
claim(
    "sis.thm2.2.inclusion",
    r"""$(\tau < t) \subset (\tau_k < t)$: a path that has left $\Delta$ by time $t$ has also, by then, been
    in $\Delta$ within $1/k$ of an axis.""",
    refuted(
        r"""With positive probability the path stays near this start until a first shock, and near where it
        lands until a small time $t$. It has then left $\Delta$ with both classes above 1.""",
        inside,
        {"After the shock, $N > K$": check((N + jump(N)).subs(inside.point), ">", K.subs(inside.point))},
    ),
    replaced_by="companion.sis_averages",
    step=True,
)
m_1 = m + sigma_1**2 / 2 + varpi_1
log_S = check(
    L(log(S)), ">=", Lambda / S - m_1 - beta * I, on=quadrant,
    by=(gamma + b * q) * I / S + f * I / S * (alpha_1 * S + alpha_2 * I + alpha_3 * S * I),
)  # fmt: skip
escape = claim(
    "companion.sis_escape",
    r"From any start in $\Delta$, the path has left by any time $t > 0$ with positive probability.",
    proved(
        r"""Let $m_1 = m + \sigma_1^2/2 + \varpi_1$. On a path that stays in $\Delta$,
        $\ln K \geq \ln S(t) \geq \ln S(0) - (m_1 + \beta K)t + \sigma_1 B_1(t) + H_1(t)$, where the jump
        martingale $H_1$ is independent of $B_1$. As $\sigma_1 > 0$, the right side exceeds $\ln K$ with
        positive probability.""",
        {r"$L \ln S \geq \Lambda/S - m_1 - \beta I$": log_S},
        theorem="Itô's formula with jumps",
    ),
)
claim(
    "sis.thm2.2",
    r"""The set $\Delta = \{(S, I) \in \mathbb R^2_+ : S + I \leq \Lambda/(d + B - b)\}$ is almost surely
    positively invariant for (2).""",
    refuted(r"The path leaves $\Delta$ with positive probability, here as from any start.", inside, escape),
    replaced_by="companion.sis_averages",
)

# %% [markdown]
# ## What replaces $\Delta$: a bound on time averages
#
# Write $\langle x \rangle = t^{-1}\int_0^t x\,ds$. Adding the two equations and integrating gives
#
# $$
# \langle K - S \rangle = \frac{m + a}{m} \langle I \rangle + \Phi(t), \qquad
# \Phi(t) = \frac{N(t) - N(0) - M(t)}{m\,t}, \tag{12}
# $$
#
# where $M$ collects the stochastic integrals. The paper gets (13), $\Phi \to 0$, from $N \leq K$. If (13) can
# be had without that, then $S + I \leq K$ is true *on average*, which may be enough.
#
# Strong noise can make the variance of $N$ grow without bound, so we use a power $r$ just above 1. Let
# $v = \sigma_1^2 + \sigma_2^2 + \int (q_1^2 + q_2^2)\,\mu(du)$ and $r = 1 + m/(m + v)$. A shock multiplies
# $N$ by $1 + z$, where $z$ lies between $q_1$ and $q_2$, and Bernoulli's inequality gives
# $(1 + z)^r \leq (1 + z)(1 + (r - 1)z)$. Hence
#
# $$
# L N^r \leq r\Lambda N^{r-1} - \big[rm - (r - 1)v\big] N^r \leq C - \delta N^r
# $$
#
# for some $C, \delta > 0$, and three things follow in turn.
#
# 1. $\mathbb E N^r$ is bounded, by stopping and Fatou's lemma.
# 2. $N/(1 + t) \to 0$. Indeed $N^r/(1 + t)^r + C\int_t^\infty (1 + s)^{-r} ds$ is a positive
#    supermartingale, so it converges, and its mean tends to zero.
# 3. $\int_0^\infty N^2/(1 + t)^2\,dt < \infty$, because the integrand is a bounded factor times
#    $N^r/(1 + t)^r$, whose integral has finite mean. This is the condition of Liptser's strong law, so any
#    local martingale whose variance grows at a rate $O(1 + N^2)$ is $o(t)$. (By its variance we mean its
#    predictable quadratic variation.)

# %%
average_S, average_I, M = sp.symbols("Sbar Ibar M", real=True)
drift_N = L(N).expand().cancel()
integrated = drift_N.xreplace({S: average_S, I: average_I}) * t + M  # the drift is linear
eq12 = claim(
    "sis.eq12",
    "Equation (12), with the displays for $d(S + I)$ that lead to it.",
    check(
        [drift_N, *noise(N), jump(N), K - average_S], "=",
        [m * (K - S) - (m + a) * I, sigma_1 * S, sigma_2 * I, q_1 * S + q_2 * I,
         (m + a) / m * average_I + (integrated - M) / (m * t)],
        on=[m > 0, t > 0],
    ),
    step=True,
)  # fmt: skip
v, r = sp.symbols("v r", real=True)
r_chosen = 1 + m / (m + v)
averages = claim(
    "companion.sis_averages",
    r"""From any start in $\mathbb R^2_+$ and for any noise, almost surely $N(t)/t \to 0$, local martingales
    whose variance grows at a rate $O(1 + N^2)$ are $o(t)$, and
    $m\langle S\rangle + (m + a)\langle I\rangle \to \Lambda$.""",
    proved(
        r"""With $r = 1 + m/(m + v)$ the premises give $LN^r \leq C - \delta N^r$. So $\mathbb E N^r$ is
        bounded, $N^r/(1 + t)^r \to 0$, and $\int N^2/(1 + t)^2\,dt$ is finite.""",
        thm2_1, total, eq12,
        {
            "White noise": check(sum(x**2 for x in noise(N)), "<=", (sigma_1**2 + sigma_2**2) * N**2,
                                 on=positive(S, I)),
            "Shocks": check(jump(N) ** 2, "<=", (q_1**2 + q_2**2) * N**2, on=positive(S, I),
                            by=(q_1 * I - q_2 * S) ** 2 + 2 * S * I * (q_1**2 + q_2**2)),
            "Their term": check((1 + z) * (1 + (r - 1) * z) - 1 - r * z, "=", (r - 1) * z**2),
            "Net decay": check(r_chosen * m - (r_chosen - 1) * v, ">", 0, on=[m > 0, v > 0]),
        },
        theorem="Bernoulli's inequality, supermartingale convergence and Liptser's strong law",
    ),
)  # fmt: skip
eq13 = claim(
    "sis.eq13",
    r"$\Phi(t) \to 0$ almost surely.",
    proved(
        r"$N/t$ and $M/t$ tend to zero, though not for the printed reason that the path is in $\Delta$.",
        averages,
        theorem="the strong law for local martingales",
    ),
    step=True,
)

# %% [markdown]
# ## Theorem 3.1: extinction
#
# With $D = c + \sigma_2^2/2 + \varpi$, the paper's thresholds are
#
# $$
# R_{\text{noise}} = \frac{g}{c + \sigma_2^2/2}, \qquad R_{\text{jump}} = \frac gD,
# $$
#
# and Itô's formula gives $d \ln I = (f - D)\,dt + dG + dH$, where $G = \sigma_2 B_2$ and
# $H = \iint \ln(1 + q_2)\,\tilde N$. Remark 3.1 compares $f$ with $g$. Writing $P$ for the denominator
# of $f$,
#
# $$
# f = g - \frac{\beta\,[\,m (K - S) + \alpha_2 \Lambda I + \alpha_3 \Lambda S I\,]}{P\,(m + \alpha_1\Lambda)}.
# $$

# %%
D = c + sigma_2**2 / 2 + varpi
R_noise, R_jump = g / (c + sigma_2**2 / 2), g / D
claim(
    "sis.Rnoise",
    r"With $\sigma_2 = 0$, $R_{\text{noise}}$ is the next-generation number of the drift.",
    check(ty.reproduction_number(sis), "=", R_noise.subs(sigma_2, 0), on=standing),
)
log_I = claim(
    "sis.thm3.1.ito",
    r"$d \ln I = (f - D)\,dt + \sigma_2\,dB_2 + \int \ln(1 + q_2)\,\tilde N$.",
    check([L(log(I)), *noise(log(I)), jump(log(I))], "=", [f - D, 0, sigma_2, log(1 + q_2)], on=quadrant),
    step=True,
)
P = 1 + alpha_1 * S + alpha_2 * I + alpha_3 * S * I
shortfall = beta * (m * (K - S) + alpha_2 * Lambda * I + alpha_3 * Lambda * S * I) / (m + alpha_1 * Lambda)
claim("sis.remark3.1", "The identity for $f$.", check(f, "=", g - shortfall / P, on=quadrant))

# %% [markdown]
# So $f \leq g$ wherever $S \leq K$. That gives (8), $d \ln I \leq (g - D)\,dt + dG + dH$, and by integration
# (9). The paper claims these steps in $\Delta$, and there they are right. It extends them to the whole path
# by Theorem 2.2, and that is what we must do without.

# %%
claim(
    "sis.eq8",
    r"In $\Delta$, $f \leq \beta\Lambda/(d + B - b + \alpha_1\Lambda)$, which gives (8).",
    check(f, "<=", g, on=Delta),
    step=True,
)
claim(
    "companion.sis_outside_extinction",
    r"Outside $\Delta$, $f$ can exceed $g$, so (8) cannot simply be extended to the whole path.",
    example([quadrant, f > g], at=example_1 | {S: 250, I: "0.01"}),
)
loss = sp.Symbol("D", real=True)  # D as one symbol, where its parts do not matter
claim(
    "sis.eq9",
    r"Integrating (8) gives $\ln I(t) \leq D (R_{\text{jump}} - 1)\,t + G(t) + H(t) + \ln I(0)$.",
    check((g - loss) * t, "=", loss * (g / loss - 1) * t, on=[standing, loss > 0]),
    step=True,
)
eq10 = claim(
    "sis.eq10",
    r"$G(t)/t \to 0$ and $H(t)/t \to 0$ almost surely.",
    proved(
        r"""Their variances grow at the constant rates $\sigma_2^2$ and $\int \ln^2(1 + q_2)\,\mu(du)$, and
        (H3) bounds the second by $M_2^2\,\mu(\mathcal Y)$.""",
        log_I,
        theorem="the strong law for local martingales",
    ),
    step=True,
)

# %% [markdown]
# The theorem survives, because $f(S, 0)$ is *concave*: it lies below its tangent at $K$,
#
# $$
# f(S, I) \leq f(S, 0) \leq g + g'\,(S - K), \qquad g' = \frac{\beta}{(1 + \alpha_1 K)^2}.
# $$
#
# The right side is linear in $S$, so only the time average of $S$ matters, and (12) gives that. An excursion
# above $K$ gains less than an equal one below it loses. This is Jensen's inequality, and it yields
#
# $$
# \frac{\ln I(t)}{t} \leq g - D - g'\,\frac{m + a}{m}\,\langle I \rangle + o(1). \qquad (\ast)
# $$

# %%
level = sp.Symbol("K", real=True)
response = Domain(positive(S, I, beta), nonnegative(alpha_1, alpha_2, alpha_3))
f_0 = f.subs(I, 0)
tangent = (f_0.subs(S, level) + f_0.diff(S).subs(S, level) * (S - level)).factor()
jensen = claim(
    "companion.sis_tangent",
    r"Inequality $(\ast)$ holds almost surely, from any start in $\mathbb R^2_+$.",
    proved(
        r"Average $d \ln I$ with $f$ replaced by the tangent, and substitute (12).",
        {
            "Saturation in $I$": check(f, "<=", f_0, on=response),
            "Tangent": check(
                f_0, "<=", tangent, on=[response, level > 0],
                by=alpha_1 * beta * (S - level) ** 2 / ((1 + alpha_1 * S) * (1 + alpha_1 * level) ** 2),
            ),
            "$f(K, 0) = g$": check(f_0.subs(S, K), "=", g, on=standing),
        },
        log_I, eq10, eq12, eq13,
        theorem="Itô's formula with jumps",
    ),
)  # fmt: skip
eq11 = claim(
    "sis.eq11",
    r"If $R_{\text{jump}} < 1$, then $\langle I \rangle \to 0$ almost surely.",
    proved(r"By $(\ast)$, $I$ tends to zero exponentially.", jensen, theorem="Cesàro's lemma"),
    step=True,
)
thm3_1 = claim(
    "sis.thm3.1",
    r"""Almost surely $\limsup t^{-1} \ln I(t) \leq D (R_{\text{jump}} - 1)$. If $R_{\text{jump}} < 1$, then
    $\langle I \rangle \to 0$ and $\langle S \rangle \to K$.""",
    proved(
        r"""Drop the term in $\langle I \rangle$ from $(\ast)$; then use (11) and (13) in (12). This proof is
        ours, and does not need the start to be in $\Delta$.""",
        jensen, eq11, eq12, eq13,
        theorem="the strong law for local martingales",
    ),
)  # fmt: skip

# %% [markdown]
# ## Theorem 4.1: persistence in the mean
#
# If $R_{\text{jump}} > 1$, the theorem puts the long-run average of $I$ between
#
# $$
# I^\ast = \frac{\Lambda\,(1 - 1/R_{\text{jump}})}{m + a + \Lambda(\alpha_2 + \alpha_3 K)}
# \quad\text{and}\quad
# J^\ast = \frac{(m + \alpha_1\Lambda + \alpha_2\Lambda)(1 - 1/R_{\text{jump}})}{\alpha_2\,m},
# $$
#
# where $J^\ast$ needs $\alpha_2 > 0$. Its tool is Lemma 4.1, which the paper cites for continuous functions.
# Paths with jumps are not continuous, but the usual proof does not need them to be.

# %%
delta, X, x = sp.symbols("delta X x", real=True)
lemma = claim(
    "sis.lemma4.1",
    r"""Let $x > 0$, $F(t)/t \to 0$, $\delta_0 \geq 0$ and $\delta > 0$. If
    $\ln x \geq \delta_0 t - \delta \langle x \rangle t + F$, then
    $\liminf \langle x \rangle \geq \delta_0/\delta$; with $\leq$, then
    $\limsup \langle x \rangle \leq \delta_0/\delta$. Paths may jump.""",
    proved(
        r"""$X = \int_0^t x\,ds$ is absolutely continuous, and the hypothesis compares
        $(e^{\delta X})' = \delta x e^{\delta X}$ with $\delta e^{\delta_0 t + F}$. Integrate from a time
        beyond which $|F| \leq \varepsilon t$, take logarithms, divide by $t$ and let $\varepsilon \to 0$.
        The first case is trivial if $\delta_0 = 0$.""",
        check(log(sp.exp(delta * X).diff(X) * x), "=", log(delta * x) + delta * X, on=positive(x, delta)),
        theorem="the fundamental theorem of calculus",
    ),
)  # fmt: skip

# %% [markdown]
# ### The printed steps
#
# For the lower bound, the proof replaces $P$ by 1 and $SI$ by $KI$ in Remark 3.1. Both changes need
# $S \leq K$. It then substitutes (12), and the lemma gives $I^\ast$.

# %%
R, Phi = sp.symbols("R Phi", real=True)  # R stands for R_jump, so that D = g / R
I_star = Lambda * (1 - 1 / R) / (m + a + Lambda * (alpha_2 + alpha_3 * K))
J_star = (m + alpha_1 * Lambda + alpha_2 * Lambda) * (1 - 1 / R) / (alpha_2 * m)
supercritical = standing.given(R > 1, alpha_2 > 0, name=r"$R_{\text{jump}} > 1$")

scale = beta / (m + alpha_1 * Lambda)
floor = g - scale * m * (K - S) - g * (alpha_2 + alpha_3 * K) * I
claim(
    "sis.thm4.1.floor",
    r"In $\Delta$, $f \geq g - \frac{\beta m}{m + \alpha_1\Lambda}(K - S) - g\,(\alpha_2 + \alpha_3 K) I$.",
    check(f, ">=", floor, on=Delta, by=shortfall * (P - 1) / P + g * alpha_3 * (K - S) * I),
    step=True,
)
damping = scale * (m + a + Lambda * (alpha_2 + alpha_3 * K))
averaged = floor.xreplace({S: K - (m + a) / m * average_I - Phi, I: average_I}) - g / R
claim(
    "sis.thm4.1.Istar",
    r"""On a path that stays in $\Delta$, the lower bound on $f$ and (12) give the form of Lemma 4.1, with
    $\delta_0/\delta = I^\ast$ and a remainder
    $\Psi = -\frac{\beta m}{m + \alpha_1\Lambda}\Phi t + G + H + \ln I(0)$ that is $o(t)$.""",
    all_of(
        check([averaged, g * (1 - 1 / R) / damping], "=",
              [g * (1 - 1 / R) - damping * average_I - scale * m * Phi, I_star], on=supercritical),
        eq10, eq13,
    ),
    step=True,
)  # fmt: skip

# %% [markdown]
# For the upper bound, (14) drops $\alpha_3$ from $f$, and what is left is bounded in $\Delta$:
#
# $$
# \frac{\beta S}{1 + \alpha_1 S + \alpha_2 I} - g
# = \frac{\beta (mS - \Lambda) - \beta\Lambda\alpha_2 I}{(m + \alpha_1\Lambda)(1 + \alpha_1 S + \alpha_2 I)}
# \leq -\frac{g\,\alpha_2 I}{1 + \alpha_1 S + \alpha_2 I}
# \leq -\frac{g\,\alpha_2 m\,I}{m + \alpha_1\Lambda + \alpha_2\Lambda}.
# $$

# %%
P_2 = 1 + alpha_1 * S + alpha_2 * I
claim(
    "sis.eq14",
    r"The drift of $\ln I$ is at most $g - D - g + \beta S/(1 + \alpha_1 S + \alpha_2 I)$.",
    all_of(log_I, check(f, "<=", beta * S / P_2, on=response)),
    step=True,
)
excess = (beta * (m * S - Lambda) - beta * Lambda * alpha_2 * I) / ((m + alpha_1 * Lambda) * P_2)
braking = g * alpha_2 * m / (m + alpha_1 * Lambda + alpha_2 * Lambda)
claim(
    "sis.thm4.1.ceiling",
    r"""In $\Delta$, the chain after (14) bounds $\beta S/(1 + \alpha_1 S + \alpha_2 I) - g$ by a negative
    multiple of $I$.""",
    check(beta * S / P_2 - g, "=", excess, "<=", -g * alpha_2 * I / P_2, "<=", -braking * I, on=Delta),
    step=True,
)
claim(
    "sis.thm4.1.Jstar",
    r"""On a path that stays in $\Delta$, (14) and the chain after it give the form of Lemma 4.1, with
    $\delta_0/\delta = J^\ast$.""",
    check((g - g / R) / braking, "=", J_star, on=supercritical),
    step=True,
)
transfer = claim(
    "sis.thm4.1.transfer",
    r"""The lower and upper limits of $\langle K - S \rangle$ are $(m + a)/m$ times those of
    $\langle I \rangle$.""",
    proved(r"The two differ by $\Phi$, which vanishes.", eq12, eq13, theorem="the algebra of limits"),
    step=True,
)

# %% [markdown]
# So each printed step is right where the paper claims it, in $\Delta$. But paths leave $\Delta$, and neither
# bound on $f$ follows them out. That breaks the proof. To refute the theorem takes more, and we turn to that
# next.

# %%
claim(
    "companion.sis_outside_persistence",
    r"Outside $\Delta$, both bounds on $f$ in the proof of Theorem 4.1 can be violated.",
    example([quadrant, f < floor, f - g > -braking * I], at=example_2 | {S: 250, I: "0.01"}),
)

# %% [markdown]
# ### Noise on $S$ can end the epidemic
#
# Concavity rescued Theorem 3.1, and here it works against us. $R_{\text{jump}}$ does not contain $\sigma_1$.
# Yet under strong noise $S$ is small most of the time, and keeps its average $K$ by rare, huge peaks, which a
# saturating $f$ cannot use.
#
# To make that exact, let $\alpha_1 > 0$ and $y = \alpha_1 S/(1 + \alpha_1 S)$, so that
# $f \leq \beta y/\alpha_1$. The function $W = \ln(1 + \alpha_1 S)$ is concave, so shocks only lower its
# drift, and
#
# $$
# LW \leq \alpha_1\big[\Lambda + (\gamma + bq) I\big] - \tfrac12 \sigma_1^2 y^2 .
# $$
#
# As $W \geq 0$, the right side cannot be negative on average. With $\langle I \rangle \leq \Lambda/(m + a)$
# in the limit, this bounds $\langle y^2 \rangle$, hence $\langle y \rangle$, by a quantity that vanishes as
# $\sigma_1$ grows.

# %%
W, y = log(1 + alpha_1 * S), alpha_1 * S / (1 + alpha_1 * S)
inflow = Lambda + (gamma + b * q) * I
LW = alpha_1 * L(S) / (1 + alpha_1 * S) - sigma_1**2 * y**2 / 2 + mu_Y * (jump(W) - q_1 * y)
saturating = Domain(positive(S, alpha_1), q_1 > -1)
quenched = claim(
    "companion.sis_noise_extinction",
    r"""If $\alpha_1 > 0$, then almost surely $\limsup t^{-1} \ln I(t) \leq
    \frac{\beta}{\sigma_1} \sqrt{\frac{2\Lambda c}{\alpha_1 (m + a)}} - D$, which is negative for large
    $\sigma_1$ whatever $R_{\text{jump}}$ is.""",
    proved(
        r"""$W \geq 0$ and its martingale is $o(t)$, so
        $\limsup \langle y^2 \rangle \leq 2\alpha_1\Lambda c / [(m + a)\sigma_1^2]$. Put
        $\langle f \rangle \leq (\beta/\alpha_1) \langle y^2 \rangle^{1/2}$ into the average of $d \ln I$.""",
        {
            "$LW$": check(L(W), "=", LW, on=[saturating, response]),
            "A shock": check(jump(W), "=", log(1 + q_1 * y), "<=", q_1 * y, on=saturating),
            "The drift": check(L(S) / (1 + alpha_1 * S), "<=", inflow, on=quadrant,
                               by=(m * S + f * I + alpha_1 * S * inflow) / (1 + alpha_1 * S)),
            "Mean inflow": check(inflow.subs(I, Lambda / (m + a)), "=", Lambda * c / (m + a), on=standing),
            "The response": check(f, "<=", beta * y / alpha_1, on=[response, alpha_1 > 0]),
        },
        averages, log_I, eq10,
        theorem="the Cauchy-Schwarz inequality",
    ),
)  # fmt: skip

# %% [markdown]
# So take the paper's own Example 5.2 and raise $\sigma_1$ to 5. Every hypothesis still holds, and the
# infection dies out. The value 5 is what this crude bound needs; the
# [next notebook](C2_sis_experiments.ipynb) finds by simulation that much less is enough.

# %%
hypotheses = Delta.given(R_jump > 1, alpha_2 > 0, name="the hypotheses of Theorem 4.1")
noise_bound = beta / sigma_1 * sp.sqrt(2 * Lambda * c / (alpha_1 * (m + a))) - D
noisy = example(hypotheses, at=example_2 | {sigma_1: 5, S: 150, I: 10})
lower = claim(
    "sis.thm4.1.lower",
    r"""If $R_{\text{jump}} > 1$ and the start is in $\Delta$, then
    $\liminf \langle I \rangle \geq I^\ast > 0$ almost surely.""",
    refuted(
        r"Here $I$ tends to zero exponentially, and so $\langle I \rangle \to 0$.",
        noisy,
        quenched,
        {"Its bound is negative": check(noise_bound.subs(noisy.point), "<", 0)},
    ),
    replaced_by="companion.sis_persistence",
)
run.say(
    rf"""At this point $R_{{\text{{jump}}}}$ = {run.quote("noisy.R", R_jump.subs(noisy.point))}, yet
    $\limsup t^{{-1}} \ln I \leq {run.quote("noisy.bound", noise_bound.subs(noisy.point), ".3f")}$."""
)

# %% [markdown]
# ### A threshold that knows about $\sigma_1$
#
# The repair is to charge $S$ for its noise, as $D$ already charges $I$. Replace $m$ by
# $m_1 = m + \sigma_1^2/2 + \varpi_1$:
#
# $$
# g_1 = \frac{\beta\Lambda}{m_1 + \alpha_1\Lambda}, \qquad R_1 = \frac{g_1}{D} \leq R_{\text{jump}}.
# $$
#
# Although $f$ is concave in $S$, it is convex in $1/S$, and the drift of $\ln S$ controls the average of
# $1/S$. For any $u$ we have $f \geq 2u - u^2/f$. The choice $u = g_1/\rho$ with $\rho^2 = 1 + \alpha_2 I$
# leads to
#
# $$
# f \geq 2 g_1 - g_1\alpha_2 I - \frac{g_1^2}{\beta}\Big(\frac1S + \alpha_1 + \alpha_3 I\Big),
# $$
#
# and adding $w = g_1^2/(\beta\Lambda)$ times $L \ln S \geq \Lambda/S - m_1 - \beta I$ cancels the $1/S$.

# %%
g_1, rho, mortality = sp.symbols("g_1 rho m_1", real=True)
f_floor = 2 * g_1 - g_1 * alpha_2 * I - g_1**2 / beta * (1 / S + alpha_1 + alpha_3 * I)
in_rho = {alpha_2: (rho**2 - 1) / I}
f_rho = beta * S / (rho**2 + alpha_1 * S + alpha_3 * S * I)
gap = (
    (f_rho - g_1 / rho) ** 2 / f_rho
    + g_1 * (rho - 1) ** 2 * (rho + 2) / rho
    + g_1**2 / beta * (alpha_1 + alpha_3 * I) * (rho - 1) * (rho + 1) / rho**2
)
combined = f_floor + g_1**2 / (beta * Lambda) * (Lambda / S - mortality - beta * I)
crowding = alpha_2 + g_1 * alpha_3 / beta + g_1 / Lambda
persistence = claim(
    "companion.sis_persistence",
    r"""If $R_1 > 1$, then from any start in $\mathbb R^2_+$, almost surely $\liminf \langle I \rangle \geq
    I_1 = (1 - 1/R_1) / (\alpha_2 + g_1\alpha_3/\beta + g_1/\Lambda) > 0$.""",
    proved(
        r"""The drift of $\ln I + w \ln S$ is at least $g_1 - D - g_1(\alpha_2 + g_1\alpha_3/\beta +
        g_1/\Lambda) I$. The function is at most $(1 + w)N = o(t)$, and its martingale is $o(t)$, so that
        drift has an average whose upper limit is at most zero.""",
        {
            "The bound on $f$": check(f.xreplace(in_rho), ">=", f_floor.xreplace(in_rho), by=gap,
                                      on=[positive(S, I, beta, g_1), nonnegative(alpha_1, alpha_3, rho - 1)]),
            r"The drift of $\ln S$": log_S,
            "Their sum": check(
                combined, "=", g_1 * (1 - crowding * I),
                on=[response, positive(Lambda, g_1), sp.Eq(mortality, Lambda * (beta / g_1 - alpha_1))],
            ),
        },
        log_I, averages,
        theorem="Itô's formula with jumps",
    ),
)  # fmt: skip

# %% [markdown]
# ### The upper bound
#
# $J^\ast$ fails too, though our example needs extreme noise on $I$. The response is *convex* in $I$, so an
# infection that comes in short, tall bursts is braked less than its average suggests. We use the
# Beddington-DeAngelis response ($\alpha_3 = 0$) and no jumps ($q_i = 0$), two cases that the paper itself
# discusses. For the parameters below, take
#
# $$
# Z = \ln\frac{I}{S + 5I} + 4 \ln S + 0.068\,I .
# $$
#
# We found these coefficients by linear programming on a grid. The check is exact, on the whole quadrant:
# $LZ \geq 42 - 0.07\,I$. By Itô's formula, then,
#
# $$
# \frac{Z(t) - Z(0) - M_Z(t)}{t} \geq 42 - 0.07\,\langle I \rangle ,
# $$
#
# where $M_Z$ is the martingale part. The first logarithm is negative and $\ln S < S$, so $Z \leq 5N = o(t)$.
# The coefficients of $dB_1$ and $dB_2$ in $dZ$ are $O(1 + I)$, so $M_Z = o(t)$ too. The upper limit of the
# left side is thus at most zero, and the long-run average of $I$ is at least $42/0.07 = 600$.
#
# That limit is approached extremely slowly. A typical simulated average is far *below* $J^\ast$, and the
# [next notebook](C2_sis_experiments.ipynb) explains why. This is a fault in the theorem, not one that an
# observer would meet.

# %%
bursts = {
    Lambda: 1000, beta: 100, d: 1, b: "0.01", B: "0.01", a: "0.01", gamma: "0.01", p: "0.5",
    alpha_1: 1, alpha_2: 5, alpha_3: 0, sigma_1: "0.1", sigma_2: 10, mu_Y: 1, q_1: 0, q_2: 0, S: 500, I: 100,
}  # fmt: skip
bursty = example(hypotheses, at=bursts)
rates = {symbol: bursty.point[symbol] for symbol in sis.parameters}
Z = log(I) - log(S + 5 * I) + 4 * log(S) + Rational("0.068") * I
gain, cost = 42, Rational("0.07")
upper = claim(
    "sis.thm4.1.upper",
    r"""If $R_{\text{jump}} > 1$ and the start is in $\Delta$, then $\limsup \langle I \rangle \leq J^\ast$
    almost surely.""",
    refuted(
        r"""Here $Z = \ln\frac{I}{S + 5I} + 4\ln S + 0.068 I$ is at most $5N = o(t)$ and its martingale is
        $o(t)$, so $\liminf \langle I \rangle \geq 600$ almost surely.""",
        bursty,
        averages,
        {
            r"$LZ \geq 42 - 0.07 I$": check(L(Z).subs(rates), ">=", gain - cost * I, on=positive(S, I)),
            "Its noise": check(sum(x**2 for x in noise(Z)).subs(rates), "<=", 200 * (1 + I**2),
                               on=positive(S, I)),
            r"$J^\ast < 600$": check(J_star.subs(R, R_jump).subs(rates), "<", gain / cost),
        },
    ),
    replaced_by="companion.sis_ceiling",
)  # fmt: skip
run.say(
    rf"""At this point $R_{{\text{{jump}}}}$ = {run.quote("bursty.R", R_jump.subs(rates))} and
    $J^\ast$ = {run.quote("bursty.Jstar", J_star.subs(R, R_jump).subs(rates))}."""
)

# %% [markdown]
# A ceiling that is true for any noise comes from $(\ast)$. It is not always below $J^\ast$, but
# wherever $J_1 \leq J^\ast$ it proves the printed bound as well.

# %%
slope = f_0.diff(S).subs(S, K)
ceiling = claim(
    "companion.sis_ceiling",
    r"""If $R_{\text{jump}} \geq 1$, then almost surely $\limsup \langle I \rangle \leq J_1 =
    \frac{\Lambda}{m + a} \min\{1,\ (1 + \alpha_1 K)(1 - 1/R_{\text{jump}})\}$.""",
    proved(
        r"The first bound is (12) with $S > 0$. The second is Lemma 4.1 applied to $(\ast)$.",
        check((g - g / R) / (slope * (m + a) / m), "=", Lambda / (m + a) * (1 + alpha_1 * K) * (1 - 1 / R),
              on=[standing, R >= 1]),
        averages, jensen, lemma,
        theorem="the strong law for local martingales",
    ),
)  # fmt: skip

# %%
claim(
    "sis.thm4.1.ii",
    r"""If $R_{\text{jump}} > 1$ and the start is in $\Delta$, the limits of $\langle K - S \rangle$ lie
    between $(m + a) I^\ast/m > 0$ and $(m + a) J^\ast/m$, where $m = d + B - b$ and $K = \Lambda/m$.""",
    refuted(r"Here $\langle I \rangle \to 0$, so $\langle K - S \rangle \to 0$.", noisy, transfer, quenched,
            check(noise_bound.subs(noisy.point), "<", 0)),
    replaced_by="companion.sis_persistence",
)  # fmt: skip
thm4_1 = claim(
    "sis.thm4.1",
    r"""If $R_{\text{jump}} > 1$ and the start is in $\Delta$, the disease persists in the mean, and
    $0 < I^\ast \leq \liminf \langle I \rangle \leq \limsup \langle I \rangle \leq J^\ast$.""",
    all_of({r"Persistence, under strong noise on $S$": lower, r"$J^\ast$, under strong noise on $I$": upper}),
    replaced_by="companion.sis_persistence",
)

# %% [markdown]
# ## The remarks and definitions
#
# Remark 4.1 applies Theorem 4.1 at $R_{\text{jump}} = 1$, outside its hypothesis, but its conclusion is true.

# %%
remark3_2 = claim(
    "sis.remark3.2",
    r"""$\varpi \geq 0$, so $R_{\text{jump}} \leq R_{\text{noise}}$, and
    $R_{\text{jump}} < 1 < R_{\text{noise}}$ is possible. (For what happens then, see Example 5.1.)""",
    all_of(
        check(varpi, ">=", 0, on=[mu_Y >= 0, q_2 > -1]),
        check(g / (c + sigma_2**2 / 2 + x), "<=", R_noise, on=[standing, x >= 0]),
        example([standing, R_jump < 1, R_noise > 1], at=example_1),
    ),
)
remark4_1 = claim(
    "sis.remark4.1",
    r"""If $R_{\text{jump}} = 1$, then $I^\ast = J^\ast = 0$, and $\langle I \rangle$ and
    $\langle K - S \rangle$ tend to zero almost surely.""",
    proved(
        "$J_1$ is zero as well.",
        check([I_star.subs(R, 1), J_star.subs(R, 1)], "=", 0), ceiling, transfer,
        theorem="Lemma 4.1",
    ),
)  # fmt: skip
for number, meaning in (("3.1", r"Extinct means $\langle I \rangle \to 0$"),
                        ("4.1", r"Persistent in mean means $\liminf \langle I \rangle > 0$")):  # fmt: skip
    claim(f"sis.def{number}", f"{meaning} almost surely.", unchecked("A definition, used here as printed."))

# %% [markdown]
# ## The examples
#
# Example 5.1 has the parameters below, and Example 5.2 raises $\beta$ to 0.03. We read each printed number
# as rounded to its last digit. All but $R_{\text{noise}}$ agree, which confirms our reading of the parameters
# that enter them. That one differs in a single digit and is printed only once, so we cannot tell whether the
# slip is the article's or our transcript's.

# %%
run.table([{f"${sp.latex(x)}$": float(value) for x, value in example_1.items()}])
as_read = rounds_to(R_noise.subs(example_1), "1.25")
read_instead = "Read 1.29, still above 1. The wrong digit may be the transcript's and not the article's."
numbers_1 = [
    claim("sis.ex5.1.Rjump", r"$R_{\text{jump}} = 0.83$.", rounds_to(R_jump.subs(example_1), "0.83")),
    claim("sis.ex5.1.S", r"$\langle S \rangle$ tends to $K = 200$.", check(K.subs(example_1), "=", 200)),
    claim("sis.ex5.1.exponent", r"The bound on $\limsup t^{-1} \ln I$ is $-0.08$.",
          rounds_to((D * (R_jump - 1)).subs(example_1), "-0.08")),
]  # fmt: skip
recomputed = rounds_to(R_noise.subs(example_1), "1.29")
claim(
    "sis.ex5.1.Rnoise",
    r"In Example 5.1, $R_{\text{noise}} = 1.25$, as our transcript reads.",
    corrected(as_read, recomputed, read_instead),
)

# %% [markdown]
# Both examples draw a conclusion from Theorem 4.1. Their noise on $S$ is slight, so $R_1$ is close to
# $R_{\text{jump}}$, and the repaired theorem gives the same conclusions.

# %%
g_noisy = beta * Lambda / (m_1 + alpha_1 * Lambda)
R_1 = g_noisy / D
I_1 = (1 - 1 / R_1) / crowding.subs(g_1, g_noisy)
no_jumps = example_1 | {q_1: 0, q_2: 0}
suppression = claim(
    "sis.ex5.1.suppression",
    "In Example 5.1 the disease dies out, and without the jumps it would persist, as Remark 3.2 foresees.",
    proved(
        r"With jumps $R_{\text{jump}} < 1$, and without them $R_1 > 1$.",
        check(R_jump.subs(example_1), "<", 1, "<", R_1.subs(no_jumps)), thm3_1, persistence,
        theorem="Theorem 3.1 and the repaired persistence theorem",
    ),
)  # fmt: skip
claim(
    "sis.ex5.1",
    "Example 5.1 as a whole: its four numbers and its conclusion.",
    corrected(
        as_read,
        all_of(*numbers_1, recomputed, suppression),
        r"All of it stands but the last digit of $R_{\text{noise}}$ in our transcript.",
    ),
)

# %% [markdown]
# In Example 5.2 the repaired bounds lie inside the printed ones, so the printed ones are true there.

# %%
number_2 = claim("sis.ex5.2.Rjump", r"$R_{\text{jump}} = 2.5$.", rounds_to(R_jump.subs(example_2), "2.5"))
bounds = {
    r"$I^\ast$": I_star.subs(R, R_jump),
    "$I_1$": I_1,
    r"$\Lambda/(m + a)$": Lambda / (m + a),
    r"$J^\ast$": J_star.subs(R, R_jump),
}
bounds = {name: bound.subs(example_2) for name, bound in bounds.items()}
low, ours_low, ours_high, high = bounds.values()
run.table([{"$R_1$": float(R_1.subs(example_2))} | {name: float(bound) for name, bound in bounds.items()}])
claim(
    "sis.ex5.2",
    r"In Example 5.2 the disease persists, with its time average between $I^\ast$ and $J^\ast$.",
    proved(
        r"$R_1 > 1$, $I^\ast < I_1$ and $J_1 \leq \Lambda/(m + a) < J^\ast$.",
        check([1, low, ours_high], "<", [R_1.subs(example_2), ours_low, high]),
        number_2, persistence, ceiling,
        theorem="the two repaired bounds",
    ),
)  # fmt: skip

# %% [markdown]
# ## The paper's conclusion
#
# Section 6 repeats the theorems, and makes two statements of its own.

# %%
claim(
    "sis.conclusion.order",
    r"Section 6: $R_{\text{noise}}$ is less than $R_{\text{jump}}$.",
    corrected(
        check(R_noise, "<", R_jump, on=standing, witness=example_1),
        remark3_2,
        r"Exchange the two: $R_{\text{jump}} \leq R_{\text{noise}}$, as in the cited Remark 3.2.",
    ),
)
claim(
    "sis.conclusion.responses",
    "The response $f$ includes the saturated, Beddington-DeAngelis and Crowley-Martin forms.",
    check(
        [f.subs({alpha_1: 0, alpha_3: 0}), f.subs(alpha_3, 0), f.subs(alpha_3, alpha_1 * alpha_2)], "=",
        [beta * S / (1 + alpha_2 * I), beta * S / P_2, beta * S / ((1 + alpha_1 * S) * (1 + alpha_2 * I))],
        on=response,
    ),
)  # fmt: skip
claim(
    "sis.conclusion",
    r"""The disease dies out if $R_{\text{jump}} < 1$, does not persist in the mean if $R_{\text{jump}} = 1$,
    and persists if $R_{\text{jump}} > 1$.""",
    all_of({"Below 1": thm3_1, "At 1": remark4_1, "Above 1": lower}),
    replaced_by="companion.sis_persistence",
)

# %% [markdown]
# ## What stands
#
# | In the paper | Outcome | Why |
# |---|---|---|
# | Theorem 2.1 | Stands | One added line excludes explosion. |
# | Theorem 2.2 | Falls | $S + I \leq K$ is true of long-run averages, not of paths. |
# | Theorem 3.1, Remark 4.1 | Stand | Concavity in $S$ does the work of $\Delta$. |
# | Theorem 4.1 | Falls under strong noise | $R_1 > 1$ gives persistence, between $I_1$ and $J_1$. |
# | Examples 5.1 and 5.2 | Stand | One digit is wrong in our transcript. |
#
# The paper's main message is right: shocks with mean zero can end an epidemic that would otherwise persist.
# Between $R_1 \leq 1$ and $R_{\text{jump}} > 1$ neither threshold decides, and the
# [next notebook](C2_sis_experiments.ipynb) looks there by simulation.
