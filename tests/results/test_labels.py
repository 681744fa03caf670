import numpy as np
import pytest

from naadsm.results.labels import Pairs

PAIRS = Pairs([("infected", "direct"), ("infected", "airborne"), ("exposed", "direct")])


@pytest.mark.parametrize("codes", [[], [2, 0, 1, 2]])
def test_positions_are_the_reverse_of_codes(codes):
    assert PAIRS.codes(*PAIRS.positions(np.array(codes, np.int16))).tolist() == codes


@pytest.mark.parametrize("code", [-1, 3])
def test_a_code_without_names_is_refused(code):
    with pytest.raises(IndexError, match="do not all have names"):
        PAIRS.positions(np.array([0, code], np.int16))
