import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.core.figures import figure, share
from portal.web.record_fields import read_number, typed


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (3.2e-8, "3.2·10⁻⁸"),
        (0.00012345, "0.0001234"),
        (0.099996, "0.1"),
        (120, "120"),
        (123456.7, "123457"),
        (-1.5, "-1.5"),
        (0, "0"),
        (None, "–"),
    ],
)
def test_a_figure(value, text):
    assert figure(value) == text


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [(1.00001, 1, "1.001"), (0.80004, 0.8, "0.801"), (1, 1, "1.000"), (0.00004, 1, "4·10⁻⁵")],
)
def test_a_share_over_its_limit_never_reads_as_equal(value, limit, text):
    assert share(value, limit) == text


@settings(derandomize=True)
@given(st.floats(-1e12, 1e12), st.sampled_from(["en", "ka"]))
def test_what_an_input_shows_reads_back_exactly(value, language):
    with translation.override(language):
        assert read_number(typed(value)) == value
