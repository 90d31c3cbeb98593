def check(a, b):
    pass


def write(*a):
    pass
