"""The second example, data/certificates: a Dutch certificate database, as its tools export it.

python benchmarks/example_certificates.py data/certificates
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from fleet import fleet, with_history

TYPES = {
    "cargo": "Motorvrachtschip",
    "tanker": "Motortankschip",
    "lighter": "Duwbak",
    "tug": "Sleepboot",
    "pusher": "Duwboot",
    "passenger": "Passagiersschip",
}
KINDS = {"rhine": "Certificaat van onderzoek", "union": "Uniebinnenvaartcertificaat"}
STATUSES = {
    "valid": "geldig",
    "superseded": "vervangen",
    "withdrawn": "ingetrokken",
    "ended": "gesloopt",
}
# The form gives the bow and the stern the same labels. Only their order tells them apart.
LABELS = {
    "record_id": "Certificaat-id",
    "certificate_number": "Certificaatnummer",
    "certificate_kind": "Soort certificaat",
    "certificate_status": "Status certificaat",
    "certificate_issued": "Datum afgifte",
    "name": "1 Naam van het vaartuig",
    "vessel_type": "2 Soort vaartuig",
    "eni": "3 Uniek Europees scheepsidentificatienummer",
    "year_built": "7 Bouwjaar",
    "certificate_expires": "11 De geldigheid van dit certificaat eindigt op",
    "pushes": "14 Geschikt om te duwen",
    "formation_length": "15 Samenstel 1 Lengte",
    "formation_breadth": "15 Samenstel 1 Breedte",
    "formation_load": "15 Samenstel 1 Belading afvaart",
    "formation_section": "15 Samenstel 1 Doorsnede afvaart",
    "length_m": "17b Lengte L",
    "breadth_m": "18b Breedte B",
    "draught_m": "19 Grootste diepgang",
    "tonnage": "21 Laadvermogen/Waterverplaatsing",
    "cert_bow_anchor_count": "37 Aantal boegankers",
    "cert_bow_anchor_kg": "37 Totaal gewicht",
    "cert_stern_anchor_count": "37 Aantal hekankers",
    "cert_stern_anchor_kg": "37 Totaal gewicht",
    "cert_bow_chain_m": "38 Lengte per ketting",
    "cert_bow_chain_kn": "38 Breeksterkte per ketting",
    "cert_stern_chain_m": "38 Lengte per ketting",
    "cert_stern_chain_kn": "38 Breeksterkte per ketting",
    "extended_until": "49 Verlengd tot",
}
ONE_LIGHTER_AHEAD = {
    "pushes": "J",
    "formation_length": 171.5,
    "formation_breadth": 11.45,
    "formation_load": 5150,
    "formation_section": 38,
}


def certificates():
    vessels = fleet(40, seed=37, failing=0.4).assign(pushes="N")
    vessels["tonnage"] = vessels["deadweight_t"].fillna(vessels["displacement_m3"])
    may_push = vessels.index[(vessels["vessel_type"] == "cargo") & (vessels["breadth_m"] > 11)]
    for column, value in ONE_LIGHTER_AHEAD.items():
        vessels.loc[may_push[:2], column] = value
    rows = with_history(vessels, versions=3)
    rows = rows[rows["certificate_issued"].dt.year > rows["year_built"]]
    valid = rows.index[rows["certificate_status"] == "valid"]
    rows.loc[valid[[14, 27]], "certificate_status"] = "ended"
    rows.loc[valid[21], "certificate_status"] = "withdrawn"
    extended = rows.loc[valid, "certificate_expires"].nsmallest(1)
    rows["extended_until"] = extended + pd.DateOffset(months=6)
    rows = rows.sort_values("certificate_issued")
    return rows.assign(
        record_id=np.arange(len(rows)) + 7001,
        certificate_kind=rows["regime"].map(KINDS),
        certificate_status=rows["certificate_status"].map(STATUSES),
        vessel_type=rows["vessel_type"].map(TYPES),
    )


if __name__ == "__main__":
    certificates().to_csv(
        Path(sys.argv[1]) / "certificaten.csv",
        columns=list(LABELS),
        header=list(LABELS.values()),
        index=False,
        sep=";",
        decimal=",",
        na_rep=r"\N",
        float_format="%.10g",
        date_format="%Y-%m-%d %H:%M:%S",
    )
