# %% [markdown]
# # References
#
# The papers that the companion checks, and every other source that it uses. Standard theorems of stochastic
# calculus are cited by name; [appendix A](A_background.ipynb) states those that do most of the work.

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
from tyclv_support.ledger.bibliography import bibliography
from tyclv_support.notebook import start

run = start("R_references", globals())
run.say(*(f'<a id="{work.key}"></a>{work.markdown}' for work in bibliography()))
