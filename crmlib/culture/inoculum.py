"""Tell the consumers of one flask from those of a plate."""

from crmlib.core.arguments import ABUNDANCES, Layout
from crmlib.core.axes import Axis
from crmlib.core.checks import as_array
from crmlib.core.labels import Data, Pieces, unpack
from crmlib.core.matching import belong

_PLATE, _WELLS = ABUNDANCES._replace(nouns=("well", "consumer")), Axis("well")


def flask_or_plate(eaters: Axis, consumers: Data) -> tuple[Layout, Axis]:
    """Return the layout of ``consumers`` and what is known of its wells; refuse one on its side."""
    given, wells = unpack(consumers), _WELLS
    shape: tuple[int, ...] = ()
    if isinstance(given, Pieces):
        every = (name for _, own in given.vectors.values() if own for name in own[0] or ())
        inner = tuple(dict.fromkeys(every))
        rows, columns = (inner, given.labels) if given.axis else (given.labels, inner)
        if given.axis and inner:
            # Each strain may name only the wells that it is in.
            wells = Axis("well", len(inner), inner)
    else:
        if len(given.labels) == 1:
            return ABUNDANCES, wells
        if len(shape := as_array("consumers", given.values, labels=given.labels).shape) < 2:
            return ABUNDANCES, wells
        rows, columns = given.labels or (None, None)
    if belong(columns, eaters):
        return _PLATE, wells
    layout = f"one number, one per consumer ({eaters.size}), or a plate [well, consumer]"
    one_row_each = shape[:-1] == (eaters.size,)
    # Wells may be named after their strains, so such names alone prove nothing.
    if (belong(rows, eaters) and (columns or one_row_each)) or (
        one_row_each and shape[1] != eaters.size
    ):
        raise ValueError(f"consumers must be {layout}; as its rows are consumers, transpose it")
    if shape and shape[1:] != (eaters.size,) and not (columns and eaters.names):
        raise ValueError(f"consumers must be {layout}, but has shape {shape}")
    return _PLATE, wells
