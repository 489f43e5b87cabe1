# %% [markdown]
# # 1. A map of the companion
#
# Whiteflies carry tomato yellow leaf curl virus from plant to plant, and growers answer by pulling up sick
# plants. Salcedo-Varela and Díaz-Infante's draft of 22 November 2020, *Threshold behavior of a stochastic
# vector plant model*, asks when the disease dies out if the rates of replanting and of whitefly death
# fluctuate at random.
#
# These notebooks are to be read beside that draft, and are numbered after its sections. They check each of
# its claims, repair what they can, and supply the experiments that its Section 7 leaves out. They are
# independent of its authors. We call it the draft, or the manuscript. It is work in progress, and later
# versions may differ. Two earlier drafts, of 4 August and 18 November 2020, help where it is unclear.
#
# In a hurry? [Notebook 8](08_conclusion.ipynb) has the findings on one screen.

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

run = start("01_map", globals())

# %% [markdown]
# ## The model
#
# Plants are susceptible, latent or infectious, and vectors are susceptible or infected. Each arrow below is
# one term of the equations. We list the arrows, and let sympy confirm that they add up to the drift of the
# model which every other notebook analyses and simulates.

# %%
import sympy as sp

from tyclv_support.models import tomato
from tyclv_support.models.tomato import N_p, N_v, b, beta_p, beta_v, gamma, mu, r_1, r_2, theta

sde = tomato.model()
S_p, L_p, I_p, S_v, I_v = sde.states
flows = {  # (from, to): rate, where None is the world outside the field
    (S_p, L_p): beta_p * S_p * I_v / N_v,
    (L_p, I_p): b * L_p,
    (L_p, S_p): r_1 * L_p,
    (I_p, S_p): r_2 * I_p,
    (S_v, I_v): beta_v * S_v * I_p / N_p,
    (None, S_v): (1 - theta) * mu,
    (None, I_v): theta * mu,
    (S_v, None): gamma * S_v,
    (I_v, None): gamma * I_v,
}
net = [sum(rate * ((to == x) - (source == x)) for (source, to), rate in flows.items()) for x in sde.states]
assert (sp.Matrix(net) - sde.drift).expand().is_zero_matrix


def written(term):
    """A term in LaTeX as the draft orders it: rates, then classes, then the total that divides them."""
    above, below = sp.fraction(term)
    rate, classes = above.as_independent(*sde.states, as_Add=False)
    product = " ".join(str(x) for x in sde.states for _ in range(sp.degree(classes, x)))
    return f"{sp.latex(rate)} {product}" + (f"/{below}" if below != 1 else "")


# %% tags=["experiment"]
from tyclv_support.plots.diagram import Arrow, compartments

centres = {S_p: (1.6, 3.6), L_p: (5, 3.6), I_p: (8.4, 3.6), S_v: (8.4, 1.3), I_v: (1.6, 1.3)}
outside = {
    (None, S_v): (9.95, 1.3),
    (None, I_v): (0.05, 1.3),
    (S_v, None): (8.4, 0.1),
    (I_v, None): (1.6, 0.1),
}
labels = [
    (3.3, 3.82),
    (6.7, 3.8),
    (3.75, 4.52),
    (5, 5.58),
    (5, 1.03),
    (9.55, 1.55),
    (0.45, 1.55),
    (8.8, 0.5),
    (2, 0.5),
]
bends = {(L_p, S_p): 0.42, (I_p, S_p): 0.52}
arrows = [
    Arrow(
        *(x.name if x else outside[pair] for x in pair),
        f"${written(rate)}$",
        at,
        "noisy" if rate.has(r_1, r_2, gamma) else "flow",
        bends.get(pair, 0),
    )
    for (pair, rate), at in zip(flows.items(), labels, strict=True)
]
arrows += [Arrow("I_v", (3.3, 3.55), kind="contact"), Arrow("I_p", (5, 1.35), kind="contact")]
boxes = {x.name: (at, f"${x}$\n{sde.quantity(x).meaning.split()[0]}") for x, at in centres.items()}
run.figure(
    compartments(boxes, [y.name for y in sde.infected], arrows, size=(10, 5.85)),
    "model",
    caption=r"""The model, with plants above and vectors below. Replanting returns a sick plant's place to a
        healthy one, so the number of plants never changes. A share $\theta$ of the arriving vectors is
        already infected.""",
    data=[
        {"from": str(a or "outside"), "to": str(z or "outside"), "rate": str(f)}
        for (a, z), f in flows.items()
    ],
    numbers={
        "classes": len(boxes),
        "flows": len(flows),
        "noisy flows": sum(a.kind == "noisy" for a in arrows),
    },
)

# %% [markdown]
# The noise enters through the blue arrows. One Brownian motion $B_p$ shakes both replanting rates, and
# another, $B_v$, the death rate of all vectors:


# %%
def total(expression):
    terms = sp.Add.make_args(sp.expand(expression))
    return " + ".join(map(written, terms)).replace("+ -", "-")


run.equations({
    f"d{x}": rf"({total(f)})\,dt + ({total(sum(sde.diffusion.row(j)))})\,dB_{x.name[-1]}"
    for j, (x, f) in enumerate(zip(sde.states, sde.drift, strict=True))
})  # fmt: skip

# %% [markdown]
# The draft can be read in more than one way, and a verdict may depend on the reading.
# [Notebook 3](03_stochastic_extension.ipynb) sets them side by side. The first of each pair is our default,
# shown above.
#
# | Key | Reading | Meaning |
# |---|---|---|
# | `noise` | `scaled` | Plant noise has a factor $S_p/N_p$, as in the proofs of Theorems 2, 5 and 6. |
# | | `printed` | It does not, as equation (6) is typeset. |
# | `vector_total` | `equilibrium` | $N_v = \mu/\gamma$, a constant. |
# | | `current` | $N_v = S_v + I_v$, which fluctuates. |
#
# ## Notation

# %%
run.table([
    {"symbol": x, "in code": f"`{x}`", "meaning": quantity.meaning, "unit": quantity.unit}
    for x, quantity in sde.quantities.items()
])  # fmt: skip

# %% [markdown]
# Three numbers compete to be the threshold. $R_0$ is the next-generation number of the model without noise.
# $\mathscr R_0^s = \beta_p\beta_v/(\gamma r)$ is the draft's, for one replanting rate $r = r_1 = r_2$. And
# $\lambda$ is the exponential rate at which a very small infection grows along a typical noisy path, which
# [notebook 7b](07b_threshold.ipynb) computes.
#
# Throughout, $n = S_v + I_v$ is the vector total, $\mathscr L$ is the Itô generator
# ([appendix A](A_background.ipynb)), a star marks the endemic point, and $\langle x \rangle$ is a time
# average. $\mathbf E$ is the set in which the draft's proofs take place: no class is negative, and
# $n \le \mu/\gamma$. Other letters belong to the notebook that defines them, and appendices B and C follow
# their own papers. In code, `ty` is the companion's package, and we call its simulator the engine.
#
# ## How a claim is checked
#
# A notebook types in the printed formula, derives it again from the model, and shows a verdict that the
# computation returns. A broken step does not refute its theorem, so steps and statements are judged apart.
#
# | Verdict | Evidence |
# |---|---|
# | ✔ **holds** | An exact identity, or a sign certificate on the whole domain. Sampling never earns it. |
# | ✎ **misprint** | The residual of the printed form, and a corrected form that holds. |
# | ✘ **fails** | A counterexample that meets every stated hypothesis. |
# | ∅ **vacuous** | Proof that the hypotheses cannot be met, or that the conclusion is true of any process. |
# | ≈ **supported** | A simulation, with its error bar. |
# | ? **unchecked** | The reason. |
#
# Under each verdict stands its evidence. The *domain* lists the hypotheses in force. The *gap* of an
# inequality is its larger side minus its smaller, rewritten until its sign is plain; there $s_1, s_2, \dots$
# name quantities that the hypotheses make non-negative. Where no such form is found, the solver z3 decides
# the inequality exactly.
#
# For a statement about limits the computer checks the algebra, and a few written lines lead from there to
# the conclusion by a named theorem. Those lines are for you to judge. An id that begins with `companion` is
# our result and not the authors'.
#
# ## What each notebook does

# %%
from tyclv_support.checker.verdicts import MARKS
from tyclv_support.claims import recorded_ledger
from tyclv_support.ledger.entries import anchor
from tyclv_support.sources import notebook_scripts

CONTENTS = {
    "02": ("Theorem 1, fixed points, $R_0$", "Bifurcation diagram"),
    "03": ("The SDE, its readings, the normalised system", "The readings on one Brownian path"),
    "04": ("Theorem 2, the invariant set", "Paths leaving the draft's set"),
    "05": ("Theorems 3 to 5, extinction", "Proved bounds against $\\lambda$"),
    "06a": ("Theorems 6 to 8, persistence", ""),
    "06b": ("The earlier drafts' Volterra function", "Mean-square bound against simulation"),
    "07a": ("Five scenarios, two schemes", "Paths and bands"),
    "07b": ("The growth rate $\\lambda$", "The threshold map"),
    "07c": ("Extinction and persistence", "Decay rates, extinction times, infected immigration"),
    "07d": ("The long run", "Stationary laws, time averages"),
    "07e": ("Three schemes compared", "Errors, costs, negative states"),
    "07f": ("A grower's question", "Disease against replanting and vector death"),
    "08": ("The conclusion and the errata", ""),
    "A": ("Generator, martingales, the schemes", "The strong law"),
    "B1": ("The Chagas draft", ""),
    "B2": ("Its experiments", "Its eight figures, stiffness"),
    "C1": ("The SIS paper with Lévy jumps", ""),
    "C2": ("Its missing experiments", "Jumps, time averages, $\\lambda$"),
    "explorer": ("Sliders for your own rates", "An ensemble, live"),
}
ledger = recorded_ledger()
claims = [entry for entry in ledger if not entry.reading_of]
names = {script.stem.split("_")[0]: script.stem for script in notebook_scripts()}


def tally(notebook):
    verdicts = [entry.verdict for entry in claims if entry.notebook == notebook]
    return " ".join(f"{mark}\xa0{verdicts.count(word)}" for word, mark in MARKS.items() if word in verdicts)


run.table([
    {"notebook": f"[{n}]({names[n]}.ipynb)", "subject": subject, "verdicts": tally(names[n]), "draws": draws}
    for n, (subject, draws) in CONTENTS.items()
])  # fmt: skip

# %% [markdown]
# Each notebook runs on its own, in any order. `make figures` saves what they draw in `figures/`, under names
# that begin with the notebook's number. To use your own parameters, open the collapsed cell at the top of a
# notebook, or see [running the notebooks](../docs/running.md).
#
# ## From a number in the draft to its check
#
# Where a claim has several readings, the mark is that of the first, and the link leads to them all.

# %%
entries = {entry.id: entry for entry in claims}


def index(labels):
    found = {text: entries[f"tomato.{label}"] for text, label in labels.items()}
    links = [
        f"[{text}\xa0{MARKS[e.verdict]}]({e.notebook}.ipynb#{anchor(e.id)})" for text, e in found.items()
    ]
    return " · ".join(links)


run.say(
    "**Equations** " + index({f"({n})": f"eq{n}" for n in range(1, 31)}),
    "**Theorems** " + index({n: f"thm{n}" for n in range(1, 9)}),
    "**Remarks** " + index({n: f"remark{n}" for n in range(1, 5)}),
    "**Hypotheses** " + index({"H-1": "H1", "H-2": "H2", "(A)": "condA", "(B)": "condB", "(C)": "condC"}),
)
