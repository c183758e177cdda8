from .symbolic.from_sage import read
from .symbolic.function_fields import FunctionFieldTower
from .symbolic.pieces import split_integrand
from .symbolic.result import Antiderivative
from .symbolic.root_sum import root_sum
from .symbolic.tree import Tree


def antiderivative(f, x=None):
    if x is None:
        t = FunctionFieldTower(f.parent())
        return Antiderivative(t.integrand(f), t.chart.variable, {"x", "y"})
    v = Tree("variable", str(x))
    return Antiderivative(
        split_integrand(read(f, {str(x): v}), v, []), v, {str(s) for s in f.variables()}
    )
