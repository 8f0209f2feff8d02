"""Tables for LaTeX's booktabs package."""

from icftosp.report.document import Table
from icftosp.report.wording import one_line

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[*"}  # both would be read as part of a preceding \\
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
        ">": r"\textgreater{}", "|": r"\textbar{}", "×": r"$\times$", "–": "--", '"': r"\texttt{\char34}",
    }
)  # fmt: skip
_WIDEST = 28  # characters; a longer text column wraps


def render_latex(table: Table) -> str:
    def alignment(column: int) -> str:
        if column >= table.text_columns:
            return "r"
        return r"p{0.27\linewidth}" if any(len(row[column]) > _WIDEST for row in table.rows) else "l"

    header, *rows = (
        " & ".join(one_line(cell).translate(_ESCAPES) for cell in row) + r" \\" for row in (table.headers, *table.rows)
    )
    comments = [f"% {one_line(text)}" for text in (table.title, table.note) if text]
    begin = rf"\begin{{tabular}}{{{''.join(map(alignment, range(len(table.headers))))}}}"
    return "\n".join([*comments, begin, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", ""])
