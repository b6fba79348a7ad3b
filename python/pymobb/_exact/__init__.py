"""From a problem to the engine's integers and back, with nothing lost on the way.

There: `floats` reads the numbers, `model` restates the problem in whole ones, `continuous` leaves
only integer variables, `bounding` finds a finite box, and `scaling` fits it into 64 bits. `starts`
takes given solutions the same way. Back: `answers` and `units`, watched by `checking`.
"""
