"""Ring vaccination done the slow way: every unit against every ring, and a sort for every dose."""

import functools
import math
from dataclasses import dataclass, field

SLACK_KM = 0.01


@dataclass
class Waiter:
    request_days: list = field(default_factory=list)
    suppressive: bool = False
    in_hole: bool = False
    from_outside: float = -math.inf
    from_inside: float = math.inf
    home: int | None = None
    home_km: float = math.inf


class Programme:
    """`km` is the matrix of distances, and `radii` has each type's circle, and annulus from and to, or None."""

    def __init__(self, population, km, *, radii, priority, interval, vaccinate_detected):
        self.types, self.sizes, self.km = population.type_codes, population.sizes, km
        self.radii, self.priority, self.interval = radii, priority, interval
        self.vaccinate_detected = vaccinate_detected
        self.waiting, self.rings, self.turn = {}, [], None
        self.detected, self.last_dose, self.doses = set(), {}, []

    def detect(self, centre, day):
        self.detected.add(centre)
        if not self.vaccinate_detected:
            self.waiting.pop(centre, None)
        circle, inner, outer = self.radii[self.types[centre]]
        for unit, km in enumerate(self.km[centre]):
            suppressive = circle is not None and km <= circle + SLACK_KM
            protective = outer is not None and inner - SLACK_KM <= km <= outer + SLACK_KM
            if (suppressive or protective) and (self.vaccinate_detected or unit not in self.detected):
                self._request(unit, centre, day, suppressive)

    def _request(self, unit, centre, day, suppressive):
        if centre not in self.rings:
            self.rings.append(centre)
            for other in self.waiting:
                self._compare(other, centre)
        waiter = self.waiting.setdefault(unit, Waiter())
        waiter.request_days.append(day)
        waiter.suppressive |= suppressive
        for ring in self.rings:
            self._compare(unit, ring)

    def _compare(self, unit, ring):
        waiter, km = self.waiting[unit], self.km[ring][unit]
        circle, inner, outer = self.radii[self.types[ring]]
        if km <= max(circle or 0, outer or 0) + SLACK_KM and km < waiter.home_km - SLACK_KM:
            waiter.home, waiter.home_km = ring, km
        depths = None
        if waiter.suppressive:
            if circle is not None and km <= circle + SLACK_KM:
                if waiter.in_hole:
                    waiter.in_hole, waiter.from_outside, waiter.from_inside = False, -math.inf, math.inf
                depths = circle - km, km
        elif outer is not None and not waiter.in_hole:
            waiter.in_hole = km < inner - SLACK_KM
            if not waiter.in_hole and km <= outer + SLACK_KM:
                depths = outer - km, km - inner
        if depths:
            waiter.from_outside = max(waiter.from_outside, depths[0])
            waiter.from_inside = min(waiter.from_inside, depths[1])

    def _rank(self, unit):
        waiter = self.waiting[unit]
        keys = {
            "production_type": self.types[unit],
            "oldest": waiter.request_days[0],
            "newest": -waiter.request_days[-1],
            "largest": -self.sizes[unit],
            "smallest": self.sizes[unit],
            "outside_in": 1e9 if waiter.in_hole else waiter.from_outside,
            "inside_out": 1e9 if waiter.in_hole else waiter.from_inside,
        }
        return [keys[criterion] for criterion in self.priority]

    def _order(self, one, other):
        # Only depths can differ by less than the slack.
        pairs = zip(self._rank(one), self._rank(other), strict=True)
        return next((mine - theirs for mine, theirs in pairs if abs(mine - theirs) > SLACK_KM), 0)

    def work(self, day, capacity):
        if not (capacity and self.waiting):
            return
        unserved = sorted(self.waiting, key=functools.cmp_to_key(self._order))
        if self.turn is None:
            self.turn = self.rings.index(self.waiting[unserved[0]].home)
        position = self.turn
        while capacity and unserved:
            unit = next((unit for unit in unserved if self.waiting[unit].home == self.rings[position]), None)
            if unit is not None:
                unserved.remove(unit)
                if self.waiting[unit].in_hole:
                    del self.waiting[unit]
                    continue
                capacity -= self._serve(unit, day)
                self.turn = (position + 1) % len(self.rings)
            position = (position + 1) % len(self.rings)
        self.rings = [ring for ring in self.rings if any(waiter.home == ring for waiter in self.waiting.values())]
        self.turn = max(0, min(self.turn, len(self.rings) - 1))

    def _serve(self, unit, day):
        del self.waiting[unit].request_days[0]
        if not self.waiting[unit].request_days:
            del self.waiting[unit]
        if day - self.last_dose.get(unit, -math.inf) < self.interval:
            return 0
        self.last_dose[unit] = day
        self.doses.append((day, unit))
        return 1
