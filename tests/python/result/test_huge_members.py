"""A result or checkpoint that declares or holds something huge is refused before allocating."""

import io
import math
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

import pymobb

PROBLEM = pymobb.Problem([[1, 2, 4], [4, 2, 1]], [1, 1, 1], 2)
ROWS = 2**21 + 1  # of 16 bytes, these fill 32 MiB


def array(shape, dtype="<i8", *, filled=True):
    content = io.BytesIO()
    description = {"descr": dtype, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(content, description)
    return content.getvalue() + bytes(math.prod(shape) * np.dtype(dtype).itemsize * filled)


def replace(path, **changes):
    with zipfile.ZipFile(path) as archive:
        members = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (members | changes).items():
            archive.writestr(f"{name}.npy", content)


@pytest.fixture(params=["result", "checkpoint"])
def saved(request, tmp_path):
    """A file, and the call that opens it."""
    path = tmp_path / "saved.npz"
    if request.param == "result":
        pymobb.solve(PROBLEM).save(path)
        return path, lambda: pymobb.load(path)
    pymobb.solve(PROBLEM, checkpoint=path)
    return path, lambda: pymobb.solve(PROBLEM, checkpoint=path)


def assert_refused(open_it, cause):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=rf"saved\.npz is a damaged \w+ file: .*{cause}"):
            open_it()
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "shape", "dtype", "filled", "cause"),
    [
        ("solutions", (10**10, 3), "<i8", False, "declares the shape"),
        ("solutions", (10**12, 0), "<i8", False, "declares the shape"),
        ("solutions", (3, 3), "|S4000000", True, "not numbers"),
        ("solutions", (ROWS, 2), "<i8", True, "solutions has shape"),
        ("header", (10**10,), "|u1", False, "declares the shape"),
        ("header", (16 * ROWS,), "|u1", True, "header is too long"),
        ("notes", (ROWS, 2), "<i8", True, "unknown member 'notes'"),
    ],
)
def test_a_huge_member(saved, name, shape, dtype, filled, cause):
    path, open_it = saved
    replace(path, **{name: array(shape, dtype, filled=filled)})
    assert_refused(open_it, cause)


def test_a_directory_that_backs_a_false_shape(saved):
    path, open_it = saved
    claim = array((2**28,), filled=False)
    replace(path, last=claim)
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, len(claim) + 2**31)
    path.write_bytes(content)
    assert_refused(open_it, "cannot unpack to")


def test_a_small_unknown_member_is_passed_over(saved):
    path, open_it = saved
    replace(path, notes=array((100,)))
    assert open_it().points.tolist() == [[3, 6], [5, 5], [6, 3]]


@pytest.mark.parametrize("saved", ["result"], indirect=True)
def test_huge_members_that_fit_each_other(saved):
    path, open_it = saved
    replace(path, points=array((ROWS, 2)), solutions=array((ROWS, 3), "|i1"))
    assert_refused(open_it, "declares 2,097,153 points")
