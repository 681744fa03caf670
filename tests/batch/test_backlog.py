from itertools import accumulate

from hypothesis import given, settings
from hypothesis import strategies as st

from naadsm.batch.backlog import GROWTH, LONGEST_PART_SECONDS, MOST_ITERATIONS, PART_BYTES, PART_SECONDS, Backlog


def cut(ranges, *, workers=1, seconds=1e-6, size_bytes=1):
    """The parts, when each iteration takes this much."""
    backlog, parts = Backlog(), []
    backlog.add(ranges)
    while backlog.waiting:
        parts.append(backlog.take(workers=workers))
        backlog.measure(len(parts[-1]), seconds=seconds * len(parts[-1]), size_bytes=size_bytes * len(parts[-1]))
    return parts


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.integers(1, 3000), max_size=8), st.integers(1, 64), st.floats(0, 5), st.integers(0, 10**8))
def test_every_iteration_is_handed_out_once(edges, workers, seconds, size_bytes):
    edges = sorted(edges)
    ranges = [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=False)]
    parts = cut(ranges, workers=workers, seconds=seconds, size_bytes=size_bytes)
    assert all(parts)
    assert [number for part in parts for number in part] == [number for each in ranges for number in each]


def test_parts_are_bounded_by_time_memory_and_count():
    everything = [range(1, 5001)]
    assert max(map(len, cut(everything, seconds=LONGEST_PART_SECONDS / 64))) == 64
    assert max(map(len, cut(everything, size_bytes=PART_BYTES // 50))) == 50
    assert max(map(len, cut(everything))) == MOST_ITERATIONS


def test_a_part_risks_a_second_or_half_of_the_time_so_far():
    sizes = [len(part) for part in cut([range(1, 5001)], seconds=PART_SECONDS / 64)]
    assert 64 in sizes
    assert all(size <= max(64, done / 2) for size, done in zip(sizes[1:], accumulate(sizes), strict=False))


def test_parts_outgrow_what_was_measured_only_slowly():
    sizes = [len(part) for part in cut([range(1, 5001)])]
    assert all(size <= GROWTH * measured for size, measured in zip(sizes[1:], accumulate(sizes), strict=False))


def test_the_last_parts_are_small_only_if_there_are_workers_to_balance():
    alone, shared = (cut([range(1, 1001)], workers=workers, seconds=0.01) for workers in (1, 4))
    assert len(alone[-2]) > 90
    assert max(map(len, shared[-4:])) <= 4
