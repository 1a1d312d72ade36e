// Gives the input to the reader of each layout of tables, in turn.
#include <cstddef>
#include <cstdint>
#include <string>

#include "tests/tables/memory_folder.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace metcodes::tables;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const char* path : {"t/table.csv", "t/element.table", "t/sequence.def", "t/codetables/20003.table", "t/B.txt",
                           "t/B000103.txt", "t/C000103.txt", "t/D000103.txt"}) {
    try {
      UserTables({"t"}, memory_files({{path, bytes}})).layers_for({.crex = true, .master_version = 3});
    } catch (const TableError&) {
      continue;
    }
  }
  return 0;
}
