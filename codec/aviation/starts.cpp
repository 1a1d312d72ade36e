#include "codec/aviation/starts.h"

#include "codec/aviation/conditions.h"
#include "tables/stations/stations.h"

namespace metcodes::aviation {
namespace {

bool starts_body(const Opening& line) {
  return line.is_automatic || line.is_nil || parse_wind(line.rest.front()) || is_validity(line.rest.front());
}

// Words that stand before a time in remarks and in change groups. Some stations, such as SASA, read as weather.
bool is_plain_word(std::string_view word) {
  return (is_condition(word) && tables::find_aerodrome(word) == nullptr) || is_like_an_indicator(word) ||
         is_one_of(word, {"NEXT", "TILL", "FROM", "FCST", "AMDS", "SKED", "TIL", "NXT", "OBS", "WIND"});
}

// Remarks may give the wind elsewhere, as WIND THR05 18002KT or WIND 1200FT 24015KT.
bool is_like_a_time(std::string_view group) {
  return std::ranges::count_if(group, is_figure) >= 3 && group.size() <= 8 && is_figure(group[group.size() / 2]) &&
         !group.ends_with("FT") && !group.ends_with('M');
}

bool is_observed(std::string_view group) {
  if (has_shape(group, "A9999")) return group[0] == 'Q' || group[0] == 'A';
  Cursor cursor(group);
  return take_temperature(cursor) && cursor.take("/") && take_temperature(cursor) && cursor.empty();
}

}  // namespace

bool surely_starts_report(const Opening& line) {
  return line.is_complete() && (!line.keyword.empty() || (line.issued && starts_body(line)));
}

bool starts_report(const Opening& line) {
  if (!line.keyword.empty() || surely_starts_report(line)) return true;
  if (line.station.empty()) return line.issued && starts_body(line);
  if (is_plain_word(line.station)) return false;
  if (line.issued) return line.station.size() == 4 || starts_body(line);
  if (line.station.size() != 4 || !is_station(line.station)) return false;
  if (line.is_complete()) return true;
  // The time is in an old form, damaged or lost.
  const std::string_view time = line.rest.front(), next = line.rest.second();
  if (!is_like_a_time(time) || parse_wind(time)) return parse_wind(time) && has_observed_group(line.rest);
  return (time.size() > 5 && time.ends_with('Z')) || next == "AUTO" || parse_wind(next) || has_shape(next, "9999/9999");
}

std::size_t second_report_in(std::string_view text) {
  constexpr std::size_t kBeforeZ = sizeof "CCCC YYGGgg" - 1, kShortest = sizeof "CCCC NIL";
  for (std::size_t z = text.find('Z', kShortest + kBeforeZ); z != std::string_view::npos; z = text.find('Z', z + 1)) {
    std::size_t start = z - kBeforeZ;
    if (text[start - 1] != ' ' || !has_shape(text.substr(start + 4, 8), " 999999Z")) continue;
    const Opening opening(text.substr(start));
    if (!surely_starts_report(opening) || is_plain_word(opening.station)) continue;
    while (start != 0) {
      const std::size_t before = text.rfind(' ', start - 2) + 1;
      const std::string_view word = text.substr(before, start - 1 - before);
      if (!is_keyword(word) && !is_one_of(word, {"COR", "AMD", "TTF", "PROV"})) return start;
      start = before;
    }
  }
  return text.size();
}

bool has_report_group(Groups groups) {
  while (!groups.empty()) {
    const std::string_view group = groups.take();
    if (is_condition(group) || is_observed(group) || group.starts_with("PROB") || has_shape(group, "9999/9999") ||
        has_shape(group, "VV999") || has_shape(group, "FM9999") || has_shape(group, "TL9999") ||
        has_shape(group, "AT9999") || has_shape(group, "FM999999") || has_shape(group, "999999Z") ||
        group.ends_with("SM") ||
        is_one_of(group, {"RMK", "NOSIG", "BECMG", "TEMPO", "AUTO", "NIL", "CNL", "AMD", "9999", "WS", "RWY"}) ||
        (group.find('/') != std::string_view::npos && group.find('?') == std::string_view::npos))
      return true;
  }
  return false;
}

bool has_observed_group(Groups groups) {
  while (!groups.empty())
    if (is_observed(groups.take())) return true;
  return false;
}

}  // namespace metcodes::aviation
