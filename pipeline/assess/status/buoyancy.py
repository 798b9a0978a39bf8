"""Finds tonnages and loads that a hull cannot float, where that shows only in the assessment."""

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.formations.lines import WAYS, displacement_at
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags
from hawse.validators.fields import DIMENSIONS
from hawse.validators.plausibility import TONNAGES, floats_at_draught


def log_draught_in_doubt(calculation: Calculation, would_pass: Flags, log: FindingLog) -> Flags:
    """Logs and marks the vessels that `would_pass` on a draught too small for their tonnage.

    The draught on record is then probably not the greatest, and a greater one needs heavier
    anchors. The required figures are still given for the draught on record.
    """
    in_doubt = np.zeros_like(would_pass)
    for table in (calculation.vessels, calculation.formations):
        sizes = [table.bounds(name).high for name in DIMENSIONS]
        floats = [floats_at_draught(table.bounds(name).low, *sizes) for name in TONNAGES]
        too_shallow = ~np.all(floats, axis=0) & would_pass[table.vessel]
        log.add(
            "draught_in_doubt",
            too_shallow,
            vessel=table.vessel,
            part=table.texts("formation") if table.kind == "formations" else None,
            field="draught_m",
            cell=table.cell("draught_m"),
        )
        in_doubt[table.vessel[too_shallow]] = True
    return in_doubt


def log_loads_that_sink(calculation: Calculation, log: FindingLog) -> None:
    """Logs each load that an inspector gave for a smaller section and that it cannot float."""
    formations = calculation.formations
    for way in WAYS:
        name = f"load_{way}_t"
        displacement = displacement_at(getattr(calculation.lines["restricted"], way), formations)
        log.add(
            "load_cannot_float",
            formations.numbers(name) > displacement,
            vessel=formations.vessel,
            part=formations.texts("formation"),
            field=name,
            cell=formations.cell(name),
            found=formations.numbers(name),
            required=displacement,
        )
