"""The requests for vaccination that a round's detections make, and which of them are accepted."""

from libc.stdint cimport UINT64_MAX, uint32_t

from .codes cimport NONE, SLACK
from .landscape cimport Site, Unit, centre_at, distance
from .memo cimport MOST_WORDS
from .model cimport RingRule
from .random cimport derive
from .rings cimport activate_and_promote, outermost, radii_of
from .rtree cimport Centre, find_around
from .state cimport (
    AWAITING_RING_VACCINATION, NEVER_AGAIN, NOT_REQUESTED, PROTECTIVE, SUPPRESSIVE, Bid, CrowdState, Proposal, Status,
    Ticket, Vaccination, Waiter, changed_place, crowd_state, has,
)
from .support cimport prefetch, ranked
from .waiting cimport add_first_request, add_further_request, note_peak, waiter_of


cdef bint is_repeat(State* s, int32_t site) noexcept nogil:
    """A second ring from one crowd on one day would request nobody new."""
    if s.land.sites[site].units == 1:
        return False
    cdef CrowdState* crowd = crowd_state(s, &s.land.sites[site])
    if crowd.vaccination_ring_day == s.day:
        return True
    changed_place(s, site)
    crowd.vaccination_ring_day = s.day
    return False


cdef uint32_t* list_ring(State* s, int32_t home) noexcept nogil:
    """A list of 4 * unit + what it is requested as, for all that the ring reaches. It lasts until the next is made."""
    cdef Centre centre = centre_at(s.land, home)
    cdef double km, reach = outermost(radii_of(s, home)) + SLACK
    find_around(&s.land.everything, &s.land.nothing_closed, &centre, home, reach, &s.search)
    cdef uint32_t* words = s.memo.words.room(1 + s.search.count + s.land.animals_before.size())
    cdef RingRule* rules = &s.rules.rings[s.land.sites[home].type * s.types]
    cdef Py_ssize_t i, count = 0
    cdef uint32_t unit, kind
    cdef RingRule* rule
    cdef Site* site
    for i in range(s.search.count):
        prefetch(&s.land.sites[s.search.lanes[i]])
    for i in range(s.search.count):
        site = &s.land.sites[s.search.lanes[i]]
        rule, km = &rules[site.type], distance(&centre, site)
        kind = PROTECTIVE if (rule.inner - SLACK <= km) & (km <= rule.outer + SLACK) else NOT_REQUESTED
        kind = SUPPRESSIVE if km <= rule.circle + SLACK else kind
        for unit in range(site.first_unit, site.first_unit + site.units * (km <= reach)):
            count += 1
            words[count] = 4 * unit + kind
    words[0] = count
    if s.memo.words.size() + count < MOST_WORDS:
        s.memo.notes[home].ring = s.memo.words.size() + 1
        s.memo.words.keep(1 + count)
    return words


cdef Py_ssize_t survey(State* s, int32_t home) noexcept nogil:
    """Add a ring's waiting units to `reached`; put the entries of those that it requests in `asked`, and count them."""
    cdef int32_t note = s.memo.notes[home].ring
    cdef uint32_t* words = &s.memo.words[note - 1] if note else list_ring(s, home)
    cdef Py_ssize_t i, waiting = 0, wanted = 0, count = words[0]
    cdef int32_t* reached = s.vaccination.reached.room(count)
    cdef uint32_t* asked = s.vaccination.asked.room(count)
    cdef Status* statuses = s.statuses.data()
    cdef Ticket* tickets = s.vaccination.tickets.data()
    cdef Unit* units = s.land.units.data()
    cdef uint32_t entry, unit
    # Without branches, since the processor could predict none of them.
    for i in range(count):
        entry, unit = words[1 + i], words[1 + i] >> 2
        prefetch(&tickets[unit])
        prefetch(&units[unit])
        reached[waiting], asked[wanted] = unit, entry
        waiting += statuses[unit].flags & AWAITING_RING_VACCINATION != 0
        wanted += entry & 3 > statuses[unit].requested
    s.vaccination.reached.keep(waiting)
    return wanted


cdef inline void outbid(Bid* bid, int which, int32_t proposal, uint64_t turn) noexcept nogil:
    bid.proposals[which] += (proposal - bid.proposals[which]) & -<int32_t>(turn <= bid.turns[which])
    bid.turns[which] = min(bid.turns[which], turn)


cdef void place_bids(State* s, Py_ssize_t count, uint64_t luck) noexcept nogil:
    """For the units in `asked`. A fixed random value shuffles nothing, so requests then keep their order."""
    cdef Vaccination* vaccination = &s.vaccination
    cdef uint32_t* asked = vaccination.asked.data()
    cdef Ticket* tickets = vaccination.tickets.data()
    cdef Unit* units = s.land.units.data()
    cdef Py_ssize_t i, known = vaccination.bids.size(), placed = known
    cdef Bid* bids = vaccination.bids.room(count) - known
    cdef int32_t unit, proposal = vaccination.proposals.size()
    cdef bint suppressive, is_fixed = s.rules.settings.fixed_random >= 0
    cdef uint64_t turn
    cdef Bid* bid
    for i in range(count):
        unit, suppressive = asked[i] >> 2, asked[i] & 3 == SUPPRESSIVE
        turn = (vaccination.bids_made + i) << 32 if is_fixed else derive(luck, units[unit].position)
        bids[placed].unit = NONE
        bid = &bids[min(tickets[unit].bid, placed)]
        if bid.unit == unit:
            outbid(bid, 0, proposal, turn)
            if suppressive:
                outbid(bid, 1, proposal, turn)
        else:
            bid, tickets[unit].bid = &bids[placed], placed
            bid.unit, bid.proposals[0], bid.turns[0] = unit, proposal, turn
            bid.proposals[1], bid.turns[1] = proposal if suppressive else NONE, turn if suppressive else UINT64_MAX
            placed += 1
    vaccination.bids.keep(placed - known)
    vaccination.bids_made += count


cdef void propose_vaccination_ring(State* s, int32_t centre_unit, uint64_t luck) noexcept nogil:
    cdef int32_t home = s.land.units[centre_unit].site, first_reached = s.vaccination.reached.size()
    if outermost(radii_of(s, home)) < 0 or is_repeat(s, home):
        return
    place_bids(s, survey(s, home), luck)
    s.vaccination.proposals.push_back(
        Proposal(centre_unit, first_reached, s.vaccination.reached.size(), False, UINT64_MAX)
    )


cdef inline void accept(State* s, int32_t unit, int32_t number, uint64_t turn, bint suppressive) noexcept nogil:
    cdef Proposal* proposal = &s.vaccination.proposals[number]
    cdef Waiter* waiter
    proposal.accepted, proposal.first_turn = True, min(proposal.first_turn, turn)
    if has(s, unit, AWAITING_RING_VACCINATION):
        waiter = waiter_of(s, unit)
        add_further_request(s, waiter)
        if suppressive and not waiter.suppressive:
            s.vaccination.promoted.push_back(ranked(turn, 0, unit))
    else:
        add_first_request(s, unit, turn, suppressive)
    s.statuses[unit].requested = PROTECTIVE + suppressive


cdef void accept_requests(State* s) noexcept nogil:
    """Take a round's requests as if in the random order of their turns, without sorting them.

    Only a unit's first request can count, and its first suppressive one.
    """
    cdef Vaccination* vaccination = &s.vaccination
    cdef int32_t* requested = vaccination.requested_today.room(vaccination.bids.size())
    cdef Py_ssize_t i, accepted = 0, count = vaccination.bids.size()
    cdef Ticket* tickets = vaccination.tickets.data()
    cdef Bid* bids = vaccination.bids.data()
    cdef int32_t ahead
    cdef Proposal* proposal
    cdef Bid* bid
    for i in range(count):
        bid, ahead = &bids[i], bids[min(i + 6, count - 1)].unit
        prefetch(s.vaccination.waiters.data() + min(tickets[ahead].waiter, s.vaccination.waiters.size()))
        if s.statuses[bid.unit].requested == NEVER_AGAIN:  # detected since
            continue
        requested[accepted] = bid.unit
        accepted += 1
        accept(s, bid.unit, bid.proposals[0], bid.turns[0], bid.proposals[0] == bid.proposals[1])
        if bid.proposals[1] != bid.proposals[0] and bid.proposals[1] != NONE:
            accept(s, bid.unit, bid.proposals[1], bid.turns[1], True)
    vaccination.requested_today.keep(accepted)
    if accepted:
        note_peak(s)
    for i in range(vaccination.proposals.size()):
        proposal = &vaccination.proposals[i]
        vaccination.new_rings.push_if(proposal.accepted, ranked(proposal.first_turn, 0, i))
    activate_and_promote(s)
    vaccination.proposals.clear()
    vaccination.reached.clear()
    vaccination.bids.clear()
    vaccination.bids_made = 0


cdef void close_requests_for_today(State* s) noexcept nogil:
    cdef int32_t* units = s.vaccination.requested_today.data()
    cdef Status* statuses = s.statuses.data()
    cdef Py_ssize_t i
    for i in range(s.vaccination.requested_today.size()):
        statuses[units[i]].requested = NEVER_AGAIN if statuses[units[i]].requested == NEVER_AGAIN else NOT_REQUESTED
    s.vaccination.requested_today.clear()
