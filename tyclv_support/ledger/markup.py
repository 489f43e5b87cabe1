"""The claims' Markdown as LaTeX for pdflatex, and as plain text for a terminal."""

import re
import unicodedata

MATHS = re.compile(r"(?<!\\)\$\$?(.+?)(?<!\\)\$\$?", re.S)
_COMMANDS = {
    pair[0]: pair[1:]
    for pair in re.findall(
        r"\S+",
        "≤leq ≥geq ≠neq ≈approx ±pm ×times ·cdot ∞infty →to ∈in ∅emptyset ∑sum ∫int ∂partial ∗ast ⟨langle "
        "⟩rangle ∨vee ∧wedge ⊂subset ⇒Rightarrow ↦mapsto ≡equiv ∝propto ℓell ✔checkmark ✘times ✎dagger "
        "√surd …ldots µmu ϖvarpi",
    )
}
_OTHER = {"−": "-", "′": "'", "ℝ": r"\mathbb{R}", "ℒ": r"\mathcal{L}", "½": r"\frac12", "°": r"^\circ"}
_ESCAPES = {c: f"\\{c}" for c in "&%#_{}$"} | {c: f"${c}$" for c in "<>|"}
_ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': "''"}
_ESCAPES |= {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "§": r"\S{}", "\xa0": "~"}
_ACCENTS = {"\u0301": "'", "\u0300": "`", "\u0302": "^", "\u0308": '"', "\u0303": "~", "\u0327": "c"}
_GREEK = {
    unicodedata.name(chr(c)).split()[-1].lower().replace("lamda", "lambda"): chr(c) for c in range(945, 970)
}
del _GREEK["omicron"]
_GREEK |= {name.title(): _GREEK[name].upper() for name in ("gamma", "delta", "theta", "lambda", "xi", "pi")}
_GREEK |= {name.title(): _GREEK[name].upper() for name in ("sigma", "phi", "psi", "omega")}
_MATH_OF = (
    {c: f"\\{name} " for name, c in _GREEK.items()} | {c: f"\\{n} " for c, n in _COMMANDS.items()} | _OTHER
)
_CHARACTER_OF = (
    _GREEK | {name: c for c, name in _COMMANDS.items() if c not in "✘µ"} | {"le": "≤", "ge": "≥", "ast": "*"}
)


def without_links(markdown: str) -> str:
    """Each link gives way to its words."""
    return re.sub(r"\[([^\[\]]+)\]\([^()\s]+\)", r"\1", markdown)


def _in_maths(c: str) -> str:
    if c.isascii():
        return c
    if c in _MATH_OF:
        return _MATH_OF[c]
    kind = unicodedata.decomposition(c).partition(" ")[0]
    if kind in ("<super>", "<sub>"):
        return f"{{}}{'^' if kind == '<super>' else '_'}{{{_in_maths(unicodedata.normalize('NFKC', c)[0])}}}"
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\text{{\{_ACCENTS[marks[0]]}{{{letter}}}}}"
    return rf"\text{{{_ESCAPES.get(c, f'[U+{ord(c):04X}]')}}}"


def _escaped(text: str) -> str:
    return "".join(_ESCAPES.get(c) or (c if c.isascii() else rf"\ensuremath{{{_in_maths(c)}}}") for c in text)


def as_latex(markdown: str) -> str:
    """One paragraph: maths is kept, code and emphasis are translated, and all else is escaped."""
    kept: list[str] = []

    def keep(latex: str) -> str:
        kept.append(latex)
        return f"\0{len(kept) - 1}\0"

    def maths(match: re.Match) -> str:
        return keep("$" + re.sub(r"(?<!\\)([%#])", r"\\\1", "".join(map(_in_maths, match[1]))) + "$")

    text = re.sub(r"`([^`]+)`", lambda match: keep(rf"\texttt{{{_escaped(match[1])}}}"), markdown)
    text = without_links(MATHS.sub(maths, text))
    text = _escaped(re.sub(r"\\([$*_])", r"\1", text))
    text = re.sub(r"\*\*(.+?)\*\*", r"\\textbf{\1}", text)
    text = re.sub(r"(?<![\w*])\*([\w\0(][^*]*?)\*(?!\w)", r"\\emph{\1}", text)
    return re.sub("\0(\\d+)\0", lambda match: kept[int(match[1])], text)


def document_as_latex(markdown: str) -> str:
    """Headings, paragraphs, lists and displayed formulas."""
    blocks = []
    for k, part in enumerate(re.split(r"\$\$(.+?)\$\$", markdown, flags=re.S)):
        if k % 2:
            blocks.append("\n\\[" + "".join(map(_in_maths, part.strip())) + "\\]\n")
        else:
            blocks.append("\n\n".join(map(_block_as_latex, part.strip().split("\n\n"))))
    return "".join(blocks)


def _block_as_latex(block: str) -> str:
    if heading := re.fullmatch(r"(#+) (.+)", block):
        return rf"\{'sub' * (len(heading[1]) > 2)}section*{{{as_latex(heading[2])}}}"
    if block.startswith("- "):
        items = [rf"\item {as_latex(item.strip())}" for item in re.split("^- ", block, flags=re.M)[1:]]
        return "\n".join([r"\begin{itemize}\setlength{\itemsep}{0pt}", *items, r"\end{itemize}"])
    leads = bool(re.fullmatch(r"\*[^*]+\*", block))  # a line in italics belongs with what follows
    return as_latex(" ".join(block.split())) + r"\nopagebreak" * leads


def as_plain(markdown: str) -> str:
    def maths(match: re.Match) -> str:
        text = re.sub(r"\\(left|right|math[a-z]+|operatorname|text)\b|\\[,;! ]", "", match[1])
        text = re.sub(r"\\(?![td]?frac)([A-Za-z]+)", lambda m: _CHARACTER_OF.get(m[1], m[1]), text)
        text = re.sub(r"\\[td]?frac ?(\w)(\w)", r"(\1/\2)", text)
        text = re.sub(r"([_^])\{(\w|\*) ?\}", r"\1\2", text)
        text = re.sub(r"([_^])\{([^{}]*)\}", r"\1(\2)", text)
        for _ in range(3):  # innermost fractions first
            text = re.sub(r"\\[td]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", text)
        return text.replace("{", "").replace("}", "").replace("\\", "").replace("^*", "*")

    words = without_links(markdown.replace("**", "").replace("`", ""))
    return " ".join(MATHS.sub(maths, words).split())
