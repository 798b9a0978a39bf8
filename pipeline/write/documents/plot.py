"""Plots the measured curves of an anchor test."""

import math
from pathlib import Path

import typst

from hawse import templates
from hawse.pipeline.assess.trials.approval import Approval
from hawse.pipeline.describe.wording.sentences import Wording

_PAGE = b"""
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg")
"""
_MOST_TICKS = 5


def write_plot(result: Approval, path: Path, say: Wording) -> None:
    """Write the plot as SVG, PNG or PDF, as the path's suffix says. All runs share their axes."""
    curves = [curve for run in result.runs for curve in (run.reference, run.candidate)]
    template = templates.template("curves.svg.j2")
    svg = template.render(
        say=say,
        runs=result.runs,
        forces=_ticks(max(curve.force_kn.max() for curve in curves)),
        speeds=_ticks(max(curve.speed_kmh.max() for curve in curves)),
        zip=zip,
    )
    if path.suffix.lower() == ".svg":
        path.write_text(svg, encoding="utf-8")
        return
    compiler = typst.Compiler(_PAGE, sys_inputs={"svg": svg}, ignore_system_fonts=True)
    picture = compiler.compile(format="pdf" if path.suffix.lower() == ".pdf" else "png")
    assert isinstance(picture, bytes)
    path.write_bytes(picture)


def _ticks(highest: float) -> list[float]:
    """Return round values for an axis, from zero up to at least `highest`."""
    magnitude = 10.0 ** math.floor(math.log10(highest / _MOST_TICKS))
    steps = (magnitude * each for each in (1, 2, 5, 10))
    step = next(step for step in steps if step * _MOST_TICKS >= highest)
    return [step * at for at in range(math.ceil(highest / step) + 1)]
