import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiphops_py.model.expressions import AtLeast, Deviation, Not, Reference, unparse
from hiphops_py.model.names import dotted, split_path, written
from hiphops_py.model.parser import ExpressionError, parse

NAMES = st.text(max_size=4) | st.sampled_from(["or", "NOT", "SAME", "inputs", "true", "xor", "por", "ALL", "2"])
PATHS = st.lists(NAMES, min_size=1, max_size=3).map(tuple)
TREES = st.recursive(
    PATHS.map(Reference) | st.builds(Deviation, NAMES, PATHS.map(Reference)),
    lambda inner: inner.map(Not) | st.builds(AtLeast, st.integers(1, 3), st.tuples(inner, inner, inner)),
    max_leaves=8,
)


@given(TREES)
def test_what_is_written_reads_back(tree):
    assert parse(unparse(tree)) == tree


@given(PATHS)
def test_paths_read_back(path):
    assert split_path(written(path)) == path
    as_shown = tuple(" ".join(name.split()) or name if "\n" in name else name for name in path)
    assert split_path(dotted(path)) == as_shown


def test_precedence():
    assert parse("a OR NOT b AND c") == parse("a + ((~b) * c)")


@pytest.mark.parametrize(
    ("text", "message", "piece"),
    [
        ("a OR", "something must follow `OR`", "OR"),
        ("a b", "unexpected `b`", "b"),
        ("(a OR b", "never closed", "("),
        ("a & b", "unexpected `&`", "&"),
        ('a OR "b', "quote is never closed", '"'),
        ("a PAND b POR c", "mixed", "POR"),
        ("ATLEAST(3, a, b)", "count from 1", "ATLEAST"),
        ("O-SOME(a)", "combine ports", "SOME"),
        ("(" * 500 + "a" + ")" * 500, "nested", "("),
    ],
)
def test_errors_name_the_place_and_cause(text, message, piece):
    with pytest.raises(ExpressionError, match=message) as caught:
        parse(text)
    assert text[caught.value.start : caught.value.end] == piece
