#include "codec/aviation/weather.h"

#include <array>

#include "codec/aviation/cursor.h"

namespace metcodes::aviation {
namespace {

struct Abbreviation {
  std::string_view letters, words;
  bool has_intensity = false;  // 15.8.4
};

constexpr auto kDescriptors = std::to_array<Abbreviation>({{"SH", "showers"},
                                                           {"TS", "thunderstorm"},
                                                           {"FZ", "freezing"},
                                                           {"BL", "blowing"},
                                                           {"DR", "low drifting"},
                                                           {"MI", "shallow"},
                                                           {"BC", "patches"},
                                                           {"PR", "partial"}});

// PE was ice pellets until 1998.
constexpr auto kPhenomena = std::to_array<Abbreviation>({{"RA", "rain", true},
                                                         {"BR", "mist"},
                                                         {"SN", "snow", true},
                                                         {"FG", "fog"},
                                                         {"DZ", "drizzle", true},
                                                         {"HZ", "haze"},
                                                         {"SG", "snow grains", true},
                                                         {"IC", "ice crystals"},
                                                         {"PL", "ice pellets", true},
                                                         {"PE", "ice pellets", true},
                                                         {"GR", "hail", true},
                                                         {"GS", "small hail or snow pellets", true},
                                                         {"UP", "unidentified precipitation", true},
                                                         {"FU", "smoke"},
                                                         {"VA", "volcanic ash"},
                                                         {"DU", "dust"},
                                                         {"SA", "sand"},
                                                         {"PY", "spray"},
                                                         {"PO", "dust or sand whirls"},
                                                         {"SQ", "squalls"},
                                                         {"FC", "funnel cloud"},
                                                         {"SS", "sandstorm", true},
                                                         {"DS", "duststorm", true}});

// The entry for the first two letters of `text`, or null.
const Abbreviation* find(std::span<const Abbreviation> list, std::string_view text) {
  if (text.size() < 2) return nullptr;
  for (const Abbreviation& entry : list)
    if (entry.letters[0] == text[0] && entry.letters[1] == text[1]) return &entry;
  return nullptr;
}

std::string_view take_all(std::span<const Abbreviation> list, Cursor& cursor) {
  const std::string_view start = cursor.rest();
  while (const Abbreviation* entry = find(list, cursor.rest())) cursor.take(entry->letters);
  return start.substr(0, start.size() - cursor.rest().size());
}

}  // namespace

std::optional<Weather> parse_weather(std::string_view group) {
  if (group.empty() || is_figure(group.back())) return std::nullopt;
  Cursor cursor(group);
  Weather weather{.group = group, .is_recent = cursor.take("RE")};
  if (cursor.rest() == "//") return weather;
  if (const std::string_view sign = cursor.take_any({"-", "+"}); !sign.empty()) weather.sign = sign[0];
  weather.is_in_vicinity = cursor.take("VC");
  weather.descriptor = take_all(kDescriptors, cursor);
  weather.phenomena = take_all(kPhenomena, cursor);
  const bool is_whole = !weather.phenomena.empty() || is_one_of(weather.descriptor, {"TS", "SH"});
  return is_whole && cursor.empty() ? std::optional(weather) : std::nullopt;
}

std::string_view intensity_of(const Weather& weather) {
  if (weather.sign != 0) return weather.sign == '-' ? "light" : "heavy";
  const Abbreviation* const first = find(kPhenomena, weather.phenomena);
  const bool has_one = first != nullptr && first->has_intensity && !weather.is_in_vicinity && !weather.is_recent &&
                       !is_one_of(weather.descriptor, {"BL", "DR"});
  return has_one ? "moderate" : "";
}

void describe(const Weather& weather, std::string& out) {
  const std::size_t start = out.size();
  const auto add = [&](std::string_view words) {
    if (out.size() != start && !words.empty()) out += ' ';
    out += words;
  };
  if (weather.is_recent) add("recent");
  if (weather.descriptor.empty() && weather.phenomena.empty()) return add("weather not observed");
  if (weather.sign == '+' && weather.phenomena == "FC") return add("tornado or waterspout");
  // The intensity is that of the precipitation, never of the thunderstorm.
  const bool has_thunder = weather.descriptor.starts_with("TS") && !weather.phenomena.empty();
  if (has_thunder) add("thunderstorm with");
  add(intensity_of(weather));
  for (std::size_t at = has_thunder ? 2 : 0; at < weather.descriptor.size(); at += 2) {
    const Abbreviation& descriptor = *find(kDescriptors, weather.descriptor.substr(at));
    add(descriptor.words);
    if (!weather.phenomena.empty() && is_one_of(descriptor.letters, {"SH", "BC"})) add("of");
  }
  for (std::size_t at = 0; at < weather.phenomena.size(); at += 2) {
    if (at != 0) add("and");
    add(find(kPhenomena, weather.phenomena.substr(at))->words);
  }
  if (weather.is_in_vicinity) add("in the vicinity");
}

}  // namespace metcodes::aviation
