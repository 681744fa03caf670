import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naadsm.adsm.text import number_lines, text_cell


def test_numbers_keep_every_digit():
    values = np.array([[0, 4095, 4096, 4097, 1156826], [np.nan, 0.1 + 0.2, 2**53, 7.0625, -1]])
    assert number_lines(values) == "0,4095,4096,4097,1156826\n,0.30000000000000004,9007199254740992,7.0625,-1\n"


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(allow_infinity=False) | st.integers(0, 5000).map(float), min_size=1))
def test_numbers_read_back(numbers):
    cells = number_lines(np.array([numbers])).rstrip("\n").split(",")
    assert [float(cell) if cell else None for cell in cells] == [None if math.isnan(n) else n for n in numbers]


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("007", "007"),
        ("-5", "-5"),
        ("=1+1", "'=1+1"),
        ("-1+A1", "'-1+A1"),
        ('a, "b"', '"a, ""b"""'),
        ("a\nb", '"a\nb"'),
    ],
)
def test_text_stays_text(text, cell):
    assert text_cell(text) == cell
