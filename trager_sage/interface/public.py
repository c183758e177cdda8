"""The public objects, and the one change that the package makes to Sage."""

from sage.symbolic.integration.integral import available_integrators

from ..bounds import limits
from ..expressions.root_of import root_of
from ..expressions.root_sum import root_sum
from ..function_fields.class_groups import (
    TorsionEvidence,
    class_number,
    l_polynomial,
    torsion_order,
)
from ..function_fields.differentials import (
    NormalForm,
    differential_with_residues,
    holomorphic_differentials,
    normal_form,
    second_kind_differentials,
    third_kind_differentials,
)
from ..function_fields.divisors import Divisor, divisor, places_above, riemann_roch_basis
from ..function_fields.expansions import (
    PuiseuxExpansion,
    puiseux_expansion,
    puiseux_expansions,
    residue,
    valuation,
)
from ..function_fields.extensions import function_field
from ..function_fields.factoring import (
    absolute_factors,
    factor_polynomial,
    primitive_element,
    resolvent,
    splitting_field,
    squarefree_norm,
)
from ..function_fields.invariants import (
    exact_constant_field,
    genus,
    integral_basis,
    ramification_divisors,
)
from . import former_names
from .batch import antiderivatives
from .derivation import Derivation
from .entry import antiderivative, integrate
from .obstruction import Obstruction
from .result import Antiderivative

available_integrators["trager"] = integrate

# A pickle names its class by this module, so that the private ones are free to move.
for _stored in (
    Antiderivative,
    Derivation,
    Divisor,
    NormalForm,
    Obstruction,
    TorsionEvidence,
    puiseux_expansion,
):
    _stored.__module__ = "trager_sage"
former_names.register(globals())
