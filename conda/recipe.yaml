# rattler-build build --recipe conda/recipe.yaml --output-dir FOLDER
context:
  version: 1.1.0

package:
  name: metcodes
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  skip: not linux
  script:
    - cmake -G Ninja -B build-recipe $CMAKE_ARGS -DMETCODES_CONDA_PREFIX="$PREFIX" -DCMAKE_INSTALL_PREFIX="$PREFIX"
    - cmake --build build-recipe -j "$CPU_COUNT"
    - cmake --install build-recipe

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake >=3.25
    - ninja
    - pkg-config
    - python >=3.9
  host:
    - libgdal-core
    - proj
    - libsqlite
    - openjpeg >=2.5
    - libpng
    - libaec
    - libhwy
    - xxhash
    - libdeflate
    - zlib
    - bzip2
    - liblzma-devel
    - libarchive
    - libpq
    - cli11
    - nlohmann_json

tests:
  - files:
      source:
        - tests/samples/ascat.bufr
        - tests/samples/cloud_mask.grib2
    script:
      - gdalinfo tests/samples/cloud_mask.grib2 | grep "Driver. GRIB2/"
      - ogr2ogr winds.gpkg tests/samples/ascat.bufr
      - ogrinfo -so winds.gpkg ascat | grep "Feature Count. 968"
      - metcodes load archive.gpkg tests/samples/ascat.bufr tests/samples/cloud_mask.grib2
      - ogrinfo -so archive.gpkg ascat | grep "Feature Count. 968"

about:
  summary: GDAL plugin and SQL archive for WMO's GRIB2, BUFR, CREX, METAR and TAF
  license: MIT
  license_file: LICENSE
