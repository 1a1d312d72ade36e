pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash>=0.8)

file(GLOB sources CONFIGURE_DEPENDS *.cpp io/*.cpp descriptors/*.cpp bufr/*.cpp crex/*.cpp messages/*.cpp
     observations/*/*.cpp)
add_library(metcodes_codec STATIC ${sources})
target_link_libraries(metcodes_codec PUBLIC metcodes_tables Threads::Threads PRIVATE PkgConfig::HWY PkgConfig::XXHASH)
add_subdirectory(grib2)
add_subdirectory(api)
