set(arrays ${CMAKE_CURRENT_BINARY_DIR}/grib2_arrays.inc)
add_custom_command(OUTPUT ${arrays}
                   COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/compile_tables.py ${arrays}
                   DEPENDS compile_tables.py codes.tsv local_parameters.tsv no_data.tsv parameters.tsv surfaces.tsv)
add_custom_target(grib2_arrays DEPENDS ${arrays})
add_dependencies(metcodes_tables grib2_arrays)
target_sources(metcodes_tables PRIVATE lookup.cpp)
target_include_directories(metcodes_tables PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
