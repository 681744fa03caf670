from libc.stdint cimport int32_t

from .outline cimport Outline, piece_of
from .state cimport Place, State


cdef void request_focus(State* s, int32_t unit) noexcept nogil
cdef void draw_foci(State* s) noexcept nogil


cdef inline bint may_move(State* s, int32_t source_site, int32_t recipient_site) noexcept nogil:
    """Within one piece of one zone, or from there into a piece of the next smaller zone that lies inside it."""
    if s.zone_count == 0:
        return True
    cdef Place* source = &s.places[source_site]
    cdef Place* recipient = &s.places[recipient_site]
    if recipient.depth != source.depth and recipient.depth != source.depth + 1:
        return False
    if source.depth == 0:
        return recipient.depth == 0 or not s.rules.settings.outermost_zone_closed
    cdef Outline* outline = &s.zones.outlines[s.zone_count - source.depth]
    return piece_of(outline, source.focus) == piece_of(outline, recipient.focus)
