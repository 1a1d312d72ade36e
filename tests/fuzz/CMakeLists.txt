# One libFuzzer program for each *_fuzz.cpp.
file(GLOB sources CONFIGURE_DEPENDS *_fuzz.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE metcodes_codec)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
