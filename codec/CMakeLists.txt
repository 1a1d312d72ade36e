pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash>=0.8)
find_package(ZLIB 1.2.11 REQUIRED)
find_package(BZip2 1.0.8 REQUIRED)
find_package(LibLZMA 5.2 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp io/*.cpp descriptors/*.cpp bufr/*.cpp crex/*.cpp aviation/*.cpp
     messages/*.cpp observations/*/*.cpp)
add_library(metcodes_codec STATIC ${sources})
target_link_libraries(metcodes_codec PUBLIC metcodes_tables Threads::Threads
                      PRIVATE PkgConfig::HWY PkgConfig::XXHASH ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA)
add_subdirectory(grib2)
add_subdirectory(api)
