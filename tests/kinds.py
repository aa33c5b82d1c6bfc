"""A poll of each kind, small enough to work out by hand. Ana, Ben and Cy rate in that order.

Budget, €100. An equal part is €33.33, which buys Ana the Museum, Ben the Pizza and Cy the Kites.

    Museum, Pizza, Kites    €80.30    5, 5, 5    the only list that gives all three that much
    Boat, Museum            €100      8, 6, 0    total 14
    Boat, Pizza             €99.90    7, 9, 1    total 17, the most popular

Quotas, 2 picks with at most one thriller. With 1 added to each member's points:

    Gone Girl, Rebecca    11 x 10 x 3 = 330, but two thrillers
    Gone Girl, Emma        7 x  6 x 6 = 252, the best that is allowed
    Rebecca, Emma          7 x  5 x 6 = 210

Decisions. Ana and Ben agree on everything, and would win three separate polls. Cy's third-best
question is worth 3, so Cy must win one, and Ana and Ben care least about the tents.

    Coast, Yes, No    10, 10, 5    product 500
    Coast, Yes, Yes   13, 13, 0    the most popular

Things shared out. Everyone's favorite is the Piano.

    Ana: Piano; Ben: Clock, Rug; Cy: Albums    5 x 8 x 4 = 160, the highest
"""

MEMBERS = ("Ana", "Ben", "Cy")

BUDGET = {
    "items": "Boat | 70\nMuseum | 30\nPizza | 29.90\nKites | 20.40\nYacht | 100.01",
    "budget": "€100",
    "ratings": [[5, 3, 2, 0, 5], [5, 1, 4, 0, 5], [0, 0, 1, 4, 0]],
}
QUOTAS = {
    "items": "Gone Girl | Thriller\nRebecca | thriller, Classic\nEmma | Classic\nDune",
    "k": "2",
    "quotas": "Thriller: at most 1",
    "ratings": [[5, 5, 1, 0], [5, 4, 0, 1], [1, 1, 4, 1]],
}
DECISIONS = {
    "items": "Where?\nCoast\nHills\nDogs?\nYes\nNo\nTents?\nYes\nNo",
    "ratings": [[5, 0, 5, 0, 3, 0], [5, 0, 5, 0, 3, 0], [0, 4, 0, 3, 0, 5]],
}
PRIVATE = {
    "items": "Piano\nClock\nRug\nAlbums",
    "ratings": [[5, 2, 1, 0], [5, 4, 4, 0], [5, 0, 1, 4]],
}
POLLS = {"budget": BUDGET, "quotas": QUOTAS, "decisions": DECISIONS, "private": PRIVATE}
