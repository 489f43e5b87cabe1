# %% [markdown]
# # 8. Conclusion
#
# The draft's Section 8 is empty, so this conclusion is the companion's own. The model is sound once its plant
# noise is `scaled`, and the draft's intuition that noise can end an epidemic is right. Three things undo most
# of its theorems as they are stated: infected vectors keep arriving when $\theta > 0$, noise carries the
# number of vectors past any bound, and condition (C), which Theorems 7 and 8 assume, cannot be met.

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

run = start("08_conclusion", globals())

# %%
from tyclv_support.checker.verdicts import MARKS, badge
from tyclv_support.claims import errata_latex, errata_markdown, recorded_ledger
from tyclv_support.ledger.entries import anchor

ledger = recorded_ledger()
entries = {entry.id: entry for entry in ledger}


def link(words, id):
    return f"[{words}]({entries[id].notebook}.ipynb#{anchor(id)})"


def marked(*pairs):
    """Each phrase with the verdict that the ledger has for it."""
    return "; ".join(f"{MARKS[entries[id].verdict]}\xa0{link(words, id)}" for words, id in pairs)


SUMMARY = [
    ("Theorem 1: the totals", "tomato.thm1", []),
    ("The endemic point's coefficient $a_2$", "tomato.a2", [
        ("the endemic point, for any $r_1$, $r_2$", "companion.endemic"),
    ]),
    ("A disease-free equilibrium", "tomato.disease_free", [
        (r"it exists if $\theta = 0$", "tomato.disease_free.theta-zero"),
        (r"otherwise infected vectors average at least $\theta\mu/\gamma$", "companion.floor"),
    ]),
    (r"Theorem 2: the set $\mathbf E$ is invariant", "tomato.thm2", [
        ("with `scaled` noise, no class turns negative", "companion.invariant"),
        ("the vector total is inverse-gamma, so unbounded", "companion.vector_law"),
    ]),
    ("Theorem 3: extinction by noise", "tomato.thm3", [
        (r"true if $\theta = 0$ and $r_1 = r_2$", "tomato.thm3.theta-zero-equal-rates"),
        (r"at $\theta = 0$, enough vector noise ends any epidemic", "companion.noise_extinction"),
    ]),
    (r"$\mathscr R_0^s$ is the threshold", "tomato.eq17.threshold", [
        (r"it is $R_0^2 (b + r)/b$, and has no noise in it", "tomato.eq17"),
        ("a sufficient condition for persistence, which counts the noise", "companion.invasion"),
    ]),
    (r"Theorem 4: extinction if $\mathscr R_0^s < 1$", "tomato.thm4", [
        (r"true if $\theta = 0$", "tomato.thm4.theta-zero"),
        ("then $R_0 < 1$ is enough, for any noise", "companion.extinction"),
    ]),
    ("Theorem 5: the same, by a second proof", "tomato.thm5", [
        (r"true if $\theta = 0$", "tomato.thm5.theta-zero"),
    ]),
    ("Theorem 6: distance from the endemic point", "tomato.thm6", [
        (r"for $\sigma_v^2 < 2\gamma$, a bound that vanishes with the noise", "companion.mean_square"),
    ]),
    ("Theorem 7: lower bounds on time averages", "tomato.thm7", [
        ("a lower bound on infected plants, for weak noise", "companion.persistence"),
    ]),
    ("Theorem 8: persistence in the mean", "tomato.thm8", [
        ("persistence for weak noise", "companion.persistence"),
        (r"if $\theta > 0$, infected plants persist under any noise", "companion.floor.plants"),
    ]),
]  # fmt: skip


def summary(rows):
    run.table([
        {"the paper": link(words, id), "verdict": badge(entries[id].verdict).replace(" ", "\xa0"),
         "what stands": marked(*repairs)}
        for words, id, repairs in rows
    ])  # fmt: skip


summary(SUMMARY)

# %% [markdown]
# Our results take the `scaled` noise and $N_v = \mu/\gamma$, and some hold more widely; each link leads to
# the full statement with its hypotheses. Between our conditions for extinction and for persistence lies a gap
# in which nothing is proved. There the sign of the growth rate $\lambda$, which
# [notebook 7b](07b_threshold.ipynb) simulates and maps, says whether a small infection invades.
#
# ## What the experiments add
#
# These findings are simulated, on the built-in scenarios.
#
# - Noise alone can end an epidemic with $R_0 > 1$, and outbreaks of ordinary size collapse near the noise at
#   which $\lambda$ changes sign ([7c](07c_extinction_and_persistence.ipynb)).
# - Where the disease persists, the noise holds the average number of infected plants below its endemic value
#   ([7d](07d_stationary_laws.ipynb)).
# - Under the `printed` noise, a shorter step does not stop $S_p$ from turning negative. The fault is in the
#   equation, and not in the scheme ([7e](07e_schemes.ipynb)).
# - What a grower gains by killing whiteflies depends on how biting varies with their number, which the model
#   leaves open ([7f](07f_grower.ipynb)).
#
# ## The two related papers
#
# [Appendix B](B1_chagas_claims.ipynb) checks Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's draft on Chagas
# disease, and [appendix C](C1_sis_claims.ipynb) the 2019 paper of Naim, Lahmidi and Namir on an SIS model
# with Lévy jumps. Both meet the same difficulty as Theorem 2: the noise does not respect the set in which the
# proofs take place.

# %%
summary([
    (r"Chagas, Theorem 2.1: the set $\mathbf D$ is invariant", "chagas.thm2.1", [
        ("true exactly when the noise vanishes with each infected host class", "companion.chagas.invariant"),
    ]),
    ("Chagas, Theorem 3.1: extinction", "chagas.thm3.1", [
        (r"with such noise, $\mathcal R_0 < 1$ is enough", "companion.chagas.extinction"),
        ("true for the equation that the draft simulates", "companion.chagas.sde12"),
    ]),
    ("Chagas, Theorem 4.2: persistence", "chagas.thm4.2", [
        (r"with such noise, $\mathcal R_0 > 1$ is enough", "companion.chagas.persistence"),
    ]),
    ("SIS, Theorem 2.1: a positive solution", "sis.thm2.1", []),
    (r"SIS, Theorem 2.2: the set $\Delta$ is invariant", "sis.thm2.2", [
        ("time averages behave as if it were", "companion.sis_averages"),
    ]),
    ("SIS, Theorem 3.1: extinction", "sis.thm3.1", []),
    ("SIS, Theorem 4.1: persistence", "sis.thm4.1", [
        ("a condition that counts the noise on $S$", "companion.sis_persistence"),
    ]),
])  # fmt: skip

# %% [markdown]
# ## The ledger in numbers
#
# A claim with several readings counts once, under its first. Many entries are single lines of a proof, and
# one slip can spoil several lines, so these counts do not measure a paper's worth.

# %%
SOURCES = {
    "The draft of 22 November": ["tomato"],
    "Its earlier drafts": ["tomato-nov18", "tomato-aug"],
    "The Chagas draft": ["chagas"],
    "The SIS paper": ["sis"],
    "The companion": ["companion"],
}
rows = []
for source, prefixes in SOURCES.items():
    verdicts = [e.verdict for e in ledger if e.id.split(".")[0] in prefixes and not e.reading_of]
    counts = {badge(word): run.quote(f"{prefixes[0]}.{word}", verdicts.count(word)) for word in MARKS}
    rows.append({"source": source, **counts})
run.table(rows)

# %% [markdown]
# ## Errata
#
# Every misprinted, failed or vacuous claim, generated from the ledger. Each row links to the cell that holds
# its evidence. For the authors' use, `make figures` also writes each paper's list as Markdown, and as LaTeX
# with the evidence in full: [errata.tex](../figures/errata.tex),
# [errata_chagas.tex](../figures/errata_chagas.tex) and [errata_sis.tex](../figures/errata_sis.tex).

# %%
PAPERS = {
    "errata": ("tomato", "Salcedo-Varela and Díaz-Infante's drafts of 2020"),
    "errata_chagas": ("chagas", "Acuña-Zegarra, Díaz-Infante and Olmos-Liceaga's multi-host draft"),
    "errata_sis": ("sis", "Naim, Lahmidi and Namir (2019)"),
}
for file, (prefix, paper) in PAPERS.items():
    own = [entry for entry in ledger if entry.id.startswith((prefix, "companion"))]
    title = f"Suggested errata to {paper}"
    linked = errata_markdown(own, link="../notebooks/{notebook}.ipynb#{anchor}")
    run.export(f"{file}.md", f"# {title}\n\n## From an independent companion\n\n{linked}")
    run.export(f"{file}.tex", errata_latex(own, title))
    run.say(errata_markdown(own))
