import pytest

from support.archive import SAMPLES, run


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "archive.gpkg"


@pytest.fixture(scope="session")
def sample_files():
    return sorted(path for path in SAMPLES.iterdir() if path.suffix in (".bufr", ".crex", ".grib2"))


@pytest.fixture(scope="session")
def sample_archive(tmp_path_factory, sample_files):
    """All samples. Tests must not change it."""
    path = tmp_path_factory.mktemp("samples") / "samples.gpkg"
    run("load", path, *sample_files)
    return path
