import pytest

from fleetdash.errors import InputError
from tests.support import answer, law


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("WEIBULL", law("weibull", scale=900, shape=2)),
        ("Log-Normal", law("lognormal", median=900, sigma=0.5)),
        ("Truncated normal", law("truncated-normal", mean=900, sd=300)),
        ("DN", law("dn", mean=900, variation=0.5)),
    ],
)
def test_a_laws_name_is_read_in_any_case(written, plain):
    def answers(given):
        return (
            answer("redundancy", elements={"a": given}, structure={"need": 1, "of": ["a", "a"]}, repair=None),
            answer("residual-life", positions=[{"name": "a", "law": given, "max_repairs": 1}], age_hours=0),
        )

    assert answers(plain | {"name": written}) == answers(plain)


def test_an_unknown_law_is_quoted_as_it_was_written():
    with pytest.raises(InputError, match="“Weibul”"):
        answer("early-failures", law="Weibul")
