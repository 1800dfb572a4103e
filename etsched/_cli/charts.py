"""Charts as files."""

import warnings
from collections.abc import Callable
from typing import Any

from .. import plot
from .._io.extras import require
from .._io.output.atomic import checked_target, replacing
from .terminal import note

SUFFIXES = ".png", ".svg", ".pdf"


def check(draw: Callable[[Any], Any], path: str) -> str:
    """Return the format that a path asks for, after making sure that a chart can be saved there."""
    suffix = checked_target(path, (*SUFFIXES, ".html") if draw is plot.gantt else SUFFIXES)
    require("plotly" if suffix == ".html" else "matplotlib")
    return suffix[1:]


def save(draw: Callable[[Any], Any], subject: Any, path: str) -> None:
    """Draw a chart without a window, and save it."""
    kind = check(draw, path)
    if kind == "html":
        plot.gantt_html(subject, path)
        return
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    with warnings.catch_warnings(record=True) as caught, replacing(path) as file:
        warnings.simplefilter("always")
        figure = draw(subject).figure
        figure.savefig(file, format=kind, dpi=130)
        pyplot.close(figure)
    if any("missing from" in str(warning.message) for warning in caught):
        note(f"{path}: matplotlib's font lacks some letters of the job names")
