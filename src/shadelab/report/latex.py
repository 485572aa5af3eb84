"""Text and tables in LaTeX. They need only the booktabs and graphicx packages."""

import re
import unicodedata
from collections.abc import Sequence

_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ or a rule, these two would start an argument
    "*": "{*}",
    "×": r"$\times$",
    "−": "$-$",
    "†": r"$^\dagger$",
    "…": r"\dots{}",
    "±": r"$\pm$",
    "–": "--",
    "√": r"$\surd$",
    "≈": r"$\approx$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "∞": r"$\infty$",
    "ß": r"\ss{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ø": r"\o{}",
    "µ": r"$\mu$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def floating_table(caption: str, parts: list[list[list[str]]], style: Sequence[str] = (), is_wide: bool = False) -> str:
    """A float that shrinks to fit the line. Rules stand between the `parts`, whose cells are LaTeX already.

    A wide one spans both columns of a page that has two.
    """
    kind = "table*" if is_wide else "table"
    blocks = ["\n".join(" & ".join(row) + r" \\" for row in rows) for rows in parts if rows]
    lines = [
        rf"\begin{{{kind}}}",
        r"\centering",
        rf"\caption{{{escaped(caption)}}}",
        *style,
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{l{'r' * (len(parts[0][0]) - 1)}}}",
        *[r"\toprule", "\n\\midrule\n".join(blocks), r"\bottomrule"],
        r"\end{tabular}}",
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    return "".join(map(_latex_letter, text))


def wrapped(text: str) -> str:
    """Escaped, as a narrow paragraph for a cell."""
    return rf"\parbox[t]{{8em}}{{\raggedright {escaped(text)}\strut\smallskip}}"


def _latex_letter(letter: str) -> str:
    """Plain pdfLaTeX knows few letters, so the others are spelt as commands, or else as their code."""
    if letter in _LATEX or letter.isascii():
        return _LATEX.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if greek := re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)([A-Z]+)", unicodedata.name(letter, "")):
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"
    return f"{{[}}U+{ord(letter):04X}]"
