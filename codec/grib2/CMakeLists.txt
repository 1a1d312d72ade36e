pkg_check_modules(OPENJPEG REQUIRED IMPORTED_TARGET libopenjp2>=2.5)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng>=1.6)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate>=1.14)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj>=9.1)
find_library(AEC_LIBRARY aec REQUIRED) # 1.0.6, whose header and library state no version

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
target_sources(metcodes_codec PRIVATE ${sources})
target_link_libraries(metcodes_codec PRIVATE PkgConfig::OPENJPEG PkgConfig::PNG PkgConfig::DEFLATE
                                             PkgConfig::PROJ ${AEC_LIBRARY})
