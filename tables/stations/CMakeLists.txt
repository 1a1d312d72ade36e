# aerodromes.tsv goes into the program as it is; aerodromes.cpp splits it when it is first needed.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS aerodromes.tsv)
file(READ aerodromes.tsv text)
file(CONFIGURE OUTPUT text.cpp @ONLY CONTENT [[
#include "tables/stations/stations.h"
std::string_view metcodes::tables::aerodrome_table_text() { return R"tsv(@text@)tsv"; }
]])
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(metcodes_tables PRIVATE ${sources} ${CMAKE_CURRENT_BINARY_DIR}/text.cpp)
