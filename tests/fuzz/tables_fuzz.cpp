// Gives the input to the reader of each layout of tables, and looks up what was read.
// tests/tables/layouts holds the seeds.
#include <cstddef>
#include <cstdint>
#include <string>

#include "tables/table_set.h"
#include "tests/tables/memory_folder.h"

namespace metcodes::tables {
namespace {

void look_up(const TableSet& tables, Descriptor descriptor) {
  tables.sequence(descriptor);
  if (const auto element = tables.element(descriptor)) tables.code_table(*element);
}

void read(const std::string& path, const std::string& bytes) {
  try {
    const UserTables user({"t"}, memory_files({{path, bytes}}));
    for (const TableId& id : {TableId{true, 3}, TableId{false, 13, 98, 0, 1}}) {
      const TableSet tables(id, &user);
      for (const unsigned code : {1200, 12101, 12200, 20003, 20200}) look_up(tables, Descriptor(code));
      for (const auto& layer : user.layers_for(id)) {
        for (const auto& entry : layer.definitions->sequences) look_up(tables, entry.first);
        for (const auto& entry : layer.definitions->crex_sequences) look_up(tables, entry.first);
        for (const auto& entry : layer.definitions->meanings) look_up(tables, entry.first);
      }
    }
  } catch (const TableError&) {
    return;
  }
}

}  // namespace
}  // namespace metcodes::tables

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace metcodes::tables;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const char* path : {"t/element.table", "t/sequence.def", "t/codetables/20003.table", "t/B.txt", "t/C000103.txt",
                           "t/D000103.txt", "t/localtabb_98_1.csv", "t/localtabd_98_1.csv", "t/bufrtabb_13.csv",
                           "t/bufrtabd_13.csv", "t/table_b_bufr", "t/table_d_bufr"}) {
    read(path, bytes);  // B.txt is tried as CSV first
  }
  // Paths and lists of folders are read too.
  for (const auto& name : split_folder_list(bytes.substr(0, bytes.find('\n')).substr(0, 100))) read("t/" + name, "");
  return 0;
}
