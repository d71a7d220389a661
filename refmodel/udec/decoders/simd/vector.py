"""Gives numba a vector of numbers, with a frame in each lane.

Numba widens scalar arithmetic to 64 bits, which would leave room for few lanes. These vectors keep
their width, and LLVM fits them to whatever registers the processor has. In compiled code:

    rows(array, lanes)          points at the rows of an array from `zeros`; index it to get vectors
    + - * ^ | & << >> min max   wrap round, and keep the type of the left side
    < > ==                      give a mask, for `where`
    abs                         is unsigned, so that it is right for the most negative value too

The right side of an operation is a vector of the same width, or a number for every lane.
Lanes of float32 have + - * / < > min max and `sqrt`, each rounded as IEEE 754 says, never fused.
No index is checked.
"""

# Numba's and llvmlite's means of extension have no types.
# mypy: disallow-untyped-calls=False, disallow-subclassing-any=False
# mypy: disallow-untyped-decorators=False

import json
import operator
from collections.abc import Callable
from functools import partial, reduce
from math import prod
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils, codegen, config
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

Vector = Any
Vectors = Any  # a tuple of them
Pointer = Any

_Emit = Callable[[Any, bool, Any, Any], Any]
"""Emits an operation, given LLVM's builder, whether the lanes are signed, and the two sides."""

_FEATURES = config.CPU_FEATURES or codegen.get_host_cpu_features()  # type: ignore[attr-defined]
REGISTER_BITS = 512 if "+avx512bw" in _FEATURES else 256
"""The width that a kernel should aim at. Any other gives the same results."""
TILE = 16
"""The side of the square that `transpose_tile` takes."""
_ALIGNMENT = 128  # LLVM takes a vector to be aligned to its own size, and this is the largest


def zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Return an array that `rows` may point at. Its last axis is the lanes."""
    array = empty(shape, dtype)
    array.fill(0)
    return array


def empty(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Do as `zeros`, but leave the values as they come."""
    memory = np.empty(prod(shape) * np.dtype(dtype).itemsize + _ALIGNMENT, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.ctypes.data % _ALIGNMENT)


class _VectorType(types.Type):
    def __init__(self, bits: int, signed: bool, lanes: int, is_real: bool = False) -> None:
        self.bits, self.signed, self.lanes, self.is_real = bits, signed, lanes, is_real
        self.llvm = ir.VectorType(ir.FloatType() if is_real else ir.IntType(bits), lanes)
        super().__init__(f"{lanes} x {'float' if is_real else 'int' if signed else 'uint'}{bits}")


def _vector_of(number: Any, lanes: int) -> _VectorType:
    is_real = isinstance(number, types.Float)
    return _VectorType(number.bitwidth, is_real or number.signed, lanes, is_real)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def _spread(builder: Any, value: Any, vector: Any) -> Any:
    """Put a number into every lane of this LLVM type. A vector stays as it is."""
    if isinstance(value.type, ir.VectorType):
        return value
    if vector.element == ir.FloatType():
        resize = builder.sitofp if isinstance(value.type, ir.IntType) else builder.fptrunc
    else:
        resize = builder.trunc if value.type.width > vector.element.width else builder.sext
    first = builder.insert_element(vector(None), resize(value, vector.element), ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _call(builder: Any, name: str, *values: Any) -> Any:
    vector = values[0].type
    function = cgutils.get_or_insert_function(
        builder.module,
        ir.FunctionType(vector, [value.type for value in values]),
        f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}",
    )
    return builder.call(function, values)


def _instruction(if_signed: str, if_unsigned: str | None = None) -> _Emit:
    return lambda builder, signed, a, b: getattr(
        builder, if_signed if signed else if_unsigned or if_signed
    )(a, b)


def _function(name: str) -> _Emit:
    return lambda builder, signed, a, b: _call(builder, ("s" if signed else "u") + name, a, b)


def _comparison(symbol: str) -> _Emit:
    return lambda builder, signed, a, b: (builder.icmp_signed if signed else builder.icmp_unsigned)(
        symbol, a, b
    )


def _on_reals(name: str) -> _Emit:
    """Name an instruction, a comparison, or after "pick" the one by which the left side wins."""

    def emit(builder: Any, _signed: bool, a: Any, b: Any) -> Any:
        if name.startswith("f"):
            return getattr(builder, name)(a, b)
        mask = builder.fcmp_ordered(name.removeprefix("pick "), a, b)
        return builder.select(mask, a, b) if name.startswith("pick") else mask

    return emit


def _define(
    operation: Callable[..., object], emit: _Emit, if_real: str = "", *, gives_mask: bool = False
) -> None:
    def result(left: Any, right: Any) -> _VectorType | None:
        if isinstance(left, _VectorType) and isinstance(right, _VectorType | types.Number):
            return _VectorType(1, False, left.lanes) if gives_mask else left
        return None

    def lower(_context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), vector = values, signature.args[0]
        chosen = _on_reals(if_real) if vector.is_real else emit
        return chosen(builder, vector.signed, left, _spread(builder, right, left.type))

    type_callable(operation)(lambda _context: result)
    for right in (_VectorType, types.Integer, types.Float):
        lower_builtin(operation, _VectorType, right)(lower)


_define(operator.add, _instruction("add"), "fadd")
_define(operator.sub, _instruction("sub"), "fsub")
_define(operator.mul, _instruction("mul"), "fmul")
_define(operator.truediv, _instruction("sdiv", "udiv"), "fdiv")
_define(operator.xor, _instruction("xor"))
_define(operator.or_, _instruction("or_"))
_define(operator.and_, _instruction("and_"))
_define(operator.lshift, _instruction("shl"))
_define(operator.rshift, _instruction("ashr", "lshr"))
_define(min, _function("min"), "pick <")
_define(max, _function("max"), "pick >")
_define(operator.lt, _comparison("<"), "<", gives_mask=True)
_define(operator.gt, _comparison(">"), ">", gives_mask=True)
_define(operator.eq, _comparison("=="), "==", gives_mask=True)


@type_callable(abs)
def _type_abs(_context: Any) -> Any:
    return lambda a: _VectorType(a.bits, False, a.lanes) if isinstance(a, _VectorType) else None


@lower_builtin(abs, _VectorType)
def _lower_abs(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
    return _call(builder, "abs", values[0], cgutils.false_bit)


def _operation(typer: Callable[..., Any]) -> Callable[..., Any]:
    """Define a function of compiled code. Its callers leave out the first argument."""
    operation: Callable[..., Any] = intrinsic(prefer_literal=True)(typer)
    return operation


def _compiled(result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> Any:
    """Return what `intrinsic` wants. `emit` takes LLVM's builder, and then the arguments."""
    return result(*arguments), lambda _context, builder, _signature, values: emit(builder, *values)


def _pointing_at(element: Any, array: Any, *constants: Any) -> Any:
    pointer = types.CPointer(element)

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.bitcast(data, context.get_value_type(pointer))

    return pointer(array, *constants), lower


def _row_of(array: Any, lanes: Any) -> _VectorType:
    return _vector_of(array.dtype, lanes.literal_value)


@_operation
def numbers(_typing: Any, array: Any) -> Any:
    """Point at the numbers of a contiguous array."""
    return _pointing_at(array.dtype, array)


@_operation
def rows(_typing: Any, array: Any, lanes: Any) -> Any:
    """Point at the vectors of an array of shape (..., lanes), where `lanes` is a constant."""
    return _pointing_at(_row_of(array, lanes), array, lanes)


@_operation
def blocks(_typing: Any, array: Any, count: Any, lanes: Any) -> Any:
    """Point at the tuples of vectors of an array of shape (..., count, lanes), both constants."""
    block = types.UniTuple(_row_of(array, lanes), count.literal_value)
    return _pointing_at(block, array, count, lanes)


@_operation
def skip(_typing: Any, pointer: Any, _count: Any) -> Any:
    """Point so many places further on."""
    return _compiled(pointer, (pointer, types.intp), lambda builder, at, by: builder.gep(at, [by]))


@_operation
def prefetch(_typing: Any, pointer: Any) -> Any:
    """Ask for what it points at to be brought into the second cache."""

    def emit(builder: Any, at: Any) -> None:
        for_reading, second_cache, of_data = (cgutils.int32_t(n) for n in (0, 2, 1))
        values = [builder.bitcast(at, cgutils.voidptr_t), for_reading, second_cache, of_data]
        signature = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
        builder.call(function, values)

    return _compiled(types.void, (pointer,), emit)


@_operation
def filled(_typing: Any, like: Any, _number: Any) -> Any:
    """Return a vector of the type of `like`, with the number in every lane."""
    return _compiled(like, (like, types.intp), lambda builder, _, n: _spread(builder, n, like.llvm))


@_operation
def cast(_typing: Any, vector: Any, dtype: Any) -> Any:
    """Convert each lane to a numpy type, as `astype` would."""
    result = _vector_of(dtype.dtype, vector.lanes)
    resize = "trunc" if result.bits < vector.bits else "sext" if vector.signed else "zext"
    if result.is_real != vector.is_real:
        resize = "sitofp" if result.is_real else "fptosi"

    def emit(builder: Any, value: Any, _: Any) -> Any:
        return value if result.llvm == vector.llvm else getattr(builder, resize)(value, result.llvm)

    return _compiled(result, (vector, dtype), emit)


@_operation
def view(_typing: Any, vector: Any, dtype: Any) -> Any:
    """Take each lane's bits for a numpy type of the same width."""
    result = _vector_of(dtype.dtype, vector.lanes)
    return _compiled(result, (vector, dtype), lambda builder, x, _: builder.bitcast(x, result.llvm))


@_operation
def sqrt(_typing: Any, vector: Any) -> Any:
    """Take the square root of each lane."""
    return _compiled(vector, (vector,), lambda builder, x: _call(builder, "sqrt", x))


@_operation
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Choose between two vectors, lane by lane."""
    return _compiled(chosen, (mask, chosen, otherwise), ir.IRBuilder.select)


@_operation
def lane_bits(_typing: Any, mask: Any) -> Any:
    """Return a mask as a number, with the first lane in its lowest bit."""
    number = types.Integer.from_bitwidth(mask.lanes, signed=False)
    return _compiled(number, (mask,), lambda builder, x: builder.bitcast(x, ir.IntType(mask.lanes)))


@_operation
def negated_where(_typing: Any, mask: Any, vector: Any) -> Any:
    """Change the sign of some lanes."""

    def emit(builder: Any, chosen: Any, value: Any) -> Any:
        return builder.select(chosen, builder.sub(value.type(None), value), value)

    return _compiled(vector, (mask, vector), emit)


@_operation
def saturating_add(_typing: Any, a: Any, b: Any) -> Any:
    """Add signed vectors, and stop at the ends of their type's range."""
    return _compiled(a, (a, b), lambda builder, x, y: _call(builder, "sadd.sat", x, y))


@_operation
def saturating_subtract(_typing: Any, a: Any, b: Any) -> Any:
    """Subtract signed vectors, and stop at the ends of their type's range."""
    return _compiled(a, (a, b), lambda builder, x, y: _call(builder, "ssub.sat", x, y))


@_operation
def relative_to_first(_typing: Any, vectors: Any) -> Any:
    """Subtract the first of a tuple of vectors from each."""

    def emit(builder: Any, values: Any) -> Any:
        each = cgutils.unpack_tuple(builder, values)
        return cgutils.pack_array(builder, [builder.sub(value, each[0]) for value in each])

    return _compiled(vectors, (vectors,), emit)


@_operation
def max_plus(_typing: Any, formula: Any, operands: Any) -> Any:
    """Return a tuple of vectors, each of them the largest of some sums.

    formula: constant JSON, [result][sum][term]. The term [i, j] stands for operands[i][j].
    """
    results = json.loads(formula.literal_value)

    def emit(builder: Any, _: Any, values: Any) -> Any:
        def total(terms: list[list[int]]) -> Any:
            return reduce(builder.add, (builder.extract_value(values, term) for term in terms))

        larger = partial(_call, builder, "smax")
        return cgutils.pack_array(builder, [reduce(larger, map(total, sums)) for sums in results])

    return _compiled(types.UniTuple(operands[0].dtype, len(results)), (formula, operands), emit)


@_operation
def transpose_tile(
    _typing: Any, source: Any, _source_stride: Any, target: Any, _target_stride: Any
) -> Any:
    """Transpose a square of bytes, given a pointer to each corner and the length of its rows."""
    row_pointer = ir.VectorType(cgutils.int8_t, TILE).as_pointer()
    # Interleaving the two halves of the rows turns each byte's address round by a bit.
    mixed = np.arange(2 * TILE).reshape(2, TILE).T.reshape(2, TILE).tolist()
    halves = [ir.VectorType(cgutils.int32_t, TILE)(half) for half in mixed]

    def emit(builder: Any, first: Any, first_stride: Any, second: Any, second_stride: Any) -> None:
        def row(corner: Any, stride: Any, index: int) -> Any:
            offset = builder.mul(stride, stride.type(index))
            return builder.bitcast(builder.gep(corner, [offset]), row_pointer)

        tile = [builder.load(row(first, first_stride, index), align=1) for index in range(TILE)]
        for _ in range(TILE.bit_length() - 1):
            pairs = zip(tile[: TILE // 2], tile[TILE // 2 :], strict=True)
            tile = [builder.shuffle_vector(a, b, half) for a, b in pairs for half in halves]
        for index, values in enumerate(tile):
            builder.store(values, row(second, second_stride, index), align=1)

    return _compiled(types.void, (source, types.intp, target, types.intp), emit)
