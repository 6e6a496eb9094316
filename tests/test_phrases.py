"""Numbers as people read them."""

import numpy as np
import pytest

from fleetdash.phrases import as_given, chance, digits_apart, figure, in_words, one_in, rounded_up


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (4.4e-7, 2, "4.4 × 10⁻⁷"),
        (8.008e13, 2, "8 × 10¹³"),
        (-9.9996e-6, 4, "-1 × 10⁻⁵"),
        (0.00012, 4, "0.00012"),
        (122.6, 2, "120"),
    ],
)
def test_a_figure_has_no_programmers_exponent(value, digits, text):
    assert figure(value, digits) == text


def test_large_and_rare_things_are_said_in_words():
    assert [in_words(each) for each in (2.34e6, 999_900, 52_400, 3e16)] == [
        "2.3 million",
        "1 million",
        "52,000",
        "3 × 10¹⁶",
    ]
    assert [one_in(each) for each in (4.3e-7, 1e-9, 1.01e-9, 1)] == [
        "1 in 2.3 million hours",
        "1 in 1 billion hours",
        "1 in 990 million hours",
        "1 in 1 hour",
    ]
    assert as_given(1_234_567.25) == "1,234,567.25"
    assert [rounded_up(each) for each in (121, 120, 0.29, 0)] == [130, 120, 0.29, 0]


@pytest.mark.parametrize(
    ("probability", "target", "text"),
    [
        (0.569, None, "57 %"),
        (0.946, None, "94.6 %"),
        (0.9996, None, "> 99.9 %"),
        (0.996, None, "99.6 %"),
        (0.004, None, "0.4 %"),
        (0.7996, 0.8, "79.96 %"),
        (0.9993, 0.9999, "99.9 %"),
        (1, 0.9999, "> 99.9999999 %"),
    ],
)
def test_a_chance_is_in_whole_per_cent_where_that_misleads_nobody(probability, target, text):
    assert chance(probability, target) == text


def test_a_figure_near_its_target_keeps_the_digits_that_tell_them_apart():
    assert [digits_apart(8634, target) for target in (None, 8000, 8620, 8633, 8634)] == [2, 2, 3, 4, 2]


def test_a_chance_stays_on_its_side_of_the_target():
    random = np.random.default_rng(1)
    for target in (0.5, 0.8, 0.975, 0.995):
        for probability in (target + random.uniform(-0.004, 0.004, 200)).tolist():
            shown = float(chance(probability, target).removesuffix(" %"))
            assert (shown >= 100 * target) == (probability >= target)
