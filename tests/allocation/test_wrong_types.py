"""Whatever is passed for any argument of the library, the only error is an `InputError`."""

import inspect
from contextlib import suppress

import pytest

import allocation
from allocation import InputError, formats
from allocation.explain import explain, why_not
from allocation.report import report

VALUES = [[1, 2, 3], [3, 1, 0]]
INSTANCE = allocation.PublicGoods(VALUES, 1)
RESULT = allocation.solve(INSTANCE)
RATINGS = formats.Ratings(["Ann", "Bo"], ["x", "y", "z"], VALUES)
PICKED = {"instance": INSTANCE, "selected": [0]}
SOLVED = {"instance": INSTANCE, "result": RESULT}
CALLS = {
    allocation.PublicGoods: {"values": VALUES, "k": 1},
    allocation.PrivateGoods: {"values": VALUES},
    allocation.PublicDecisions: {"tables": [VALUES]},
    allocation.solve: {"instance": INSTANCE},
    allocation.audit: PICKED,
    allocation.check_core: PICKED,
    allocation.check_pareto: PICKED,
    allocation.standing_after: {"history": [(INSTANCE, [0])]},
    explain: SOLVED,
    why_not: {**SOLVED, "good": 2},
    report: {**SOLVED, "ratings": RATINGS, "explanation": explain(**SOLVED)},
    formats.read: {"content": "Name,A,B\nAnn,1,2\nBo,2,1"},
    formats.Options: {},
    formats.Limits: {},
    formats.write_csv: {"ratings": RATINGS},
    formats.pose: {"ratings": RATINGS, "settings": formats.Settings(k=1)},
}
ODD = [None, 5, 1.5, "ab", [None], {"a": 1}, object(), [[1]], b"x", 10**5000]


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
def test_no_argument_raises_another_error(function):
    function(**CALLS[function])
    for name in inspect.signature(function).parameters:
        for value in ODD:
            with suppress(InputError):
                function(**CALLS[function] | {name: value})


@pytest.mark.parametrize(
    "function",
    [
        allocation.solve,
        INSTANCE.utilities,
        formats.read,
        formats.read_file,
        formats.read_files,
        formats.write_xlsx,
        formats.problem_of,
    ],
)
def test_a_wrong_type_is_both_errors(function):
    with pytest.raises(InputError) as caught:
        function(object())
    assert isinstance(caught.value, TypeError)
