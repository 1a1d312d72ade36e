pkg_check_modules(OPENJPEG REQUIRED IMPORTED_TARGET libopenjp2)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj)
find_library(AEC_LIBRARY aec REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
target_sources(metcodes_codec PRIVATE ${sources})
target_link_libraries(metcodes_codec PRIVATE PkgConfig::OPENJPEG PkgConfig::PNG PkgConfig::DEFLATE
                                             PkgConfig::PROJ ${AEC_LIBRARY})
