# A plugin works with one release of GDAL. These are the GDAL and PROJ of conda-forge's QGIS 3.44.
libgdal_core: ["3.12"]
proj: ["9.7"]
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
c_compiler_version: ["14"]
cxx_compiler_version: ["14"]
