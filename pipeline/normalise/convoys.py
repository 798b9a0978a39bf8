"""Rows of vessels that describe a coupled convoy, and not the motor vessel alone."""

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table, other_value
from hawse.validators import plausibility
from hawse.validators.fields import DEADWEIGHT_OR_DISPLACEMENT, OVERALL, PUSHING_CARGO, field


def as_single_vessels(table: Table, log: FindingLog) -> Table:
    """A coupled convoy is a cargo vessel that pushes. Its listed size may be the whole convoy's."""
    if "vessel_type" not in table.values:
        return table
    types, length = table.texts("vessel_type"), table.numbers("length_m")
    coupled = types == PUSHING_CARGO
    whole = coupled & (length > plausibility.LONGEST_VESSEL_M)
    # Past its range, a length is a typing error and says nothing of the other sizes.
    _, most = field("length_m").range or (0, 0)
    too_long = (length > plausibility.LONGEST_BUILT_M) & (length <= most)
    whole |= ((types == "cargo") | (types == "tanker")) & too_long
    log.add("formation_size", whole, field="length_m", cell=table.cell("length_m"), found=length)
    # As everywhere, the overall length counts only where the hull's is not given.
    overall = table.numbers(name := OVERALL["length_m"])
    by_overall = coupled & ~table.given("length_m") & (overall > plausibility.LONGEST_VESSEL_M)
    log.add("formation_size", by_overall, field=name, cell=table.cell(name), found=overall)
    whole |= by_overall
    for name in (*OVERALL, *OVERALL.values(), *plausibility.TONNAGES, DEADWEIGHT_OR_DISPLACEMENT):
        table = table.invalidate(name, whole & table.given(name))
    denied = coupled & (table.numbers("pushes") == 0)
    cells = {"cell": table.cell("pushes"), "other_cell": table.cell("vessel_type")}
    log.add("conflict", denied, field="pushes", typed="no", other="yes", **cells)
    table = table.put(other_value("pushes"), denied, 1.0)
    table = table.put(
        "pushes", coupled & ~table.on_record("pushes"), 1.0, table.cell("vessel_type")
    )
    return table.put("vessel_type", coupled, "cargo")
