"""Checked private copies of what the caller gives.

SciPy lets a matrix's arrays be changed at will, and its own conversions then read out of bounds. So nothing compiled
sees an array before it has been copied and checked here.
"""

import itertools
import operator
from typing import Any, NamedTuple, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.int64]
LARGEST = 2**31 - 1


class NotANumber(ValueError, RuntimeError):
    """The matrix holds a NaN. This is also a RuntimeError, because SciPy raises that for most such matrices."""


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} is {number}; use {least} to {most}")
    return number


def choice(name: str, value: Any, names: tuple[str, ...]) -> int:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    if value not in names:
        raise ValueError(f"unknown {name} {value!r}; use one of {', '.join(names)}")
    return names.index(value)


def integers(name: str, values: ArrayLike, length: Optional[int] = None) -> Indices:
    array = np.asarray(values)
    if array.size > 0 and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers, not {array.dtype}")
    if array.ndim != 1 or length not in (None, array.size):
        raise ValueError(f"{name} has the shape {array.shape}, but must be ({'any' if length is None else length},)")
    if array.dtype == np.uint64 and array.size > 0 and array.max() >= 2**63:
        raise ValueError(f"{name} holds {array.max()}, which is out of range")
    return np.array(array, dtype=np.int64, order="C")


def _in_range(name: str, values: ArrayLike, size: int, length: Optional[int] = None) -> Indices:
    indices = integers(name, values, length)
    if indices.size > 0 and (indices.min() < 0 or indices.max() >= size):
        raise ValueError(f"{name} holds {indices[(indices < 0) | (indices >= size)][0]}, which is not in 0 .. {size - 1}")
    return indices


def _compressed(matrix: Any, rows: int, size: int) -> tuple[Any, Indices, Indices]:
    offsets = integers("the matrix's indptr", matrix.indptr, rows + 1)
    if offsets[0] != 0 or np.any(offsets[1:] < offsets[:-1]):
        raise ValueError("the matrix's indptr must start at 0 and never fall")
    count = int(offsets[-1])
    values = np.atleast_1d(matrix.data)[:count]
    if len(values) < count or values.ndim != (3 if matrix.format == "bsr" else 1):
        raise ValueError("the matrix's data do not match its indptr")
    return values, _in_range("the matrix's indices", matrix.indices[:count], size, count), offsets


def _entries(matrix: Any, size: int) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    if matrix.format == "lil":
        lengths = [len(row) for row in matrix.rows]
        if lengths != [len(row) for row in matrix.data]:
            raise ValueError("the matrix's rows do not match its data")
        values = np.array(list(itertools.chain.from_iterable(matrix.data)), dtype=matrix.dtype)
        return values, np.repeat(np.arange(len(lengths)), lengths), list(itertools.chain.from_iterable(matrix.rows))
    if matrix.format == "bsr":
        height, width = (max(1, side) for side in np.atleast_3d(matrix.data).shape[1:3])
        values, blocks, offsets = _compressed(matrix, size // height, size // width)
        rows = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))[:, None, None] * height + np.arange(height)[:, None]
        columns = blocks[:, None, None] * width + np.arange(width)
        return values.ravel(), np.broadcast_to(rows, values.shape).ravel(), np.broadcast_to(columns, values.shape).ravel()
    if matrix.format == "dia":
        values = np.atleast_2d(matrix.data)[:, :size]
        columns = np.broadcast_to(np.arange(values.shape[1]), values.shape)
        rows = columns - integers("the matrix's offsets", matrix.offsets, len(values))[:, None]
        kept = (rows >= 0) & (rows < size) & (values != 0)
        return values[kept], rows[kept], columns[kept]
    triplets = matrix if matrix.format == "coo" else matrix.tocoo()
    return triplets.data, triplets.row, triplets.col


class Matrix(NamedTuple):
    """A square matrix by rows or by columns, which may hold duplicates."""

    size: int
    values: Any
    indices: Indices
    offsets: Indices
    by_rows: bool

    @property
    def pattern(self) -> tuple[int, Indices, Indices]:
        return self.size, self.offsets, self.indices

    def to_csc(self, dtype: Any) -> Any:
        if len(self.indices) > LARGEST:
            raise ValueError(f"the matrix has {len(self.indices)} entries, and SuperLU takes at most {LARGEST}")
        kind = scipy.sparse.csr_array if self.by_rows else scipy.sparse.csc_array
        arrays = self.values.astype(dtype), self.indices.astype(np.intc), self.offsets.astype(np.intc)
        matrix = kind(arrays, (self.size, self.size)).tocsc()
        matrix.sum_duplicates()
        return matrix


def checked_matrix(matrix: Any, rule: str = "can only order square matrices") -> Matrix:
    if not scipy.sparse.issparse(matrix):
        raise TypeError(f"expected a SciPy sparse matrix or array, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{rule}: this one has the shape {matrix.shape}, and is not square")
    size = whole_number("the number of rows", matrix.shape[0], 0, LARGEST)
    if matrix.format in ("csr", "csc"):
        return Matrix(size, *_compressed(matrix, size, size), matrix.format == "csr")
    given, given_rows, given_columns = _entries(matrix, size)
    values = np.asarray(given).ravel()
    rows = _in_range("the matrix's rows", given_rows, size, len(values))
    columns = _in_range("the matrix's columns", given_columns, size, len(values))
    by_row = np.argsort(rows, kind="stable")
    offsets = np.cumsum(np.bincount(rows + 1, minlength=size + 1), dtype=np.int64)
    return Matrix(size, values[by_row], columns[by_row], offsets, True)


def as_sparse(A: Any) -> Any:
    if hasattr(A, "to_scipy_sparse"):  # From the package `sparse`.
        return A.to_scipy_sparse()
    return A if scipy.sparse.issparse(A) else scipy.sparse.csc_array(np.atleast_2d(A))


def checked_csc(A: Any, least_type: Any = np.bool_) -> Any:
    """A copy that SuperLU can take."""
    given = checked_matrix(as_sparse(A), "can only factor square matrices")
    number = np.promote_types(given.values.dtype, least_type)
    if number.kind not in "biufc" or number.char in "gG":
        raise TypeError(f"SuperLU cannot factor a matrix of {number}")
    matrix = given.to_csc(number if number.char in "fdFD" else np.float64)
    if np.isnan(matrix.data).any():
        raise NotANumber("the matrix holds a NaN")
    return matrix


def checked_order(order: Optional[ArrayLike], size: int) -> Indices:
    return np.arange(size, dtype=np.int64) if order is None else integers("the order", order, size)


def checked_weights(weights: Optional[ArrayLike], size: int) -> Optional[Indices]:
    return None if weights is None else integers("weights", weights, size)
