import pytest
import sympy as sp

from tyclv_support.models.tomato import I_v, L_p, N_p, N_v, S_p, b, beta_p, gamma, theta
from tyclv_support.notebook.typesetting import paper_latex


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        (beta_p * S_p * I_v / N_v - b * L_p, r"\frac{\beta_{p} S_{p} I_{v}}{N_{v}} - b L_{p}"),
        (1 / (N_p - L_p) ** 2, r"\frac{1}{\left(N_{p} - L_{p}\right)^{2}}"),
        (-gamma * (1 - theta), r"- \gamma \left(1 - \theta\right)"),
        (sp.Mul(-1, 1 - theta, evaluate=False), r"- \left(1 - \theta\right)"),
        (-3 * (b + 1) ** 2 / (2 * gamma), r"- \frac{3 \left(b + 1\right)^{2}}{2 \gamma}"),
    ],
)
def test_rates_come_before_classes_and_brackets_are_kept(expression, latex):
    assert paper_latex(expression) == latex
