import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from allocation import PublicGoods, solve


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([[1, -1]], r"values\[0\]\[1\] = -1 is negative"),
        ([[1], [float("nan")]], r"values\[1\]\[0\] = nan is not finite"),
        (np.array([[1, np.inf]]), r"values\[0\]\[1\] = inf is not finite"),
        ([[1, 2.5]], "not a whole number"),
        ([[1, "2"]], r"values\[0\]\[1\] = '2' is not a number"),
        ([[1, None]], "not a number"),
        ([[1, [2]]], "not a number"),
        ([[10**30]], "above the limit"),
        ([[1, 2], [3]], r"values\[1\] has 1 values, but values\[0\] has 2"),
        ([1, 2], r"values\[0\] must be a list"),
        ([], "no rows"),
        ([[]], "no columns"),
        (None, "must be a table"),
        ([[0, 0], [0, 0]], "nobody values anything"),
    ],
)
def test_bad_values_say_what_and_where(values, message):
    with pytest.raises(ValueError, match=message):
        PublicGoods(values, k=1)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"k": 0}, "from 1 to 3"),
        ({"k": 4}, "from 1 to 3"),
        ({"k": 1.5}, "whole number"),
        ({"k": True}, "whole number"),
        ({"k": 1, "include": [0, 1]}, "k is only 1"),
        ({"k": 2, "exclude": [0, 1]}, "leaves only 1"),
        ({"k": 2, "include": [1], "exclude": [1]}, "Good 1 is in both"),
        ({"k": 2, "include": [-1]}, "goods are 0 to 2"),
        ({"k": 2, "include": 1}, "must be a list"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(ValueError, match=message):
        PublicGoods([[1, 2, 3]], **limits)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "borda"}, "The rules are nash-ejr, auto, nash-rrs"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"time_limit": "5"}, "time_limit must be"),
        ({"seed": 1.5}, "seed must be"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        solve(PublicGoods([[1, 2, 3]], 1), **options)


@pytest.mark.parametrize("shape", [(250_001, 1), (1, 10_001), (200_000, 10_000)])
def test_too_large_a_table_is_refused_before_it_is_copied(shape):
    with pytest.raises(ValueError, match="the limit is"):
        PublicGoods(np.broadcast_to(1, shape), 1)


@pytest.mark.parametrize("row", [[0, 1], (0.0, 1.0), [False, True], [Decimal(0), Decimal(1)]])
def test_whole_numbers_of_any_type_are_taken(row):
    assert solve(PublicGoods([row], 1)).selected == (1,)


def test_changing_the_callers_table_does_not_change_the_instance():
    values = np.array([[1, 2]], np.int32)
    instance = PublicGoods(values, 1)
    values[0, 0] = 9
    assert solve(instance).selected == (1,)


def test_the_library_needs_no_django(pytestconfig):
    code = (
        "import sys; sys.modules['django'] = None\n"
        "import allocation, allocation.explain, allocation.formats\n"
        "print(allocation.solve(allocation.PublicGoods([[1, 2]], 1)).selected)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath)
    assert output.strip() == b"(1,)"
