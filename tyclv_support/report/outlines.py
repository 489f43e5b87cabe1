"""What goes where. The words are the notebooks'; only headings and the titles of tables are written here."""

from .blocks import Block
from .selection import OPENING, Outline, Take, heading

ARTICLE_TITLE = "The threshold of a stochastic model of tomato yellow leaf curl virus"
ARTICLE_SUBTITLE = (
    "A companion to a [draft by Salcedo-Varela and Díaz-Infante](R_references.ipynb#manuscript)"
)
_KEY = (
    "Theorems 1 to 8, Definition 1, and equations whose number begins with M, are numbered as in the "
    "manuscript. All other numbered results are ours. The online companion is the set of notebooks from "
    "which this article is gathered, and has further experiments."
)
_SHOWN = "The experiments show"


def numerical(*, own_scenario: bool = False, brief: bool = False) -> Outline:
    """Section 7. For a reader's own scenario, what the notebooks say of ours is left out.

    The ``brief`` form is for the article: it has fewer figures, and omits what earlier sections have said.
    """

    def ours(*marks: str) -> tuple[str, ...]:
        return marks if own_scenario else ()

    def long(*marks: str) -> tuple[str, ...]:
        return marks if brief else ()

    spare = () if own_scenario else ("07a_paths_subcritical", "07a_paths_endemic")
    values, trust = "The values of the parameters.", "The estimate of the growth rate in two exact cases."
    survey: Outline = [
        heading(2, "What a survey can tell", "07g"),
        Take(
            "07g",
            OPENING,
            "Why the rates cannot be told apart",
            omit=("The manual", *long("07g_ridge")),
            tables=("What the simulated survey says of the rates.",),
        ),
    ]
    return [
        heading(1, "Numerical results", "07"),
        heading(2, "Paths and bands", "07a"),
        Take("07a", OPENING, None if brief else "We call the plant noise"),
        *([] if own_scenario else [Take("07a", _SHOWN), Take("07a", "We use five", "In all but")]),
        Take(
            "07a",
            "| Symbol",
            "When none arrive",
            omit=(*spare, *long("07a_paths_threshold")),
            tables=(values,),
        ),
        heading(2, "The threshold", "07b"),
        Take(
            "07b",
            OPENING,
            "The threshold map",
            omit=(
                *ours("The map shows", "Our example", "Our map passes"),
                *long("A third test", "07b_growth_rate_check"),
            ),
            tables=(trust,),
        ),
        heading(2, "Extinction and persistence", "07c"),
        Take(
            "07c",
            OPENING,
            "Infected immigrants remove the threshold",
            omit=(*ours(_SHOWN, "We use three", "| Symbol"), *long("| Symbol")),
            tables=() if own_scenario or brief else ("The scenarios of the outbreaks.",),
        ),
        heading(2, "Stationary laws", "07d"),
        Take(
            "07d",
            OPENING,
            "The distributions" if brief else "Time averages and the endemic point",
            omit=(*ours(_SHOWN), *long("One law", "By Proposition", "Its mean")),
        ),
        heading(2, "Positivity and the schemes", "07e"),
        Take("07e", OPENING),
        Take("07e", "Negative plants: the equation or the step?", "A scheme that stays positive"),
        *([] if brief else [Take("07e", "A scheme of second order", "Strong and weak error")]),
        heading(2, "A grower’s question", "07f"),
        Take(
            "07f",
            OPENING,
            "What the map leaves out",
            omit=(
                *ours("The experiment shows", "The rates of"),
                *long("The map shows", "| plan", "Each row"),
            ),
            tables=() if brief else ("Plans of control, at the end of the season.",),
        ),
        *([heading(2, "Which rates are worth measuring?")] if own_scenario else survey),
        Take("07g", "Which rates are worth measuring?", headings=not own_scenario),
    ]


#: Its sections have the notebooks' numbers, and so the theorems keep theirs.
ARTICLE: Outline = [
    Take("01", "The answer", abstract=True),
    heading(1, "Introduction"),
    Take("01", OPENING),
    Take("01", "Three numbers compete", "Throughout,"),
    Block("note", _KEY),
    heading(1, "The model without noise", "02", "02#the-model-and-theorem-1"),
    Take("02", "A susceptible plant"),
    Take("02", "Here $N_p$"),
    Take("01", "01_model"),
    Take("02", "tomato.thm1"),
    Take("02", "companion.next_generation", "02_bifurcation"),
    heading(1, "The noise", "03"),
    Take("03", "Weather and labour", "We take", tag="6"),
    Take("03", "This is equation (6)"),
    Take("01", "The noise enters", "The manuscript can be read"),
    Take("03", "companion.scaled_noise"),
    Take("03", "companion.totals", "So a scenario"),
    heading(1, "Existence and positivity", "04"),
    Take("04", "Our results", omit=("Weak noise does not", "04_leaving_E"), headings=False),
    heading(1, "Explicit conditions for extinction and persistence", "05b"),
    Take("05b", "The setting", "companion.invasion.current"),
    heading(1, "Persistence and the threshold"),
    Take("06a", "tomato.def1", "We add two remarks"),
    heading(2, "Near the endemic point", "06b"),
    Take("06b", "The function", "companion.persistence"),
    heading(2, "The threshold theorem", "06c"),
    Take("06c", OPENING, "Uniqueness"),
    heading(2, "Proving the sign of the growth rate", "06d"),
    Take("06d", OPENING),
    Take(
        "06d",
        "The idea",
        "The authors' later threshold",
        tables=("Proved bounds on the growth rate.", "Two points at which the later number errs."),
    ),
    *numerical(brief=True),
    heading(1, "Conclusion and limits", "08"),
    Take("08", "The model is sound"),
    Take("08", "What the experiments add"),
    Take("06c", "What stays open"),
    heading(1, "Appendix: the strong law for martingales", number="A"),
    Take("A", "companion.strong_law"),
]
