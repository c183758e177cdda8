"""The result of an integration."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import latex
from sage.structure.sage_object import SageObject
from sage.symbolic.integration.integral import indefinite_integral

from ..deadline import within
from ..function_fields.storage import FORMAT, check_format
from .derivation import Derivation
from .inputs import to_limit
from .obstruction import Obstruction
from .problem import Problem, problem_from_data
from .solution import Solution
from .storage import computed_within, from_data, to_data

PARTS = ("algebraic_part", "logarithmic_part", "remainder")


class Antiderivative(SageObject):  # type: ignore[misc]
    r"""
    An integral with its verdict. Get one from :func:`antiderivative`.

    The integrand is the derivative of :meth:`algebraic_part` and :meth:`logarithmic_part`,
    plus :meth:`remainder`. Whatever the verdict did not need is computed when it is asked
    for, under the ``timeout`` of the original call.

    EXAMPLES::

        sage: from trager_sage import antiderivative
        sage: A = antiderivative(x + 1/x + 1/sqrt(x^3 + 1), x)
        sage: A.is_elementary()
        False
        sage: A.algebraic_part(), A.logarithmic_part(), A.remainder()
        (1/2*x^2, log(x), 1/sqrt(x^3 + 1))
        sage: loads(dumps(A)).expression()
        1/2*x^2 + integrate(1/sqrt(x^3 + 1), x) + log(x)
    """

    def __init__(self, problem: Problem, algorithm: str, timeout: float | None) -> None:
        self._problem, self._algorithm, self._timeout = problem, algorithm, timeout
        self._known: dict[str, Any] = {}

    @cached_property
    def _solution(self) -> Solution:
        return Solution(self._problem, self._algorithm)

    def _ask(self, question: str) -> Any:
        if question == "divisor":
            return within(self._timeout, self._solution.divisor)
        if question not in self._known:
            self._learn(question)
        return self._known[question]

    def _learn(self, question: str) -> None:
        """Answer a question. A copy of the process keeps nothing, so it answers the usual too."""
        if self._timeout is None:
            self._known[question] = getattr(self._solution, question)()
            return

        def work() -> dict[str, Any]:
            self._timeout = None
            self._learn(question)
            self._learn_usual()
            return self._known

        self._known.update(computed_within(self._timeout, work))

    def _learn_usual(self) -> None:
        is_whole = self.is_elementary() or any(part in self._known for part in PARTS)
        for question in ("undefined", "obstruction", *(PARTS if is_whole else ())):
            self._ask(question)

    def __getstate__(self) -> dict[str, Any]:
        self._learn_usual()
        return {
            "format": FORMAT,
            "problem": self._problem.to_data(),
            "algorithm": self._algorithm,
            "timeout": self._timeout,
            "known": to_data(self._known),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state)
        self._problem, self._known = problem_from_data(state["problem"]), from_data(state["known"])
        self._algorithm, self._timeout = state["algorithm"], state["timeout"]

    def is_elementary(self) -> bool:
        """Tell whether the integral is elementary. Either answer is proved."""
        return bool(self._ask("is_elementary"))

    def algebraic_part(self) -> Any:
        """Return the part of the integral that is an algebraic function."""
        return self._ask("algebraic_part")

    def logarithmic_part(self, plain: bool = False) -> Any:
        """Return the logarithms, with ``plain`` as in :meth:`expression`."""
        return self._ask("plain_logarithmic_part" if plain else "logarithmic_part")

    def remainder(self) -> Any:
        """Return what is left to integrate. It is 0 exactly if the integral is elementary."""
        return self._ask("remainder")

    def expression(self, plain: bool = False, elliptic: bool = False) -> Any:
        r"""
        Return the integral in the symbolic ring, with the remainder under an integral sign.

        INPUT:

        - ``plain`` -- boolean (default: ``False``); use only ``log`` and :func:`root_sum`
        - ``elliptic`` -- boolean (default: ``False``); write a remainder on a cubic or a quartic
          with ``elliptic_f``, ``elliptic_e`` and ``elliptic_pi``

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: A = antiderivative(1/(x^2 + 1), x)
            sage: A.expression()
            arctan(x)
            sage: A.expression(plain=True)
            -1/2*root_sum(t^2 + 1, t, t*log(-t + x))
        """
        total = self.algebraic_part() + self.logarithmic_part(plain)
        if self.is_elementary():
            return total
        form, left = self._ask("elliptic") if elliptic else (0, self.remainder())
        return total + form + self._held(left)

    def _held(self, left: Any) -> Any:
        variable = self._problem.variable
        return 0 if left.is_trivial_zero() else indefinite_integral(left, variable, hold=True)

    def continuous(self, a: Any, b: Any) -> Any:
        r"""
        Return :meth:`expression` without its jumps between two real points.

        INPUT:

        - ``a``, ``b`` -- the ends of an interval, inside which the integrand is integrable

        OUTPUT: an expression, with a ``sgn`` for each jump that was found

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: A = antiderivative((x^2 - 1)/((x^2 + 1)*sqrt(x^4 + 1)), x)
            sage: F = A.continuous(-oo, oo)
            sage: (F(x=2) - F(x=-1)).n()  # abs tol 1e-12
            -0.980518372168425
        """
        ends = [to_limit(end) for end in (a, b)]
        found = computed_within(self._timeout, lambda: self._solution.continuous(*ends))
        return found + self._held(self.remainder())

    def obstruction(self) -> Obstruction | None:
        """Return the :class:`Obstruction`, or ``None`` if the integral is elementary."""
        return None if self.is_elementary() else Obstruction(self, self._ask)

    def verify(self) -> bool:
        """
        Check the result in exact arithmetic.

        On each curve, the parts are differentiated and compared with the integrand, and the
        proof of the obstruction is checked again. The answer as it is written is also
        differentiated numerically, at complex points. A loaded result is first computed anew.
        """
        is_right, verdict = within(self._timeout, self._solution.verified)
        return is_right and verdict == self.is_elementary()

    def conditions(self) -> list[Any]:
        r"""
        Return the expressions in the parameters that must be nonzero for the answer to be defined.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: a, b = var('a b')
            sage: antiderivative(1/((x + a)*(x + b)), x).conditions()
            [a - b]
        """
        return list(self._ask("conditions"))

    def undefined(self) -> list[Any]:
        r"""
        Return indicator functions of the components on which the integrand is undefined.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: [u.subs(x=-3) for u in antiderivative(1/(x + sqrt(x^2)), x).undefined()]
            [1]
        """
        return list(self._ask("undefined"))

    def steps(self) -> Derivation:
        r"""
        Return the :class:`Derivation`.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: antiderivative(sqrt(x^2 + 1), x).steps()
            1. We integrate sqrt(x^2 + 1) with respect to x.
            2. The function sqrt(x^2 + 1) lies on a curve of genus 0, of degree 2 over x, with
               the integral basis 1, sqrt(x^2 + 1).
            3. The algebraic part is 1/2*sqrt(x^2 + 1)*x, which leaves 1/2/sqrt(x^2 + 1).
            4. The nonzero residues are the roots of (2*t + 1)*(2*t - 1).
            5. Multiples of divisors of the residues are principal. Their functions give
               1/2*arcsinh(x).
            6. Nothing is left, so the integral is 1/2*sqrt(x^2 + 1)*x + 1/2*arcsinh(x).
        """
        return Derivation(self._ask("steps"))

    def _repr_(self) -> str:
        if self.is_elementary():
            text = repr(self.expression())
        else:
            integral = f"integrate({self._problem.function}, {self._problem.variable})"
            text = f"{integral} is not elementary: {self.obstruction()}."
        notes = (f"\nThe integrand is undefined where {u} = 1." for u in self.undefined())
        return text + "".join(notes)

    def _latex_(self) -> str:
        text = rf"\int {latex(self._problem.function)} \, d{latex(self._problem.variable)}"
        if why := self.obstruction():
            reason = rf"\text{{{self._ask('obstruction')['reason']}}}"
            for component in why.components():
                equations = ", ".join(f"{latex(e)} = 0" for e in component)
                reason += rf"\text{{, where }} {equations}"
            if constants := ", ".join(map(latex, why.constants())):
                reason += rf"\text{{, if }} {constants} \text{{ are algebraically independent}}"
            verdict = rf"{text} \text{{ is not elementary:}}"
            text = rf"\begin{{array}}{{l}} {verdict} \\ {reason} \end{{array}}"
        else:
            text += f" = {latex(self.expression())}"
        notes = (rf" \quad \text{{(undefined where }} {latex(u)} = 1)" for u in self.undefined())
        return text + "".join(notes)
