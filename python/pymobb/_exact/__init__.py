"""From a problem to the engine's integers and back, with nothing lost on the way.

There: `reading` says what the floats mean, `model` restates the problem in whole numbers,
`continuous` leaves only integer variables, `bounding` finds a finite box, and `scaling` fits it
into 64 bits. `starts` takes given solutions the same way. Back: `answers` and `units`, watched by
`checking`.
"""
