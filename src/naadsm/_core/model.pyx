"""A scenario's parameters, as the core holds them."""

from .charts cimport prepare_chart
from .codes cimport CLINICAL, LATENT, NONE
from .sampling cimport Segment, is_always_zero, prepare_distribution


cdef void read_distribution(Distribution* distribution, given) except *:
    cdef Segment segment
    distribution.family = given["family"]
    distribution.a, distribution.b, distribution.c, distribution.d = (*given["parameters"], 0, 0, 0, 0)[:4]
    for segment.low, segment.high, segment.density_low, segment.density_high, segment.before in given["segments"]:
        distribution.segments.push_back(segment)
    prepare_distribution(distribution)


cdef void read_chart(Chart* chart, points) except *:
    for x, y in points:
        chart.x.push_back(x)
        chart.y.push_back(y)
    if chart.x.empty():
        raise ValueError("a chart needs a point")
    prepare_chart(chart)


cdef void read_trigger(Trigger* trigger, given, int types) except *:
    trigger.rule = given
    trigger.groups = len(given["groups"])
    trigger.members.resize(trigger.groups * types)
    for group, members in enumerate(given["groups"]):
        for member in members:
            trigger.members[group * types + member] = True


cdef void read_index_draw(IndexDraw* draw, given, Land* land) except *:
    cdef const int32_t[::1] candidates = given["candidates"]
    cdef Py_ssize_t i
    draw.state, draw.count = given["state"], given["count"]
    for i in range(candidates.shape[0]):
        draw.candidates.push_back(land.unit_at_position[candidates[i]])


cdef void summarise_contacts(Rules* rules) noexcept:
    cdef Py_ssize_t index = 0, i
    cdef int source, route, state, chart
    cdef TypeSummary* summary
    cdef ContactRule* rule
    for source in range(rules.settings.types):
        summary = &rules.summaries[source]
        for route in range(2):
            summary.first_contact_rule[route] = index
            while index < rules.contacts.size():
                rule = &rules.contacts[index]
                if rule.source != source or rule.route != route:
                    break
                summary.has_fixed_rate[route] |= rule.fixed_rate
                for state in range(LATENT, CLINICAL + 1):
                    summary.contacts_from_state[route][state] |= rule.from_state[state]
                rules.movement_settles = max(rules.movement_settles, rules.charts[rule.movement].settles)
                index += 1
            rules.traced[route] |= rules.types[source].traces[2 * route] or rules.types[source].traces[2 * route + 1]
        summary.first_contact_rule[2] = index
    for i in range(2 * rules.zone_effects.size()):
        chart = rules.zone_effects[i // 2].movement[i % 2]
        if chart != NONE:
            rules.movement_settles = max(rules.movement_settles, rules.charts[chart].settles)


cdef void summarise_pairs(Rules* rules, int source) noexcept:
    cdef TypeSummary* summary = &rules.summaries[source]
    cdef RingRule* widest = &summary.widest
    cdef AirborneRule* air
    cdef RingRule* ring
    cdef int target, types = rules.settings.types
    rules.detects |= rules.types[source].signs != NONE
    summary.airborne_reach = -1
    summary.widest = RingRule(-1, -1, -1, -1)
    for target in range(types):
        air, ring = &rules.airborne[source * types + target], &rules.rings[source * types + target]
        if air.exists:
            summary.airborne_reach = max(summary.airborne_reach, air.reach)
            summary.airborne_delayed |= not is_always_zero(&rules.distributions[air.delay])
        widest.destruction = max(widest.destruction, ring.destruction)
        widest.circle = max(widest.circle, ring.circle)
        if ring.outer >= 0:
            widest.inner = ring.inner if widest.outer < 0 else min(widest.inner, ring.inner)
            widest.outer = max(widest.outer, ring.outer)
    rules.longest_vaccination_radius = max(rules.longest_vaccination_radius, widest.circle, widest.outer)
    rules.has_annuli |= widest.outer >= 0


cdef class Model:
    """Parameters for a landscape. They are trusted: validation is the business of `naadsm.scenario`."""

    def __cinit__(
        self, Landscape landscape not None, *, settings, distributions, charts, types, contacts, airborne, rings,
        zone_radii, zone_effects, triggers, const int32_t[:, ::1] starts not None, index_draws,
    ):
        cdef Rules* rules = &self.rules
        cdef Py_ssize_t i
        self.landscape = landscape
        rules.land = &landscape.land
        rules.settings = settings
        cdef int count = rules.settings.types
        if len(types) != count or count < rules.land.types or len(zone_effects) != count * len(zone_radii):
            raise ValueError("the tables do not match the number of types")
        rules.distributions.resize(len(distributions))
        for i in range(len(distributions)):
            read_distribution(&rules.distributions[i], distributions[i])
        rules.charts.resize(len(charts))
        for i in range(len(charts)):
            read_chart(&rules.charts[i], charts[i])
        for given in types:
            rules.types.push_back(<TypeRules>given)
        for given in sorted(contacts, key=lambda rule: (rule["source"], rule["route"], rule["recipient"])):
            rules.contacts.push_back(<ContactRule>given)
        rules.airborne.resize(count * count)
        for (source, recipient), given in airborne.items():
            rules.airborne[source * count + recipient] = <AirborneRule>given
        rules.rings.assign(count * count, RingRule(-1, -1, -1, -1))
        for (source, recipient), given in rings.items():
            rules.rings[source * count + recipient] = <RingRule>given
        for given in zone_radii:
            rules.zone_radii.push_back(given)
        for given in zone_effects:
            rules.zone_effects.push_back(<ZoneEffect>given)
        rules.triggers.resize(len(triggers))
        for i in range(len(triggers)):
            read_trigger(&rules.triggers[i], triggers[i], count)
        for i in range(starts.shape[0]):
            rules.starts.push_back(
                Start(rules.land.unit_at_position[starts[i, 0]], starts[i, 1], starts[i, 2], starts[i, 3])
            )
        rules.index_draws.resize(len(index_draws))
        for i in range(len(index_draws)):
            read_index_draw(&rules.index_draws[i], index_draws[i], rules.land)
        rules.serves_newest = NEWEST in settings["vaccination_criteria"]
        rules.summaries.resize(count)
        summarise_contacts(rules)
        for i in range(count):
            summarise_pairs(rules, i)
