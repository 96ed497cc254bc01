"""The hypotheses of a theorem, each with its margin."""

from typing import NamedTuple

from crmlib.core.display import describe

#: Margins have no unit, and one this small is rounding in the equilibrium.
ROUNDING = 1e-10


class Condition(NamedTuple):
    """Whether a hypothesis holds, and by how much."""

    #: Whether it holds by more than rounding.
    holds: bool
    #: Positive with room to spare, and negative when it fails. An equality has 0 at best.
    margin: float


def positive(margin: float) -> Condition:
    """Judge a quantity that must be above zero."""
    return Condition(bool(margin > ROUNDING), float(margin))


def balanced(mismatch: float) -> Condition:
    """Judge a quantity that must be zero."""
    return Condition(True, 0.0) if mismatch <= ROUNDING else Condition(False, -float(mismatch))


class Checklist:
    """A base for dataclasses whose fields are all conditions."""

    @property
    def guaranteed(self) -> bool:
        """Whether all hold, which proves the equilibrium stable. False proves nothing."""
        return all(condition.holds for condition in vars(self).values())

    def __repr__(self) -> str:
        return describe(
            "Stability is guaranteed" if self.guaranteed else "Stability is not guaranteed",
            {
                name: f"{'holds' if holds else 'FAILS'}, margin {margin:.3g}"
                for name, (holds, margin) in vars(self).items()
            },
        )
