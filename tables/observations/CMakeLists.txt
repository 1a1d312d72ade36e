# The .tsv files go into the program as they are; table.cpp splits them when they are first needed.
file(GLOB texts CONFIGURE_DEPENDS *.tsv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${texts})
set(entries "")
foreach(path IN LISTS texts)
  get_filename_component(name ${path} NAME)
  file(READ ${path} text)
  string(APPEND entries "if (name == \"${name}\") return R\"tsv(${text})tsv\";\n")
endforeach()
file(CONFIGURE OUTPUT texts.cpp @ONLY CONTENT [[
#include "tables/observations/table.h"
std::string_view metcodes::tables::observation_table_text(std::string_view name) {
@entries@return {};
}
]])
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(metcodes_tables PRIVATE ${sources} ${CMAKE_CURRENT_BINARY_DIR}/texts.cpp)
