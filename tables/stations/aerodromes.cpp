#include <charconv>
#include <unordered_map>

#include "tables/stations/stations.h"
#include "tables/text.h"

namespace metcodes::tables {

const Site* find_aerodrome(std::string_view code) {
  static const auto sites = [] {
    std::unordered_map<std::string_view, Site> result;
    for (const std::string_view line : words(aerodrome_table_text(), "\n")) {
      if (line.starts_with('#')) continue;
      const std::vector<std::string_view> cells = split(line, '\t');
      Site& site = result[cells[0]];
      std::from_chars(cells[1].data(), cells[1].data() + cells[1].size(), site.latitude);
      std::from_chars(cells[2].data(), cells[2].data() + cells[2].size(), site.longitude);
      if (cells.size() > 3) site.name = cells[3];
    }
    return result;
  }();
  const auto found = sites.find(code);
  return found == sites.end() ? nullptr : &found->second;
}

}  // namespace metcodes::tables
