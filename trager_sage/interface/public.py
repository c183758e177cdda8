"""The public objects, and the one change that the package makes to Sage."""

from sage.symbolic.integration.integral import available_integrators

from ..bounds import limits
from ..expressions.root_of import root_of
from ..expressions.root_sum import root_sum
from ..function_fields import (
    class_groups,
    differentials,
    divisors,
    expansions,
    factoring,
    groups,
    invariants,
    models,
)
from ..function_fields import pell as _pell
from ..function_fields.class_groups import TorsionEvidence
from ..function_fields.differentials import NormalForm
from ..function_fields.divisors import Divisor
from ..function_fields.expansions import PuiseuxExpansion, puiseux_expansion
from ..function_fields.groups import ClassGroup
from . import former_names
from .batch import antiderivatives
from .curves import function_field
from .derivation import Derivation
from .entry import antiderivative, integrate
from .families import telescoper
from .obstruction import Obstruction
from .result import Antiderivative
from .supervision import supervised

class_group = supervised(groups.class_group, takes_curve=True)
ClassGroup.log = supervised(groups.log)  # type: ignore[method-assign]
weierstrass_form = supervised(models.weierstrass_form, takes_curve=True)
parametrisation = supervised(models.parametrisation, takes_curve=True)
pell = supervised(_pell.pell)
class_number = supervised(class_groups.class_number, takes_curve=True)
l_polynomial = supervised(class_groups.l_polynomial, takes_curve=True)
torsion_order = supervised(class_groups.torsion_order)
differential_with_residues = supervised(differentials.differential_with_residues)
holomorphic_differentials = supervised(differentials.holomorphic_differentials, takes_curve=True)
normal_form = supervised(differentials.normal_form)
second_kind_differentials = supervised(differentials.second_kind_differentials, takes_curve=True)
third_kind_differentials = supervised(differentials.third_kind_differentials, takes_curve=True)
divisor = supervised(divisors.divisor)
places_above = supervised(divisors.places_above, takes_curve=True)
riemann_roch_basis = supervised(divisors.riemann_roch_basis)
puiseux_expansions = supervised(expansions.puiseux_expansions, takes_curve=True)
residue = supervised(expansions.residue)
valuation = supervised(expansions.valuation)
absolute_factors = supervised(factoring.absolute_factors, takes_curve=True)
factor_polynomial = supervised(factoring.factor_polynomial)
primitive_element = supervised(factoring.primitive_element)
resolvent = supervised(factoring.resolvent)
splitting_field = supervised(factoring.splitting_field)
squarefree_norm = supervised(factoring.squarefree_norm)
exact_constant_field = supervised(invariants.exact_constant_field, takes_curve=True)
genus = supervised(invariants.genus, takes_curve=True)
integral_basis = supervised(invariants.integral_basis, takes_curve=True)
ramification_divisors = supervised(invariants.ramification_divisors, takes_curve=True)

available_integrators["trager"] = integrate

# A pickle names its class by this module, so that the private ones are free to move.
for _stored in (
    Antiderivative,
    ClassGroup,
    Derivation,
    Divisor,
    NormalForm,
    Obstruction,
    TorsionEvidence,
    puiseux_expansion,
):
    _stored.__module__ = "trager_sage"
former_names.register(globals())
