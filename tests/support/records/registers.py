"""Small registers with a history, and what becomes of their rows."""

import pandas as pd

from hawse import recheck
from hawse.pipeline.facts import settle
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.setup.settings import settings_from

AS_OF = "2026-12-22"
ENI, OTHER = "02391001", "02391002"
# This hull needs 1706 kg at the bow and 426 kg at the stern.
HULL = dict(vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5, deadweight_t=1350)
GEAR = dict(
    bow_anchor_count=2, bow_anchor_kg=1720, bow_chain_m=60, bow_chain_kn=400,
    stern_anchor_count=1, stern_anchor_kg=520, stern_chain_m=40, stern_chain_kn=200,
)  # fmt: skip


def version(number, issued=None, **more):
    """A row of the vessel `ENI` with one certificate."""
    certificate = dict(certificate_number=number, certificate_issued=issued)
    return dict(eni=ENI, name="Alk", year_built=1975) | HULL | certificate | more


def judged(rows, as_of=AS_OF, settings=None, **tables):
    frames = {name: pd.DataFrame(each) for name, each in tables.items()}
    return recheck(pd.DataFrame(rows), as_of=as_of, settings=settings, **frames)


def register_of(*tables, as_of=AS_OF, **settings):
    """Each table is a list of rows. A second vessel keeps the fleet from being empty."""
    chosen = settings_from(settings, "hawse.toml")
    frames = [pd.DataFrame(rows) for rows in (*tables, [dict(eni=OTHER) | HULL])]
    sources = [(f"table {number}", frame) for number, frame in enumerate(frames)]
    return normalise(read(sources, chosen), chosen, pd.Timestamp(as_of).date())


def outcome(*tables, **options):
    """The numbers of the certificates that count, or why the vessel is left out."""
    register = register_of(*tables, **options)
    if len(register.history.left_out):
        return register.history.left_out["reason"].item()
    return [it for it in register.tables["vessels"].texts("certificate_number") if it]


def fact(name, *tables, **options):
    """What is settled of the first vessel, as text."""
    fleet = settle(register_of(*tables, **options), settings_from({}, "hawse.toml"))
    value = fleet.vessels.as_table().series(name)[0]
    return None if pd.isna(value) else str(value).removesuffix(" 00:00:00")
