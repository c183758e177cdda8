"""The public objects, and the one change that the package makes to Sage."""

from sage.symbolic.integration.integral import available_integrators

from ..bounds import limits
from ..native.class_groups import TorsionEvidence, class_number, l_polynomial, torsion_order
from ..native.differentials import (
    NormalForm,
    differential_with_residues,
    holomorphic_differentials,
    normal_form,
    second_kind_differentials,
    third_kind_differentials,
)
from ..native.divisors import Divisor, divisor, places_above, riemann_roch_basis
from ..native.expansions import (
    PuiseuxExpansion,
    puiseux_expansion,
    puiseux_expansions,
    residue,
    valuation,
)
from ..native.extensions import function_field
from ..native.factoring import (
    absolute_factors,
    factor_polynomial,
    primitive_element,
    resolvent,
    splitting_field,
    squarefree_norm,
)
from ..native.invariants import exact_constant_field, genus, integral_basis, ramification_divisors
from ..symbolic.root_of import root_of
from ..symbolic.root_sum import root_sum
from .batch import antiderivatives
from .derivation import Derivation
from .entry import antiderivative, integrate
from .obstruction import Obstruction
from .result import Antiderivative

available_integrators["trager"] = integrate

# A pickle names its class by this module, so that the private ones are free to move.
for _stored in (Antiderivative, Derivation, Divisor, Obstruction, TorsionEvidence):
    _stored.__module__ = "trager_sage"
