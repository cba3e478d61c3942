"""A numba type that holds one value for each of WIDTH walkers, as an LLVM vector.

Kernels written with it read like scalar code and are always vectorised: LLVM splits each operation
into whatever the CPU has, from AVX-512 to none, with identical results. Plain loops over arrays
would need every intermediate cast back to 32 bits, and would go through memory at each step.

Lanes hold uint32 (which wraps), float64, or flags. A scalar operand applies to every lane.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from sierpinski.engine.kernels.jit import Function, Inferred, NumbaType

WIDTH = 16
Lanes: TypeAlias = Inferred  # exists only in compiled code

# One of the objects through which numba and llvmlite generate code: a context, a builder, an LLVM type or value.
_Codegen: TypeAlias = Any
# What an intrinsic returns: its signature, and the function that emits its instructions.
_Intrinsic: TypeAlias = tuple[NumbaType, Callable[..., _Codegen]]

_I32 = ir.IntType(32)
_ELEMENTS = {types.uint32: _I32, types.float64: ir.DoubleType(), types.boolean: ir.IntType(1)}


class _LanesType(types.Type):
    def __init__(self, dtype: NumbaType) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


_WORDS = _LanesType(types.uint32)
_FLOATS = _LanesType(types.float64)
_FLAGS = _LanesType(types.boolean)


def _vector_type(kind: _LanesType) -> _Codegen:
    return ir.VectorType(_ELEMENTS[kind.dtype], WIDTH)


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: _Codegen, kind: _LanesType) -> None:
        super().__init__(manager, kind, _vector_type(kind))


def _common_type(*kinds: NumbaType) -> _LanesType:
    """The type that operands are brought to: floats if any is a float, flags if all are flags, and otherwise words."""
    if any(kind == _FLOATS or isinstance(kind, types.Float) for kind in kinds):
        return _FLOATS
    return _FLAGS if all(kind == _FLAGS for kind in kinds) else _WORDS


def _convert(context: _Codegen, builder: _Codegen, value: _Codegen, source: NumbaType, target: _LanesType) -> _Codegen:
    """Emit a cast to `target`. A scalar is copied to every lane."""
    vector = _vector_type(target)
    if source == target:
        return value
    if not isinstance(source, _LanesType):
        scalar = context.cast(builder, value, source, target.dtype)
        in_first_lane = builder.insert_element(vector(ir.Undefined), scalar, _I32(0))
        all_from_first_lane = _vector_type(_WORDS)(None)  # None makes a vector of zeros
        return builder.shuffle_vector(in_first_lane, in_first_lane, all_from_first_lane)
    if target == _FLOATS:
        return builder.uitofp(value, vector)
    if source == _FLOATS:
        return builder.fptoui(value, vector)
    return builder.zext(value, vector)


def _define_binary(op: Function, emit: Callable[..., _Codegen], result: _LanesType | None = None) -> None:
    """Teach numba `op` for lanes. `emit(builder, kind, a, b)` gets both operands as their common type, `kind`."""

    @type_callable(op)
    def result_type(_: _Codegen) -> Function:
        def typer(a: NumbaType, b: NumbaType) -> _LanesType | None:
            if isinstance(a, _LanesType) or isinstance(b, _LanesType):
                return _common_type(a, b) if result is None else result
            return None

        return typer

    @lower_builtin(op, _LanesType, _LanesType)
    @lower_builtin(op, _LanesType, types.Number)
    @lower_builtin(op, types.Number, _LanesType)
    def lower(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        kind = _common_type(*signature.args)
        a = _convert(context, builder, values[0], signature.args[0], kind)
        b = _convert(context, builder, values[1], signature.args[1], kind)
        return emit(builder, kind, a, b)


def _define_arithmetic(op: Function, on_words: str, on_floats: str = "") -> None:
    """`on_words` and `on_floats` name methods of llvmlite's builder."""

    def emit(builder: _Codegen, kind: _LanesType, a: _Codegen, b: _Codegen) -> _Codegen:
        instruction = getattr(builder, on_floats if kind == _FLOATS else on_words)
        return instruction(a, b)

    _define_binary(op, emit)


def _define_comparison(op: Function, symbol: str) -> None:
    def emit(builder: _Codegen, kind: _LanesType, a: _Codegen, b: _Codegen) -> _Codegen:
        if kind == _FLOATS:
            return builder.fcmp_ordered(symbol, a, b)
        return builder.icmp_unsigned(symbol, a, b)

    _define_binary(op, emit, result=_FLAGS)


_define_arithmetic(operator.add, "add", "fadd")
_define_arithmetic(operator.sub, "sub", "fsub")
_define_arithmetic(operator.mul, "mul", "fmul")
_define_arithmetic(operator.truediv, "udiv", "fdiv")
_define_arithmetic(operator.and_, "and_")
_define_arithmetic(operator.or_, "or_")
_define_arithmetic(operator.xor, "xor")
_define_arithmetic(operator.lshift, "shl")
_define_arithmetic(operator.rshift, "lshr")
_define_comparison(operator.eq, "==")
_define_comparison(operator.ne, "!=")
_define_comparison(operator.lt, "<")
_define_comparison(operator.ge, ">=")


@type_callable(operator.invert)
def _invert_type(_: _Codegen) -> Function:
    return lambda a: a if isinstance(a, _LanesType) else None


@lower_builtin(operator.invert, _LanesType)
def _invert(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
    return builder.not_(values[0])


def _conversion(target: _LanesType) -> Function:
    @intrinsic
    def convert(_: _Codegen, value: NumbaType) -> _Intrinsic:
        def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
            return _convert(context, builder, values[0], signature.args[0], target)

        return target(value), emit

    return convert


words = _conversion(_WORDS)  # a scalar or lanes, as uint32 lanes
floats = _conversion(_FLOATS)  # and as float64 lanes


@intrinsic
def where(_: _Codegen, flags: NumbaType, a: NumbaType, b: NumbaType) -> _Intrinsic:
    """`a` in the lanes that are flagged, and `b` in the rest."""
    kind = _common_type(a, b)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        if_set = _convert(context, builder, values[1], signature.args[1], kind)
        if_clear = _convert(context, builder, values[2], signature.args[2], kind)
        return builder.select(values[0], if_set, if_clear)

    return kind(flags, a, b), emit


@intrinsic
def any_lane(_: _Codegen, flags: NumbaType) -> _Intrinsic:
    """Whether any lane is flagged."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        packed = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], packed), packed(0))

    return types.boolean(flags), emit


def _data_pointer(context: _Codegen, builder: _Codegen, kind: NumbaType, array: _Codegen) -> _Codegen:
    return context.make_array(kind)(context, builder, array).data


@intrinsic
def load(_: _Codegen, row: NumbaType) -> _Intrinsic:
    """The lanes in a contiguous array of WIDTH values."""
    kind = _LanesType(row.dtype)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        pointer = builder.bitcast(_data_pointer(context, builder, row, values[0]), _vector_type(kind).as_pointer())
        return builder.load(pointer, align=4)

    return kind(row), emit


@intrinsic
def store(_: _Codegen, row: NumbaType, lanes: NumbaType) -> _Intrinsic:
    """Write `lanes` to a contiguous array of WIDTH values, in the array's own type."""
    kind = _LanesType(row.dtype)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> None:
        pointer = builder.bitcast(_data_pointer(context, builder, row, values[0]), _vector_type(kind).as_pointer())
        builder.store(_convert(context, builder, values[1], lanes, kind), pointer, align=4)

    return types.none(row, lanes), emit


def _entry_addresses(builder: _Codegen, data: _Codegen, index: _Codegen) -> _Codegen:
    """The address of a uint16 entry for each lane. It is written out as text: llvmlite's gep has no vector form."""
    text = f"getelementptr i16, {data.type} {data.get_reference()}, {_vector_type(_WORDS)} {index.get_reference()}\n"
    addresses = ir.Instruction(builder.block, ir.VectorType(data.type, WIDTH), "getelementptr", [data, index])
    addresses.descr = lambda lines: lines.append(text)
    builder._insert(addresses)
    return addresses


@intrinsic
def gather(_: _Codegen, table: NumbaType, index: NumbaType) -> _Intrinsic:
    """`table[index]` in each lane, for a uint16 table with a spare entry at its end.

    CPUs gather 32 bits at the least, so each lane reads two entries and drops the second.
    """

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        addresses = _entry_addresses(builder, _data_pointer(context, builder, table, values[0]), values[1])
        result, mask = _vector_type(_WORDS), _vector_type(_FLAGS)
        prototype = ir.FunctionType(result, [addresses.type, _I32, mask, result])
        call = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.masked.gather.v{WIDTH}i32.v{WIDTH}p0")
        alignment = _I32(2)
        every_lane = mask([1] * WIDTH)
        pairs = builder.call(call, [addresses, alignment, every_lane, result(None)])
        return builder.and_(pairs, result([0xFFFF] * WIDTH))

    return _WORDS(table, index), emit


@intrinsic
def is_set(_: _Codegen, flag: NumbaType) -> _Intrinsic:
    """Whether another thread has set `flag[0]`, a uint8. The read is never hoisted out of a loop."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        value = builder.load_atomic(_data_pointer(context, builder, flag, values[0]), "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit
