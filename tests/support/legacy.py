"""One small scenario as ADSM, NAADSM and this package would each hold it."""

import sqlite3
from contextlib import closing

import naadsm

TYPES = ("cattle", "swine")
TRACES = ("direct_forward", "direct_back", "indirect_forward", "indirect_back")


def units():
    population = naadsm.Population.synthetic(80, seed=3, shares=dict.fromkeys(TYPES, 1), width_km=12)
    return population.with_states({"1": "latent", "2": "clinical"}, days_in_state=[0, 1], days_left_in_state=[2, 0])


def native():
    contact = {"distance_km": {"kind": "uniform", "min": 0, "max": 6}, "movement": [[0, 1], [10, 0.5]]}
    return naadsm.Scenario(
        population=units(),
        run={"iterations": 5, "max_days": 50},
        disease={
            "latent_days": {"kind": "triangular", "min": 1, "mode": 2, "max": 5},
            **{"subclinical_days": 2, "clinical_days": 9, "immune_days": 99},
        },
        spread={
            "direct": contact | {"rate_per_day": 0.4, "infection_probability": 0.5, "latent_can_infect": False},
            "indirect": contact | {"rate_per_day": 1, "infection_probability": 0.1},
            "airborne": {"decay": "linear", "probability_at_1km": 0.01, "max_distance_km": 3},
        },
        detection={"signs": [[0, 0.1], [4, 0.6]], "reporting": [[0, 1], [10, 0.5]]},
        tracing={"direct": {"success_probability": 0.8, "period_days": 7, "delay_days": 2}},
        exams={"after_traces": ["direct_forward"], "multiplier": 1.5},
        testing={"after_traces": ["direct_forward"], "sensitivity": 0.9, "specificity": 0.95, "delay_days": 2},
        zones={"Near": {"radius_km": 0.5, "direct_movement": [[0, 0.1], [4, 0.6]], "detection_multiplier": 2}},
        destruction={"capacity_per_day": 2, "delay_days": 1, "type_order": ["swine", "cattle"]},
        vaccination={
            **{"immune_days": 99, "days_to_immunity": 3, "capacity_per_day": 2, "minimum_interval_days": 30},
            "priority": ["production_type", "oldest", "largest", "outside_in"],
            "type_order": ["swine", "cattle"],
            "rings": [{"radius_km": 2}],
            "triggers": [{"kind": "detections", "units": 2}],
        },
        prices={"euthanasia_per_animal": 7, "surveillance_per_animal_day": 0.5},
    )


def _numbered(*rows):
    return [{"id": number, **row} for number, row in enumerate(rows, 1)]


def _protocol(priority):
    costs = ["destruction_appraisal_per_unit", "destruction_cleaning_per_unit", "indemnification_per_animal"]
    costs += ["carcass_disposal_per_animal", "vaccination_setup_per_unit", "vaccination_baseline_per_animal"]
    off = [f"cost_of_{cost}" for cost in (*costs, "vaccination_additional_per_animal")]
    off += [column.format(trace) for trace in TRACES for column in ("trace_{}", "examine_{}_traces", "test_{}_traces")]
    off += [f"destroy_{trace}_traces" for trace in TRACES]
    off += ["direct_trace_is_a_zone_trigger", "indirect_trace_is_a_zone_trigger", "vaccinate_detected_units"]
    off += ["destruction_is_a_ring_trigger", "destruction_is_a_ring_target", "vaccination_demand_threshold"]
    on = [f"use_{use}" for use in ("detection", "tracing", "exams", "testing", "destruction", "vaccination")]
    on += ["use_cost_accounting", "detection_is_a_zone_trigger", "trace_direct_forward"]
    on += ["examine_direct_forward_traces", "test_direct_forward_traces"]
    return {
        **dict.fromkeys(off, 0),
        **dict.fromkeys(on, 1),
        **dict.fromkeys(["indirect_trace_success", "indirect_trace_period", "destruction_ring_radius"]),
        "name": f"Protocol {priority}",
        "detection_probability_for_observed_time_in_clinical_id": 2,
        "detection_probability_report_vs_first_detection_id": 1,
        **{"direct_trace_success_rate": 0.8, "direct_trace_period": 7, "trace_result_delay_id": 2},
        "exam_direct_forward_success_multiplier": 1.5,
        **{"test_sensitivity": 0.9, "test_specificity": 0.95, "test_delay_id": 2, "destruction_priority": priority},
        **{"vaccine_immune_period_id": 4, "days_to_immunity": 3, "minimum_time_between_vaccinations": 30},
        "cost_of_euthanasia_per_animal": 7,
    }


def _trigger_tables():
    tables = {"diseasedetection": _numbered({"number_of_units": 2, "restart_only": 0})}
    tables |= {name: [] for name in ("rateofnewdetections", "disseminationrate", "timefromfirstdetection")}
    tables |= {name: [] for name in ("destructionwaittime", "stopvaccination")}
    tables |= {f"{name}_trigger_group": [] for name in tables}
    tables |= {"spreadbetweengroups": [], "vaccinationringrule": _numbered({"outer_radius": 2, "inner_radius": None})}
    for owner, link in [
        ("diseasedetection", "trigger"),
        *(("vaccinationringrule", end) for end in ("trigger", "target")),
    ]:
        tables[f"{owner}_{link}_group"] = _numbered(*({f"{owner}_id": 1, "productiontype_id": kind} for kind in (1, 2)))
    return tables


def _unit_rows():
    columns = {"id": "unit_id", "size": "initial_size", "lat": "latitude", "lon": "longitude"}
    columns |= {"days_in_state": "days_in_initial_state", "days_left_in_state": "days_left_in_initial_state"}
    frame = units().to_frame().rename(columns=columns).assign(user_notes=None)
    frame["production_type_id"] = [TYPES.index(name) + 1 for name in frame.pop("production_type")]
    frame["initial_state"] = ["SLBCNVD"[state] for state in units().states]
    return _numbered(*frame.to_dict("records"))


def adsm_tables():
    """In the layout of ADSM 3.5, by table name without the prefix."""
    contact = {"use_fixed_contact_rate": 0, "distance_distribution_id": 5, "movement_control_id": 1}
    contact |= {"subclinical_units_can_infect_others": 1, "transport_delay_id": None}
    points = [(1, 10, 0.5), (1, 0, 1), (2, 0, 0.1), (2, 4, 0.6), (3, 0, 2)]
    routes = dict.fromkeys(["direct_contact_spread_id", "indirect_contact_spread_id", "airborne_spread_id"], 1)
    costs = dict.fromkeys(["cost_track_destruction", "cost_track_vaccination", "cost_track_zone_surveillance"], 1)
    switches = ["include_direct_contact_spread", "include_indirect_contact_spread", "include_airborne_spread"]
    periods = {
        f"disease_{state}_period_id": n for n, state in enumerate(["latent", "subclinical", "clinical", "immune"], 1)
    }
    order = '{"Production Type": ["swine", "cattle"], "Days Holding": ["Oldest"], "Size": ["Largest"], "Direction": ["Outside-in"]}'  # noqa: E501
    return {
        "scenario": _numbered({"description": "", "random_seed": None}),
        "outputsettings": _numbered({"iterations": 5, "days": 50, "stop_criteria": "outbreak-end", **costs}),
        "productiontype": _numbered(*({"name": name} for name in TYPES)),
        "unit": _unit_rows(),
        "probabilitydensityfunction": _numbered(
            {"name": "Latent", "equation_type": "Triangular", "min": 1, "mode": 2, "max": 5},
            *({"name": f"{days} days", "equation_type": "Fixed Value", "mode": days} for days in (2, 9, 99)),
            {"name": "Distance", "equation_type": "Uniform", "min": 0, "max": 6},
        ),
        "relationalfunction": _numbered({"name": "Falling"}, {"name": "Rising"}, {"name": "Two"}),
        "relationalpoint": _numbered(*({"relational_function_id": chart, "x": x, "y": y} for chart, x, y in points)),
        "disease": _numbered(
            dict.fromkeys(switches, 1) | {"use_airborne_exponential_decay": 0, "use_within_unit_prevalence": 0}
        ),
        "diseaseprogression": _numbered({"name": "FMD", **periods, "disease_prevalence_id": None}),
        "diseaseprogressionassignment": _numbered(*({"production_type_id": n, "progression_id": 1} for n in (1, 2))),
        "directspread": _numbered(
            contact | {"contact_rate": 0.4, "infection_probability": 0.5, "latent_units_can_infect_others": 0}
        ),
        "indirectspread": _numbered(contact | {"contact_rate": 1, "infection_probability": 0.1}),
        "airbornespread": _numbered(
            {"spread_1km_probability": 0.01, "max_distance": 3, "transport_delay_id": None}
            | {"exposure_direction_start": 0, "exposure_direction_end": 360}
        ),
        "diseasespreadassignment": _numbered(
            *(
                {"source_production_type_id": a, "destination_production_type_id": b, **routes}
                for a in (1, 2)
                for b in (1, 2)
            )
        ),
        "controlprotocol": _numbered(_protocol(2), _protocol(1)),
        "protocolassignment": _numbered(*({"production_type_id": n, "control_protocol_id": n} for n in (1, 2))),
        "controlmasterplan": _numbered({"name": "Plan"}),
        "destructionglobal": _numbered(
            {"destruction_program_delay": 1, "destruction_capacity_id": 3, "destruction_reason_order": "Basic, Ring"}
            | {"destruction_priority_order": "reason, time waiting, production type"}
        ),
        "vaccinationglobal": _numbered(
            {"disable_all_controls": 0, "vaccination_capacity_id": 3, "restart_vaccination_capacity_id": None}
            | {"vaccinate_retrospective_days": 0, "vaccination_priority_order": order}
        ),
        **_trigger_tables(),
        "zone": _numbered({"name": "Near", "radius": 0.5}),
        "zoneeffect": _numbered(
            {"zone_direct_movement_id": 2, "zone_indirect_movement_id": None, "zone_detection_multiplier": 2}
            | {"cost_of_surveillance_per_animal_day": 0.5}
        ),
        "zoneeffectassignment": _numbered(*({"zone_id": 1, "production_type_id": n, "effect_id": 1} for n in (1, 2))),
    }


def write_database(path, tables):
    with closing(sqlite3.connect(path)) as connection, connection:
        for name, rows in tables.items():
            columns = list(dict.fromkeys(["id", *(column for row in rows for column in row)]))
            connection.execute(f"CREATE TABLE ScenarioCreator_{name} ({', '.join(columns)})")
            values = [[row.get(column) for column in columns] for row in rows]
            connection.executemany(
                f"INSERT INTO ScenarioCreator_{name} VALUES ({', '.join('?' * len(columns))})", values
            )
    return path


def element(tag, /, *content, **attributes):
    listed = "".join(f' {name.replace("_", "-")}="{value}"' for name, value in attributes.items())
    return f"<{tag}{listed}>{''.join(map(str, content))}</{tag}>\n"


def children(**values):
    return "".join(element(name.replace("_", "-"), value) for name, value in values.items())


def values(*numbers):
    """A quantity, or a chart as alternating x and y."""
    return "".join(element("value", number) for number in numbers)


def naadsm_models(*, latent=None):
    """The modules of the XML file, by a name of the tests' own."""
    two, long, falling, rising = (
        element("point", 2),
        element("point", 99),
        values(0, 1, 10, 0.5),
        values(0, 0.1, 4, 0.6),
    )
    contact = children(distance=element("uniform", children(a=0, b=6)), movement_control=falling)
    periods = children(
        latent_period=latent or element("triangular", children(a=1, c=2, b=5)),
        infectious_subclinical_period=two,
        infectious_clinical_period=element("point", 9),
        immunity_period=long,
    )
    direct = children(movement_rate=values(0.4), prob_infect=0.5, latent_units_can_infect="false")
    wind = children(wind_direction_start=values(0), wind_direction_end=values(360))
    signs = children(prob_report_vs_time_clinical=rising, prob_report_vs_time_since_outbreak=falling)
    forward = {"contact_type": "direct", "direction": "out"}
    ring = children(radius=values(2), min_time_between_vaccinations=values(30), vaccinate_detected_units="false")
    resources = children(
        destruction_program_delay=values(1),
        destruction_capacity=values(0, 2),
        destruction_priority_order="reason,time waiting,production type",
        vaccination_program_delay=2,
        vaccination_capacity=values(0, 2),
        vaccination_priority_order="production type,reason,time waiting",
    )
    models = {
        "disease": element("disease-model", periods),
        "direct": element("contact-spread-model", contact, direct, contact_type="direct"),
        "indirect": element(
            "contact-spread-model", contact, children(movement_rate=values(1), prob_infect=0.1), contact_type="indirect"
        ),
        "air": element("airborne-spread-model", wind, children(prob_spread_1km=0.01, max_spread=values(3))),
        "detection": element("detection-model", signs) + element("quarantine-model"),
        "tracing": element(
            "contact-recorder-model", children(trace_success=0.8, trace_delay=two), contact_type="direct"
        )
        + element("trace-model", children(trace_period=values(7)), **forward)
        + element("trace-quarantine-model", **forward)
        + element("trace-exam-model", children(detection_multiplier=1.5, test_if_no_signs="true"), **forward)
        + element("test-model", children(sensitivity=0.9, specificity=0.95, delay=two)),
        "zones": element("zone-model", children(name="Near", radius=values(0.5)))
        + element("basic-zone-focus-model")
        + element("contact-spread-model", children(movement_control=rising), zone="Near", contact_type="direct")
        + element("detection-model", children(zone_prob_multiplier=2), zone="Near")
        + element("economic-model", children(surveillance=values(0.5)), zone="Near"),
        "vaccine": element("vaccine-model", children(delay=values(3), immunity_period=long)),
        "resources": element("resources-and-implementation-of-controls-model", resources),
        "prices": element("economic-model", children(euthanasia=values(7))),
    }
    for priority, name in enumerate(reversed(TYPES), 1):
        models[f"cull {name}"] = element("basic-destruction-model", children(priority=priority), production_type=name)
        models[f"ring {name}"] = element(
            "ring-vaccination-model", children(priority=priority), ring, to_production_type=name
        )
    return models


def write_xml(path, models, *, head="", encoding="utf-8"):
    body = children(num_runs=5, num_days=50) + head + element("models", *models.values())
    root = (
        f'<naadsm:disease-simulation xmlns:naadsm="http://www.naadsm.org/schema">\n{body}</naadsm:disease-simulation>'
    )
    path.write_text(f'<?xml version="1.0" encoding="{encoding}"?>\n{root}', encoding=encoding)
    return path


def outcome(scenario):
    """All that five seeded iterations show."""
    return naadsm.run(scenario, seed=1, workers=1).daily().to_dict("list")
