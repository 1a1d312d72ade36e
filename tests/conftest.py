import os
from unittest import mock

# Debian's binding points PROJ_LIB and FONTCONFIG_FILE away from the system's files, which breaks GDAL and QGIS.
with mock.patch.dict(os.environ):
    import eccodes  # noqa: F401
