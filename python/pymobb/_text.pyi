"""The tokeniser of model files, from cpp/text/."""

import numpy as np
from numpy.typing import NDArray

def split(
    content: bytes, /
) -> tuple[
    bytes,
    NDArray[np.float64],
    NDArray[np.int32],
    NDArray[np.int32],
    NDArray[np.int32],
    NDArray[np.int32],
    NDArray[np.uint8],
]:
    """Split text at ASCII blanks. Lines are counted from 0.

    Returns:
        For the distinct words: their text, each followed by a line feed; their values, or NaN for
        all but plain numerals; and the lines on which they first stand. For each word, its place
        among those. For the lines that have words: the place of the first; the line's number; and
        whether it starts with a blank.
    """
