"""The JSON that is written reads back as what was given, and is ASCII."""

import json

from hypothesis import example, given
from hypothesis import strategies as st

from normcheck.reports import data

TEXT = st.text(st.sampled_from('\\"xUu0\n\x7f\x80«²ÿĀяφ\u2028\uffff\U00010000😀\U0010ffff'), max_size=8) | st.text()
PLAIN = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | TEXT


@given(st.recursive(PLAIN, lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner), max_leaves=12))
@example({"title": ["half \ud800 of a pair", "я"], "\\x«": 2**70})
def test_json_reads_back_the_same(content):
    written = data.render(content)
    assert written.isascii()
    assert json.loads(written) == content
