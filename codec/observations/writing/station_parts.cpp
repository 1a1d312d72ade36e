#include "codec/observations/writing/station_parts.h"

#include <algorithm>

#include "tables/text.h"

namespace metcodes::writing {
namespace {

constexpr std::string_view kWmoPrefix = "0-20000-0-";
constexpr std::size_t kWmoDigits = 5, kMostDigits = 9;
constexpr unsigned kFirstWigosElement = 125;
constexpr Descriptor kBlock(0, 1, 1), kNumber(0, 1, 2), kCallSign(0, 1, 11), kIcao(0, 1, 63), kBuoy(0, 1, 5),
    kExtendedBuoy(0, 1, 87);

bool is_figure(std::string_view text) { return tables::all_digits(text) && text.size() <= kMostDigits; }

}  // namespace

std::vector<std::pair<Descriptor, std::string>> identifier_values(const std::string& id, bool on_land,
                                                                  const std::map<Descriptor, std::uint32_t>& held) {
  // A spreadsheet drops the zero of the blocks 01 to 09.
  if (on_land && is_figure(id) && (id.size() == kWmoDigits || id.size() == kWmoDigits - 1))
    return identifier_values(std::string(kWmoPrefix).append(kWmoDigits - id.size(), '0') + id, on_land, held);

  std::vector<std::pair<Descriptor, std::string>> values;
  const std::vector<std::string_view> parts = tables::split(id, '-');
  if (parts.size() >= 4 && std::all_of(parts.begin(), parts.begin() + 3, is_figure) && !parts[3].empty()) {
    const std::string local = id.substr(parts[3].data() - id.data());
    for (unsigned part = 0; part < 4; ++part)
      values.emplace_back(Descriptor(0, 1, kFirstWigosElement + part), part < 3 ? parts[part] : local);
    if (id.starts_with(kWmoPrefix) && local.size() == kWmoDigits && is_figure(local)) {
      values.emplace_back(kBlock, local.substr(0, 2));
      values.emplace_back(kNumber, local.substr(2));
    }
    return values;
  }
  for (const Descriptor element : {kExtendedBuoy, kBuoy, kCallSign, kIcao}) {
    const bool is_number = element == kExtendedBuoy || element == kBuoy;
    if (!id.empty() && held.contains(element) && (!is_number || is_figure(id))) return {{element, id}};
  }
  return {};
}

std::string tidy_name(std::string text) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  for (std::size_t at = 0; (at = text.find(kNoBreakSpace, at)) != std::string::npos;)
    text.replace(at, kNoBreakSpace.size(), " ");
  // Latin-1's letters with each combining accent: the plain ones, and then the same in two bytes each.
  constexpr std::string_view kAccents[][3] = {{"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
                                              {"\u0301", "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"},
                                              {"\u0302", "AEIOUaeiou", "ÂÊÎÔÛâêîôû"},
                                              {"\u0303", "ANOano", "ÃÑÕãñõ"},
                                              {"\u0308", "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"},
                                              {"\u030A", "Aa", "Åå"},
                                              {"\u0327", "Cc", "Çç"}};
  for (const auto& [accent, plain, composed] : kAccents) {
    for (std::size_t at = 1; (at = text.find(accent, at)) != std::string::npos; ++at) {
      if (const std::size_t letter = plain.find(text[at - 1]); letter != std::string::npos)
        text.replace(at - 1, 1 + accent.size(), composed.substr(2 * letter, 2));
    }
  }
  return tables::single_spaced(text);
}

}  // namespace metcodes::writing
