import pytest

from naadsm._core import rtree


@pytest.fixture(params=[False, True], ids=["portable", "vectors"])
def _either_instructions(request):
    rtree.use_vector_instructions(request.param)
    yield
    rtree.use_vector_instructions(True)
