"""The result of an integration."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

from sage.all import SR, latex
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import indefinite_integral

from ..expressions.assumptions import assuming
from ..function_fields.divisors import Divisor
from ..function_fields.storage import FORMAT, Data, check_format
from ..problems.claims import holds, holds_between, holds_on_line
from ..problems.problem import Problem, problem_from_data
from ..problems.solution import Solution, on_the_line
from ..problems.storage import from_data, to_data
from .derivation import Derivation
from .inputs import Input, declarations, to_expression, to_limit
from .obstruction import Obstruction
from .supervision import run
from .worker import is_main_thread

T = TypeVar("T")
Question = Callable[[Solution], T]

SPECIAL_FORMS = {
    (False, False): Solution.elliptic_form,
    (True, False): Solution.special_form,
    (False, True): Solution.real_elliptic_form,
    (True, True): Solution.real_special_form,
}
"""The questions, by whether they allow Gauss's function and whether they ask for a real form."""
PARTS = (Solution.algebraic_part, Solution.logarithmic_part, Solution.remainder)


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
        self._problem, self._timeout = problem, timeout
        self._solution = Solution(problem, algorithm)
        self._known: dict[str, object] = {}

    def _answer(self, question: Question[T]) -> T:
        name = question.__name__
        if name in self._known:
            pass
        elif self._timeout is None and is_main_thread():
            with assuming(self._problem.facts):
                self._known[name] = getattr(self._solution, name)()
        else:
            self._known.update(self._elsewhere(Antiderivative._answers, question))
        return cast(T, self._known[name])

    def _elsewhere(self, method: Callable[..., T], *arguments: object) -> T:
        """Call a method under the time limit, from any thread."""
        return run(
            partial(_on_result, self._solution, self._known, method, *arguments), self._timeout
        )

    def _answers(self, question: Question[T]) -> dict[str, object]:
        """Another process keeps nothing, so it answers the usual questions too."""
        before = set(self._known)
        self._answer(question)
        self._learn_usual()
        return {name: answer for name, answer in self._known.items() if name not in before}

    def _learn_usual(self) -> None:
        is_whole = self.is_elementary() or any(part.__name__ in self._known for part in PARTS)
        usual = (Solution.undefined, Solution.excluded, Solution.obstruction)
        for question in (*usual, *(PARTS if is_whole else ())):
            self._answer(question)

    def __getstate__(self) -> dict[str, Data]:
        self._learn_usual()
        return {
            "format": FORMAT,
            "problem": self._problem.to_data(),
            "algorithm": self._solution.algorithm,
            "timeout": self._timeout,
            "known": to_data(self._known),
        }

    def __setstate__(self, state: dict[str, Data]) -> None:
        check_format(state)
        self._problem, self._timeout = problem_from_data(state["problem"]), state["timeout"]
        self._solution = Solution(self._problem, state["algorithm"])
        # In format 1, no component was left out.
        self._known = {"excluded": [], **from_data(state["known"])}

    def is_elementary(self) -> bool:
        """Tell whether the integral is elementary. Either answer is proved."""
        return self._answer(Solution.is_elementary)

    def algebraic_part(self) -> Expression:
        """Return the part of the integral that needs no new logarithm."""
        return self._answer(Solution.algebraic_part)

    def logarithmic_part(self, plain: bool = False) -> Expression:
        """Return the logarithms, with ``plain`` as in :meth:`expression`."""
        return self._answer(Solution.plain_logarithmic_part if plain else Solution.logarithmic_part)

    def remainder(self) -> Expression:
        """Return what is left to integrate. It is 0 exactly if the integral is elementary."""
        return self._answer(Solution.remainder)

    def expression(
        self,
        plain: bool = False,
        elliptic: bool = False,
        *,
        special: bool = False,
        real: bool = False,
    ) -> Expression:
        r"""
        Return the integral in the symbolic ring, with the remainder under an integral sign.

        INPUT:

        - ``plain`` -- boolean (default: ``False``); use only ``log`` and :func:`root_sum`
        - ``elliptic`` -- boolean (default: ``False``); write what comes from curves of genus 1
          with ``elliptic_f``, ``elliptic_e`` and ``elliptic_pi``
        - ``special`` -- boolean (default: ``False``); use ``hypergeometric`` too
        - ``real`` -- boolean (default: ``False``); give a form that is real where the integrand is

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: A = antiderivative(1/(x^2 + 1), x)
            sage: A.expression()
            arctan(x)
            sage: A.expression(plain=True)
            -1/2*root_sum(t^2 + 1, t, t*log(-t + x))
        """
        if real and plain:
            raise ValueError("plain logarithms are not real: give only one of plain and real")
        if (elliptic or special) and not self.is_elementary():
            form, left = self._answer(SPECIAL_FORMS[bool(special), bool(real)])
            if plain:
                form += self._elementary(plain=True) - self._elementary()
            return form + self._held(left)
        form = self._elementary(plain=plain, real=real)
        return form if self.is_elementary() else form + self._held(self.remainder())

    def _elementary(self, *, plain: bool = False, real: bool = False) -> Expression:
        if real:
            return self._answer(Solution.real_form)
        return self.algebraic_part() + self.logarithmic_part(plain=plain)

    def _held(self, left: Expression) -> Expression:
        variable = self._problem.variable
        return SR(0) if left.is_trivial_zero() else indefinite_integral(left, variable, hold=True)

    def continuous(self, a: Input, b: Input) -> Expression:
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
        return self._elsewhere(Antiderivative._continuous, a, b) + self._held(self.remainder())

    def _continuous(self, a: Input, b: Input) -> Expression:
        ends, problem = (to_limit(a), to_limit(b)), on_the_line(self._problem)
        with assuming(problem.facts):
            posed = problem.declaring(declarations(a, b)).between(*ends)
            return self._solution.continuous(posed, *ends)

    def _for_limits(self, a: Input, b: Input) -> tuple[Solution, tuple[Expression, Expression]]:
        """Return the work that suits some limits, and those limits."""
        ends, problem = (to_limit(a), to_limit(b)), on_the_line(self._problem)
        posed = problem.declaring(declarations(a, b)).apart_from(*ends)
        work = self._solution if posed is problem else Solution(posed, self._solution.algorithm)
        return work, ends

    def obstruction(self) -> Obstruction | None:
        """Return the :class:`Obstruction`, or ``None`` if the integral is elementary."""
        facts = None if self.is_elementary() else self._answer(Solution.obstruction)
        return None if facts is None else Obstruction(self, facts)

    def _divisor(self) -> Divisor:
        return run(partial(_divisor_of, self._solution), self._timeout)

    def _witness(self) -> dict[Expression, Expression]:
        return {symbol: value for symbol, value in self._answer(Solution.witness)}

    def verify(self, a: Input = None, b: Input = None, value: Input = None) -> bool:
        r"""
        Check the result by methods that share nothing with the integrator.

        Sage differentiates each form of :meth:`expression` that has been asked for, and the
        derivative is compared with the integrand in balls. For a "no", Sage's own function fields
        derive the obstruction again at its witness, modulo several primes.

        INPUT:

        - ``a``, ``b`` -- limits; then the integral between them is compared with quadrature
        - ``value`` -- the value to compare; by default that of :func:`integrate`

        OUTPUT: a boolean. What cannot be checked raises ``NotImplementedError``.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: A = antiderivative(1/sqrt(1 - x^4), x)
            sage: A.verify(), A.verify(0, 1), A.verify(0, 1, pi/2)
            (True, True, False)
            sage: A.verify(0, 1, beta(1/4, 1/2)/4)
            True
        """
        if a is None and b is None and value is None:
            return self._elsewhere(Antiderivative._verified)
        if a is None or b is None:
            raise TypeError("a definite integral needs both of its limits")
        return self._elsewhere(Antiderivative._verified_between, a, b, value)

    def _verified_between(self, a: Input, b: Input, value: Input) -> bool:
        solution, ends = self._for_limits(a, b)
        is_read = value is None or isinstance(value, Expression)
        return holds_between(solution, list(ends), value if is_read else to_expression(value))

    def _verified(self) -> bool:
        forms = [self.expression()]
        if Solution.plain_logarithmic_part.__name__ in self._known:
            forms.append(self.expression(plain=True))
        special = [
            self.expression(elliptic=True, special=is_special, real=is_real)
            for (is_special, is_real), question in SPECIAL_FORMS.items()
            if question.__name__ in self._known
        ]
        real = [self.expression(real=True)] if Solution.real_form.__name__ in self._known else []
        why = None if self.is_elementary() else self._answer(Solution.obstruction)
        with assuming(self._problem.facts):
            return (
                holds(self._solution, forms, why, self._witness() if why else {})
                and (not special or holds_on_line(self._solution, special, is_real=False))
                and (not real or holds_on_line(self._solution, real, is_real=self.is_elementary()))
            )

    def conditions(self) -> list[Expression]:
        r"""
        Return the expressions in the parameters that must be nonzero for the answer to be defined.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: a, b = var('a b')
            sage: antiderivative(1/((x + a)*(x + b)), x).conditions()
            [a - b]
        """
        return list(self._answer(Solution.conditions))

    def undefined(self) -> list[Expression]:
        r"""
        Return indicator functions of the components on which the integrand is undefined.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: [u.subs(x=-3) for u in antiderivative(1/(x + sqrt(x^2)), x).undefined()]
            [1]
        """
        return list(self._answer(Solution.undefined))

    def excluded(self) -> list[Expression]:
        r"""
        Return indicator functions of the components on which the answer would not hold.

        The integral is not elementary there, but no point was found, within the assumptions, at
        which the principal values of the radicals lie on such a component.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: A = antiderivative(1/sqrt(1 - x^4) - 1/(sqrt(1 - x^2)*sqrt(1 + x^2)), x)
            sage: A.expression(), [u.subs(x=1/2).n() for u in A.excluded()]  # abs tol 1e-12
            (0, [0])
        """
        return list(self._answer(Solution.excluded))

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
        return Derivation(self._answer(Solution.steps))

    def _repr_(self) -> str:
        if self.is_elementary():
            text = repr(self.expression())
        else:
            integral = f"integrate({self._problem.function}, {self._problem.variable})"
            text = f"{integral} is not elementary: {self.obstruction()}."
        notes = [f"The integrand is undefined where {u} = 1." for u in self.undefined()]
        notes += (
            f"This fails where {u} = 1, but no such point was found." for u in self.excluded()
        )
        return "\n".join([text, *notes])

    def _latex_(self) -> str:
        text = rf"\int {latex(self._problem.function)} \, d{latex(self._problem.variable)}"
        if why := self.obstruction():
            verdict = rf"{text} \text{{ is not elementary:}}"
            text = rf"\begin{{array}}{{l}} {verdict} \\ {latex(why)} \end{{array}}"
        else:
            text += f" = {latex(self.expression())}"
        for words, indicators in (
            ("undefined where", self.undefined()),
            ("unless", self.excluded()),
        ):
            text += "".join(rf" \quad \text{{({words} }} {latex(u)} = 1)" for u in indicators)
        return text


def _on_result(
    solution: Solution, known: dict[str, object], method: Callable[..., T], *arguments: object
) -> T:
    """Call a method of a result that has no time limit."""
    result = Antiderivative(solution.problem, solution.algorithm, None)
    result._solution, result._known = solution, known
    return method(result, *arguments)


def _divisor_of(solution: Solution) -> Divisor:
    with assuming(solution.problem.facts):
        return solution.divisor()
