import gc

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# As in a worker, the engine's many tuples would keep the collector busy.
gc.set_threshold(100_000, 20, 30)
