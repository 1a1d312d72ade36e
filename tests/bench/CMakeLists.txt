find_package(benchmark REQUIRED)
find_library(ECCODES_LIBRARY eccodes REQUIRED) # Debian's pkg-config file names a folder that is not there
find_library(G2C_LIBRARY g2c REQUIRED)

# One program for each *_bench.cpp. Benchmarks are named WORK/FILE/DECODER, and ours is `metcodes`.
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE metcodes_codec GDAL::GDAL benchmark::benchmark ${ECCODES_LIBRARY})
  target_compile_definitions(${name} PRIVATE METCODES_CORPUS="${PROJECT_SOURCE_DIR}/../shared/corpus"
                                             METCODES_PLUGINS="${PROJECT_BINARY_DIR}/plugins")
  add_dependencies(${name} gdal_metcodes)
endforeach()
pkg_check_modules(WREPORT REQUIRED IMPORTED_TARGET libwreport)
foreach(name bufr_bench bufr_encode_bench)
  target_link_libraries(${name} PRIVATE PkgConfig::WREPORT)
  target_compile_definitions(${name} PRIVATE METCODES_SAMPLES="${PROJECT_SOURCE_DIR}/tests/samples")
endforeach()
target_link_libraries(grib2_bench PRIVATE ${G2C_LIBRARY})
target_link_libraries(load_bench PRIVATE metcodes_sql)
target_compile_definitions(load_bench PRIVATE METCODES_SAMPLES="${PROJECT_SOURCE_DIR}/tests/samples")
