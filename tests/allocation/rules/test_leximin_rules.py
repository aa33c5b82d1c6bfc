from allocation import PublicGoods, solve


def test_levels_that_floats_cannot_tell_apart_are_compared_exactly():
    big = 10**9
    values = [[big, big - 1, 0], [big - 2, big - 1, 0]]
    # Good 0 leaves the second member at 1 - 1/(big - 1), and good 1 the first at 1 - 1/big.
    assert solve(PublicGoods(values, 1), "leximin").selected == (1,)
