"""Sparse-matrix orderings for SciPy: less fill for a factorisation, or a narrower band.

Bad input raises TypeError or ValueError with its cause. Other threads run while an order is computed.
"""

from ._analysis import (
    BinarySeparatorTree,
    Envelope,
    FactorSize,
    SeparatorTree,
    binary_separator_tree,
    envelope,
    factor_size,
    separator_tree,
)
from ._library import version
from ._lu import factorized, splu, spsolve
from ._ordering import order
from ._reorderer import Reorderer
from ._superlu import SuperLU

__version__ = version()
del version

__all__ = [
    "BinarySeparatorTree",
    "Envelope",
    "FactorSize",
    "Reorderer",
    "SeparatorTree",
    "SuperLU",
    "binary_separator_tree",
    "envelope",
    "factor_size",
    "factorized",
    "order",
    "separator_tree",
    "splu",
    "spsolve",
]
