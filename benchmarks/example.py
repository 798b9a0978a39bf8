"""The invented register in data/raw: a generated fleet, and a vessel for each special case.

python benchmarks/example.py data/raw
"""

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from fleet import earlier_certificates, fleet

SPECIAL = """\
eni,name,vessel_type,length_m,breadth_m,draught_m,deadweight_t,displacement_m3,regime,year_built,\
certificate_issued,certificate_expires,pushes,stern_anchor_count,stern_anchor_kg,stern_chain_m,\
stern_chain_kn,cert_stern_anchor_count,cert_stern_anchor_kg,cert_stern_chain_m,cert_stern_chain_kn
02490001,Bison,pusher,32,11.4,1.9,,480,union,1972,2021-05-14,2028-05-14,,2,2000,60,340,2,2000,60,317
02490002,Eland,pusher,40,15,1.8,,790,rhine,2004,2023-09-01,2030-09-01,,2,3900,70,520,2,3829,60,489
02490003,Ibex,pusher,22,8.2,1.7,,210,union,1966,2020-03-20,2027-03-20,,,,,,1,900,60,291
02490004,Oryx,pusher,19.5,7.5,1.6,,160,rhine,1981,2022-11-02,2029-11-02,,1,600,40,210,,,,
02490005,Yak,push_tug,23.5,6.2,2.2,,150,union,1958,2022-06-10,2029-06-10,,1,450,40,160,,,,
02490006,Tarpan,cargo,95,11.4,3.5,2650,,union,1987,2021-08-30,2028-08-30,yes,,,,,,,,
02490007,Crossing 4,ferry,34,11,1.2,,260,union,1990,2024-04-04,2029-04-04,,,,,,,,,
02490008,Box 12,shipborne_lighter,18.75,9.5,2.7,370,,rhine,1976,,,,,,,,,,,
02490009,Minnow,recreational,14.5,4.2,1.1,,28,union,2001,,,,,,,,,,,
02490010,Pike,cargo,67.5,8.2,2.5,900,,union,1961,2020-03-31,2027-03-31,,,,,,,,,
02490011,Perch,cargo,80,9.5,2.5,1350,,rhine,1964,2021-10-12,2028-10-12,,,,,,,,,
02490012,Tench,cargo,50,6.6,2.5,550,,union,1956,2024-02-01,2031-02-01,,,,,,,,,
02490013,Bream,tanker,110,11.4,2.9,2727,,union,1988,2022-08-01,2029-08-01,,,,,,,,,
02490014,Rudd,cargo,38.5,5.05,2.1,365,,union,1931,2018-06-15,2025-06-15,,,,,,,,,
02490015,Crane 2,floating_equipment,36,11.4,1.4,,520,rhine,1998,2023-04-03,2034-06-03,,,,,,,,,
02490016,Roach,barge,67.5,8.2,2.5,950,,union,1955,2022-10-20,2029-10-20,,,,,,,,,
"""
# Certificates that no longer count: two that were renewed, and three of vessels that have left.
PAST = """\
eni,name,vessel_type,length_m,breadth_m,draught_m,deadweight_t,regime,year_built,\
certificate_status,certificate_issued,certificate_expires,cert_bow_anchor_count,cert_bow_anchor_kg
02490010,Pike,cargo,67.5,8.2,2.5,900,union,1961,superseded,2013-03-31,2020-03-31,2,1230
02490011,Perch,cargo,80,9.5,2.5,1350,rhine,1964,superseded,2014-10-12,2021-10-12,2,1425
02490017,Burbot,cargo,55,6.6,2.5,620,union,1929,scrapped,2017-05-02,2024-05-02,2,780
02490018,Zander,tanker,85,9.5,2.9,1480,rhine,1971,withdrawn,2022-01-17,2029-01-17,2,1650
02490019,Dace,cargo,67,8.2,2.5,910,union,1958,ended,2021-09-06,2028-09-06,2,1230
"""
REMOVED_ANCHORS = """\
eni,position,mass_kg,anchor_type,rode,chain_m,chain_kn,removed_on
02490011,bow,715,ordinary,chain,60,240,2021-09-20
02490011,bow,715,ordinary,chain,60,240,2021-09-20
"""
ANCHORS = """\
eni,position,mass_kg,anchor_type,rode,chain_m,chain_kn,swivel_kn,cast_iron,mass_marked,windlass
02490005,bow,220,ordinary,chain,40,90,110,no,yes,yes
02490005,bow,220,ordinary,chain,40,90,110,no,yes,yes
02490006,bow,1000,HA-DU,chain,60,430,520,no,yes,yes
02490006,bow,1000,HA-DU,chain,60,430,520,no,yes,yes
02490006,stern,750,HA-DU,chain,60,345,420,no,yes,yes
02490006,stern,750,HA-DU,chain,60,345,420,no,yes,yes
02490010,bow,615,klipanker,chain,60,240,290,no,yes,yes
02490010,bow,615,klipanker,chain,60,240,290,no,yes,yes
02490010,stern,350,klipanker,cable,50,130,160,no,yes,yes
02490011,bow,530,Pool,chain,60,290,350,no,yes,yes
02490011,bow,530,Pool,chain,60,290,350,no,yes,yes
02490011,stern,450,ordinary,chain,40,160,200,no,yes,yes
02490012,bow,500,ordinary,chain,60,180,220,no,yes,yes
02490012,bow,300,D'Hone Spezial,chain,60,180,220,no,yes,yes
02490012,stern,230,ordinary,chain,40,85,105,yes,no,yes
02490013,bow,1300,ordinary,chain,60,400,490,no,yes,yes
02490013,bow,1300,ordinary,chain,60,400,490,no,yes,yes
02490013,stern,1300,ordinary,cable,60,400,490,no,yes,yes
02490014,bow,240,ordinary,chain,50,90,110,no,yes,yes
02490014,bow,240,ordinary,chain,50,90,110,no,yes,yes
02490099,bow,700,ordinary,chain,60,240,290,no,yes,yes
"""
FORMATIONS = """\
eni,formation,length_m,breadth_m,draught_m,deadweight_t,downstream,trial_section_m2,\
cert_section_down_m2,cert_section_up_m2
02490001,1,110,11.4,3.8,2700,yes,43.32,43.32,43.32
02490001,2,193,11.4,3.8,5400,yes,43.32,43.32,43.32
02490001,4,193,22.9,3.8,10800,yes,68,68,87.02
02490002,4,193,22.9,3.8,10800,yes,87.02,87.02,87.02
02490002,6,193,34.35,3.8,16200,yes,130.53,130.53,130.53
02490002,7,269.5,22.9,3.8,16200,no,,,87.02
02490003,1,98.5,11.4,2.8,1900,yes,31,31.92,31.92
02490005,1,84,8.2,2.5,950,yes,20.5,20.5,20.5
02490006,2,171.5,11.4,3.5,5150,yes,39.9,38,39.9
"""
# A second export, with the certificate's other figures. It is joined on the ENI.
OUTFIT = """\
eni,power_kw,may_tow,side_height_m,longest_compartment_m,frame_spacing_mm,waterline_length_m,\
passengers,open_deck_m,accommodation_entrances,service_room_entrances,engine_room_entrances,\
sheer_fore_mm,sheer_fore_quarter_m,sheer_aft_mm,sheer_aft_quarter_m,open_holds,\
cert_mooring_1_m,cert_mooring_2_m,cert_mooring_3_m,cert_mooring_kn,cert_tow_m,cert_tow_kn,\
cert_pumps,cert_pump_1_lmin,cert_pump_2_lmin,cert_boat,cert_draught_marks,cert_lifebuoys,\
cert_extinguishers
02490011,600,no,2.6,25,500,,,,2,0,1,600,16,300,20,no,100,66.67,33.33,150,,,2,514,357,yes,3,3,5
02490013,1100,no,3.6,30,500,,,,2,0,2,,,,,,100,66.67,33.33,186,,,2,738,455,yes,3,3,
02490014,180,yes,2.5,24,400,,,,1,0,1,,,,,,58.5,39,19.5,101,100,45,1,256,,no,2,2,
02400448,450,,2.6,8,450,,,,1,0,1,,,,,,40.41,26.94,13.47,84,100,120,1,,,,1,3,
04400188,300,,2.1,9,500,39,220,24,2,0,1,,,,,,,,,,,,2,,,yes,1,5,
"""
SUPERSTRUCTURES = """\
eni,part,structure_from_bow_m,structure_length_m,structure_breadth_m,structure_height_m,hatch
02490011,hold,20,40,7.6,0.9,yes
"""
MEASUREMENTS = """\
eni,check,value,part,surveyed_on
02490011,plate_mm,5.2 mm,frame 31,2021-09-20
02490011,plate_mm,6.0 mm,frame 31,2024-05-06
02490011,bilge_plate_mm,6.6 mm,frame 44,2024-05-06
02490011,noise_wheelhouse_db,68,,2024-05-06
02490013,vessel_speed_kmh,12.4,,2022-07-11
02490013,steerage_speed_kmh,7.1,,2022-07-11
02490013,day_tank_l,5 m3,,2022-07-11
02490013,day_tank_pump_automatic,no,,2022-07-11
02490015,portable_tank_l,950,crane,2023-03-14
02490015,portable_tank_drip_tray,yes,crane,2023-03-14
02490015,portable_tank_l,1200,generator,2023-03-14
02490016,plate_mm,4.6,frame 12,2022-10-03
04400188,window_glass_iso_614,yes,,2025-02-10
04400188,sprinkler_heads,120,,2025-02-10
04400188,room_length_m,20,saloon,2025-02-10
04400188,room_breadth_m,5,saloon,2025-02-10
04400188,smoke_detectors,2,saloon,2025-02-10
04400188,lll_readings,10,,2025-02-10
04400188,lll_bad_readings,3,,2025-02-10
04400188,adapted_toilets,1,,2025-02-10
04400188,gas_alarm_s,15,,2025-02-10
04400188,cable_run_vertical_m,4,,2025-02-10
04400188,noise_sleping_db,58,,2025-02-10
"""
TYPING_ERRORS = [
    (3, "draught_m", "25,0"),
    (11, "deadweight_t", "see file"),
    (19, "vessel_type", "cargoo"),
    (27, "year_built", "1962 / 1998"),
    (35, "certificate_expires", "31-02-2029"),
    (43, "breadth_m", "82"),
]
# A case at each stage. The dates lie in the past, and the stages do not change as time goes by:
# an owner who has replied is never overdue, and the hardship has no end.
EVENTS = """\
eni,event,event_on,reply_by,reference,recorded_by
02400283,letter_sent,2025-09-01,2025-10-27,EX-101,Office South
02400283,reply,2025-09-22,,,Office South
04400193,letter_sent,2025-09-01,2025-10-27,EX-102,Office South
04400193,reminder_sent,2025-11-03,2025-12-01,,Office South
02400028,letter_sent,2025-09-01,2025-10-13,EX-103,Office North
02400028,reply,2025-09-15,,,Office North
02400028,signed,2025-11-10,,,Office North
02400209,signed,2025-11-17,,,Office South
06400529,signed,2025-11-24,,,Office East
"""
DECISIONS = """\
eni,decision,reason,reference,until
02400028,hardship,The hawse pipes cannot take heavier anchors,EX-D-1,
"""
SETTINGS = """\
# Settings for the invented register. The authority and the prices are invented too.

[authority]
name = "Example Waterways Inspectorate"
address = ["Example Quay 1", "0001 EX Exampleport"]
contact = "anchors@inspectorate.example"
reply_weeks = 6

[authority.offices.North]
address = ["Example Lock 2", "0002 EX North Exampleport"]
contact = "north@inspectorate.example"

[authority.offices.South]
contact = "south@inspectorate.example"
reply_weeks = 8

[prices]
currency = "EUR"
anchor_per_kg = 5
chain_per_kg = 3
fitting_per_vessel = 2000
"""
# An owner's name and address in each language. The braces take a number.
OWNERS = {
    "en": ("Example Shipping {} Ltd", "{} Example Wharf\nExampleport EX0 0EX"),
    "nl": ("Voorbeeldrederij {} B.V.", "Voorbeeldkade {}\n0000 VB Voorbeeldhaven"),
    "de": ("Musterreederei {} GmbH", "Musterkai {}\n00000 Musterhafen"),
    "fr": ("Armement Exemple {} SARL", "{}, quai de l'Exemple\n00000 Port-Exemple"),
}
WITHOUT_ADDRESS = "02490012"


def as_csv(table):
    return table.to_csv(index=False, float_format="%.10g")


def stacked(*csv_texts):
    tables = [pd.read_csv(io.StringIO(text), dtype=object) for text in csv_texts]
    return pd.concat(tables, ignore_index=True)


def owners(enis):
    """An invented company for each vessel. The vessels of SPECIAL get their letters in English."""
    rows = []
    for number, eni in enumerate(enis, 1):
        language = "en" if eni in SPECIAL else {"02": "nl", "04": "de", "06": "fr"}[eni[:2]]
        name, address = (text.format(number) for text in OWNERS[language])
        rows.append((eni, name, "" if eni == WITHOUT_ADDRESS else address, language))
    return pd.DataFrame(rows, columns=["eni", "owner", "owner_address", "owner_language"])


def write_example(folder):
    vessels = fleet(186, seed=10, failing=0.4)
    for country, rows in (("04", vessels.index[1::4]), ("06", vessels.index[2::9])):
        vessels.loc[rows, "eni"] = country + vessels.loc[rows, "eni"].str[2:]
    evidence = np.random.default_rng(10).choice(3, len(vessels), p=[0.5, 0.3, 0.2])
    vessels.loc[evidence > 0, vessels.filter(regex="^(bow|stern)_").columns] = np.nan
    vessels.loc[evidence > 1, vessels.filter(regex="^cert_").columns] = np.nan
    vessels = vessels.drop(columns="hawse_centreline")
    renewed = earlier_certificates(vessels[vessels["year_built"] < 2000].iloc[::8], renewals_ago=1)
    current = stacked(as_csv(vessels), SPECIAL)
    current["office"] = np.resize(["North", "South", "East"], len(current))
    current["below_emmerich"] = None  # in a yes-or-no column, an empty cell says no
    current["certificate_status"] = "valid"
    current.loc[current["eni"] == "02400028", "cert_item_52"] = "none"  # the hardship's page 13
    for row, column, typed in TYPING_ERRORS:
        current.loc[row, column] = typed
    register = stacked(as_csv(current), as_csv(renewed), PAST)
    register.to_csv(folder / "invented_vessels.csv", index=False)
    stacked(ANCHORS, REMOVED_ANCHORS).to_csv(folder / "invented_anchors.csv", index=False)
    (folder / "invented_formations.csv").write_text(FORMATIONS)
    (folder / "invented_vessels_outfit.csv").write_text(OUTFIT)
    (folder / "invented_superstructures.csv").write_text(SUPERSTRUCTURES)
    (folder / "invented_measurements.csv").write_text(MEASUREMENTS)
    owners(current["eni"]).to_csv(folder / "invented_owners.csv", index=False)
    (folder / "invented_events.csv").write_text(EVENTS)
    (folder / "invented_decisions.csv").write_text(DECISIONS)
    (folder / "hawse.toml").write_text(SETTINGS)


if __name__ == "__main__":
    write_example(Path(sys.argv[1]))
