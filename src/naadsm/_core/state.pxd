# Everything about one iteration, in one object that plain assignment copies.
#
# The population-sized arrays hold a few bytes per unit, all zero at the start. Whatever changes them is listed, so
# that starting the next iteration costs only as much as the last outbreak did. Units and sites are numbered as in
# `landscape.pxd`.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from .grid cimport Grid
from .landscape cimport Land, Site
from .ledger cimport Count, DayRow, IterationRow, Ledger, Total
from .memo cimport Memo
from .model cimport RingRule, Rules, Start
from .outline cimport Outline
from .plumes cimport Plumes
from .random cimport Stream, derive, to_uniform
from .rtree cimport Centre, Mask, Search
from .support cimport List, Ranked, prefetch, vector


cdef enum:  # a unit's flags
    QUARANTINE_ORDERED = 1
    QUARANTINED = 2  # from the day after the order
    REPORTABLE = 4
    EXAMINED = 8
    DESTROYED_TODAY = 16  # stays set; the state follows overnight
    INFECTED_TODAY = 32
    AWAITING_IMMUNITY = 64
    AWAITING_DESTRUCTION = 128
    AWAITING_RING_VACCINATION = 256
    AWAITING_ORDERED_VACCINATION = 512
    EVER_ACTIVE = 1024
    EVER_VACCINATED = 2048
    EVER_FOCUS = 4096
    BLOWING = 8192  # counted in `Air.daily`
    HIT = 16384  # only while one source's airborne exposures are counted

cdef enum:  # what a unit has been requested for vaccination as today; only a higher one is accepted after it
    NOT_REQUESTED, PROTECTIVE, SUPPRESSIVE
    NEVER_AGAIN  # stays set

cdef struct Status:
    int32_t slot  # position in `histories` plus 1; a unit whose status is not all zero has one
    unsigned short flags
    uint8_t state
    uint8_t requested

cdef struct History:  # days are LONG_AGO, and positions NONE, until they are set
    int32_t unit
    int32_t timer  # the day on which immunity begins or ends
    int32_t infections
    int32_t vaccinations
    int32_t clinical_from
    int32_t first_detected
    int32_t last_detected
    int32_t detected_before_that  # the latest earlier day
    int32_t detections_today
    int32_t means  # of today's detection
    int32_t exposure  # today's position in `exposures`
    int32_t latest_contact[2]  # as source, as recipient
    int32_t destruction_reason
    int32_t destruction_requested
    int32_t ring  # of which it is the centre
    uint64_t destruction_key

cdef struct Place:  # of a site
    int32_t focus  # one whose circles lie in the same pieces as the site
    uint8_t depth  # how many zones cover it
    uint8_t is_focus
    uint8_t has_destroyed
    uint8_t listed  # in `changed_sites`

cdef struct CrowdState:
    int64_t closed_animals[2]  # that cannot receive direct, indirect contact
    int32_t destroyed
    int32_t vaccination_ring_day
    int32_t destruction_ring_day
    int32_t destruction_rings  # on that day

cdef struct Case:  # a latent, subclinical or clinical unit
    int32_t unit
    int32_t site
    int32_t type
    int32_t size
    int32_t state
    int32_t infected_on  # the day before its first; earlier than day 0 for a start part-way through
    int32_t last_days[4]  # of being latent, subclinical, clinical and immune
    uint64_t key
    double prevalence
    double airborne_chance  # the bound of its plume, or negative while it is no airborne source

cdef struct Exposure:
    int32_t source
    int32_t recipient
    int32_t route
    bint adequate
    uint64_t luck

cdef struct Contact:  # kept for tracing
    uint64_t luck
    int32_t ends[2]  # source, recipient
    int32_t earlier[2]  # the previous contact of the same source, recipient
    int32_t day
    unsigned short attempts
    uint8_t route
    uint8_t traced

cdef enum:  # kinds of step
    STEP_DETECTION, STEP_TRACE, STEP_FOUND, STEP_EXAM, STEP_TEST, STEP_RESULT

cdef struct Step:  # one link in the chain of responses
    int32_t kind
    int32_t detail  # the means, trace or test result
    int32_t unit
    int32_t other  # the origin of a trace, or the day a test was ordered
    uint64_t luck

cdef cppclass Agenda:  # what is due on one day
    List[int32_t] timers
    List[Exposure] arrivals
    List[Step] results

cdef struct ContactRates:  # of one source type, in one zone or outside them all; by route
    int32_t day  # the charts' x that they were worked out for, or NONE
    int32_t last_pooled[2]  # the last rule with a Poisson rate above 0
    double total[2]  # of the Poisson rates
    double chance_of_none[2]
    uint64_t quiet_below[4][2]  # by state: a source whose daily key begins with 53 bits less than this makes none

cdef struct Shipment:  # a contact whose recipient is still to be chosen
    Exposure exposure
    double km
    double pick  # a uniform number, which settles ties
    int32_t home  # the source's site
    int32_t type  # of the recipient
    int32_t delay
    # Worked out while choosing.
    Centre centre
    double least_gap
    int64_t animals  # of all its options

cdef struct Option:  # a site that may receive a shipment
    Shipment* shipment
    int32_t site
    double gap  # between its distance and the shipment's
    int64_t first_animal  # among those of the shipment's options
    int64_t animals

cdef cppclass Contacts:
    vector[Mask] closed  # [route * types with units + type]: sites with no possible recipient
    List[int64_t] closed_in_crowds[2]  # by route: a Fenwick tree of closed animals for each crowd
    List[ContactRates] totals  # [zone * types + type]
    List[double] rates  # [zone * rules + rule]
    List[double] pooled_rates  # the same, with 0 for fixed rates
    List[double] multipliers  # [type * 2 + route], set by a caller
    List[Shipment] shipments
    List[Option] options  # scratch

cdef struct Hit:  # an adequate airborne exposure, unless the unit is the source or destroyed
    Case* source
    int32_t unit
    uint64_t key  # the source's for today

cdef cppclass Air:
    List[Count] daily  # by type: the exposures that the sources without delay make each day
    List[Count] in_transit  # [days ahead * types + type], inadequate ones
    int32_t days_in_transit  # that it covers
    # Of each site: twice the BLOWING units whose plume has it, plus 1 if any of its units is destroyed.
    List[int32_t] cover
    bint tracks_cover  # from the first destruction, since until then nobody needs it
    List[int32_t] starting  # positions in `cases` of today's new sources
    List[int32_t] stopping  # units that are BLOWING, but no longer cases
    List[Hit] hits  # scratch
    List[int32_t] ruins

cdef cppclass Zones:
    vector[Outline] outlines
    vector[Mask] covered  # by zone: sites in it or in a smaller one
    List[int32_t] new_foci  # sites
    List[uint32_t] uncovered  # scratch

cdef cppclass Destruction:
    List[Ranked] queue  # a heap; entries whose key is no longer their unit's are stale
    int32_t waiting
    int32_t clock_from  # the first detection or order
    int32_t capacity  # set by a caller, or NONE

cdef struct Ticket:  # of a unit, for vaccination; never cleared, since other things tell whether a field is current
    int32_t bid  # if that bid is this unit's
    int32_t waiter  # if it is AWAITING_RING_VACCINATION
    int32_t vaccinated_on  # if it was EVER_VACCINATED

cdef struct Request:  # a unit's second or later one
    int32_t day
    int32_t following  # of the same unit

cdef struct Proposal:  # a ring that a detection of this round asks for
    int32_t centre
    int32_t first_reached
    int32_t last_reached  # the one after it
    bint accepted  # any of its requests
    uint64_t first_turn  # among those

cdef struct Bid:  # a unit's first request of this round, and its first suppressive one, before they are accepted
    int32_t unit
    int32_t proposals[2]  # the second may be the same, or NONE
    uint64_t turns[2]

cdef struct Waiter:  # a unit with requests
    int32_t unit
    int32_t oldest_day
    int32_t newest_day
    int32_t second  # request, or NONE
    int32_t last  # request, if there is a second
    int32_t home  # ring; NONE while it is among the `homeless`
    int32_t entry  # tells its current entry among that ring's members from stale ones; NONE while `unfiled`
    short suppressive
    short in_hole
    double home_distance
    double depth_from_outside  # negative until a ring sets it
    double depth_from_inside
    uint64_t joined

cdef struct Member:
    uint64_t before  # the criteria that count for more than depth, packed; smallest first
    double depth
    uint64_t after
    uint64_t joined
    int32_t unit
    int32_t entry

cdef cppclass Ring:
    Centre place
    RingRule* radii
    double reach  # the outermost radius, with the slack
    int32_t centre
    int32_t waiting  # units whose home it is
    int32_t served  # scratch
    List[Member] members  # a heap

cdef struct Order:
    int32_t unit
    int32_t day

cdef cppclass Vaccination:
    bint running
    int32_t programmes
    int32_t started_on
    int32_t stopped_on
    int32_t clock_from  # where the capacity chart's x counts from
    int32_t orders_clock_from  # likewise while no programme runs: the first detection or order
    int32_t capacity  # set by a caller, or NONE
    int32_t trigger
    List[Ticket] tickets
    List[Waiter] waiters
    List[Request] requests
    Count requested  # all waiting requests
    int32_t waiting  # distinct units, ordered ones included
    int32_t entries  # made so far
    List[int32_t] unfiled  # units that have joined or changed their place since the heaps were last used
    vector[Ring] rings  # in the order they became active; those from `ring_count` on are spare
    int32_t ring_count
    List[int32_t] active_rings
    Grid grid  # of rings
    int32_t turn  # position in `active_rings`, or NONE to begin at the best unit's home
    List[Order] orders  # a caller's, first come first served
    int32_t first_order
    int32_t orders_waiting
    List[Proposal] proposals
    List[int32_t] reached  # units that were waiting already when a ring was proposed around them
    List[uint32_t] asked  # scratch
    List[Bid] bids
    uint64_t bids_made  # in this round, the outbid ones too
    List[int32_t] requested_today  # units
    List[int32_t] homeless  # units that have joined, and are yet to be compared with the rings
    List[Ranked] promoted  # scratch: waiting units, by the turn of their first suppressive request
    List[Ranked] new_rings
    List[int32_t] rota

cdef cppclass Watch:  # what one trigger has seen since the last stop
    List[int32_t] detections  # their days
    List[char] groups_hit
    int32_t groups
    List[Order] queued  # for destruction
    int32_t first_queued

cdef cppclass State:
    Rules* rules
    Land* land
    Plumes* plumes  # the worker's caches, not part of the outbreak
    Memo* memo
    int types
    int zone_count
    uint64_t key  # of the seed and iteration
    int32_t day
    int32_t round  # counts the rounds of responses, over all days
    int32_t first_detection
    int32_t chart_day  # today's x for movement and reporting charts
    bint diseased_yesterday
    # The latest days on which something now in transit arrives.
    int32_t last_exposure_due
    int32_t last_infectious_due
    int32_t last_result_due
    List[Status] statuses
    List[History] histories
    List[Place] places
    List[int32_t] changed_sites
    List[CrowdState] crowds
    List[Case] cases
    List[int32_t] chosen_cases  # scratch
    vector[Agenda] calendar  # by day
    int32_t calendar_used
    # Today's business.
    List[Exposure] exposures  # the one that will count, for each susceptible unit adequately exposed
    List[Step] steps
    List[Step] next_steps
    List[Ranked] step_order
    List[int32_t] detected
    # To take effect overnight.
    List[int32_t] quarantined
    List[int32_t] destroyed
    List[Start] vaccinated
    List[Start] infected
    List[Contact] contact_log
    Contacts contacts
    Air air
    Zones zones
    Destruction destruction
    Vaccination vaccination
    vector[Watch] watches
    Search search
    # Recording.
    List[Count] counts  # today's, [counter * types + type]
    List[int32_t] counted  # by counter: whether any of those was touched
    List[Total] totals
    DayRow today
    IterationRow outcome
    Ledger ledger


cdef void size_state(State* s) noexcept nogil
cdef void clear_state(State* s) noexcept nogil
cdef void forget_rates(State* s) noexcept nogil
cdef void add_history(State* s, int32_t unit) noexcept nogil
cdef Agenda* agenda_for(State* s, int32_t day) noexcept nogil


cdef inline History* history(State* s, int32_t unit) noexcept nogil:
    """The pointer lasts only until another unit gets its first history."""
    if s.statuses[unit].slot == 0:
        add_history(s, unit)
    return &s.histories[s.statuses[unit].slot - 1]


cdef inline History* known_history(State* s, int32_t unit) noexcept nogil:
    """Of a unit that is sure to have one."""
    return &s.histories[s.statuses[unit].slot - 1]


cdef inline bint has(State* s, int32_t unit, int flags) noexcept nogil:
    return s.statuses[unit].flags & flags != 0


cdef inline void mark(State* s, int32_t unit, int flags) noexcept nogil:
    if s.statuses[unit].slot == 0:
        add_history(s, unit)
    s.statuses[unit].flags |= flags


cdef inline void unmark(State* s, int32_t unit, int flags) noexcept nogil:
    s.statuses[unit].flags &= ~flags


cdef inline Place* changed_place(State* s, int32_t site) noexcept nogil:
    if not s.places[site].listed:
        s.places[site].listed = True
        s.changed_sites.push_back(site)
    return &s.places[site]


cdef inline void prefetch_unit(State* s, int32_t unit) noexcept nogil:
    """Start loading a unit. An outbreak outgrows the cache, so loops ask for their units before they need them."""
    prefetch(&s.statuses[unit])
    prefetch(&s.land.units[unit])


cdef inline void prefetch_history(State* s, int32_t unit) noexcept nogil:
    cdef History* past = s.histories.data() + max(s.statuses[unit].slot - 1, 0)
    prefetch(past)
    prefetch(<char*>past + sizeof(History) - 1)
    prefetch(&s.land.units[unit])


cdef inline int zone_of(State* s, int32_t site) noexcept nogil:
    """The innermost zone, or `zone_count` outside them all."""
    return s.zone_count - s.places[site].depth if s.zone_count else 0


cdef inline CrowdState* crowd_state(State* s, Site* site) noexcept nogil:
    return &s.crowds[s.land.crowd_numbers[site.first_unit]]


cdef inline Count destroyed_at(State* s, Site* site) noexcept nogil:
    """Of a site that has destroyed units."""
    if site.units == 1:
        return Count(1, site.size)
    return Count(crowd_state(s, site).destroyed, crowd_state(s, site).closed_animals[1])


cdef inline Stream stream_at(State* s, uint64_t key) noexcept nogil:
    return Stream(key, s.rules.settings.fixed_random)


cdef inline uint64_t unit_key(State* s, int purpose, int32_t unit, uint64_t occasion) noexcept nogil:
    return derive(derive(s.key, <uint64_t>s.land.units[unit].position << 8 | purpose), occasion)


cdef inline uint64_t daily_key(State* s, Case* case, int purpose) noexcept nogil:
    return derive(case.key, <uint64_t>(s.day - case.infected_on) << 3 | purpose)


cdef inline double chance_of(State* s, uint64_t key) noexcept nogil:
    """The key itself as a uniform number, for decisions that need only one."""
    if s.rules.settings.fixed_random >= 0:
        return s.rules.settings.fixed_random
    return to_uniform(key)
