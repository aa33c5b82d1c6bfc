"""`solve` on budgets, quotas, decisions and private goods, from tables, elections and exports."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from jsonschema import validate
from openpyxl import load_workbook

from allocation import InputError
from allocation.formats import export_schema, problem_of, read
from allocation.report import why_not_report
from tests.allocation.formats.samples import PABULIB, export
from tests.allocation.management.test_solve_command import words

TRIP = "Name,Boat,Zoo,Hike\nCost,€0.20,€0.10,€0.25\nCategory,Out,In,Out\nAna,5,1,3\nBen,0,4,2\n"
PLANS = "Name,Dog?: Yes,Cat?: Yes,Dog?: No,Cat?: No\nAna,5,1,0,0\nBen,0,0,1,4\n"


def items(**fields):
    rows = zip(export()["items"], *fields.values(), strict=True)
    return [{**item, **dict(zip(fields, cells, strict=True))} for item, *cells in rows]


POLLS = {
    "budget": export(
        kind="budget", k=None, budget_cents=1050, items=items(cost_cents=[999, 51, 1200])
    ),
    "quotas": export(
        k=2,
        quotas=[
            {"category": "Cold", "at_least": 1, "at_most": None},
            {"category": "Sweet", "at_most": 0},
        ],
        items=items(categories=[[], ["Cold"], ["Sweet"]]),
    ),
    "decisions": export(
        kind="decisions",
        k=None,
        items=items(name=["Yes", "Yes", "No"], question=["Dog", "Cat", "Dog"]),
    ),
    "private": export(kind="private", k=None),
}


@pytest.fixture
def answer(run):
    return lambda content, *flags: json.loads(run(content, *flags, "--json"))


@pytest.fixture
def closed(answer):
    """An export of this kind with its result."""

    def with_result(kind):
        result = answer(json.dumps(POLLS[kind]))
        for added in "read_as", "notes", "stored_result":
            del result[added]
        return {**POLLS[kind], "result": result}

    return with_result


def test_money_is_exact_to_the_cent(run, answer):
    # In floating point, 0.1 + 0.2 is more than 0.3.
    found = answer(TRIP, "--budget=0.30")
    assert found["selected"] == ["Boat", "Zoo"]
    assert found["budget"] == {"limit": 0.3, "spent": 0.3, "left": 0, "currency": "€"}
    assert [(m["rrs"], m["meets_prop1"]) for m in found["members"]] == [(1, None), (4, None)]
    text = words(run(TRIP, "--budget=0.29"))
    assert "0.10 Zoo Spent 0.10 € of 0.29 €, which leaves 0.19 €." in text
    assert "Prop1" not in text


def test_a_budget_that_buys_nothing_says_so(run):
    assert "Nothing that anyone wants can be bought. Spent 0 €" in words(run(TRIP, "--budget=0"))


def test_an_election_runs_on_its_own_budget_and_its_real_outcome_is_audited(run, answer):
    found = answer(PABULIB)
    assert found["budget"] == {
        "limit": 400000,
        "spent": 301200.2,
        "left": 98799.8,
        "currency": "EUR",
    }
    assert (found["actual"]["dropped"], found["actual"]["spent"]) == (["Pool"], 1200.2)
    assert [m["utility_under"]["actual"] for m in found["members"]] == [2, 0]
    assert "Real outcome Spent 301,200.20 1,200.20 Get nothing 0 1" in words(run(PABULIB))
    assert "funded the same projects" in run(PABULIB.replace("Pool;0", "Pool;1"))


@pytest.mark.parametrize("flag", ["--k=1", "--budget=5000"])
def test_the_real_outcome_is_not_set_against_other_limits(answer, flag):
    assert "actual" not in answer(PABULIB, flag)


def test_a_real_outcome_over_the_budget_is_pointed_out(run):
    assert "spent more than the budget" in run(PABULIB.replace("400000.0", "1000"))


def test_a_long_list_of_members_is_left_to_the_json(run, answer):
    table = "Name,A\n" + "".join(f'"x, {{""name"": {i}",1\n' for i in range(201))
    assert "too many members to list" in run(table, "--k=1")
    assert answer(table, "--k=1")["members"][200]["name"] == 'x, {"name": 200'


def test_a_quota_is_obeyed_and_can_put_a_share_out_of_reach(run):
    text = words(run(TRIP, "--k=2", "--at-least", "out=2"))
    assert "Boat Hike Category Picked At least At most Out 2 2 - Rule: nash (" in text
    assert "No allowed selection gives everyone their round-robin share" in text
    assert "any selection meets it" not in text


def test_each_question_gets_one_answer(run, answer):
    found = answer(PLANS, "--decisions")
    assert (found["questions"], found["selected"]) == (["Dog?", "Cat?"], ["Yes", "No"])
    text = words(
        run(PLANS.replace("0,0,1,4", "0,0,2,0"), "--decisions", "--rule=popular", "--compare=60")
    )
    assert "Answered 2 questions for 2 members: Dog? Yes Cat? Yes" in text
    assert 'Ben: "No" in place of "Yes" for "Dog?" would give 2.' in text
    assert "Under nash: Dog? No in place of Yes" in text


def test_private_goods_say_who_gets_what_and_who_envies_whom(run, answer):
    table = "Name,Clock,Vase,Rug\nAna,5,5,5\nBen,1,3,1"
    found = answer(table, "--private")
    assert (found["questions"], found["selected"]) == (
        ["Clock", "Vase", "Rug"],
        ["Ana", "Ben", "Ana"],
    )
    assert [(m["items"], m["meets_ef1"]) for m in found["members"]] == [
        (["Clock", "Rug"], True),
        (["Vase"], True),
    ]
    assert found["rules"]["popular"]["counts"]["envious"] == 1
    text = words(run(table, "--private", "--rule=popular"))
    assert "Ana: Clock, Vase, Rug Ben: (nothing)" in text
    assert "Ben envies by more than one item: Ana." in text
    assert 'Ben: "Vase" from Ana would give 3.' in text


@pytest.mark.parametrize(
    ("content", "flags", "row"),
    [
        (TRIP, ["--budget=0.35"], ("Left", 0.05)),
        (TRIP, ["--k=2", "--at-most=Out=1"], ("Out", 0, 1, 1)),
        (PLANS, ["--decisions"], ("Cat?", "No")),
        (TRIP, ["--private"], ("Zoo", "Ben")),
    ],
)
def test_a_saved_workbook_has_the_result_and_gives_it_again(answer, tmp_path, content, flags, row):
    out, again = tmp_path / "out.xlsx", io.StringIO()
    first = answer(content, *flags, f"--save={out}")
    book = load_workbook(out)
    assert row in book["Picks"].values
    assert ("Prop1 met" in next(book["Shares"].values)) == ("budget" not in first)
    call_command("solve", out, *flags, "--json", stdout=again)
    assert json.loads(again.getvalue())["members"] == first["members"]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (PLANS, ["--budget=5"], "needs each item's cost"),
        *((TRIP, [f"--budget={b}"], "an amount such as") for b in ("-1", "1,5", "1.000", "nan")),
        (TRIP, ["--budget=" + "9" * 15], "The budget is over the limit"),
        (TRIP, ["--budget=1", "--k=1"], "not allowed with"),
        (TRIP, ["--budget=1", "--at-most=In=1"], "only with a number of picks"),
        (TRIP, ["--k=1", "--at-most=Up=1"], "No item has the category 'Up': only 'Out' and 'In'"),
        (TRIP, ["--k=1", "--at-most=In"], "as in Poetry=2"),
        (
            TRIP,
            ["--k=1", "--at-least=In=1", "--at-least=Out=1"],
            "of In, and also at least 1 of Out",
        ),
        (PLANS, ["--k=1", "--at-most=In=1"], "needs the items' categories"),
        (TRIP, ["--decisions"], "'Boat' answers no question"),
        (PABULIB, ["--decisions"], "No item names the question"),
        (json.dumps({**POLLS["budget"], "include": [13]}), [], "costs 1.50 more .*: 'Pie'"),
    ],
)
def test_a_bad_request_names_its_cause(run, content, flags, message):
    with pytest.raises(CommandError, match=message):
        run(content, *flags)


@pytest.mark.parametrize("kind", POLLS)
@pytest.mark.slow
def test_an_export_of_any_kind_reproduces_its_result(run, closed, kind):
    poll = closed(kind)
    validate(poll, export_schema())
    assert "The stored result matches" in run(json.dumps(poll))


@pytest.mark.parametrize(
    ("kind", "forged", "text"),
    [
        ("budget", {"selected": ["Pie"]}, "budget, pins or vetoes do not allow"),
        ("budget", {"selected": []}, "picked nothing, which does not match, and is worse"),
        ("budget", {"budget": {"limit": 1, "spent": 1, "left": 0, "currency": ""}}, "in budget"),
        ("quotas", {"selected": ["Soup", "Pie"]}, "do not allow"),
        ("decisions", {"selected": ["No", "Yes"]}, "is worse"),
        ("decisions", {"questions": ["Dog"], "selected": ["Yes"]}, "questions do not allow"),
        ("private", {"selected": ["Ben"] * 3}, "is worse"),
    ],
)
def test_a_forged_result_is_told(answer, closed, kind, forged, text):
    poll = closed(kind)
    poll["result"].update(forged)
    verdict = answer(json.dumps(poll))["stored_result"]
    assert verdict["outcome"] == "differs"
    assert text in verdict["text"]


@pytest.mark.parametrize(
    ("kind", "changes", "in_result", "message"),
    [
        ("budget", {"k": 1}, {}, "kind budget can have no k"),
        ("budget", {"budget_cents": None}, {}, "needs budget_cents"),
        ("budget", {"items": items(cost_cents=[1, None, 1])}, {}, r"items\[1\] needs cost_cents"),
        ("budget", {"items": items(cost_cents=[1, 0.5, 1])}, {}, "must be a whole number"),
        ("budget", {}, {"kind": "private"}, "result.kind must be budget"),
        ("quotas", {"k": None}, {}, "needs k"),
        ("quotas", {"quotas": [{"category": "A"}] * 2}, {}, "the category 'A' twice"),
        ("quotas", {}, {"order": None}, "result needs order"),
        ("decisions", {"include": [11]}, {}, "can have no include"),
        ("decisions", {"items": items(name="AAB", question="QQR")}, {}, "the name 'A' twice"),
        ("decisions", {}, {"selected": ["Yes", "No"]}, "'No', which is not an answer to 'Cat'"),
        ("private", {}, {"selected": ["Ana", "Ben"]}, "one name for each of questions"),
        ("private", {}, {"selected": ["Ana", "Ben", "Cy"]}, "result names 'Cy'"),
    ],
)
def test_a_bad_export_names_the_field(closed, kind, changes, in_result, message):
    poll = {**closed(kind), **changes}
    poll["result"].update(in_result)
    with pytest.raises(InputError, match=message):
        read(json.dumps(poll))


def test_why_not_is_asked_and_answered_by_name(closed):
    def why_not(kind, *asked):
        poll = closed(kind)
        return why_not_report(*problem_of(poll), poll["result"], *asked)

    assert why_not("budget", "Pie")["obstacle"] == {"short": 1.5, "with_pins": False}
    sweet = {"category": "Sweet", "at_least": 0, "at_most": 0}
    assert why_not("quotas", "Pie")["obstacle"] == {"quotas": [sweet], "with_pins": False}
    other = why_not("decisions", "No", "Dog")
    assert (other["verdict"], other["reason"], other["utilities"]) == ("worse", "no_gain", [0, 3])
    assert (other["change"]["questions"], other["change"]["dropped"]) == (["Dog"], ["Yes"])
    assert why_not("private", "Ana", "Pie")["change"]["dropped"] == ["Ben"]
    with pytest.raises(InputError, match="'No' is not an answer to 'Cat'"):
        why_not("decisions", "No", "Cat")
