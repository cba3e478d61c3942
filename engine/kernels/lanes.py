"""A numba type that holds one value for each of WIDTH walkers, as an LLVM vector.

Kernels written with it read like scalar code and are always vectorised: LLVM splits each operation
into whatever the CPU has, from AVX-512 to none, with identical results. Plain loops over arrays
would need every intermediate cast back to 32 bits, and would go through memory at each step.

Lanes hold uint32 (which wraps), float64, or flags. A scalar operand applies to every lane.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
Lanes: TypeAlias = Any

_I32 = ir.IntType(32)
_ELEMENTS = {types.uint32: _I32, types.float64: ir.DoubleType(), types.boolean: ir.IntType(1)}


class _LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


_WORDS, _FLOATS, _FLAGS = (_LanesType(dtype) for dtype in _ELEMENTS)


def _llvm(kind: Any) -> Any:
    return ir.VectorType(_ELEMENTS[kind.dtype], WIDTH)


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _llvm(kind))


def _common(*kinds: Any) -> Any:
    """The type that operands are brought to: floats beat words, and words beat flags."""
    if any(kind == _FLOATS or isinstance(kind, types.Float) for kind in kinds):
        return _FLOATS
    return _FLAGS if all(kind == _FLAGS for kind in kinds) else _WORDS


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    vector = _llvm(target)
    if source == target:
        return value
    if not isinstance(source, _LanesType):
        scalar = context.cast(builder, value, source, target.dtype)
        first = builder.insert_element(vector(ir.Undefined), scalar, _I32(0))
        return builder.shuffle_vector(first, first, _llvm(_WORDS)(None))
    if target == _FLOATS:
        return builder.uitofp(value, vector)
    return builder.fptoui(value, vector) if source == _FLOATS else builder.zext(value, vector)


def _define(op: Any, on_words: str, on_floats: str = "") -> None:
    compares = not on_words[0].isalpha()

    @type_callable(op)
    def result(_: Any) -> Any:
        def typer(a: Any, b: Any) -> Any:
            if isinstance(a, _LanesType) or isinstance(b, _LanesType):
                return _FLAGS if compares else _common(a, b)
            return None

        return typer

    @lower_builtin(op, _LanesType, _LanesType)
    @lower_builtin(op, _LanesType, types.Number)
    @lower_builtin(op, types.Number, _LanesType)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _common(*signature.args)
        a, b = (_convert(context, builder, v, t, kind) for v, t in zip(values, signature.args, strict=True))
        if compares:
            return (builder.fcmp_ordered if kind == _FLOATS else builder.icmp_unsigned)(on_words, a, b)
        return getattr(builder, on_floats if kind == _FLOATS else on_words)(a, b)


_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.truediv, "udiv", "fdiv")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.lshift, "shl")
_define(operator.rshift, "lshr")
_define(operator.eq, "==")
_define(operator.ne, "!=")
_define(operator.lt, "<")
_define(operator.ge, ">=")


@type_callable(operator.invert)
def _invert_type(_: Any) -> Any:
    return lambda a: a if isinstance(a, _LanesType) else None


@lower_builtin(operator.invert, _LanesType)
def _invert(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.not_(values[0])


def _conversion(target: Any) -> Any:
    @intrinsic
    def convert(_: Any, value: Any) -> Any:
        return target(value), lambda c, b, s, v: _convert(c, b, v[0], s.args[0], target)

    return convert


words = _conversion(_WORDS)
floats = _conversion(_FLOATS)


@intrinsic
def where(_: Any, flags: Any, a: Any, b: Any) -> Any:
    kind = _common(a, b)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pair = (_convert(context, builder, values[i], signature.args[i], kind) for i in (1, 2))
        return builder.select(values[0], *pair)

    return kind(flags, a, b), emit


@intrinsic
def any_lane(_: Any, flags: Any) -> Any:
    packed = ir.IntType(WIDTH)
    return types.boolean(flags), lambda c, b, s, v: b.icmp_unsigned("!=", b.bitcast(v[0], packed), packed(0))


def _data(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return context.make_array(kind)(context, builder, array).data


@intrinsic
def load(_: Any, row: Any) -> Any:
    """The lanes in a contiguous array of WIDTH values."""
    kind = _LanesType(row.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = builder.bitcast(_data(context, builder, row, values[0]), _llvm(kind).as_pointer())
        return builder.load(pointer, align=4)

    return kind(row), emit


@intrinsic
def store(_: Any, row: Any, lanes: Any) -> Any:
    kind = _LanesType(row.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer = builder.bitcast(_data(context, builder, row, values[0]), _llvm(kind).as_pointer())
        builder.store(_convert(context, builder, values[1], lanes, kind), pointer, align=4)

    return types.none(row, lanes), emit


@intrinsic
def gather(_: Any, table: Any, index: Any) -> Any:
    """`table[index]` in each lane, for a uint16 table with a spare entry at its end.

    CPUs gather 32 bits at the least, so each lane reads two entries and drops the second.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = _data(context, builder, table, values[0])
        result, addresses = _llvm(_WORDS), ir.VectorType(data.type, WIDTH)
        pointers = ir.Instruction(builder.block, addresses, "getelementptr", [data, values[1]])
        pointers.descr = lambda text: text.append(  # llvmlite's own gep has no vector form
            f"getelementptr i16, {data.type} {data.get_reference()}, {result} {values[1].get_reference()}\n"
        )
        builder._insert(pointers)
        prototype = ir.FunctionType(result, [addresses, _I32, _llvm(_FLAGS), result])
        call = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.masked.gather.v{WIDTH}i32.v{WIDTH}p0")
        pairs = builder.call(call, [pointers, _I32(2), _llvm(_FLAGS)([1] * WIDTH), result(None)])
        return builder.and_(pairs, result([0xFFFF] * WIDTH))

    return _WORDS(table, index), emit


@intrinsic
def raised(_: Any, flag: Any) -> Any:
    """Whether another thread has set `flag[0]`, a uint8. The read is never hoisted out of a loop."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load_atomic(_data(context, builder, flag, values[0]), "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit
