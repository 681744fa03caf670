# A scenario's parameters. They never change once built, and are shared by threads.
#
# Distributions and charts are given by their position in the two lists; NONE means that there is none.
# Pairs are indexed [source type * types + recipient type], traces as in `codes.pxd`, zones from the smallest.

from libc.stdint cimport int32_t, uint64_t

from .charts cimport Chart
from .landscape cimport Land, Landscape
from .sampling cimport Distribution
from .support cimport List, vector


cdef struct TypeRules:
    int periods[4]  # latent, subclinical, clinical, immune; NONE if infection does nothing to this type
    int prevalence  # chart, with x from 0 to 1
    int signs  # chart; NONE if the type is never detected by signs
    int reporting
    bint focus_on_detection
    bint destroy_on_detection
    # As the origin of a trace: by trace, then by route.
    bint traces[4]
    double trace_success[2]
    int trace_days[2]
    int trace_delay[2]
    # As the unit found, by trace.
    bint focus_on_trace[4]
    bint destroy_on_trace[4]
    double exam_multiplier[4]  # negative for no exam
    bint test_on_trace[4]
    double sensitivity
    double specificity
    int test_delay
    int destruction_rank
    int immunity  # distribution; NONE if vaccine does nothing
    int days_to_immunity
    int days_between_vaccinations
    bint vaccinate_detected
    int vaccination_rank

cdef struct ContactRule:
    int source
    int recipient
    int route
    double rate
    bint fixed_rate
    bint from_state[4]
    double probability  # negative to use the source's prevalence
    int distance
    int delay
    int movement  # chart

cdef struct AirborneRule:
    bint exists
    bint exponential
    double probability  # at 1 km
    double reach
    double sector_start  # degrees
    double sector_end
    int delay

cdef struct RingRule:  # radii; negative where there is none
    double destruction
    double circle
    double inner
    double outer

cdef struct ZoneEffect:
    int movement[2]  # charts, by route
    double detection_multiplier

cdef enum:  # kinds of trigger
    DETECTIONS, DETECTION_RATE, DISSEMINATION_RATE, DAYS_SINCE_DETECTION, DESTRUCTION_WAIT, GROUPS, STOP

cdef struct TriggerRule:
    int kind
    double threshold  # units, groups or a ratio
    int days
    bint first_start
    bint restart

cdef cppclass Trigger:
    TriggerRule rule
    int groups  # all kinds but GROUPS have one: the types that count
    List[char] members  # [group * types + type]

cdef enum:  # criteria of vaccination priority
    BY_TYPE, OLDEST, NEWEST, LARGEST, SMALLEST, OUTSIDE_IN, INSIDE_OUT

cdef struct Start:  # a unit that is not susceptible on day 1
    int32_t unit
    int state
    int days_in  # 0 if not given
    int days_left

cdef cppclass IndexDraw:
    int state
    int count
    List[int32_t] candidates

cdef struct Settings:
    int types  # may exceed the landscape's: a type need not have units
    int last_day
    int stopping_rule
    double fixed_random  # negative for random numbers
    bint outermost_zone_closed
    bint failed_traces_focus
    bint watch_all_queued
    int destruction_delay
    int destruction_capacity  # chart
    int destruction_reason_rank[6]
    uint64_t destruction_weights[3]  # of type rank, reason rank and day, in a unit's key
    int vaccination_capacity[2]  # charts: first programme, later ones
    int retrospective_days
    int vaccination_criteria[4]  # NONE after the last

cdef struct TypeSummary:  # what the rules of a source or trigger type amount to
    int first_contact_rule[3]  # direct, indirect, end
    bint has_fixed_rate[2]
    bint contacts_from_state[2][4]
    double airborne_reach  # the longest; negative for no airborne spread
    bint airborne_delayed
    RingRule widest

cdef cppclass Rules:
    Land* land
    Settings settings
    vector[Distribution] distributions
    vector[Chart] charts
    List[TypeRules] types
    List[ContactRule] contacts  # sorted by source, then route
    List[AirborneRule] airborne  # by pair
    List[RingRule] rings  # by pair
    List[double] zone_radii
    List[ZoneEffect] zone_effects  # [zone * types + type]
    vector[Trigger] triggers
    List[Start] starts
    vector[IndexDraw] index_draws
    # Derived.
    List[TypeSummary] summaries
    bint detects  # whether any type is detected by signs
    bint traced[2]  # whether any type traces this route
    int movement_settles  # the x from which no movement chart changes
    double longest_vaccination_radius
    bint has_annuli
    bint serves_newest  # whether a further request changes a unit's priority for vaccine


cdef class Model:
    cdef Rules rules
    cdef readonly Landscape landscape
