#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "tables/readers/cells.h"
#include "tables/readers/csv.h"
#include "tables/stations/stations.h"

namespace metcodes::tables {
namespace {

using Names = std::initializer_list<std::string_view>;

constexpr std::string_view kWmoPrefix = "0-20000-0-";
constexpr std::size_t kWmoDigits = 5, kMostRowsAboveHeading = 30;

bool is_among(std::string_view name, Names names) { return std::ranges::find(names, name) != names.end(); }

// "Latitude (deg N)" is "latitude", and "ICAO code" is "icaocode".
std::string plain_name(std::string_view heading) {
  std::string name = lower_case(heading.substr(0, heading.find_first_of("([")));
  std::erase_if(name, [](char c) { return c < 'a' || c > 'z'; });
  return name;
}

struct Heading {
  explicit Heading(const std::vector<std::string>& cells) : width(cells.size()) {
    std::vector<std::size_t> vague_ids;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const std::string name = plain_name(cells[column]), whole = lower_case(cells[column]);
      const auto take = [&](std::optional<std::size_t>& place, Names names) {
        if (!is_among(name, names)) return false;
        if (place) is_ambiguous = is_ambiguous || &place == &latitude || &place == &longitude;
        place = place.value_or(column);
        return place == column;
      };
      if (is_among(name, {"stationid", "stid", "icao", "icaoid", "icaocode", "ident", "identifier", "wmo", "wmoid",
                          "wmonumber", "wmoindex", "wigos", "wigosid", "wsi", "wigosstationidentifier", "callsign"}))
        ids.push_back(column);
      if (is_among(name, {"station", "code", "stationcode", "id"})) vague_ids.push_back(column);
      take(latitude, {"latitude", "lat", "latitudedeg", "latdeg", "y"});
      if (take(longitude, {"longitude", "lon", "long", "lng", "longitudedeg", "londeg", "x"}))
        is_westward = whole.ends_with("w)") || whole.ends_with("w]") || whole.find("west") != std::string::npos;
      take(station_name, {"name", "stationname"});
      if (take(elevation, {"elevation", "elev", "elevationm", "elevm", "elevationft", "elevft", "altitude", "height"}))
        is_in_feet = whole.find("ft") != std::string::npos || whole.find("feet") != std::string::npos;
    }
    // Beside a better column, "id" is likely to be the row's number, which must not pass for a WMO number.
    if (vague_ids.size() > 1) std::erase_if(vague_ids, [&](std::size_t at) { return plain_name(cells[at]) == "id"; });
    if (ids.empty()) ids = vague_ids;
  }

  bool is_complete() const { return !ids.empty() && latitude && longitude; }

  std::size_t width;
  std::vector<std::size_t> ids;
  std::optional<std::size_t> latitude, longitude, station_name, elevation;
  bool is_in_feet = false, is_westward = false, is_ambiguous = false;
};

bool is_blank(std::string_view cell) {
  return is_among(lower_case(cell), {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"});
}

void replace_all(std::string& text, Names olds, std::string_view replacement) {
  for (const std::string_view old : olds)
    for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += replacement.size())
      text.replace(at, old.size(), replacement);
}

// With a decimal point or comma.
std::optional<double> number_in(std::string_view cell) {
  std::string text(cell.substr(cell.starts_with('+') ? 1 : 0));
  replace_all(text, {"\u2212", "\u2013"}, "-");
  replace_all(text, {","}, ".");
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(number) ? std::optional(number)
                                                                                           : std::nullopt;
}

// Decimal degrees, or degrees, minutes and seconds, with a sign or a letter of `hemispheres`, the positive one first.
double degrees_in(const std::string& cell, std::string_view hemispheres, double most, std::string_view what) {
  const auto refuse = [&] {
    return TableError("the " + std::string(what) + " is \"" + cell + "\"; write it in degrees, such as -0.4614");
  };
  std::string text = upper_case(cell);
  replace_all(text, {"\u00B0", "\u00BA", "\u2032", "\u2033", "\u2019", "\u201D", "\u00A0", "'", "\"", ":"}, " ");
  const std::size_t letter = text.find_first_of(hemispheres);
  const bool has_letter = letter != std::string::npos && !number_in(cell);
  const bool is_opposite = has_letter && text[letter] == hemispheres[1];
  if (has_letter) text[letter] = ' ';
  const std::vector<std::string_view> parts = words(text);
  if (parts.empty() || parts.size() > 3) throw refuse();
  double degrees = 0, unit = 1;
  bool is_negative = false;
  for (const std::string_view part : parts) {
    const auto number = number_in(part);
    if (!number || (std::signbit(*number) && (has_letter || unit != 1)) || (unit != 1 && *number >= 60)) throw refuse();
    is_negative = is_negative || std::signbit(*number);
    degrees += std::abs(*number) / unit;
    unit *= 60;
  }
  if (degrees > most) throw refuse();
  return is_negative || is_opposite ? -degrees : degrees;
}

double elevation_in(const std::string& cell, bool is_in_feet, bool has_decimal_commas) {
  const auto number = number_in(cell);
  // 1,234 is a height in one country and a thousand times that in another.
  const std::size_t mark = cell.find_first_of(has_decimal_commas ? ",." : ",");
  if (!number || (mark != std::string::npos && cell.size() - mark == 4))
    throw TableError("the elevation is \"" + cell + "\"; write it as a plain number, such as 1234 or 12.5");
  return is_in_feet ? *number * 3048 / 10000 : *number;
}

// Empty for a row that gives no position.
std::optional<Site> site_in(const std::vector<std::string>& cells, const Heading& heading) {
  const std::string &latitude = cells[heading.latitude.value_or(0)], &longitude = cells[heading.longitude.value_or(0)];
  if (is_blank(latitude) && is_blank(longitude)) return std::nullopt;
  Site site{degrees_in(longitude, "EW", 360, "longitude"), degrees_in(latitude, "NS", 90, "latitude")};
  if (heading.is_westward) throw TableError("longitudes must count eastwards, with a minus sign for the west");
  site.longitude = std::remainder(site.longitude, 360);
  if (heading.station_name) site.name = single_spaced(cells[*heading.station_name]);
  std::erase(site.name, '\0');
  if (heading.elevation && !is_blank(cells[*heading.elevation]))
    site.elevation = elevation_in(cells[*heading.elevation], heading.is_in_feet,
                                  (latitude + longitude).find(',') != std::string::npos);
  return site;
}

// Leaves the reader after the heading, which a title may stand above.
std::pair<CsvReader, Heading> find_heading(const std::string& path, std::string_view text) {
  for (const char separator : {',', ';', '\t', '|'}) {
    CsvReader reader(text, separator, 1);
    for (CsvRow row; row.line < kMostRowsAboveHeading && reader.next(row);) {
      const Heading heading(row.cells);
      if (!heading.is_complete()) continue;
      if (heading.is_ambiguous) throw TableError(path + ": it has more than one column of latitudes or longitudes");
      return {reader, heading};
    }
  }
  throw TableError(path + (text.starts_with("PK\3\4") || text.starts_with("\u00D0\u00CF")
                               ? ": it is a workbook; save it as CSV"
                               : ": it needs a heading row with the columns station_id, latitude and longitude"));
}

}  // namespace

StationList::StationList(const std::string& path, std::string_view bytes) {
  const std::string text = as_utf8(plain_text(bytes));
  auto found = find_heading(path, text);
  const Heading& heading = found.second;
  for (CsvRow row; found.first.next(row);) {
    located(path, row.line, [&] {
      if (row.unclosed) throw TableError("a quotation mark is not closed");
      if (is_comment(row.cells[0]) || Heading(row.cells).is_complete()) return;
      while (row.cells.size() > heading.width && row.cells.back().empty()) row.cells.pop_back();
      if (row.cells.size() > heading.width)
        throw TableError("it has more cells than the heading; put quotation marks around a cell that holds a comma");
      row.cells.resize(heading.width);
      const auto site = site_in(row.cells, heading);
      for (const std::size_t column : heading.ids)
        if (site && !is_blank(row.cells[column])) add(upper_case(row.cells[column]), *site);
    });
  }
  if (sites_.empty()) throw TableError(path + ": it lists no station with a position");
}

// A spreadsheet takes a WMO number for a number: 06260 becomes 6260, or 6260.0.
void StationList::add(const std::string& id, const Site& site) {
  std::vector<std::string> keys = {id};
  const std::size_t point = id.find_first_of(".,");
  const std::string whole = id.substr(0, point);
  if (all_digits(whole) && (point == std::string::npos || id.find_first_not_of('0', point + 1) == std::string::npos)) {
    keys = {whole};
    if (whole.size() <= kWmoDigits)
      keys.push_back(std::string(kWmoPrefix).append(kWmoDigits - whole.size(), '0') + whole);
  }
  for (const std::string& key : keys) {
    const Site& known = sites_.try_emplace(key, site).first->second;
    if (known.latitude != site.latitude || known.longitude != site.longitude)
      throw TableError(id + " is listed before with another position");
  }
}

const Site* StationList::find(std::string_view id) const {
  const auto found = sites_.find(upper_case(id));
  return found == sites_.end() ? nullptr : &found->second;
}

}  // namespace metcodes::tables
