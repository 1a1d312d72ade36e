// Where stations are: the built-in aerodromes, and a user's own list.
#pragma once

#include <limits>
#include <map>
#include <string>
#include <string_view>

namespace metcodes::tables {

struct Site {
  double longitude = 0, latitude = 0;  ///< degrees, the first from -180 to 180
  double elevation = std::numeric_limits<double>::quiet_NaN();
  std::string name;
};

/// By its ICAO location indicator, or null.
const Site* find_aerodrome(std::string_view code);
std::string_view aerodrome_table_text();

/// A CSV file with a heading row, as a spreadsheet saves it.
class StationList {
 public:
  /// Throws TableError, which names `path` and the line.
  StationList(const std::string& path, std::string_view bytes);

  /// By an identifier as the column station_id has it, or null.
  const Site* find(std::string_view id) const;

 private:
  void add(const std::string& id, const Site& site);

  std::map<std::string, Site, std::less<>> sites_;
};

}  // namespace metcodes::tables
