file(GLOB sources CONFIGURE_DEPENDS *.cpp readers/*.cpp)
add_library(metcodes_tables STATIC ${sources})
add_subdirectory(grib2)
