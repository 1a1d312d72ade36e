#include "tables/spelling.h"

#include <utility>

#include "tables/text.h"

namespace metcodes::tables {
namespace {

constexpr std::string_view kAcronyms =
    "AATSR ACARS AGC AIRS AMSU AMV ASAR ASCAT ATOVS AVHRR AWS BUFR CCITT CFC CHL CO2 CREX DCP DORIS ECMWF EDR FOV GNSS "
    "GPS GTSPP HIRS IA5 IASI ICAO ID IMO IR ISO Ku MERIS MHS MSU MWR NWP OMI PCD QC RA2 RASS RMS RTOVS RVR SBUV "
    "SIGMET SMOS SOOP SSMI SST SWH TEC TOVS UTC UV WIGOS WMO WV Doppler Earth";

// clang-format off
/// More than the importer's list, since BUFRDC's tables have all their units in capitals.
constexpr std::pair<std::string_view, std::string_view> kUnits[] = {
    {"M", "m"}, {"METERS", "m"}, {"MM", "mm"}, {"FT", "ft"}, {"FEET", "ft"}, {"GPM", "gpm"},
    {"M/S", "m/s"}, {"M S-1", "m/s"}, {"MS-1", "m/s"}, {"KT", "kt"}, {"KNOT", "kt"}, {"KM/H", "km/h"},
    {"KM/HOUR", "km/h"}, {"MM/H", "mm/h"}, {"MM H-1", "mm/h"}, {"MM/HOUR", "mm/h"},
    {"PA", "Pa"}, {"KPA", "kPa"}, {"NBAR", "nbar"}, {"\u00B0C", "C"}, {"HZ", "Hz"}, {"PERCENT", "%"},
    {"DEG", "deg"}, {"DEGREE", "deg"}, {"DEGREES", "deg"}, {"DEGREE TRUE", "deg"},
    {"YEAR", "a"}, {"MONTH", "mon"}, {"MON", "mon"}, {"DAY", "d"}, {"D", "d"}, {"HOUR", "h"}, {"H", "h"},
    {"MINUTE", "min"}, {"MIN", "min"}, {"SECOND", "s"}, {"S", "s"},
    {"KG/M**2", "kg m-2"}, {"KG M-2", "kg m-2"}, {"KGM-2", "kg m-2"}, {"KG/KG", "kg/kg"},
    {"KG M-2 S-1", "kg m-2 s-1"}, {"KG/(M**2)S", "kg m-2 s-1"}, {"KG/M**2*S", "kg m-2 s-1"},
    {"J/M**2", "J m-2"}, {"J M-2", "J m-2"}, {"W/M**2", "W m-2"}, {"W M-2", "W m-2"}};
// clang-format on

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether a word of a camel-case key begins at a place after its first character.
bool begins_word(std::string_view key, std::size_t at) {
  const char before = key[at - 1];
  if (is_lower(before) && is_digit(key[at])) {
    const auto after = key.find_first_not_of("0123456789", at);
    return after != std::string_view::npos && (is_lower(key[after]) || is_upper(key[after]));
  }
  if (!is_upper(key[at])) return false;
  return is_lower(before) || ((is_upper(before) || is_digit(before)) && at + 1 < key.size() && is_lower(key[at + 1]));
}

/// UTF-8 text with plain letters for the accented ones of Latin-1, whether composed or not.
std::string without_accents(std::string_view text) {
  constexpr std::string_view kFromC0 = "AAAAAAACEEEEIIIIDNOOOOO OUUUUYTsaaaaaaaceeeeiiiidnooooo ouuuuyty";
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\xC3' && at + 1 < text.size()) {
      plain += kFromC0[text[++at] & 0x3F];
    } else if (text[at] == '\xCC') {  // a combining mark
      ++at;
    } else {
      plain += text[at];
    }
  }
  return plain;
}

std::string word_in_sentence(std::string_view word) {
  std::string lower = lower_case(word);
  static const std::string kSpaced = " " + std::string(kAcronyms) + " ";
  static const std::string kLower = lower_case(kSpaced);
  const auto at = kLower.find(" " + lower + " ");
  return at == std::string::npos ? lower : kSpaced.substr(at + 1, word.size());
}

}  // namespace

ElementKind element_kind(std::string_view unit) {
  const std::string upper = upper_case(unit);
  const auto has = [&](std::string_view word) { return upper.find(word) != std::string::npos; };
  if (has("CCITT") || upper.starts_with("CHARACTER")) return ElementKind::text;
  return has("FLAG") ? ElementKind::flag : has("CODE") ? ElementKind::code : ElementKind::number;
}

std::string unit_name(std::string_view unit) {
  const std::string lower = lower_case(unit);
  if (lower == "numeric" || lower == "na" || element_kind(unit) != ElementKind::number) return "";
  for (const auto& [spelling, name] : kUnits) {
    if (unit == spelling) return std::string(name);
  }
  return std::string(unit);
}

std::string element_key(std::string_view key) {
  const std::string lower = lower_case(key);
  std::string result;
  bool gap = false;
  for (std::size_t at = 0; at < key.size(); ++at) {
    if (!is_lower(lower[at]) && !is_digit(lower[at])) {
      gap = true;
      continue;
    }
    if (!result.empty() && (gap || begins_word(key, at))) result += '_';
    result += lower[at];
    gap = false;
  }
  return result;
}

std::string key_from_name(std::string_view name) {
  const std::string lower = lower_case(without_accents(name));
  return element_key(lower.substr(0, lower.find("(see note")));
}

std::string sentence(std::string_view name) {
  std::string spaced = single_spaced(name);
  if (spaced != upper_case(spaced)) return spaced;
  std::string text;
  for (std::size_t at = 0, end = 0; at < spaced.size(); at = end) {
    end = at + 1;
    if (!is_upper(spaced[at])) {
      text += spaced[at];
      continue;
    }
    while (end < spaced.size() && (is_upper(spaced[end]) || is_digit(spaced[end]))) ++end;
    text += word_in_sentence(std::string_view(spaced).substr(at, end - at));
  }
  return text.replace(0, 1, upper_case(text.substr(0, 1)));
}

}  // namespace metcodes::tables
