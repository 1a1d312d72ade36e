find_program(METCODES_TEST_PYTHON python3 PATHS ${METCODES_CONDA_PREFIX} /usr PATH_SUFFIXES bin NO_DEFAULT_PATH REQUIRED
             DOC "A Python that has pytest and the bindings of GDAL and ecCodes")

set(test_environment GDAL_DRIVER_PATH=${PROJECT_BINARY_DIR}/plugins:${METCODES_PLUGIN_DIR}
                     METCODES_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

# Python and GDAL's programs are not built with the sanitizer, so its runtime must come first, and their leaks
# are not ours. libstdc++ must be there when the runtime starts, or it can't intercept exceptions.
set(python_environment ${test_environment})
if(METCODES_SANITIZE)
  set(runtime libasan.so)
  if(METCODES_SANITIZE STREQUAL thread)
    set(runtime libtsan.so)
  endif()
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${runtime} OUTPUT_VARIABLE runtime
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  list(APPEND python_environment LD_PRELOAD=${runtime}:libstdc++.so.6 ASAN_OPTIONS=detect_leaks=0
       TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/tsan.supp METCODES_SANITIZE=${METCODES_SANITIZE})
endif()

# One GoogleTest program from the *_test.cpp files that the patterns match. A conda build is tested as a whole only.
function(metcodes_gtest name)
  if(METCODES_CONDA_PREFIX)
    return()
  endif()
  find_package(GTest 1.12 REQUIRED)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FILES;LIBRARIES")
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FILES})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_compile_options(${name} PRIVATE -O0) # tests compile three times faster so
  target_compile_definitions(${name} PRIVATE METCODES_TESTS_DIR="${PROJECT_SOURCE_DIR}/tests")
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}")
endfunction()

# One pytest run over a folder. Further arguments go to pytest.
function(metcodes_pytest name folder)
  add_test(NAME ${name} COMMAND ${METCODES_TEST_PYTHON} -m pytest tests/${folder} ${ARGN}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${python_environment}")
  if(METCODES_SANITIZE STREQUAL thread)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 5) # no test there has "thread" in its name
  endif()
endfunction()

# The archive's tests, in two halves that can run side by side.
function(metcodes_sql_pytest name)
  metcodes_pytest(${name}_safety_tests sql/safety_test.py tests/sql/upkeep_safety_test.py tests/sql/driver_match_test.py)
  metcodes_pytest(${name}_tests sql --ignore-glob=*safety_test.py --ignore-glob=*driver_match_test.py)
  set_property(TEST ${name}_safety_tests ${name}_tests PROPERTY COST 100)
endfunction()

metcodes_gtest(io_tests FILES codec/*_test.cpp codec/io/*_test.cpp codec/bufr/*_test.cpp LIBRARIES metcodes_codec)

metcodes_gtest(table_tests FILES tables/*_test.cpp LIBRARIES metcodes_codec)

metcodes_gtest(grib2_tests LIBRARIES metcodes_codec hwy aec
               FILES tables/grib2/*_test.cpp codec/grib2/*_test.cpp codec/grib2/*/*_test.cpp)

metcodes_gtest(library_tests FILES codec/api/*_test.cpp LIBRARIES metcodes_library)

metcodes_pytest(table_layout_tests tables)
metcodes_pytest(plugin_tests driver/plugin_test.py)
metcodes_pytest(packed_tests driver/packed_test.py)
metcodes_pytest(docs_tests docs)

if(METCODES_CONDA_PREFIX)
  foreach(subject qgis styles spark formats python metpy corpus_formats conda_install)
    metcodes_pytest(${subject}_tests system/${subject}_test.py)
  endforeach()
  set_tests_properties(conda_install_tests PROPERTIES RUN_SERIAL ON) # it changes the environment for a while
else()
  foreach(subject package qgis styles postgis formats)
    metcodes_pytest(${subject}_tests system/${subject}_test.py)
    set_tests_properties(${subject}_tests PROPERTIES LABELS system)
  endforeach()
  metcodes_sql_pytest(postgres)
  set_property(TEST postgres_tests postgres_safety_tests PROPERTY LABELS system)
  set_property(TEST postgres_tests postgres_safety_tests APPEND PROPERTY ENVIRONMENT METCODES_TEST_STORE=postgres)
  metcodes_pytest(support_tests support)
  metcodes_pytest(sample_tests samples)
endif()

if(NOT METCODES_SANITIZE)
  add_test(NAME corpus COMMAND ${METCODES_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/check.py)
  add_test(NAME corpus_round_trip COMMAND ${METCODES_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/round_trip.py)
  set_tests_properties(corpus corpus_round_trip PROPERTIES ENVIRONMENT "${python_environment}")
endif()

metcodes_pytest(raster_tests driver/raster)
metcodes_sql_pytest(sql)
metcodes_pytest(vector_tests driver/vector)
metcodes_pytest(aviation_tests driver/aviation)

# The longest start first, so that no core is idle at the end.
foreach(name corpus_formats_tests corpus)
  if(TEST ${name})
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endforeach()
