"""Other ways than the tree to prove a goal: HiGHS, a table and an enumeration."""
