"""A numba type that holds one value for each of LANES walkers, as an LLVM vector.

Kernels written with it read like scalar code and are always vectorised: LLVM splits each operation
into whatever the CPU has, from AVX-512 to none, with identical results. Plain loops over arrays
would need every intermediate cast back to 32 bits, and would go through memory at each step.

Lanes hold uint32 (which wraps), float64, or flags. A scalar operand applies to every lane. Words that are
compared by size must be below 2³¹.
"""

import itertools
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from sierpinski.engine.kernels.jit import Function, Inferred, NumbaType, inline

WIDTH = 16  # walkers in a block. Batches and tallies depend on it, so it is the same on every CPU.


# The features of the CPU that numba compiles for, which need not be this one
_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
# AVX-512 keeps flags in mask registers, under which any operation is free. Elsewhere a flag is a lane of all ones,
# which is cheap to add but slow to select by.
HAS_MASKS = "+avx512f" in _FEATURES
_HAS_ONLY_AVX2 = "+avx2" in _FEATURES and not HAS_MASKS
# Walkers that move at once. Where 16 need two registers each, a walk's state would not fit in them.
LANES = WIDTH if HAS_MASKS else WIDTH // 2
Lanes: TypeAlias = Inferred  # exists only in compiled code

# One of the objects through which numba and llvmlite generate code: a context, a builder, an LLVM type or value.
_Codegen: TypeAlias = Any
# What an intrinsic returns: its signature, and the function that emits its instructions.
_Intrinsic: TypeAlias = tuple[NumbaType, Callable[..., _Codegen]]

_CACHE_LINE_BYTES = 64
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
    return ir.VectorType(_ELEMENTS[kind.dtype], LANES)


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
    """Define an arithmetic operator for lanes. `on_words` and `on_floats` name methods of llvmlite's builder."""

    def emit(builder: _Codegen, kind: _LanesType, a: _Codegen, b: _Codegen) -> _Codegen:
        instruction = getattr(builder, on_floats if kind == _FLOATS else on_words)
        return instruction(a, b)

    _define_binary(op, emit)


def _define_comparison(op: Function, symbol: str) -> None:
    def emit(builder: _Codegen, kind: _LanesType, a: _Codegen, b: _Codegen) -> _Codegen:
        if kind == _FLOATS:
            return builder.fcmp_ordered(symbol, a, b)
        return builder.icmp_signed(symbol, a, b)  # AVX2 has no unsigned comparison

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
    """Select `a` in the lanes that are flagged, and `b` in the rest."""
    kind = _common_type(a, b)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        if_set = _convert(context, builder, values[1], signature.args[1], kind)
        if_clear = _convert(context, builder, values[2], signature.args[2], kind)
        return builder.select(values[0], if_set, if_clear)

    return kind(flags, a, b), emit


@intrinsic
def smaller(_: _Codegen, a: NumbaType, b: NumbaType) -> _Intrinsic:
    """The unsigned minimum of two uint32 words in each lane. Unlike comparisons, it is right for words of any size."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        one, other = (_convert(context, builder, *pair, _WORDS) for pair in zip(values, signature.args, strict=True))
        return builder.select(builder.icmp_unsigned("<", one, other), one, other)

    return _WORDS(a, b), emit


# Each of the next three functions has two forms, which give the same result. `one` is 1, but is not a compile-time
# constant.


@inline
def one_if_zero(value: Lanes, one: Inferred) -> Lanes:
    """1 in the lanes where `value` is 0, and 0 in the rest."""
    return smaller(value, one) ^ 1 if HAS_MASKS else words(value == 0)


@inline
def plus_one(value: Lanes, flags: Lanes, one: Inferred) -> Lanes:
    """`value` plus 1 in the lanes that are flagged, and unchanged in the rest."""
    return where(flags, value + one, value) if HAS_MASKS else value + words(flags)


@inline
def minus_one(value: Lanes, flags: Lanes, one: Inferred) -> Lanes:
    return where(flags, value - one, value) if HAS_MASKS else value - words(flags)


@intrinsic
def _permuted_bytes(_: _Codegen, low: NumbaType, high: NumbaType, index: NumbaType) -> _Intrinsic:
    """Select a byte of `low` and `high` in each lane, as `byte_of`, with one AVX2 permute of eight lanes."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        vector = _vector_type(_WORDS)
        table = vector(None)
        for place, (word, shift) in enumerate(itertools.product(values[:2], (0, 8, 16, 24))):
            table = builder.insert_element(
                table, builder.and_(builder.lshr(word, _I32(shift)), _I32(0xFF)), _I32(place)
            )
        prototype = ir.FunctionType(vector, [vector, vector])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, prototype, "llvm.x86.avx2.permd"), [table, values[2]]
        )

    return _WORDS(low, high, index), emit


@inline
def _shifted_bytes(low: Inferred, high: Inferred, index: Lanes) -> Lanes:
    return (where(index >= 4, high, low) >> ((index & 3) << 3)) & 0xFF


# (low, high, index): in each lane, the byte at `index`, from 0 to 7, of the two uint32 `low` and `high`
byte_of = _permuted_bytes if _HAS_ONLY_AVX2 else _shifted_bytes


@intrinsic
def align_stack(_: _Codegen) -> _Intrinsic:
    """Align the calling kernel's stack frame to a cache line.

    Otherwise the lanes that LLVM spills may straddle two cache lines.
    """

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> None:
        slot = cgutils.alloca_once(builder, _I32)
        slot.align = _CACHE_LINE_BYTES
        builder.asm(
            ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True
        )  # so that the optimiser keeps the slot

    return types.none(), emit


@intrinsic
def any_lane(_: _Codegen, flags: NumbaType) -> _Intrinsic:
    """Whether any lane is flagged."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        packed = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], packed), packed(0))

    return types.boolean(flags), emit


def _data_pointer(context: _Codegen, builder: _Codegen, kind: NumbaType, array: _Codegen) -> _Codegen:
    return context.make_array(kind)(context, builder, array).data


@intrinsic
def load(_: _Codegen, row: NumbaType) -> _Intrinsic:
    """Load lanes from a contiguous array of LANES values."""
    kind = _LanesType(row.dtype)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        pointer = builder.bitcast(_data_pointer(context, builder, row, values[0]), _vector_type(kind).as_pointer())
        return builder.load(pointer, align=4)

    return kind(row), emit


@intrinsic
def store(_: _Codegen, row: NumbaType, lanes: NumbaType) -> _Intrinsic:
    """Write `lanes` to a contiguous array of LANES values, in the array's own type."""
    kind = _LanesType(row.dtype)

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> None:
        pointer = builder.bitcast(_data_pointer(context, builder, row, values[0]), _vector_type(kind).as_pointer())
        builder.store(_convert(context, builder, values[1], lanes, kind), pointer, align=4)

    return types.none(row, lanes), emit


def _entry_addresses(builder: _Codegen, data: _Codegen, index: _Codegen) -> _Codegen:
    """The address of a uint16 entry for each lane. It is written out as text: llvmlite's gep has no vector form."""
    text = f"getelementptr i16, {data.type} {data.get_reference()}, {_vector_type(_WORDS)} {index.get_reference()}\n"
    addresses = ir.Instruction(builder.block, ir.VectorType(data.type, LANES), "getelementptr", [data, index])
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
        call = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.masked.gather.v{LANES}i32.v{LANES}p0")
        alignment = _I32(2)
        every_lane = mask([1] * LANES)
        pairs = builder.call(call, [addresses, alignment, every_lane, result(None)])
        return builder.and_(pairs, result([0xFFFF] * LANES))

    return _WORDS(table, index), emit


@intrinsic
def is_set(_: _Codegen, flag: NumbaType) -> _Intrinsic:
    """Whether another thread has set `flag[0]`, a uint8. The read is never hoisted out of a loop."""

    def emit(context: _Codegen, builder: _Codegen, signature: NumbaType, values: Sequence[_Codegen]) -> _Codegen:
        value = builder.load_atomic(_data_pointer(context, builder, flag, values[0]), "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit
