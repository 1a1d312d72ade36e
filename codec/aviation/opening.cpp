#include "codec/aviation/opening.h"

namespace metcodes::aviation {

bool is_station(std::string_view group) {
  if (group.size() == 3)
    return has_shape(group, "AAA") && !is_one_of(group, {"RMK", "AFT", "NIL", "AMD", "COR", "TAF"});
  return group.size() == 4 && is_letter(group[0]) && group != "AUTO" &&
         std::ranges::all_of(group, [](char c) { return is_letter(c) || is_figure(c); });
}

bool is_validity(std::string_view group) {
  Cursor cursor(group);
  if (!take_day_time(cursor, false)) return false;
  return (cursor.take("/") ? take_day_time(cursor, false).has_value() : cursor.take_figures(2) >= 0) && cursor.empty();
}

Opening::Opening(std::string_view text) : rest(text) {
  while (take_word()) continue;
  if (!has_shape(rest.front(), "999999Z")) station = rest.take();
  while (take_word()) continue;
  Cursor cursor(rest.front());
  const auto time = take_day_time(cursor, true);
  if (time && (cursor.rest() == "Z" || (cursor.empty() && is_validity(rest.second())))) {
    issued = time;
    rest.skip();
  }
  while (take_word()) continue;
}

// Practice differs in where these stand. CCA is Canada's first correction, and RTD and RRA mark a late report.
// Australia puts TTF or PROV before the keyword.
bool Opening::take_word() {
  const std::string_view word = rest.front();
  if (word.size() < 3 || word.size() > 5 || !is_letter(word[0])) return false;
  const bool follows_time = issued && word.size() == 3;
  if (is_keyword(word))
    keyword = keyword.empty() ? word : keyword;
  else if (word == "COR" || (follows_time && word.starts_with("CC")))
    is_corrected = true;
  else if (word == "AMD")
    is_amended = true;
  else if (word == "AUTO" && !station.empty())
    is_automatic = true;
  else if (word == "NIL")
    is_nil = true;
  else if (!(is_one_of(word, {"TTF", "PROV"}) && is_keyword(rest.second())) && word != "RTD" &&
           !(follows_time && word.starts_with("RR")))
    return false;
  rest.skip();
  return true;
}

bool Opening::is_complete() const { return is_station(station) && (issued || is_nil || is_validity(rest.front())); }

}  // namespace metcodes::aviation
