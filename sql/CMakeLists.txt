find_package(SQLite3 3.35 REQUIRED)
if(NOT TARGET SQLite3::SQLite3) # its name in newer CMake, which warns of the older one
  add_library(SQLite3::SQLite3 ALIAS SQLite::SQLite3)
endif()
find_package(LibArchive 3.6 REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS sqlite/*.cpp archive/*.cpp load/*.cpp)
add_library(metcodes_sql STATIC ${sources})
target_link_libraries(metcodes_sql PUBLIC metcodes_codec SQLite3::SQLite3)
target_link_libraries(metcodes_sql PRIVATE LibArchive::LibArchive)

file(GLOB sources CONFIGURE_DEPENDS command/*.cpp)
add_executable(metcodes ${sources})
target_link_libraries(metcodes PRIVATE metcodes_sql CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(metcodes PRIVATE METCODES_VERSION="${PROJECT_VERSION}")
set_target_properties(metcodes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
