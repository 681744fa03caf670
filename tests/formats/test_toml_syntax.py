import pytest

from naadsm.formats.toml_syntax import KeyLines, parse_toml

TEXT = '''\
text = """
[decoy] # "quoted"
key = 1"""
# other = 2
[a . "b.c"]
'd e' = [  # ]
    [1, 2],
    { f = "}", g.h = 3 },
]
[[list]]
[[list]]
[list.inner]
key = 'x'
[[list.rows]]
last = []'''


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (("text",), 1),
        (("decoy",), None),
        (("a",), 5),
        (("a", "b.c", "d e"), 6),
        (("a", "b.c", "d e", 0, 1), 7),
        (("a", "b.c", "d e", 1, "g", "h"), 8),
        (("list", 0, "absent"), 10),
        (("list", 1, "inner", "key"), 13),
        (("list", 1, "rows", 0, "last"), 15),
    ],
)
def test_keys_are_found_on_their_lines(path, line):
    assert parse_toml(TEXT, source="text").keys() == {"text", "a", "list"}
    assert KeyLines(TEXT).line(path) == line
