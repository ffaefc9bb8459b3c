import pytest
from hypothesis import HealthCheck, settings

import orbitrisk
from helpers.data import FULL_CATALOG, shared_file

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def full_catalog():
    return orbitrisk.read_catalog(shared_file(FULL_CATALOG))


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes to a new file, and gives its path."""

    def write(content, name=None):
        path = tmp_path / (name or f"file{len(list(tmp_path.iterdir()))}")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
