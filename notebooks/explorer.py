# %% [markdown]
# # Explorer
#
# Two numbers say whether a small infection takes hold. $R_0$ ignores the noise, and predicts invasion when it
# exceeds 1. The growth rate $\lambda$ includes the noise, and predicts invasion when it exceeds 0. Here you
# can pull them apart, and watch what the paths do.
#
# The sliders need a running kernel: `make lab`, open this notebook and choose **Run All Cells**. The first
# figure needs none.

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

run = start("explorer", globals())

# %% [markdown]
# ## One view
#
# To answer in about a second, a view has few paths and at most 10,000 steps, and its $\lambda$ is rougher
# than that of `tyclv analyze`. The seed stays the same, so a change in the picture comes from the parameters.

# %% tags=["experiment"]
import tyclv_support as ty
from tyclv_support.notebook.experiments import what_was_fixed
from tyclv_support.plots.dynamics import paths_and_bands, plotted_data
from tyclv_support.studies.growth import why_no_growth_rate
from tyclv_support.studies.report import outlook

given = run.scenario("threshold")
base = given.replace(paths=512, step=max(given.step, given.horizon / 10_000))
if base.model.readings["noise"] == "scaled":  # a slider may make the step long; this scheme stays positive
    base = base.replace(scheme="positive")
SHOWN = ["I_p", "I_v"]


def thresholds(s):
    """R0, λ and what they say, as text."""
    growth = None if why_no_growth_rate(s) else ty.growth_rate(s, paths=128, steps=20_000)
    rate = "not defined"
    if growth:
        rate = f"{growth.value:.5f}" + (f" ± {growth.stderr:.5f}" if growth.paths else " (exact)")
    return {"R₀": f"{ty.reproduction_number(s):.2f}", "λ per day": rate, "outlook": outlook(s, growth)}


def view(s):
    ensemble, ode = ty.simulate(s, records=150, samples=2), ty.solve_ode(s, records=150)
    return paths_and_bands(ensemble, ode, states=SHOWN), ensemble, ode


run.say(what_was_fixed(given, base))
figure, ensemble, ode = view(base)
NOISE = ["sigma_L", "sigma_I", "sigma_v"]
rows = [
    {"noise": f"× {factor}"} | thresholds(base.replace(**{key: factor * base.values[key] for key in NOISE}))
    for factor in (0, 1, 2)
]
run.figure(
    figure,
    "start",
    caption=f"""Where the sliders start: {base.paths} paths of the scenario {run.text(base.name)}, at
        step {base.step:g}. Here $R_0$ is {rows[1]["R₀"]}, and λ per day is {rows[1]["λ per day"]}. The table
        shows what scaling all three noise intensities does; ± is one standard error.
        {" ".join(ensemble.incident_report())}""",
    data=plotted_data([ensemble], ode, SHOWN),
    numbers=rows,
    scenarios=base,
)

# %% [markdown]
# ## Your turn
#
# - Raise $\sigma_I$ and $\sigma_v$. $R_0$ cannot move, since it contains no noise. Does $\lambda$ change
#   sign?
# - Then raise $\beta_p$ until the infection invades again. How far above 1 is $R_0$ by then?
# - Make $\theta$ positive. Infected vectors now arrive from outside, so the disease cannot die out.
#
# Release a slider to redraw, or click its number and type a value.

# %% tags=["experiment"]
import html

import ipywidgets as widgets
from IPython.display import display

from tyclv_support.notebook.rendering import images

NAMES = {
    "beta_p": "to plants, βₚ",
    "beta_v": "to vectors, βᵥ",
    "b": "end of latency, b",
    "r_1": "replant latent, r₁",
    "r_2": "replant infectious, r₂",
    "gamma": "vector death, γ",
    "sigma_L": "noise on r₁, σ_L",
    "sigma_I": "noise on r₂, σ_I",
    "sigma_v": "noise on γ, σᵥ",
    "theta": "infected arrivals, θ",
}


def slider(key):
    value = base.values[key]
    top = 1 if key == "theta" else 5 * (value or 0.1)
    return widgets.FloatSlider(
        value,
        min=value / 20 if key in ("gamma", "r_2") else 0,  # R0 divides by these
        max=top,
        step=top / 100,
        description=NAMES[key],
        readout_format=".3g",
        continuous_update=False,
        style={"description_width": "11.5em"},
        layout={"width": "28em"},
    )


sliders = {key: slider(key) for key in NAMES}
picture, words = widgets.Image(layout={"width": "735px", "max_width": "100%"}), widgets.HTML()


def redraw(_=None):
    words.value = "Simulating…"
    try:
        s = base.replace(**{key: control.value for key, control in sliders.items()})
        figure, ensemble, _ = view(s)
        r0, rate, verdict = thresholds(s).values()
    except ty.InputError as error:
        picture.layout.visibility, words.value = "hidden", html.escape(str(error))
        return
    picture.value, picture.layout.visibility = images(figure, with_pdf=False)["png"], "visible"
    notes = html.escape(" ".join([verdict, *ensemble.incident_report()]))
    words.value = f"<b>R₀: {r0} &emsp; λ per day: {rate}</b><br>{notes}"


for control in sliders.values():
    control.observe(redraw, "value")
redraw()
panel = widgets.VBox([widgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"}), picture, words])
# A page without a kernel shows the plain text in place of the widget.
display(
    panel._repr_mimebundle_() | {"text/plain": "The sliders appear here when you run the notebook."}, raw=True
)
