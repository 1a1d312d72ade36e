#include "codec/observations/meaning/station.h"

#include <cmath>

#include "tables/text.h"

namespace metcodes {
namespace {

// From the call sign on, they are identifiers in order of preference.
enum PartIndex : std::uint8_t {
  kSeries,
  kIssuer,
  kIssue,
  kLocal,
  kBlock,
  kNumber,
  kRegion,
  kSubArea,
  kCallSign,
  kExtendedBuoy,
  kBuoy,
  kPlatform,
  kRegistration,
  kTail,
  kFlight,
  kReport,
  kIcao,
  kNational,
  kParts
};

constexpr auto kPartNames = std::to_array<std::pair<std::string_view, std::uint8_t>>({
    {"wigos_series", kSeries},
    {"wigos_issuer", kIssuer},
    {"wigos_issue", kIssue},
    {"wigos_local", kLocal},
    {"block", kBlock},
    {"number", kNumber},
    {"region", kRegion},
    {"sub_area", kSubArea},
    {"call_sign", kCallSign},
    {"extended_buoy", kExtendedBuoy},
    {"buoy", kBuoy},
    {"platform", kPlatform},
    {"registration", kRegistration},
    {"tail", kTail},
    {"flight", kFlight},
    {"report", kReport},
    {"icao", kIcao},
    {"national", kNational},
});

constexpr std::string_view kWmoPrefix = "0-20000-0-";
constexpr std::size_t kWmoDigits = 5;

std::string digits(double number, std::size_t least = 1) {
  std::string text = std::to_string(std::llround(number));
  return text.insert(0, least - std::min(least, text.size()), '0');
}

}  // namespace

std::uint8_t Station::part(const tables::TableRow& asking, std::string_view name) {
  static_assert(std::tuple_size_v<decltype(parts_)> == kParts);
  return asking.choose(name, kPartNames);
}

std::string Station::id(const Message& message, std::uint32_t subset, bool wmo_number) const {
  const auto number = [&](std::uint8_t part) { return has(part) ? parts_[part].value : kMissing; };
  const auto text = [&](std::uint8_t part) {
    std::string result;
    if (has(part) && parts_[part].slot->is_text) message.text(*parts_[part].slot, subset, result);
    return number(part) > 0 ? digits(number(part)) : std::string(tables::trimmed(result));
  };
  if (number(kSeries) >= 0 && number(kIssuer) >= 0 && number(kIssue) >= 0) {
    if (const std::string local = text(kLocal); !local.empty())
      return digits(number(kSeries)) + '-' + digits(number(kIssuer)) + '-' + digits(number(kIssue)) + '-' + local;
  }
  // No block has the number 0, which some encoders give to stations that have none.
  if (number(kBlock) >= 1 && number(kBlock) <= 99 && number(kNumber) >= 0 && number(kNumber) <= 999)
    return digits(number(kBlock) * 1000 + number(kNumber), kWmoDigits).insert(0, kWmoPrefix);

  for (std::uint8_t part = kCallSign; part < kParts; ++part) {
    // A1 bw nbnbnb of the BUOY code, where 7 stands for Antarctica, which is 0 in code table 0 01 003.
    if (part == kBuoy && number(kBuoy) < 1000 && number(kRegion) >= 0 && number(kSubArea) >= 0)
      return digits(number(kRegion) == 0 ? 7 : number(kRegion)) + digits(number(kSubArea)) + digits(number(kBuoy), 3);
    std::string id = has(part) ? text(part) : "";
    if (part == kReport && wmo_number && id.size() == kWmoDigits && tables::all_digits(id)) id.insert(0, kWmoPrefix);
    if (!id.empty()) return id;
  }
  return {};
}

}  // namespace metcodes
