"""The steps of an integration, as text, HTML and LaTeX."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

from sage.all import latex
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression

from ..function_fields.storage import FORMAT, Data, check_format
from ..problems.storage import from_data, to_data
from ..problems.story import Sentence


class Derivation(SageObject):  # type: ignore[misc]
    r"""
    The steps of an integration. It prints as text, and ``latex`` gives an ``enumerate``
    environment for a paper.

    EXAMPLES::

        sage: from trager_sage import antiderivative
        sage: print(latex(antiderivative(1/x, x).steps()))
        \begin{enumerate}
        \item We integrate $\frac{1}{x}$ with respect to $x$.
        ...
        \item Nothing is left, so the integral is $\log\left(x\right)$.
        \end{enumerate}
    """

    def __init__(self, sentences: list[Sentence]) -> None:
        self._sentences = sentences

    def __getstate__(self) -> dict[str, Data]:
        return {"format": FORMAT, "sentences": to_data(self._sentences)}

    def __setstate__(self, state: dict[str, Data]) -> None:
        check_format(state)
        self._sentences = from_data(state["sentences"])

    def _written(self, formula: Callable[[Expression], str]) -> list[str]:
        return [
            "".join(part if isinstance(part, str) else formula(part) for part in sentence)
            for sentence in self._sentences
        ]

    def _repr_(self) -> str:
        return "\n".join(f"{i}. {line}" for i, line in enumerate(self._written(str), 1))

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """MathJax lacks ``enumerate``, so a notebook gets a list in HTML."""
        output = display_manager.types.OutputHtml
        if output not in display_manager.supported_output():
            return None
        lines = self._written(
            lambda part: rf'<span class="math">\({html.escape(latex(part))}\)</span>'
        )
        return output("<ol>" + "".join(f"<li>{line}</li>" for line in lines) + "</ol>")

    def _latex_(self) -> str:
        items = [rf"\item {line}" for line in self._written(lambda part: f"${latex(part)}$")]
        return "\n".join([r"\begin{enumerate}", *items, r"\end{enumerate}"])
