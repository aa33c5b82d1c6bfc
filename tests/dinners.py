"""One small poll whose result is worked out here by hand.

Three members pick 5 of 9. Ben and Cy like the same four dinners, and Ana likes the other five.
With one pick for Ana the product of utilities is 5 * 20 * 20 = 2000, with two 8 * 15 * 15 = 1800,
and with more it falls further. So the picks are Ana's favorite and all four of the others'.

Ana gets 5. Her personal best is 5 + 4 * 3 = 17, so Prop is 17 / 3 = 5.67, which she misses; one
swap brings her to 8. Turns give each member floor(5 / 3) = 1 pick, so her RRS is 5, which she
meets. Ben and Cy get their personal best of 20.
"""

ITEMS = ["Curry", "Dal", "Soup", "Salad", "Risotto", "Pizza", "Tacos", "Burgers", "Roast"]
K = 5
RATINGS = {
    "Ana": [5, 3, 3, 3, 3, 0, 0, 0, 0],
    "Ben": [0, 0, 0, 0, 0, 5, 5, 5, 5],
    "Cy": [0, 0, 0, 0, 0, 5, 5, 5, 5],
}
PICKS = ["Curry", "Pizza", "Tacos", "Burgers", "Roast"]
NEW_POLL = {"title": "Dinners", "k": K, "items": ITEMS, "members": list(RATINGS)}
