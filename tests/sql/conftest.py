"""These tests run on files, and with METCODES_TEST_STORE=postgres once more on a server."""
import itertools

import pytest

from support.archive import ON_POSTGRES, SAMPLES, query, run
from support.postgres import running_server


@pytest.fixture(scope="session")
def server():
    with running_server() as running:
        query("PG:dbname=postgres", "CREATE EXTENSION postgis; CREATE EXTENSION amcheck")
        yield running


@pytest.fixture(scope="session")
def new_archive(request, tmp_path_factory):
    """Gives the name of an archive that is not there yet. On the server that is a schema, which is quick to make."""
    numbers = itertools.count()

    def name(folder=None):
        if not ON_POSTGRES:
            return (folder or tmp_path_factory.mktemp("archive")) / "archive.gpkg"
        request.getfixturevalue("server")
        schema = f"archive_{next(numbers)}"
        query("PG:dbname=postgres", f"CREATE SCHEMA {schema}")
        return f"PG:dbname=postgres options=-csearch_path={schema},public"

    return name


@pytest.fixture
def archive(new_archive, tmp_path):
    return new_archive(tmp_path)


@pytest.fixture(scope="session")
def sample_files():
    return sorted(path for path in SAMPLES.iterdir() if path.suffix in (".bufr", ".crex", ".grib2"))


@pytest.fixture(scope="session")
def sample_archive(new_archive, sample_files):
    """All samples. Tests must not change it."""
    archive = new_archive()
    run("load", archive, *sample_files)
    return archive
