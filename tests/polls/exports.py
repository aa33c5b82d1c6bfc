"""Comparing exports."""


def by_name(export):
    """With every id replaced by its rank, since a restored poll has ids of its own."""
    rounds = [export, *export["earlier_results"]]
    items = [i for r in rounds for i in r["items"]] + [w["item"] for w in export["withdrawn"]]
    item = {old: rank for rank, old in enumerate(sorted({i["id"] for i in items}))}
    people = [m for r in rounds for m in r["members"]]
    member = {old: rank for rank, old in enumerate(dict.fromkeys(m["id"] for m in people))}
    for each in items:
        each.update(id=item[each["id"]], suggested_by=member.get(each.get("suggested_by")))
    for each in people:
        each.update(id=member[each["id"]], late_items=[item[i] for i in each.get("late_items", [])])
    for each in export.get("dates", []):
        each.update(item=item[each["item"]])
    for each in rounds:
        each.update({field: [item[i] for i in each[field]] for field in ("include", "exclude")})
    return export


def group_by_name(export):
    """As `by_name`, for the export of a whole group."""
    places = {None: None} | {poll["id"]: place for place, poll in enumerate(export["polls"])}
    polls = [(places[poll["previous"]], by_name(poll["export"])) for poll in export["polls"]]
    records = [
        (places[r["poll"]], r["season"], r["picks"], sorted(r["loved"].values()), len(r["deleted"]))
        for r in export["records"]
    ]
    members = [member["name"] for member in export["members"]]
    return export | {"polls": polls, "records": records, "members": members}
