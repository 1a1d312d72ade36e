file(GLOB sources CONFIGURE_DEPENDS *.cpp readers/*.cpp)
file(GLOB texts CONFIGURE_DEPENDS bufr/*.tsv)
add_custom_command(OUTPUT compiled_data.cpp DEPENDS bufr/compile_tables.py ${texts}
                   COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/bufr/compile_tables.py compiled_data.cpp)
add_library(metcodes_tables STATIC ${sources} compiled_data.cpp)
add_subdirectory(grib2)
add_subdirectory(observations)
add_subdirectory(stations)
