# The installed library: the codec behind metcodes.h, with every other symbol hidden.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(metcodes_library SHARED ${sources})
target_link_libraries(metcodes_library PRIVATE metcodes_codec)
target_link_options(metcodes_library PRIVATE LINKER:--as-needed LINKER:--exclude-libs,ALL)
target_compile_features(metcodes_library INTERFACE cxx_std_17)
set_target_properties(metcodes_library PROPERTIES OUTPUT_NAME metcodes EXPORT_NAME metcodes
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
