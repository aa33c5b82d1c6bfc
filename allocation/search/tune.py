D = {}
def P(name, default):
    return D.get(name, default)
