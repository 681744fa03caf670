import pytest

from naadsm import InputError
from naadsm.formats.overrides import parse_override


@pytest.mark.parametrize(
    ("text", "path", "value"),
    [
        ("a.0.b=10", "a.0.b", 10),
        (" a = .5 ", "a", 0.5),
        ("a=False", "a", False),
        ("a=none", "a", None),
        ("rules=adsm-3.5", "rules", "adsm-3.5"),
        ("name=x=y", "name", "x=y"),
        ('a."=1+1".b="007"', 'a."=1+1".b', "007"),
        ("a=[[0, 1], [2, 0.5]]", "a", [[0, 1], [2, 0.5]]),
        ('a={kind="poisson", mean=2}', "a", {"kind": "poisson", "mean": 2}),
    ],
)
def test_overrides(text, path, value):
    assert parse_override(text) == (path, value)
    assert type(parse_override(text)[1]) is type(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a", "not of the form path=value"),
        ("a=", "not of the form path=value"),
        ("a..b=1", "not a dotted path"),
        ("a={kind=gamma}", "Put text in quotes"),
        ("a=1\nb=2", "more than one value"),
    ],
)
def test_bad_overrides(text, message):
    with pytest.raises(InputError, match=message):
        parse_override(text)
