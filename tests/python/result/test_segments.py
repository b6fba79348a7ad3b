"""Results whose fronts hold line segments."""

import pickle

import numpy as np

from fronts import result_of


def test_a_result_made_or_pickled_without_segments_has_none():
    result = result_of([[1, 2], [2, 1]])
    assert (result.segments.shape, result.segments.dtype) == ((0, 2), np.intp)
    del vars(result)["segments"]
    assert pickle.loads(pickle.dumps(result)).segments.shape == (0, 2)
