"""The ways in which a sound model can have no answer, and the way to warn."""

import sys
import warnings

#: The advice where there is no equilibrium with everyone. The call says why, if there is no end.
WHO_IS_LEFT = "steady_state() shows who is left, or why the community never settles"


class UnsettledError(ValueError):
    """The community grows without bound, or does not come to rest."""


class UndecidedError(UnsettledError):
    """The solver's steps ran out before it was plain where the community is going."""


class ExclusionError(ValueError):
    """No state lets every consumer break even, although the model is sound."""


def warn_the_caller(message: str) -> None:
    """Warn at the first line outside the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("crmlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
