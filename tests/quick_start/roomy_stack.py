"""Spares the tests about a tenth of their time, which Python would spend on mapping memory.

Python keeps its frames in chunks of 16 kB. It maps a chunk whenever a call outgrows the last, and
unmaps it on return, which Django's deep calls make it do thousands of times a second. A function
that claims a huge frame gets a chunk with as much room again for everything that it calls.
"""


def roomy(function):
    function.__code__ = function.__code__.replace(co_stacksize=2**16)
    return function
