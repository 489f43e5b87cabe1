# %% [markdown]
# # 5. Extinction
#
# When does the virus die out? Section 5 of the manuscript gives two answers: when the noise is strong enough
# (Theorem 3), and when a number $\mathscr R_0^s$ is below one (Theorems 4 and 5). Both ideas are sound as
# long as no infected vectors immigrate, that is, for $\theta = 0$. The printed conditions and proofs,
# however, do not establish them, and for $\theta > 0$ the disease never dies out.
#
# A broken proof does not refute a theorem. To judge the statements we must know what the model really does,
# so we first prove three results of our own: a floor under the infection, a condition for extinction and a
# condition for persistence. Then we read Theorem 3, the hypotheses with (17), and Theorems 4 and 5, each
# statement first and its proof line by line.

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

run = start("05_extinction", globals())

# %% [markdown]
# ## The setting
#
# Unless we say otherwise, the plant noise is `scaled` by $S_p/N_p$, and plant infection divides by
# $N_v = \mu/\gamma$ (`equilibrium`). A positive start then stays positive, with $S_p + L_p + I_p = N_p$
# (`companion.invariant`, [notebook 4](04_positivity.ipynb)). We name the other readings, `printed` noise and
# the `current` total $n = S_v + I_v$, where we use them. The manuscript also writes $N_v^\infty$ for
# $\mu/\gamma$, and works in its set $\mathbf E$, where $n \le \mu/\gamma$. All rates are positive, and $B_p$
# and $B_v$ are independent. It helps to measure each class against its total:
#
# $$
# s = \frac{S_p}{N_p}, \quad \ell = \frac{L_p}{N_p}, \quad i = \frac{I_p}{N_p}, \quad
# v = \frac{I_v}{N_v}, \quad \tau = \frac{n}{N_v}.
# $$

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
    sigma_I,
    sigma_L,
    sigma_v,
    theta,
)

sde, current = model(), model(vector_total="current")
by_noise = {"printed": model("printed"), "scaled": sde}

rates = Domain(
    positive(beta_p, beta_v, b, r_1, r_2, gamma, mu, N_p, N_v),
    nonnegative(theta, sigma_L, sigma_I, sigma_v),
    theta <= 1,
    sp.Eq(mu, gamma * N_v),
    name="positive rates",
)
states = rates.given(positive(*sde.states), sp.Eq(S_p + L_p + I_p, N_p), name="positive rates and states")
E = states.given(S_v + I_v <= N_v, name=r"the interior of $\mathbf E$")
closed = sp.Eq(theta, 0)  # no infection from outside

n = S_v + I_v
s, l, i, v, tau = S_p / N_p, L_p / N_p, I_p / N_p, I_v / N_v, n / N_v


def noise_of(V, system=sde):
    """The coefficients of dB_p and dB_v in dV."""
    return list(sp.Matrix([V]).jacobian(system.states) * system.diffusion)


# %% [markdown]
# The vector total $n$ obeys an equation of its own. It is unbounded, so we cannot use $n \le N_v$ as the
# manuscript does, but its time averages are known. We write $\langle y \rangle = \frac1t \int_0^t y\,du$.

# %%
h = 1 + sigma_v**2 / (2 * gamma)
shape, scale, y = 1 + 2 * gamma / sigma_v**2, 2 * mu / sigma_v**2, sp.Symbol("y", real=True)
log_density = -(shape + 1) * sp.log(y) - scale / y
noisy = rates.given(sigma_v > 0)

averages = claim(
    "companion.vector_averages",
    r"""Almost surely $\langle \tau \rangle \to 1$, $\langle 1/\tau \rangle \to h = 1 + \sigma_v^2/(2\gamma)$
    and $t^{-1} \ln n \to 0$.""",
    proved(
        r"""For $\sigma_v = 0$, $n \to N_v$. Otherwise $n$ is ergodic with an inverse-gamma law
        (`companion.vector_law`), and the first two limits are its moments. They make the drift of $\ln n$
        average to zero, and its noise is $-\sigma_v B_v = o(t)$.""",
        {
            "The law has no flux": check(
                sigma_v**2 * y**2 / 2 * (2 / y + log_density.diff(y)),
                "=",
                ty.generator(sde, n).subs(S_v, y - I_v),
            ),
            "Its moments": check([scale / (shape - 1), shape / scale], "=", [N_v, h / N_v], on=noisy),
            r"Drift of $\ln n$": check(ty.generator(sde, sp.log(n)), "=", gamma * (1 / tau - h), on=states),
        },
        theorem="the ergodic theorem for one-dimensional diffusions",
    ),
)

# %% [markdown]
# ## What the model does
#
# ### Infected immigrants put a floor under the infection
#
# A share $\theta$ of the arriving vectors is infected, and infected and healthy vectors die alike. So in the
# long run at least that share is infected. Indeed $D = I_v - \theta n$ obeys a linear equation whose only
# source is transmission, which is never negative.

# %%
D = I_v - theta * n

floor = claim(
    "companion.floor",
    r"""With the `scaled` noise of any intensity and from any positive start, the time average of $I_v$ has
    $\liminf \langle I_v \rangle \ge \theta\mu/\gamma$ almost surely, and
    $\mathbb E I_v(t) \ge \theta\mu/\gamma + (I_v(0) - \theta\mu/\gamma)\,e^{-\gamma t}$.""",
    proved(
        r"""Let $G = \exp(-(\gamma + \sigma_v^2/2)t - \sigma_v B_v)$. Then $D/G$ has no noise and does not
        decrease, so $I_v \ge \theta n + D(0)\,G$ on every path. Now $G \to 0$ exponentially and
        $\langle n \rangle \to N_v$, while $\mathbb E G = e^{-\gamma t}$ and
        $\mathbb E n = N_v + (n(0) - N_v)e^{-\gamma t}$.""",
        {
            "Drift": check(ty.generator(sde, D) + gamma * D, "=", beta_v * S_v * i, ">", 0, on=states),
            "Noise": check(noise_of(D), "=", [0, -sigma_v * D]),
        },
        averages,
        theorem="variation of constants for a linear stochastic equation",
    ),
)

# %% [markdown]
# Those vectors keep infecting plants. The plant classes are bounded, so over a long time what flows into each
# equals what flows out. This ties $\langle i \rangle$ to the rate of new infections, which is at least
# $\beta_p \theta \langle s\tau \rangle$. Susceptible plants might be scarce just when vectors abound, but
# $\langle 1/\tau \rangle$ limits that effect.

# %%
plant_floor = b * beta_p * theta / (h * r_2 * (b + r_1) + 2 * beta_p * theta * (b + r_2))
S, H = sp.symbols("s h", real=True)
fractions = Domain(positive(S, y), S <= 1, H >= 1)

claim(
    "companion.floor.plants",
    r"""With the `scaled` noise and either vector total, almost surely
    $\liminf \langle I_p \rangle \ge N_p\,b\beta_p\theta / (h\,r_2(b + r_1) + 2\beta_p\theta(b + r_2))$,
    where $h = 1 + \sigma_v^2/(2\gamma)$.""",
    proved(
        r"""Bounded classes with bounded noise have drifts that average to zero. So, up to $o(1)$,
        $b\langle \ell \rangle = r_2 \langle i \rangle$, and new infections per plant average
        $r_2(b + r_1)\langle i \rangle/b$. By $I_v \ge \theta n + D(0)\,G$ they average at least
        $\beta_p\theta\langle s\tau \rangle$, or $\beta_p\theta\langle s \rangle$ with the `current` total,
        as $G/n \to 0$. Since $\langle 1/\tau \rangle \to h$, both are at least
        $\beta_p\theta(2\langle s \rangle - 1)/h$. Put $s = 1 - \ell - i$ and solve for
        $\langle i \rangle$.""",
        floor,
        {
            "Balance": check(
                [ty.generator(sde, i), ty.generator(sde, l + (b + r_1) * i / b)],
                "=",
                [b * l - r_2 * i, beta_p * s * v - r_2 * (b + r_1) * i / b],
                on=rates,
            ),
            r"With $y = \tau$": check(
                S * y,
                ">=",
                2 * S / H - 1 / (H**2 * y),
                on=fractions,
                by=(S * (H * y - 1) ** 2 + (1 - S)) / (H**2 * y),
            ),
            "For the `current` total": check(S, ">=", (2 * S - 1) / H, on=[S > 0, S <= 1, H >= 1]),
            "The floor solves the balance": check(
                r_2 * (b + r_1) * plant_floor / b,
                "=",
                beta_p * theta * (1 - 2 * (1 + r_2 / b) * plant_floor) / h,
                on=rates,
            ),
        },
        theorem="the strong law of large numbers for martingales",
    ),
)

# %% [markdown]
# ### Without them, $R_0 < 1$ means extinction, whatever the noise
#
# From here to the figure, $\theta = 0$. Without noise a small infection grows at the leading eigenvalue
# $\lambda_0$ of its linearised equation. With $K = b\beta_p\beta_v$ and
#
# $$e_1 = b + r_1 + \rho, \qquad e_2 = r_2 + \rho, \qquad e_3 = \gamma + \delta + \rho,$$
#
# $\lambda_0$ is the one $\rho$ at which $e_1 e_2 e_3 = K$ with every $e_j > 0$, for $\delta = 0$. The extra
# death rate $\delta$ will stand for the vector noise.

# %%
rho, delta, kappa, e_1, e_2, e_3 = sp.symbols("rho delta kappa e_1 e_2 e_3", real=True)
K, R0_squared = b * beta_p * beta_v, ty.reproduction_number(sde) ** 2
shifted = {e_1: b + r_1 + rho, e_2: r_2 + rho, e_3: gamma + delta + rho}
J = sde.drift.extract([1, 2, 4], [0]).jacobian(sde.infected).subs({S_p: N_p, S_v: N_v})

eigenvalue = claim(
    "companion.eigenvalue",
    r"""The linearisation has the characteristic polynomial $e_1 e_2 e_3 - K$ at $\delta = 0$, and
    $R_0^2 = K/(\gamma r_2 (b + r_1))$. So $\lambda_0 < 0$ exactly when $R_0 < 1$.""",
    all_of(
        check((rho * sp.eye(3) - J).det(), "=", (e_1 * e_2 * e_3 - K).subs(shifted).subs(delta, 0), on=rates),
        check(R0_squared, "=", K / (gamma * r_2 * (b + r_1)), on=rates),
    ),
)

# %% [markdown]
# The usual Lyapunov function is the logarithm of a weighted sum of the infected classes. Fixed weights lose
# something here, because an infectious plant does more harm while vectors are plentiful. So we let the
# plants' weights rise with $\tau$:
#
# $$
# \begin{gathered}
# F = b\,\bigl(e_3 + \kappa(\tau - 1)\bigr)\,\ell + \bigl(A + Q(\tau - 1)\bigr)\,i + b\beta_p\,v, \\
# A = e_1 e_3 + \delta\kappa, \quad Q = \kappa(e_1 + e_3 + \gamma + \delta).
# \end{gathered}
# $$
#
# The coefficients are chosen so that the growth rate of $F$ is bounded by a *linear* function of $\tau$,
# whose time average we know. Let $-\sigma_v M$ be the coefficient of $dB_v$ in $dF$, and put
# $C_0 = e_2 A + \delta Q$ and $C_1 = (e_2 + \gamma + \delta)Q + \kappa A$. Then
#
# $$
# \begin{aligned}
# \bigl(\rho + \kappa(\tau - 1)\bigr)F + \delta M - \mathscr LF
# ={}& \kappa(\tau - 1)^2 (b\kappa\ell + Q i) + \bigl(C_0 - C_1 + (C_1 - K)\tau + Kv\bigr)\,i \\
# &+ b\beta_p(1 - s)\bigl(e_3 - \kappa + \kappa\tau\bigr)\,v,
# \end{aligned}
# $$
#
# and no term on the right is negative if $K \le C_1 \le C_0$.

# %%
A, Q = e_1 * e_3 + delta * kappa, kappa * (e_1 + e_3 + gamma + delta)
C_0, C_1 = e_2 * A + delta * Q, (e_2 + gamma + delta) * Q + kappa * A
F = b * (e_3 + kappa * (tau - 1)) * l + (A + Q * (tau - 1)) * i + b * beta_p * v
M = tau * (b * kappa * l + Q * i) + b * beta_p * v

gap = (rho + kappa * (tau - 1)) * F + delta * M - ty.generator(sde, F).subs({theta: 0, mu: gamma * N_v})
certificate = (
    kappa * (tau - 1) ** 2 * (b * kappa * l + Q * i)
    + (C_0 - C_1 + (C_1 - K) * tau + K * v) * i
    + b * beta_p * (1 - s) * (e_3 - kappa + kappa * tau) * v
)
signs = Domain(
    positive(e_1, e_2, e_3, kappa, gamma), delta >= 0, name=r"$e_j, \kappa, \gamma > 0$, $\delta \ge 0$"
)
u = sp.Symbol("u", real=True)

decay = claim(
    "companion.decay_rate",
    r"""Take $\theta = 0$, the `scaled` noise and the `equilibrium` total. If some real $\rho$, some
    $\delta \ge 0$ and some $\kappa > 0$ give $e_j > 0$ and $K \le C_1 \le C_0$, then from any positive start
    $\limsup t^{-1} \ln(L_p + I_p + I_v) \le \rho + \delta^2/(2\sigma_v^2)$ almost surely. The last term is
    absent for $\delta = 0$.""",
    proved(
        r"""The weights stay positive down to $\tau = 0$, so $F \ge c\,(L_p + I_p + I_v)$ with $c > 0$, and
        $u = M/F$ lies in $[0, 1]$. By Itô's formula, dropping the plant noise's negative term,
        $\mathscr L \ln F \le \mathscr LF/F - \sigma_v^2 u^2/2
        \le \rho + \kappa(\tau - 1) + \delta u - \sigma_v^2 u^2/2$. The noise coefficients of $\ln F$ are at
        most $\max(\sigma_L, \sigma_I)$ and $\sigma_v$ in size, so its martingale is $o(t)$. Average over
        time, and use $\langle \tau \rangle \to 1$.""",
        {
            "The identity above": check((gap - certificate).subs(shifted), "=", 0, on=positive(N_p, N_v)),
            "Vector noise of $F$": check(noise_of(F)[1], "=", -sigma_v * M, on=positive(N_p, N_v)),
            r"Weight of $i$, $A > Q$, as $e_2(A - Q) = C_0 - C_1 + \kappa A + \gamma Q$": check(
                e_2 * (A - Q), "=", C_0 - C_1 + kappa * A + gamma * Q
            ),
            r"Weight of $\ell$, $e_3 > \kappa$": check(
                e_3, ">", kappa, on=signs.given(Domain(A > Q, name="$A > Q$"))
            ),
            r"The price of $\delta$": check(
                delta * u - sigma_v**2 * u**2 / 2, "<=", delta**2 / (2 * sigma_v**2), on=sigma_v > 0
            ),
        },
        averages,
        theorem="the strong law of large numbers for martingales",
    ),
)

# %% [markdown]
# Take $\delta = 0$ and $\rho = \lambda_0$. One value of $\kappa$ gives $C_0 = C_1 = K$, and the bound is
# $\lambda_0$ itself: however strong the noise, the infection cannot outgrow the noise-free rate.
#
# With the `current` total, plants are infected in proportion to the share $z = I_v/n$, whose equation has no
# noise. The same idea works with
#
# $$F = b e_3 \ell + e_3\bigl(e_1 + \kappa(\tau - 1)\bigr)\,i + b\beta_p\bigl(1 + q(\tau - 1)\bigr)\,z,$$
#
# where $q = \gamma/(\gamma + e_3 + m)$, $\kappa = mq$ and $m = e_1 e_2/(e_1 + e_2 + \gamma)$.

# %%
q = sp.Symbol("q", real=True)
z, x = I_v / n, tau - 1
F_current = b * e_3 * l + e_3 * (e_1 + kappa * x) * i + b * beta_p * (1 + q * x) * z
gap = (rho + kappa * x) * F_current - ty.generator(current, F_current).subs({theta: 0, mu: gamma * N_v})
certificate_current = b * beta_p * z * (e_3 * (1 - s) + x**2 * (kappa * q + gamma * (1 - q) / tau))
certificate_current += i * (kappa**2 * e_3 * x**2 + (e_1 * e_2 * e_3 - K + K * z) * (1 + q * x))
slopes = [kappa + q * (gamma + e_3) - gamma, kappa * (e_1 + e_2 + gamma) - q * e_1 * e_2]
remainder = x * (b * beta_p * z * slopes[0] + e_3 * i * slopes[1])

m = e_1 * e_2 / (e_1 + e_2 + gamma)
chosen = {q: gamma / (gamma + e_3 + m), kappa: m * gamma / (gamma + e_3 + m)}
balanced = {delta: 0, kappa: e_1 * e_2 * e_3 / (e_1 * e_3 + (e_2 + gamma) * (e_1 + e_3 + gamma))}

extinction = claim(
    "companion.extinction",
    r"""Let $\theta = 0$. With the `scaled` noise of any intensity and from any positive start,
    $\limsup t^{-1} \ln(L_p + I_p + I_v)$ is almost surely at most $\lambda_0$, the growth rate of a small
    infection without noise. So if $R_0 < 1$, the disease dies out exponentially with probability one.""",
    {
        "equilibrium": proved(
            r"""Take $\delta = 0$, $\rho = \lambda_0$ and
                $\kappa = e_1 e_2 e_3/(e_1 e_3 + (e_2 + \gamma)(e_1 + e_3 + \gamma))$.""",
            {
                "$C_0 = C_1 = e_1 e_2 e_3$": check(
                    [C_0.subs(balanced), C_1.subs(balanced)], "=", e_1 * e_2 * e_3, on=signs
                )
            },
            eigenvalue,
            decay,
            theorem="the bound on the decay rate",
        ),
        "current": proved(
            r"""At $\rho = \lambda_0$ the certificate is not negative, so
            $\mathscr L \ln F \le \lambda_0 + \kappa(\tau - 1)$. As $0 < q < 1$, $\kappa < e_1$ and
            $\tau z = v$, again $F \ge c\,(L_p + I_p + I_v)$ and $\ln F$ has bounded noise coefficients.
            Average over time.""",
            {
                "The gap is the certificate plus a remainder": check(
                    (gap - certificate_current - remainder).subs(shifted).subs(delta, 0),
                    "=",
                    0,
                    on=positive(N_p, N_v, S_v, I_v),
                ),
                "The remainder vanishes": check([slope.subs(chosen) for slope in slopes], "=", 0, on=signs),
                "$q < 1$": check(chosen[q], "<", 1, on=signs),
                r"$\kappa < m < e_1$": check(m, "<", e_1, on=signs),
            },
            eigenvalue,
            averages,
            theorem="the strong law of large numbers for martingales",
        ),
    },
)

# %% [markdown]
# The condition is sharp among those that ignore the noise, since without noise the disease invades for
# $R_0 > 1$. With $\delta > 0$ the bound also sees what Theorem 3 is after: strong vector noise ends an
# epidemic that would otherwise persist. Here are the general statement and two exact points, on either side
# of $R_0 = 1$. The second has the rates of the built-in scenario `threshold`.

# %%
noise_kills = claim(
    "companion.noise_extinction",
    r"""Take $\theta = 0$, the `scaled` noise and the `equilibrium` total. Whatever $R_0$, $\sigma_L$ and
    $\sigma_I$, the disease dies out exponentially with probability one once $\sigma_v$ is large enough.""",
    proved(
        r"""Fix $\rho < 0$ with $e_1, e_2 > 0$, then $\delta$ so large that $e_1 e_2 e_3 \ge K$. The
        difference $C_0 - C_1$ changes sign between $\kappa = 0$ and $\kappa = e_2$, and at its root
        $K \le C_0 = C_1$. The bound on the decay rate is negative for $\sigma_v^2 > \delta^2/(2|\rho|)$.""",
        {
            r"At $\kappa = 0$": check((C_0 - C_1).subs(kappa, 0), ">", 0, on=signs),
            r"At $\kappa = e_2$": check((C_0 - C_1).subs(kappa, e_2), "<", 0, on=signs),
            r"$C_0 \ge e_1 e_2 e_3$": check(C_0, ">=", e_1 * e_2 * e_3, on=signs),
        },
        decay,
        theorem="the intermediate value theorem",
    ),
)

threshold = {beta_p: "0.05", beta_v: "0.05", b: "0.075", r_1: "0.02", r_2: "0.02", gamma: "0.06"}
certified = Domain(
    positive(kappa, *shifted.values()),
    delta >= 0,
    C_1.subs(shifted) >= K,
    (C_1 <= C_0).subs(shifted),
    rho + delta**2 / (2 * sigma_v**2) < 0,
    name="the conditions of `companion.decay_rate`, with a negative bound",
)
claim(
    "companion.extinction.points",
    r"The conditions can be met with $R_0 < 1$ and $r_1 \ne r_2$, and with $R_0 > 1$.",
    all_of(
        {
            "$R_0 < 1$": example(
                certified.given(R0_squared < 1),
                at=threshold | {r_2: "0.05", sigma_v: 1, rho: "-0.005", delta: 0, kappa: "0.0078"},
            ),
            "$R_0 > 1$": example(
                certified.given(R0_squared > 1),
                at=threshold | {sigma_v: "0.5", rho: "-0.006", delta: "0.05", kappa: "0.004"},
            ),
        }
    ),
)

# %% [markdown]
# ### When the disease provably persists
#
# To refute a claim of extinction at $\theta = 0$ we need the opposite bound. A positive growth rate in a
# simulation would be evidence, but there is an exact argument. Noise lowers the growth rate of each class's
# logarithm by at most half its variance, so put
#
# $$
# d_1 = b + r_1 + \tfrac12\sigma_L^2, \quad d_2 = r_2 + \tfrac12\sigma_I^2, \quad
# d_3 = \gamma + \tfrac12\sigma_v^2, \qquad
# \tilde R = \frac{\gamma K}{d_1 d_2 d_3^2}.
# $$
#
# Without noise $\tilde R = R_0^2$. The drift of
# $U = \ln L_p/d_1 + \ln I_p/d_2 + (\ln I_v + \ln S_v)/d_3$ holds four positive terms $X_1, \dots, X_4$,
# each the inflow to a class divided by its size and its $d_j$. Their product hardly depends on the state, so
# their sum cannot be small.

# %%
d_1, d_2, d_3 = sp.symbols("d_1 d_2 d_3", real=True)
losses = {d_1: b + r_1 + sigma_L**2 / 2, d_2: r_2 + sigma_I**2 / 2, d_3: gamma + sigma_v**2 / 2}
R_tilde = gamma * K / (d_1 * d_2 * d_3**2)
U = sp.log(L_p) / d_1 + sp.log(I_p) / d_2 + (sp.log(I_v) + sp.log(S_v)) / d_3


def inflows(system, X_5=1):
    """The drift of U and the product of its inflows. X_5 cancels the current total, where that divides."""
    X = [
        system.new_infections[L_p] / (d_1 * L_p),
        b * L_p / (d_2 * I_p),
        system.new_infections[I_v] / (d_3 * I_v),
        mu / (d_3 * S_v),
    ]
    spared = (1 - s**2) * (sigma_L**2 / d_1 + sigma_I**2 / d_2) / 2  # not negative
    outflows = losses[d_1] / d_1 + losses[d_2] / d_2 + 2 * losses[d_3] / d_3  # this is 4
    drift = sp.expand(ty.generator(system, U).subs(theta, 0))
    return all_of(
        check(
            drift,
            "=",
            sp.expand(sum(X) - outflows - beta_v * i / d_3 + spared),
            on=positive(*system.states, *losses, N_p, N_v),
        ),
        check(
            sp.Mul(*X, X_5).subs(mu, gamma * N_v),
            "=",
            R_tilde * s,
            on=positive(*system.states, *losses, N_p, N_v),
        ),
    )


invasion = claim(
    "companion.invasion",
    r"""Let $\theta = 0$ and $\omega = \tilde R^{1/5} > 1$. With the `scaled` noise, either vector total and
    any positive start, almost surely
    $\liminf \langle L_p + I_p \rangle/N_p \ge 5(\omega - 1)/(5\omega + \beta_v/d_3) > 0$.""",
    proved(
        r"""The inflows give $\mathscr LU \ge X_1 + \dots + X_4 - 4 - \beta_v i/d_3$. Add $X_5 - 1$, with
        $X_5 = 1$, or $X_5 = \tau$ for the `current` total; it averages to zero. The five have the product
        $\tilde R s$, so their sum is at least $5\omega s^{1/5} \ge 5\omega(1 - \ell - i)$. The martingale of
        $U$ has bounded coefficients and is $o(t)$. Plants are bounded and $S_v, I_v \le n$, so
        $\limsup U/t \le 0$. Hence
        $\limsup \langle 5\omega(1 - \ell - i) - 5 - \beta_v i/d_3 \rangle \le 0$.""",
        {
            "Drift and product, `equilibrium`": inflows(sde),
            "Drift and product, `current`": inflows(current, tau),
        },
        averages,
        theorem="the AM-GM inequality and the strong law of large numbers for martingales",
    ),
)

# %% [markdown]
# ### Both results for the `printed` noise
#
# The proofs of Theorems 3 and 4 use (6) as it is printed, so in fairness we should too. There $S_p$, and with
# it $L_p$, can turn negative. But let $\sigma_L = \sigma_I$ and $r_1 \ge r_2$. Then $P = L_p + I_p$ stays
# positive, and so does
#
# $$Z = P + \frac{r_1 - r_2}{b}\,I_p.$$
#
# The pair $(Z, I_p)$ obeys the equations of $(L_p, I_p)$ with the two exit rates, $b + r_1$ and $r_2$,
# exchanged. Neither $\lambda_0$ nor $\tilde R$ notices the exchange, so $Z$ can stand in for $L_p$.

# %%
P = L_p + I_p
Z = P + (r_1 - r_2) / b * I_p


def chain_of(system):
    """The drifts of P, I_p and Z, then their noise."""
    force = system.new_infections[L_p] / S_p
    return check(
        [ty.generator(system, X) for X in (P, I_p, I_p, Z)]
        + [noise_of(X, system)[0].subs(sigma_I, sigma_L) for X in (P, I_p, Z)],
        "=",
        [
            force * (N_p - P) - r_1 * P + (r_1 - r_2) * I_p,
            b * P - (b + r_2) * I_p,
            b * Z - (b + r_1) * I_p,
            force * S_p - r_2 * Z,
            -sigma_L * P,
            -sigma_L * I_p,
            -sigma_L * Z,
        ],
        on=[positive(b, N_v, n), sp.Eq(S_p + P, N_p)],
    )


chain = claim(
    "companion.printed_chain",
    r"""Take the `printed` noise with $\sigma_L = \sigma_I$, $r_1 \ge r_2$ and a positive start. Then
    $L_p + I_p$, $I_p$, $S_v$ and $I_v$ stay positive for all time. With $Z = L_p + (b + r_1 - r_2)I_p/b$, the
    drift of $Z$ is the new infections minus $r_2 Z$, and that of $I_p$ is $bZ - (b + r_1)I_p$.""",
    proved(
        r"""Each of $P$, $I_p$, $S_v$ and $I_v$ obeys an equation linear in itself, with noise proportional to
        itself and a source that is not negative while the others are positive. So they stay positive. Then
        $I_v \le n$, and the equations of $P$ and $I_p$ are linear given $I_v$, so none explodes.""",
        {f"`{total}`": chain_of(model("printed", total)) for total in ("equilibrium", "current")},
        theorem="variation of constants for a linear stochastic equation",
    ),
)
as_printed = claim(
    "companion.extinction.printed",
    r"""Let $\theta = 0$, $r_1 \ge r_2$ and $\sigma_L = \sigma_I$. With the `printed` noise too, and either
    vector total, $R_0 < 1$ makes $L_p$, $I_p$ and $I_v$ tend to zero exponentially with probability one.""",
    proved(
        r"""Put $Z$ for $L_p$ in $F$, and exchange $e_1$ and $e_2$. Of $s$ the two certificates need only
        $1 - s \ge 0$, and $1 - s = P/N_p$. So the same argument bounds $Z + I_p + I_v$, which exceeds
        $|L_p|$.""",
        chain,
        extinction,
        theorem="the strong law of large numbers for martingales",
    ),
)
invasion_as_printed = claim(
    "companion.invasion.printed",
    r"""Let $\theta = 0$, $r_1 \ge r_2$, $\sigma_L = \sigma_I$ and $\tilde R > 1$. With the `printed` noise
    and either vector total, $L_p + I_p$ tends to zero exponentially with probability zero.""",
    proved(
        r"""On a path where $P$ does so, $I_p$ and $Z$ do too, because $P$ is the only source of $I_p$. Then
        $s \to 1$, and from some time on every inflow is positive. Put $Z$ for $L_p$ in $U$, and exchange
        $d_1$ and $d_2$. The same argument gives $\liminf U/t \ge 5(\omega - 1) > 0$ there, but also
        $\limsup U/t \le 0$. So such paths have probability zero.""",
        chain,
        invasion,
        theorem="the AM-GM inequality and the strong law of large numbers for martingales",
    ),
)

# %% [markdown]
# ### How much do the proofs give away?
#
# The growth rate $\lambda$ of a very small infection can be simulated. Panel (a) sets it against the best
# bound that `companion.decay_rate` gives, and panel (b) sets its sign against the two proved regions. The
# bound takes no credit for plant noise, which the `scaled` reading switches off when $S_p$ is small.

# %% tags=["experiment"]
import numpy as np

from tyclv_support.plots import style

base = run.scenario("threshold").replace(theta=0, vector_total="equilibrium")
values = {p: base.constants[p.name] for p in (b, r_1, r_2, gamma, sigma_L, sigma_I)}
R0, K_base = ty.reproduction_number(base), base.evaluate(K)

# C_0 - C_1 is quadratic in kappa, and its positive root admits the largest K.
a_2, a_1, a_0 = sp.Poly(C_1 - C_0, kappa).all_coeffs()
best = C_0.subs(kappa, -2 * a_0 / (a_1 + sp.sqrt(a_1**2 - 4 * a_2 * a_0)))
admitted = sp.lambdify((e_1, e_2, e_3, delta), best.subs(values))
margins = sp.lambdify((rho, delta), [e.subs(values) for e in shifted.values()])
shares = np.linspace(0, 1, 201)[:, None]  # delta / sigma_v^2


def largest_K(bound, sigmas):
    """For each sigma_v, the largest K at which some delta proves this bound."""
    extra = shares * sigmas**2
    e = np.array(margins(bound - shares * extra / 2, extra))
    valid = (e > 0).all(axis=0)
    return np.where(valid, admitted(*np.where(valid, e, 1), extra), 0).max(axis=0)


def proved_rate(sigmas):
    """Bisection, keeping the end at which the bound is proved."""
    low, high = np.full_like(sigmas, -values[r_2]), np.full_like(sigmas, 2 * K_base ** (1 / 3))
    for _ in range(40):
        middle = (low + high) / 2
        enough = largest_K(middle, sigmas) >= K_base
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def simulated(points, paths):
    """Growth rates, and margins of two standard errors plus the step correction."""
    rows = ty.sweep(
        base, points, measure="growth_rate", growth_paths=paths, growth_steps=run.size(10_000, 100_000)
    )
    rate, error, bias = (
        np.array([row[f"growth_rate{key}"] for row in rows]) for key in ("", "_stderr", "_step_bias")
    )
    return rate, 2 * error + abs(bias)


# %% tags=["experiment"]
if not 0 < R0 < np.inf:
    run.say("The figure needs a positive, finite $R_0$, which this scenario does not have.")
else:
    fine = np.linspace(0, 2.4, 97) * np.sqrt(values[gamma])
    sigmas, bound = fine[::12], proved_rate(fine)
    curves = {
        "no plant noise": simulated(
            [{"sigma_v": sigma, "sigma_L": 0, "sigma_I": 0} for sigma in sigmas], 128
        ),
        "with plant noise": simulated([{"sigma_v": sigma} for sigma in sigmas], 128),
    }
    dies_below = R0 * np.sqrt(largest_K(0, fine) / K_base)
    lives_above = R0 / np.sqrt([base.evaluate(R_tilde.subs(losses), sigma_v=sigma) for sigma in fine])
    grid_sigma, grid_R0 = (axis.ravel() for axis in np.meshgrid(fine[6::12], np.arange(0.75, 3, 0.3)))
    betas = base.constants["beta_p"] * (grid_R0 / R0) ** 2
    rate, margin = simulated(
        [{"sigma_v": a, "beta_p": c} for a, c in zip(grid_sigma, betas, strict=True)], 32
    )
    sign = np.sign(rate) * (abs(rate) > margin)

    figure, (left, right) = style.subplots(1, 2, height=3.7)
    figure.get_layout_engine().set(w_pad=0.12)
    left.axhline(0, color=style.GREY, linewidth=0.6)
    left.plot(fine, bound, color=style.INK, label="proved upper bound")
    for (label, (mean, error)), colour, marker in zip(
        curves.items(), (style.GREEN, style.ORANGE), "os", strict=True
    ):
        left.errorbar(sigmas, mean, error, fmt=marker, color=colour, label=f"simulated, {label}")
    left.set(title=f"Growth rate at $R_0$ = {R0:.3g}", ylabel=r"$\lambda$ (1/day)")
    blue, red = style.COLOURS["extinction"], style.COLOURS["persistence"]
    right.fill_between(fine, 0, dies_below, color=blue, alpha=0.2, linewidth=0, label="extinction proved")
    right.fill_between(
        fine, lives_above.clip(max=3), 3, color=red, alpha=0.2, linewidth=0, label="persistence proved"
    )
    marks = {
        -1: ("v", blue, r"$\lambda < 0$"),
        1: ("^", red, r"$\lambda > 0$"),
        0: (".", style.GREY, "undecided"),
    }
    for key, (marker, colour, label) in marks.items():
        if (sign == key).any():
            right.plot(grid_sigma[sign == key], grid_R0[sign == key], marker, color=colour, label=label)
    right.set(title="Proved regions and simulated signs", ylabel="$R_0$", ylim=(0.6, 3), xlim=(0, fine[-1]))
    for panel, columns in ((left, 1), (right, 2)):
        panel.set_xlabel(style.axis_label(sde, sigma_v, meaning=True))
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns)
    style.letter([left, right])

    above = sum(int((mean - error > bound[::12] + 1e-9).sum()) for mean, error in curves.values())
    against = (sign > 0) & (grid_R0 < np.interp(grid_sigma, fine, dies_below))
    against |= (sign < 0) & (grid_R0 > np.interp(grid_sigma, fine, lives_above))
    run.figure(
        figure,
        "bounds",
        caption=rf"""Proof against simulation in the scenario {run.text(base.name)}, at $\theta = 0$ with the
            `equilibrium` total. (a) The bound on the growth rate; bars and ± are two standard errors plus
            the step correction, and {above} of {2 * len(sigmas)} estimates lie wholly above the bound.
            (b) $R_0$ is varied through $\beta_p$, with the scenario's plant noise; {against.sum()} of
            {sign.size} simulated signs contradict a proved region. Neither proof reaches the white area.""",
        data=[
            {"series": "proved bound", "sigma_v": fine, "R0": R0, "lambda": bound, "margin": 0},
            *(
                {"series": k, "sigma_v": sigmas, "R0": R0, "lambda": a, "margin": c}
                for k, (a, c) in curves.items()
            ),
            {"series": "grid", "sigma_v": grid_sigma, "R0": grid_R0, "lambda": rate, "margin": margin},
            {"series": "extinction below", "sigma_v": fine, "R0": dies_below, "lambda": np.nan, "margin": 0},
            {
                "series": "persistence above",
                "sigma_v": fine,
                "R0": lives_above,
                "lambda": np.nan,
                "margin": 0,
            },
        ],
        numbers=[
            {r"$\sigma_v$": sigmas[k], "proved bound": bound[12 * k]}
            | {
                label: run.quote(f"rate.{j}.{k}", mean[k], error=error[k] or None)
                for j, (label, (mean, error)) in enumerate(curves.items())
            }
            for k in range(2, len(sigmas), 2)
        ],
        scenarios=base,
    )

# %% [markdown]
# ## Theorem 3: extinction by noise
#
# The theorem says that $L_p + I_p$ and $I_v$ tend to zero exponentially, with probability one, if
#
# $$
# \frac{\beta_p^2}{2\sigma_L^2} + \frac{r_2^2}{2\sigma_I^2} + 2\beta_p - r_1 < 0
# \qquad\text{and}\qquad
# \frac{\beta_v^2}{2\sigma_v^2} + \beta_v - \gamma + \theta\mu < 0.
# $$
#
# These conditions allow $\theta > 0$. They also grow *easier* to meet as $r_2$ falls, although a small $r_2$
# leaves infectious plants standing for longer. Each observation gives a counterexample, with a start inside
# $\mathbf E$. If $\theta = 0$ and $r_1 = r_2$ the statement is true, because the conditions then force
# $R_0 < 1$; the noise plays no part. The counterexample at $\theta = 0$ comes twice: for the `scaled` noise,
# and for the `printed` noise at a point with $\sigma_L = \sigma_I$.

# %%
plants = beta_p**2 / (2 * sigma_L**2) + r_2**2 / (2 * sigma_I**2) + 2 * beta_p - r_1
vectors = beta_v**2 / (2 * sigma_v**2) + beta_v - gamma + theta * mu
conditions = Domain(
    positive(sigma_L, sigma_I, sigma_v), plants < 0, vectors < 0, name="the conditions of Theorem 3"
)

plot = {S_p: 97, L_p: 1, I_p: 2, S_v: 3, I_v: 1, N_p: 100, N_v: 5, mu: "0.3", gamma: "0.06"}
slow = plot | {beta_p: "0.04", beta_v: "0.04", b: "0.2", r_1: "0.1", r_2: "0.002", theta: 0}
slow |= {sigma_L: "0.3", sigma_I: "0.05", sigma_v: "0.3"}
persistent = example(E.given(conditions, closed), at=slow)
invaded = example(E.given(conditions), at=slow | {theta: "0.01"})
one_chain = Domain(sp.Eq(sigma_L, sigma_I), r_1 >= r_2)
persistent_as_printed = example(
    E.given(conditions, closed, one_chain), at=slow | {b: 2, r_1: "0.5", sigma_L: "0.05"}
)


def by_immigration(at):
    return refuted(
        r"""On a path where $I_p$ and $I_v$ tend to zero, the drift of $I_v$ averages to $\theta\mu$, because
        $\langle n \rangle$ is bounded, and its martingale is $o(t)$. Then $I_v/t \to \theta\mu > 0$, which is
        absurd. So extinction has probability zero, with either noise and either total.""",
        at,
        {r"$\theta\mu > 0$": check(ty.generator(sde, I_v).subs({I_p: 0, I_v: 0}).subs(at.point), ">", 0)},
        averages,
    )


def by_persistence(at, reason, *more, using=invasion):
    return refuted(
        reason, at, {r"$\tilde R > 1$": check(R_tilde.subs(losses).subs(at.point), ">", 1)}, using, *more
    )


def by_R0(reason, *premises):
    return proved(reason, *premises, extinction, theorem="our condition for extinction")


claim(
    "tomato.thm3",
    r"Under the two conditions of Theorem 3 the disease dies out exponentially with probability one.",
    {
        "theta-positive": by_immigration(invaded),
        "theta-zero": by_persistence(
            persistent,
            r"Here $\tilde R > 1$, so with the `scaled` noise $L_p + I_p \to 0$ has probability zero.",
        ),
        "theta-zero-printed-noise": by_persistence(
            persistent_as_printed,
            r"Here $\tilde R > 1$, so with the `printed` noise exponential extinction has probability zero.",
            using=invasion_as_printed,
        ),
        "theta-zero-equal-rates": by_R0(
            r"""The conditions give $2\beta_p < r_1$ and $\beta_v < \gamma$, so $R_0 < 1$ if $r_1 = r_2$.""",
            check([2 * beta_p, beta_v], "<", [r_1, gamma], on=rates.given(conditions)),
            check(
                R0_squared.subs(r_2, r_1),
                "<",
                1,
                on=[positive(b, beta_p, beta_v), 2 * beta_p < r_1, beta_v < gamma],
            ),
        ),
    },
    replaced_by="companion.noise_extinction",
)

# %% [markdown]
# Remark 1 draws the moral that enough noise ends the epidemic. It leaves its conditions open, and is right
# provided that they include $\theta = 0$.

# %%
claim(
    "tomato.remark1",
    "Under certain conditions, strong enough noise drives the disease to zero exponentially.",
    {
        "theta-zero": proved(
            r"A large $\sigma_v$ suffices, for any rates.",
            noise_kills,
            theorem="our bound, in place of Theorem 3",
        ),
        "theta-positive": refuted(
            "The floor does not depend on the noise, and the conditions of Theorem 3 stay true as it grows.",
            invaded,
            floor,
        ),
    },
    replaced_by="companion.noise_extinction",
)

# %% [markdown]
# ### The proof
#
# We judge each line against the one before, on the manuscript's own set $\mathbf E$. Only the draft of 22
# November has this proof, so we compared our machine-read copy with the authors' later LaTeX source (GitHub,
# AdrianSalcedo/Stochastic-Tomato-Vector-Plant-Disease, commit 22578ed). Our copy shows $t \to -\infty$ from
# (13) on, and $\sigma_L$ under $r_2^2$ in the sum of (13) and (14). The source has neither, and we read
# $t \to \infty$ and $\sigma_I$. It agrees with every formula of this proof that is typed in below.
#
# With $x = L_p/(L_p + I_p)$, the proof opens with
#
# $$
# d\ln(L_p + I_p) = \frac{1}{L_p + I_p}\Bigl(\frac{\beta_p}{N_v^\infty} S_p I_v - (b + r_1)L_p
# - \tfrac12\sigma_L^2 x^2\Bigr)dt - \sigma_L x\,dB_p.
# $$
#
# This leaves out $dI_p$, and divides the Itô term by $L_p + I_p$ once too often.

# %%
E_3 = E.given(conditions)
x = L_p / P
ito = sigma_L**2 * x**2 / 2
opening = (beta_p / N_v * S_p * I_v - (b + r_1) * L_p - ito) / P

claim(
    "tomato.thm3.ito",
    r"""The drift of $\ln(L_p + I_p)$ is
    $(\beta_p S_p I_v/N_v^\infty - (b + r_1)L_p - \frac12\sigma_L^2 x^2)/(L_p + I_p)$, where
    $x = L_p/(L_p + I_p)$.""",
    {
        noise: check(ty.generator(system, sp.log(P)), "=", opening, on=E_3, witness=slow)
        for noise, system in by_noise.items()
    },
    replaced_by="companion.log_plants",
    step=True,
)
g = s * (sigma_L * x + sigma_I * (1 - x))
claim(
    "companion.log_plants",
    r"""$d\ln(L_p + I_p) = \bigl(\beta_p S_p I_v/(N_v(L_p + I_p)) - r_1 x - r_2(1 - x) - g^2/2\bigr)dt
    - g\,dB_p$, with $g = s\,(\sigma_L x + \sigma_I(1 - x))$.""",
    check(
        [ty.generator(sde, sp.log(P)), noise_of(sp.log(P))[0]],
        "=",
        [beta_p * S_p * v / P - r_1 * x - r_2 * (1 - x) - g**2 / 2, -g],
        on=positive(L_p, I_p, N_p, N_v),
    ),
)

# %% [markdown]
# The drift is then bounded four times:
#
# $$
# \begin{aligned}
# \dots &\le \frac{\beta_p S_p - (b + r_1) - \frac12\sigma_L^2 x^2}{L_p + I_p}
# \le \frac{\beta_p S_p}{L_p + I_p} - (b + r_1) - \tfrac12\sigma_L^2 x^2 \\
# &\le \frac{\beta_p N_p}{L_p + I_p} - (b + r_1) - \tfrac12\sigma_L^2 x^2
# \le \beta_p x + 2\beta_p - (b + r_1) - \tfrac12\sigma_L^2 x^2.
# \end{aligned}
# $$
#
# The first bound replaces $L_p$ by 1, which needs $L_p \ge 1$, and the second needs $L_p + I_p \le 1$. The
# last is the one that cannot be mended: $N_p/(L_p + I_p)$ grows without bound precisely when the disease
# dies out.

# %%
rest = -(b + r_1) - ito
bounds = [
    (beta_p * S_p + rest) / P,
    beta_p * S_p / P + rest,
    beta_p * N_p / P + rest,
    beta_p * x + 2 * beta_p + rest,
]
rare = slow | {S_p: "99.8", L_p: "0.1", I_p: "0.1", S_v: "0.001", I_v: "4.999"}

claim(
    "tomato.thm3.bound1",
    r"$\beta_p S_p I_v/N_v^\infty - (b + r_1)L_p \le \beta_p S_p - (b + r_1)$.",
    check(opening, "<=", bounds[0], on=E_3, witness=rare),
    step=True,
)
claim(
    "tomato.thm3.bound2",
    r"In the bound on the drift of $\ln(L_p + I_p)$, the negative terms may lose the factor $1/(L_p + I_p)$.",
    {
        "counts": check(bounds[0], "<=", bounds[1], on=E_3, witness=slow),
        "fractions": check(bounds[0], "<=", bounds[1], on=E.given(sp.Eq(N_p, 1))),
    },
    step=True,
)
claim(
    "tomato.thm3.bound3",
    r"$S_p$ may be replaced by $N_p$.",
    check(bounds[1], "<=", bounds[2], on=E),
    step=True,
)
claim(
    "tomato.thm3.bound4",
    r"$\beta_p N_p/(L_p + I_p) \le \beta_p x + 2\beta_p$.",
    check(bounds[2], "<=", bounds[3], on=E_3, witness=slow),
    replaced_by="companion.decay_rate",
    step=True,
)

# %% [markdown]
# The proof reorders the last bound, completes the square and integrates. With
# $c_p = \beta_p^2/(2\sigma_L^2) + 2\beta_p - (b + r_1)$, it reaches
#
# $$
# \begin{gathered}
# \frac1t \ln(L_p + I_p) \le -\frac{\sigma_L^2}{2t}\int_0^t \Bigl(x - \frac{\beta_p}{\sigma_L^2}\Bigr)^2 du \\
# {} + c_p - \frac1t\int_0^t \sigma_L x\,dB_p + \frac1t \ln\bigl(S_p(0) + L_p(0) + I_p(0)\bigr),
# \end{gathered} \tag{12}
# $$
#
# $$\limsup \frac1t \ln(L_p + I_p) < c_p. \tag{13}$$
#
# These deductions are sound, apart from a bracket and a strict sign. What they start from is not, and as
# statements about the solution (12) and (13) are false, with either noise.

# %%
c_p = beta_p**2 / (2 * sigma_L**2) + 2 * beta_p - (b + r_1)
square = (x - beta_p / sigma_L**2) ** 2
completed = check(bounds[3], "=", -(sigma_L**2) / 2 * square + c_p, on=E_3)

claim(
    "tomato.thm3.square",
    r"""Completing the square in the line before (12) gives the integrand
    $-\frac12\sigma_L^2\bigl((x - \beta_p/\sigma_L^2)^2 + \beta_p^2/(2\sigma_L^2) + 2\beta_p
    - (b + r_1)\bigr)$.""",
    corrected(
        check(bounds[3], "=", -(sigma_L**2) / 2 * (square + c_p), on=E_3, witness=slow),
        completed,
        r"The factor $-\sigma_L^2/2$ multiplies the square only, as (12) has it.",
    ),
    step=True,
)
martingale = claim(
    "tomato.thm3.martingale",
    r"$M_t = t^{-1}\int_0^t \sigma_L x\,dB_p + t^{-1}\ln(L_p(0) + I_p(0)) \to 0$ almost surely.",
    proved(
        r"The quadratic variation is at most $\sigma_L^2 t$.",
        check(x**2, "<=", 1, on=positive(L_p, I_p)),
        theorem="the strong law of large numbers for martingales",
    ),
    step=True,
)
too_fast = by_persistence(
    persistent_as_printed,
    r"""Here $\beta_p^2/(2\sigma_L^2) + 2\beta_p < b + r_1$, so the line would send $L_p + I_p$ to zero
    exponentially. With either noise, $\tilde R > 1$ forbids that.""",
    invasion_as_printed,
    {"$c_p < 0$": check(c_p.subs(persistent_as_printed.point), "<", 0)},
)
claim(
    "tomato.eq12",
    r"The bound (12) on $t^{-1}\ln(L_p + I_p)$.",
    {
        "as-statement": too_fast,
        "as-step": all_of(completed, check(sp.log(P), "<=", sp.log(S_p + P), on=positive(S_p, L_p, I_p))),
    },
    replaced_by="companion.decay_rate",
    step=True,
)
claim(
    "tomato.eq13",
    r"$\limsup t^{-1}\ln(L_p + I_p) < \beta_p^2/(2\sigma_L^2) + 2\beta_p - (b + r_1)$.",
    {
        "as-statement": too_fast,
        "as-step": proved(
            r"It follows from (12) with $\le$ for $<$, which is all that the theorem needs.",
            check(-(sigma_L**2) / 2 * square, "<=", 0, on=positive(L_p, I_p, sigma_L)),
            martingale,
            theorem="monotonicity of the integral",
        ),
    },
    replaced_by="companion.decay_rate",
    step=True,
)

# %% [markdown]
# Three more bounds end the proof. The first, said to follow likewise, is
#
# $$\limsup \frac1t \ln(L_p + I_p) < \frac{r_2^2}{2\sigma_I^2} + b. \tag{14}$$
#
# The second adds the right sides of (13) and (14). Adding two upper bounds on one quantity is harmless here,
# since the second is positive. The third, for $I_v$, comes without a derivation.

# %%
c_14 = r_2**2 / (2 * sigma_I**2) + b
claim(
    "tomato.eq14",
    r"$\limsup t^{-1}\ln(L_p + I_p) < r_2^2/(2\sigma_I^2) + b$.",
    vacuous(
        "The left side is at most zero for any bounded process, and the right side is positive.",
        check(P, "<", N_p, on=states),
        check(c_14, ">", 0, on=positive(b, sigma_I)),
    ),
    step=True,
)
claim(
    "tomato.thm3.sum",
    r"""Given (13) and (14), $\limsup t^{-1}\ln(L_p + I_p)$ is below
    $\beta_p^2/(2\sigma_L^2) + r_2^2/(2\sigma_I^2) + 2\beta_p - r_1$.""",
    check(c_p, "<", c_p + c_14, "=", plants, on=positive(b, sigma_L, sigma_I)),
    step=True,
)
claim(
    "tomato.thm3.vectors",
    r"$\limsup t^{-1}\ln I_v < \beta_v^2/(2\sigma_v^2) + \beta_v - \gamma + \theta\mu$.",
    {
        "theta-positive": refuted(
            r"The right side is negative, but $\langle I_v \rangle$ has a positive floor.", invaded, floor
        ),
        "theta-zero": by_persistence(
            persistent,
            r"""The right side is negative. But if $I_v \to 0$, the balance of the plant classes under the
            `scaled` noise gives $\langle L_p + I_p \rangle \to 0$, which $\tilde R > 1$ forbids.""",
        ),
    },
    replaced_by="companion.decay_rate",
    step=True,
)

# %% [markdown]
# ## The hypotheses, and the number $\mathscr R_0^s$
#
# The rest of the section has one replanting rate $r$ and one plant noise $\sigma_p$, also written $\sigma$.
# Hypothesis H-1 prints $r = r_1 + r_2$, but every line that follows needs $r_1 = r_2 = r$, which is how the
# draft of 4 August states it. We adopt that reading.

# %%
r, sigma_p = sp.symbols("r sigma_p", real=True)
H1, H2 = {r_1: r, r_2: r}, {sigma_L: sigma_p, sigma_I: sigma_p}
infections = beta_p / N_v * S_p * I_v
used = [-infections + r * N_p - r * S_p, infections - (b + r) * L_p, b * L_p - r * I_p]
equal_rates = check(sde.drift[:3, 0].subs(H1), "=", used, on=states)

claim(
    "tomato.H1",
    r"With $r = r_1 + r_2$, the plants' drift is the one that the proofs of Theorems 4 and 5 use.",
    corrected(
        check(sde.drift[0], "=", used[0], on=states.given(sp.Eq(r, r_1 + r_2))),
        equal_rates,
        r"Read $r_1 = r_2 = r$, as in the draft of 4 August.",
    ),
)
claim(
    "tomato.H2",
    r"With $\sigma_L = \sigma_I = \sigma_p$, the noise on $S_p$ in (6) is $\sigma_p(N_p - S_p)\,dB_p$.",
    check(noise_of(S_p, by_noise["printed"])[0].subs(H2), "=", sigma_p * (N_p - S_p), on=states),
)

# %% [markdown]
# The manuscript defines the reproductive number of the stochastic model as
#
# $$\mathscr R_0^s = \frac{\beta_p\beta_v}{\gamma r}. \tag{17}$$
#
# It contains no noise intensity. It is the next-generation $R_0^2$ without the factor $b/(b + r)$, the chance
# that a latent plant turns infectious before it is replanted. So $\mathscr R_0^s < 1$ errs on the safe side,
# but $\mathscr R_0^s = 1$ is not the threshold that the text announces.

# %%
R0s = beta_p * beta_v / (gamma * r)
relation = claim(
    "tomato.eq17",
    r"$\mathscr R_0^s = \beta_p\beta_v/(\gamma r)$ equals $R_0^2\,(b + r)/b$ when $r_1 = r_2 = r$.",
    check(R0s, "=", R0_squared.subs(H1) * (b + r) / b, on=positive(beta_p, beta_v, b, r, gamma)),
)
between = example(
    [positive(beta_p, beta_v, b, r, gamma), closed, R0s > 1],
    at={beta_p: "0.04", beta_v: "0.04", b: "0.02", r: "0.02", gamma: "0.06"},
)
claim(
    "tomato.eq17.threshold",
    r"$\mathscr R_0^s$ is the threshold between extinction and persistence.",
    refuted(
        r"Here $\mathscr R_0^s > 1 > R_0$, so the disease dies out for every noise.",
        between,
        {"$R_0^2 < 1$": check(R0_squared.subs(H1).subs(between.point), "<", 1)},
        extinction,
    ),
    replaced_by="companion.extinction",
)

# %% [markdown]
# ## Theorems 4 and 5: extinction for $\mathscr R_0^s < 1$
#
# The two theorems have the same statement and different proofs. The August draft has the first proof, and
# that of 18 November the second; they agree with the formulas typed in below. With $S_p^0 = N_p$, the
# statement is that $\mathscr R_0^s < 1$ gives
#
# $$
# \lim_{t\to\infty} \frac1t\,\mathbb E\int_0^t \Bigl[r(\mathscr R_0^s - 1)I_p
# - rS_p\Bigl(1 - \frac{S_p^0}{S_p}\Bigr)^2 - rL_p - \frac{\beta_p\beta_v}{\gamma}I_v I_p\Bigr]du
# \le \tfrac12\sigma^2 N_p,
# $$
#
# and that this means exponential extinction with probability one. These are two claims. The inequality is
# true, but says nothing: its left side is negative and its right side is not.

# %%
subcritical = Domain(positive(r), sigma_p >= 0, R0s < 1, name=r"$\mathscr R_0^s < 1$")
E_4 = E.given(Domain([sp.Eq(*pair) for pair in (H1 | H2).items()], name="H-1 and H-2"), subcritical)
healthy = r * S_p * (1 - N_p / S_p) ** 2
integrand = r * (R0s - 1) * I_p - healthy - r * L_p - beta_p * beta_v / gamma * I_v * I_p
negative = check(integrand, "<", 0, on=states.given(subcritical))

for number in (4, 5):
    claim(
        f"tomato.thm{number}.inequality",
        rf"The mean time average displayed in Theorem {number} is at most $\sigma^2 N_p/2$.",
        vacuous(
            "The integrand is negative along any positive process, whether or not it dies out.", negative
        ),
        replaced_by="companion.extinction",
    )

# %% [markdown]
# The conclusion depends on the reading. For $\theta > 0$ it is false. For $\theta = 0$ and $r_1 = r_2$ it is
# **true**, for either form of the noise and every intensity, though by our argument and not by the
# manuscript's. Were H-1 meant as printed, it would be false even at $\theta = 0$: with unequal rates the safe
# choice is $r = r_2$, for then $R_0^2 < \mathscr R_0^s$ still. The counterexamples also meet a condition that
# the second proof adds on the way, $0 < \sigma_{p,v} < 1$, where
# $\sigma_{p,v} = \beta_p\theta N_p + \frac12\sigma_p^2 N_p + \frac12\sigma_v^2 N_v$.

# %%
sigma_pv = beta_p * theta * N_p + sigma_p**2 * N_p / 2 + sigma_v**2 * N_v / 2
small = Domain(sigma_pv > 0, sigma_pv < 1, name=r"$0 < \sigma_{p,v} < 1$")
mild = slow | dict.fromkeys([r, r_1, r_2], "0.1") | dict.fromkeys([sigma_p, *H2, sigma_v], "0.05")
mild_open = mild | {theta: "0.01"}
isolated, supplied = (example(E_4.given(small), at=point) for point in (mild, mild_open))
summed_rates = example(
    E.given(subcritical, small, closed, one_chain, sp.Eq(r, r_1 + r_2), sp.Eq(sigma_p, sigma_L)),
    at=slow | {r: "0.102", sigma_L: "0.05", sigma_p: "0.05"},
)

dies_out = {
    "theta-positive": by_immigration(supplied),
    "theta-zero": by_R0(r"$R_0^2 < \mathscr R_0^s < 1$, with either vector total.", relation),
    "theta-zero-printed-noise": proved(
        r"Again $R_0 < 1$.", relation, as_printed, theorem="our condition for extinction"
    ),
    "theta-zero-summed-rates": by_persistence(
        summed_rates,
        r"""With $r = r_1 + r_2$, as H-1 prints it, this point has $\mathscr R_0^s < 1 < \tilde R$. So with
        either noise, exponential extinction has probability zero.""",
        invasion_as_printed,
    ),
}
for number in (4, 5):
    claim(
        f"tomato.thm{number}",
        r"If $\mathscr R_0^s < 1$, the disease dies out exponentially with probability one.",
        dies_out,
        replaced_by="companion.extinction",
    )

# %% [markdown]
# Remark 2, like the last line of the second proof, says more: that the whole state tends to
# $(N_p, 0, 0, N_v, 0)$. The vectors cannot settle there, because their noise outlasts the disease.

# %%
settles = {
    "theta-positive": by_immigration(supplied),
    "theta-zero": refuted(
        r"""On a path with $n \to N_v$, the drift of $\ln n$ would tend to $-\sigma_v^2/2$, and so $\ln n$ to
        $-\infty$. Such paths have probability zero.""",
        isolated,
        check(ty.generator(sde, sp.log(n)).subs({S_v: N_v, I_v: 0}).subs(isolated.point), "<", 0),
    ),
    "theta-zero-no-vector-noise": by_R0(
        r"The infected classes vanish, and for $\sigma_v = 0$ the total $n$ tends to $N_v$ exponentially.",
        relation,
        check(ty.generator(sde, n), "=", gamma * (N_v - n), on=rates),
    ),
}
claim(
    "tomato.remark2",
    r"If $\mathscr R_0^s < 1$, the solution tends to $(N_p, 0, 0, N_v^\infty, 0)$.",
    settles,
    replaced_by="companion.extinction",
)

# %% [markdown]
# ### The proof of Theorem 4
#
# Both proofs announce a theorem of Khasminskii, whose statement and reference are still to be filled in. No
# later line calls on it, so we judge the lines as they stand.
#
# The Lyapunov function is $V = S_p - N_p - N_p\ln(S_p/N_p) + L_p + I_p + wI_v$, with
# $w = \beta_p N_p/(\gamma N_v^\infty)$. The theorem lists four states, so we grant $S_v = N_v - I_v$. The
# first line is
#
# $$
# \begin{aligned}
# V_x f ={}& \Bigl(1 - \frac{N_p}{S_p}\Bigr)\Bigl(-\frac{\beta_p}{N_v^\infty}S_p I_v + rN_p - rS_p\Bigr)
# + \frac{\beta_p}{N_v^\infty}S_p I_v - (b + r)L_p + bL_p - rI_p \\
# &+ w\Bigl(\frac{\beta_v N_v}{N_p}I_p - \frac{\beta_v}{N_v^\infty}I_v I_p - \gamma I_v\Bigr).
# \end{aligned}
# $$
#
# The immigration term $w\theta\mu$ is missing, and one denominator should be $N_p$. The fourth line restores
# that denominator, and the calculation ends, correctly for $\theta = 0$, at
#
# $$
# V_x f = -rS_p\Bigl(1 - \frac{N_p}{S_p}\Bigr)^2 + r(\mathscr R_0^s - 1)I_p - rL_p
# - \frac{\beta_p\beta_v}{\gamma N_v^\infty}I_v I_p.
# $$


# %%
def generator_parts(V, system=sde):
    """V_x f and the trace term of LV, under H-1 and H-2."""
    LV = ty.generator(system, V).subs(H1 | H2)
    drift = LV.subs({sigma_p: 0, sigma_v: 0})
    return drift, LV - drift


w = beta_p * N_p / (gamma * N_v)
V_4 = S_p - N_p - N_p * sp.log(S_p / N_p) + L_p + I_p + w * I_v
drift_4, _ = generator_parts(V_4)
full = Domain(E_4, sp.Eq(n, N_v))
on_total = {S_v: 4}  # puts the points above on S_v + I_v = N_v

plant_terms = (1 - N_p / S_p) * used[0] + used[1] + used[2]
vector_term = w * (beta_v * N_v / N_p * I_p - beta_v / N_v * I_v * I_p - gamma * I_v)
mended = plant_terms + w * (beta_v * N_v / N_p * I_p - beta_v / N_p * I_v * I_p - gamma * I_v)
claim(
    "tomato.thm4.drift",
    r"$V_x f$ is as printed in the first line of the proof of Theorem 4.",
    {
        "theta-positive": all_of(
            {
                r"The term of infected immigrants is missing": check(
                    drift_4, "=", mended, on=full, witness=mild_open | on_total
                )
            }
        ),
        "theta-zero": corrected(
            check(drift_4, "=", plant_terms + vector_term, on=full.given(closed), witness=mild | on_total),
            check(drift_4, "=", mended, on=full.given(closed)),
            r"Read $\beta_v I_v I_p/N_p$ for $\beta_v I_v I_p/N_v^\infty$, as the fourth line does.",
        ),
    },
    step=True,
)

second = -healthy - infections + beta_p / N_v * I_v * N_p + infections - r * (L_p + I_p) + vector_term
third = -healthy + beta_p / N_v * I_v * N_p - r * (L_p + I_p) + w * beta_v * N_v / N_p * I_p
third += -w * beta_v / N_v * I_v * I_p - w * gamma * I_v
fifth = -healthy + (w * beta_v * N_v / N_p - r) * I_p - r * L_p - w * beta_v / N_p * I_v * I_p
fourth = fifth - (w * gamma - beta_p * N_p / N_v) * I_v
last_4 = -healthy + r * (R0s - 1) * I_p - r * L_p - beta_p * beta_v / (gamma * N_v) * I_v * I_p
claim(
    "tomato.thm4.collect",
    r"""The second and third lines rearrange the first. The fourth and those after it, down to the form with
    $\mathscr R_0^s$, rearrange the corrected first line.""",
    check([plant_terms + vector_term, second, mended, fourth], "=", [second, third, fourth, last_4], on=E_4),
    step=True,
)
claim(
    "tomato.thm4.integrand",
    "The integrand in the statement of Theorems 4 and 5 is the one that this proof derives.",
    corrected(
        check(last_4, "=", integrand, on=E_4, witness=mild),
        check(last_4, "=", integrand.subs(I_v, I_v / N_v), on=E_4),
        r"The statement's last term lacks the divisor $N_v^\infty$.",
    ),
    step=True,
)

# %% [markdown]
# Next comes
# $\frac12\operatorname{trace}(g^\top V_{xx}g) = \frac12\sigma^2 N_p\bigl((N_p - S_p)/S_p\bigr)^2
# \le \frac12\sigma^2 N_p$. The equality belongs to the `printed` noise and the bound to the `scaled` noise,
# so neither reading has both. The bound is what the proof uses, and with the `scaled` noise and $\theta = 0$
# its estimate of $\mathscr LV$ stands on $\mathbf E$.

# %%
traces = {noise: generator_parts(V_4, system)[1] for noise, system in by_noise.items()}
ceiling = sigma_p**2 * N_p / 2
scarce = mild | on_total | {S_p: 1, L_p: 49, I_p: 50, **dict.fromkeys([sigma_p, *H2], 1)}

claim(
    "tomato.thm4.trace",
    r"The trace term equals $\frac12\sigma^2 N_p((N_p - S_p)/S_p)^2$.",
    {noise: check(trace, "=", ceiling * ((N_p - S_p) / S_p) ** 2, on=E_4) for noise, trace in traces.items()},
    step=True,
)
trace_bound = {
    "printed": check(traces["printed"], "<=", ceiling, on=E_4, witness=scarce),
    "scaled": check(traces["scaled"], "<=", ceiling, on=states),
}
claim("tomato.thm4.trace_bound", r"The trace term is at most $\frac12\sigma^2 N_p$.", trace_bound, step=True)
claim(
    "tomato.thm4.LV",
    r"For $\theta = 0$, $\mathscr LV$ is at most the last form of $V_x f$ plus $\frac12\sigma^2 N_p$.",
    {
        "printed": check(drift_4 + traces["printed"], "<=", last_4 + ceiling, on=full, witness=scarce),
        "scaled": all_of(check(drift_4, "<=", last_4, on=E_4.given(closed)), trace_bound["scaled"]),
    },
    step=True,
)

# %% [markdown]
# Both proofs now integrate, starting from $0 \le \mathbb EV(t) - \mathbb EV(0)$. But $V \ge 0$ gives only
# $-V(0) \le \mathbb EV(t) - V(0)$, and a Lyapunov function is meant to decrease. The slip is harmless once we
# divide by $t$. The first proof also integrates a constant without gaining a factor $t$. Its last line is the
# theorem's inequality, judged above.

# %%
t, Y = sp.symbols("t Y", real=True)  # Y stands for the expected integral


def lower_end(V):
    LV = sum(generator_parts(V))
    return corrected(
        refuted(
            r"""At this start $\mathscr LV < 0$, and $\mathscr LV$ is bounded above by a multiple of $1 + n$.
            By Dynkin's formula and Fatou's lemma, $\mathbb EV(t) < V(0)$ for small $t$.""",
            isolated,
            check(LV.subs(isolated.point), "<", 0),
        ),
        check(V, ">=", 0, on=positive(*sde.states, N_p, N_v, beta_p, gamma)),
        r"Read $-V(0)$ for the $0$ on the left.",
    )


claim("tomato.thm4.expectation", r"$0 \le \mathbb EV(t) - \mathbb EV(0)$.", lower_end(V_4), step=True)
integrated = -Y + sp.integrate(ceiling, (u, 0, t))
claim(
    "tomato.thm4.integral",
    r"Integrating the bound on $\mathscr LV$ over $[0, t]$ leaves the constant $\frac12\sigma^2 N_p$.",
    corrected(
        check(integrated, "<=", -Y + ceiling, on=positive(t, sigma_p, N_p)),
        check(integrated, "<=", -Y + ceiling * t, on=positive(t, sigma_p, N_p)),
        r"Read $\frac12\sigma^2 N_p\,t$.",
    ),
    step=True,
)

# %% [markdown]
# ### The proof of Theorem 5
#
# The second proof adds $S_v - N_v - N_v\ln(S_v/N_v)$ to $V$, and keeps $\theta$. Equation (18) is $V_x f$,
# and (19) to (21) treat its three main terms:
#
# $$
# \begin{gathered}
# \Bigl(1 - \frac{N_p}{S_p}\Bigr)\Bigl(-\frac{\beta_p}{N_v^\infty}S_p I_v + rN_p - rS_p\Bigr) \\
# {} = -rS_p\Bigl(1 - \frac{N_p}{S_p}\Bigr)^2 - \frac{\beta_p}{N_v^\infty}S_p I_v
# + \frac{\beta_p}{N_v^\infty}N_p I_v,
# \end{gathered} \tag{19}
# $$
#
# $$
# \begin{gathered}
# \Bigl(1 - \frac{N_v}{S_v}\Bigr)\Bigl(-\frac{\beta_v}{N_p}S_v I_p - \gamma S_v + (1 - \theta)\mu\Bigr) \\
# {} \le -\gamma S_v\Bigl(1 - \frac{N_v}{S_v}\Bigr)^2 - \frac{\beta_v}{N_p}S_v I_p
# + \frac{\beta_v}{N_p}N_v I_p,
# \end{gathered} \tag{20}
# $$
#
# $$
# w\Bigl(\frac{\beta_v S_v}{N_p}I_p - \gamma I_v + \theta\mu\Bigr)
# \le \frac{\beta_p\beta_v S_v I_p}{\gamma N_v} - \frac{\beta_p N_p}{N_v^\infty}I_v + \beta_p\theta N_p.
# \tag{21}
# $$
#
# In (20), $(1 - \theta)\mu \le \gamma N_v$ is multiplied by $1 - N_v/S_v$. That factor is negative on
# $\mathbf E$, so the inequality turns round.

# %%
V_5 = V_4 + S_v - N_v - N_v * sp.log(S_v / N_v)
drift_5, _ = generator_parts(V_5)
bites, factor = beta_v / N_p * S_v * I_p, 1 - N_v / S_v
settled = gamma * S_v * factor**2

left_20, left_21 = factor * (-bites - gamma * S_v + (1 - theta) * mu), w * (bites - gamma * I_v + theta * mu)
right_19 = -healthy - infections + beta_p / N_v * N_p * I_v
right_20 = -settled - bites + beta_v / N_p * N_v * I_p
right_21 = beta_p * beta_v * S_v * I_p / (gamma * N_v) - beta_p * N_p / N_v * I_v + beta_p * theta * N_p
middle_19 = (1 - N_p / S_p) * (-r * S_p * (1 - N_p / S_p) - infections)
middle_20 = factor * (-bites - gamma * S_v + gamma * N_v)
middle_21 = w * (bites - gamma * I_v + theta * gamma * N_v)

claim(
    "tomato.eq18",
    "$V_x f$ is as printed in (18).",
    check(drift_5, "=", plant_terms + left_20 + left_21, on=E_4),
    step=True,
)
claim(
    "tomato.eq19",
    "The term of $S_p$ expands as in (19).",
    check((1 - N_p / S_p) * used[0], "=", middle_19, "=", right_19, on=E_4),
    step=True,
)
claim(
    "tomato.eq20",
    r"The term of $S_v$ is bounded as in (20), by putting $\gamma N_v$ for $(1 - \theta)\mu$.",
    {
        "theta-positive": check(left_20, "<=", middle_20, on=E_4, witness=mild_open),
        "theta-zero": check(
            left_20,
            "<=",
            middle_20,
            "<=",
            factor * (-gamma * S_v * factor - bites),
            "<=",
            right_20,
            on=E_4.given(closed),
        ),
    },
    replaced_by="companion.eq20",
    step=True,
)
claim(
    "companion.eq20",
    r"The left side of (20) equals its right side plus $\theta\mu(N_v/S_v - 1)$.",
    check(left_20, "=", right_20 + theta * mu * (N_v / S_v - 1), on=states),
)
claim(
    "tomato.eq21",
    "The term of $I_v$ is bounded as in (21).",
    check(left_21, "<=", middle_21, "<=", right_21, on=E_4),
    step=True,
)

# %% [markdown]
# The three are added. Then $S_v + I_v \le N_v$ is used to put $N_v - I_v$ for $S_v$ in two terms, but one of
# them is negative, so the step needs $S_v + I_v = N_v$ or the unstated condition
# $\gamma N_v \le \beta_p N_p$. Rewriting the result with $\mathscr R_0^s$ gives
#
# $$
# \begin{gathered}
# -rS_p\Bigl(1 - \frac{N_p}{S_p}\Bigr)^2 - \gamma S_v\Bigl(1 - \frac{N_v}{S_v}\Bigr)^2 - rL_p
# - r(1 - \mathscr R_0^s)I_p \\
# {} - \Bigl[\frac{\beta_p\beta_v}{\gamma N_v^\infty} - \frac{\beta_v}{N_p}\Bigr]I_v I_p
# - \frac{\beta_v}{N_p}S_v I_p + \beta_p\theta N_p,
# \end{gathered}
# $$
#
# in which the term in $S_v I_p$, already spent, has come back.

# %%
added = -healthy + (beta_p / N_v * N_p - beta_p * N_p / N_v) * I_v - r * (L_p + I_p) - settled - bites
added += beta_v / N_p * N_v * I_p + beta_p * beta_v * S_v * I_p / (gamma * N_v) + beta_p * theta * N_p
traded = -healthy - r * (L_p + I_p) - settled + beta_v / N_p * I_v * I_p + beta_p * beta_v * I_p / gamma
traded += -beta_p * beta_v * I_v * I_p / (gamma * N_v) + beta_p * theta * N_p
common = healthy + settled + r * L_p + r * (1 - R0s) * I_p + bites
loss = common + (beta_p * beta_v / (gamma * N_v) - beta_v / N_p) * I_v * I_p
last_5 = -loss + beta_p * theta * N_p

claim(
    "tomato.thm5.sum",
    "Adding (19) to (21) to the other terms of (18) gives the first bound on $V_x f$.",
    check(right_19 + used[1] + used[2] + right_20 + right_21, "=", added, on=E_4),
    step=True,
)
claim(
    "tomato.thm5.total",
    r"Since $S_v + I_v \le N_v$, the terms with $I_p$ that bound $V_x f$ may have $N_v - I_v$ for $S_v$.",
    {
        "as-stated": check(added, "<=", traded, on=E_4, witness=mild | {beta_p: "0.001"}),
        "total-equal": check(added, "<=", traded, on=full),
        "many-plants": check(added, "<=", traded, on=E.given(r > 0, gamma * N_v <= beta_p * N_p)),
    },
    step=True,
)
claim(
    "tomato.thm5.rewrite",
    r"The form with $\mathscr R_0^s$ equals the bound on $V_x f$ before it.",
    corrected(
        check(traded, "=", last_5, on=E_4, witness=mild),
        check(traded, "=", last_5 + bites, on=E_4),
        r"Delete $-\beta_v S_v I_p/N_p$, here and in the lines that follow.",
    ),
    step=True,
)

# %% [markdown]
# The trace term is printed as
# $\frac12\sigma_p^2(L_p + I_p)^2/N_p + \frac12\sigma_v^2 N_v
# \le \frac12\sigma_p^2 N_p + \frac12\sigma_v^2 N_v$,
# which this time is that of the `scaled` noise. Adding it gives
# $\mathscr LV \le -W + \sigma_{p,v}$, where $-W$ is the display above without its last term. The addition is
# right, but the bound inherits the stray term in $S_v I_p$. Without that term it is true wherever the earlier
# steps are: for $\theta = 0$ and $S_v + I_v = N_v$, say.

# %%
trace_5 = (sigma_p * (L_p + I_p)) ** 2 / (2 * N_p) + sigma_v**2 * N_v / 2
ceiling_5 = sigma_p**2 * N_p / 2 + sigma_v**2 * N_v / 2
faint = mild | on_total | dict.fromkeys([sigma_p, *H2], "0.001")

traces_5 = {
    noise: check(generator_parts(V_5, system)[1], "=", trace_5, "<=", ceiling_5, on=E_4)
    for noise, system in by_noise.items()
}

claim(
    "tomato.thm5.trace",
    r"""The trace term is $\frac12\sigma_p^2(L_p + I_p)^2/N_p + \frac12\sigma_v^2 N_v
    \le \frac12\sigma_p^2 N_p + \frac12\sigma_v^2 N_v$.""",
    traces_5,
    step=True,
)
claim(
    "tomato.thm5.LV",
    r"$\mathscr LV$ is at most the last form of $V_x f$ with $\sigma_{p,v}$ as its constant.",
    {
        "as-statement": check(sum(generator_parts(V_5)), "<=", -loss + sigma_pv, on=E_4, witness=faint),
        "as-step": check(last_5 + trace_5, "<=", -loss + sigma_pv, on=E_4),
        "theta-zero-term-deleted": all_of(
            check(drift_5, "=", last_5 + bites, on=full.given(closed)), traces_5["scaled"]
        ),
    },
    step=True,
)

# %% [markdown]
# On integrating, a sign changes inside the square bracket. Write $Y(t) = \mathbb E\int_0^t W\,du$, with $W$
# as it is printed from then on. The proof ends with
#
# $$
# \frac{Y}{t} \le \sigma_{p,v}, \qquad
# \lim \frac1t \log Y \le \log\sigma_{p,v} < 0, \qquad
# \lim Y \le \lim e^{\sigma_{p,v}t} = 0,
# $$
#
# and the convergence of the state. The middle step is where a bound on an average turns into exponential
# decay, and it takes $\frac1t\log Y$ for $\log(Y/t)$. Since $Y$ is positive and increasing, it cannot decay.

# %%
W = common + (beta_p * beta_v / (gamma * N_v) + beta_v / N_p) * I_v * I_p
level = sp.Symbol(r"\sigma_{p,v}", real=True)

claim("tomato.thm5.expectation", r"$0 \le \mathbb EV(t) - \mathbb EV(0)$.", lower_end(V_5), step=True)
claim(
    "tomato.thm5.integrand",
    r"The integrand has the bracket $[\beta_p\beta_v/(\gamma N_v^\infty) + \beta_v/N_p]$.",
    corrected(
        check(loss, "=", W, on=E_4, witness=mild),
        check(loss, "=", W - 2 * beta_v / N_p * I_v * I_p, on=E_4),
        r"Read $-\beta_v/N_p$, as in the bound on $\mathscr LV$.",
    ),
    step=True,
)
claim(
    "tomato.thm5.average",
    r"From $0 \le -Y + \sigma_{p,v}t$ it follows that $Y/t \le \sigma_{p,v}$, and so in the limit.",
    check(Y / t, "<=", level, on=[t > 0, -Y + level * t >= 0]),
    step=True,
)
claim(
    "tomato.thm5.log",
    r"""If $0 < \sigma_{p,v} < 1$, the expected integral $Y(t)$ has
    $\lim t^{-1}\log Y \le \log\sigma_{p,v} < 0$.""",
    refuted(
        r"The integrand is positive, so $Y(t) \ge Y(1) > 0$ for $t \ge 1$, and $\liminf t^{-1}\log Y \ge 0$.",
        isolated,
        check(W, ">", 0, on=states.given(subcritical)),
    ),
    replaced_by="companion.extinction",
    step=True,
)
below_one = Domain(positive(level, t), level < 1)
claim(
    "tomato.thm5.exponential",
    r"The expected integral $Y(t)$ has $\lim Y \le \lim e^{\sigma_{p,v}t} = 0$.",
    corrected(
        refuted("The exponential grows.", example(below_one), check(sp.exp(level * t), ">", 1, on=below_one)),
        check(sp.log(level), "<", 0, on=below_one),
        r"Read $e^{t\log\sigma_{p,v}}$, which tends to zero; the line then follows from the one before.",
    ),
    step=True,
)
claim(
    "tomato.thm5.limit",
    r"The state tends to $(N_p, 0, 0, N_v, 0)$, exponentially and almost surely.",
    settles,
    replaced_by="companion.extinction",
    step=True,
)

# %% [markdown]
# ## What stands, what falls and what replaces it
#
# | The manuscript | For $\theta > 0$ | For $\theta = 0$ | In its place |
# |---|---|---|---|
# | Theorem 3 | False | False; true if $r_1 = r_2$ | `companion.decay_rate` |
# | Remark 1: noise can end the epidemic | False | True | `companion.noise_extinction` |
# | Theorems 4 and 5, the inequality | Says nothing | Says nothing | `companion.extinction` |
# | Theorems 4 and 5, extinction | False | True with $r_1 = r_2$ | `companion.extinction` |
# | Remark 2: the state converges | False | False unless $\sigma_v = 0$ | `companion.vector_law` |
#
# None of the three printed proofs reaches its conclusion, and what is true in the table rests on our
# arguments. With infected immigrants the infection has a floor (`companion.floor`). Without them it dies out
# if $R_0 < 1$ or the vector noise is strong, and persists if $\tilde R > 1$ (`companion.invasion`). Between
# those regions we have no proof; [notebook 7b](07b_threshold.ipynb) maps the threshold there by simulation.
# Equations (15) and (16), the generator and Itô's formula, are in [appendix A](A_background.ipynb).
