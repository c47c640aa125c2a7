"""A Numba type for sixteen float32 values that are worked on at once.

The kernel puts one wind in each lane, so a single source fills the vector as well as a thousand
do. LLVM maps the type to whatever the processor has: one AVX-512 register, two of AVX2, four of
SSE or NEON. Scalars are spread over the lanes and rounded to float32 where they meet a vector.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16

# Callers leave out the typing context that comes first, which Numba's own stubs do not know.
intrinsic: Callable[[Callable[..., Any]], Any] = extending.intrinsic

Lanes = Any  # for annotations: a value of `_LANES` exists only inside compiled code

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDICES = ir.VectorType(ir.IntType(32), LANES)


class _VectorType(types.Type):
    def __init__(self, name: str, layout: ir.VectorType) -> None:
        self.layout = layout
        super().__init__(name)

    @property
    def key(self) -> str:
        return self.name


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, kind.layout)


_LANES = _VectorType("lanes", _VECTOR)
_MASK = _VectorType("lane_mask", ir.VectorType(ir.IntType(1), LANES))


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, _VectorType):
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_VECTOR(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INDICES([0] * LANES))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    return lower


def _define_operator(symbol: Any, result: _VectorType, emit: Callable[..., Any]) -> None:
    @type_callable(symbol)
    def typing(_context: Any) -> Any:
        def result_of(left: Any, right: Any) -> Any:
            return result if _VectorType in (type(left), type(right)) else None

        return result_of

    for left, right in (
        (_VectorType, _VectorType),
        (_VectorType, types.Number),
        (types.Number, _VectorType),
    ):
        lower_builtin(symbol, left, right)(_lowering(emit))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    # "contract" allows fused multiply-add and nothing else: sums keep their written order.
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))


def _comparison(relation: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(relation, a, b)


def _choice(relation: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(relation, a, b), a, b)


def _call(builder: Any, name: str, result: Any, value: Any) -> Any:
    signature = ir.FunctionType(result, [_VECTOR])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v16f32")
    return builder.call(function, [value])


for _symbol, _instruction in (
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define_operator(_symbol, _LANES, _arithmetic(_instruction))
for _symbol, _relation in ((operator.lt, "<"), (operator.le, "<="), (operator.gt, ">")):
    _define_operator(_symbol, _MASK, _comparison(_relation))
_define_operator(operator.and_, _MASK, lambda builder, a, b: builder.and_(a, b))


@intrinsic
def spread(_context: Any, value: Any) -> Any:
    return _LANES(value), _lowering(lambda _builder, vector: vector)


@intrinsic
def where(_context: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return _LANES(mask, chosen, otherwise), _lowering(lambda builder, *args: builder.select(*args))


@intrinsic
def larger(_context: Any, a: Any, b: Any) -> Any:
    return _LANES(a, b), _lowering(_choice(">"))


@intrinsic
def smaller(_context: Any, a: Any, b: Any) -> Any:
    return _LANES(a, b), _lowering(_choice("<"))


@intrinsic
def magnitude(_context: Any, a: Any) -> Any:
    return _LANES(a), _lowering(lambda builder, a: _call(builder, "fabs", _VECTOR, a))


@intrinsic
def root(_context: Any, a: Any) -> Any:
    return _LANES(a), _lowering(lambda builder, a: _call(builder, "sqrt", _VECTOR, a))


@intrinsic
def highest(_context: Any, a: Any) -> Any:
    """The largest of the lanes."""
    return types.float32(a), _lowering(
        lambda builder, a: _call(builder, "vector.reduce.fmax", ir.FloatType(), a)
    )


@intrinsic
def added(_context: Any, a: Any) -> Any:
    """The sum of the lanes, always taken in the same order."""

    def emit(builder: Any, vector: Any) -> Any:
        for half in (8, 4, 2, 1):
            order = _INDICES([lane ^ half for lane in range(LANES)])
            vector = builder.fadd(vector, builder.shuffle_vector(vector, vector, order))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(a), _lowering(emit)


@intrinsic
def next_lane(_context: Any, a: Any) -> Any:
    """Each lane takes its right neighbour's value, and the last keeps its own."""
    order = _INDICES([*range(1, LANES), LANES - 1])
    return _LANES(a), _lowering(lambda builder, a: builder.shuffle_vector(a, a, order))


@intrinsic
def bits(_context: Any, mask: Any) -> Any:
    """A mask as an integer, with lane 0 in the lowest bit."""
    return types.int64(mask), _lowering(
        lambda builder, a: builder.zext(builder.bitcast(a, ir.IntType(LANES)), ir.IntType(64))
    )


@intrinsic
def lowest_bit(_context: Any, number: Any) -> Any:
    """The position of the lowest bit that is set."""
    return types.int64(types.int64), lambda _c, builder, _s, values: builder.cttz(
        values[0], cgutils.false_bit
    )


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(array.data, [values[1]]), _VECTOR.as_pointer())


def _is_plain_float32(array: Any) -> bool:
    return array.dtype == types.float32 and array.layout == "C"


@intrinsic
def load(_context: Any, array: Any, start: Any) -> Any:
    """Sixteen values from a flat position. Nothing checks that they lie within the array."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4, typ=_VECTOR)

    return (_LANES(array, types.intp), lower) if _is_plain_float32(array) else None


@intrinsic
def store(_context: Any, array: Any, start: Any, vector: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, _LANES), lower) if _is_plain_float32(array) else None
