"""One plain-text layout for every model and result."""

from collections.abc import Mapping

import numpy as np


def counted(count: int, noun: str) -> str:
    """Write '1 resource' or '3 resources'."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def describe(title: str, fields: Mapping[str, object]) -> str:
    """Lay out a title above aligned fields, abbreviating long arrays."""
    width = max(map(len, fields), default=0)
    lines = [title]
    for name, value in fields.items():
        label = f"  {name:<{width}}  "
        if isinstance(value, float):
            value = f"{value:.4g}"
        elif isinstance(value, np.ndarray):
            # Only a matrix needs its columns lined up.
            pad = max(len(f"{x:.4g}") for x in value.flat[:100]) if value.ndim == 2 else 0
            value = np.array2string(
                value,
                formatter={"float_kind": f"{{:>{pad or 1}.4g}}".format},
                threshold=36,
                edgeitems=3,
                max_line_width=78,
                prefix=label,
            )
        lines.append(f"{label}{value}")
    return "\n".join(lines)
