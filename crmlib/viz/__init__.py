"""The book's figures: one style, the plots that recur, and the explorer."""

from crmlib.viz.controls import Choice, Slider
from crmlib.viz.explorer import Explorer
from crmlib.viz.exploring.open_explorer import explore
from crmlib.viz.figures import figure
from crmlib.viz.plots import (
    plot_amounts,
    plot_consumers,
    plot_map,
    plot_matrix,
    plot_resources,
    plot_spectrum,
    plot_spectrum_density,
    verdict_words,
)
from crmlib.viz.report import plot_diagnosis

__all__ = [
    "Choice",
    "Explorer",
    "Slider",
    "explore",
    "figure",
    "plot_amounts",
    "plot_consumers",
    "plot_diagnosis",
    "plot_map",
    "plot_matrix",
    "plot_resources",
    "plot_spectrum",
    "plot_spectrum_density",
    "verdict_words",
]
