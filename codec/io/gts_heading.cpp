#include "codec/io/gts_heading.h"

#include <algorithm>

namespace metcodes {
namespace {

// In a pattern, A stands for a capital, 9 for a figure and X for either.
bool matches(std::string_view text, std::string_view pattern) {
  return text.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), text.begin(), [](char kind, char c) {
           const bool capital = c >= 'A' && c <= 'Z', figure = c >= '0' && c <= '9';
           return kind == ' ' ? c == ' ' : (capital && kind != '9') || (figure && kind != 'A');
         });
}

}  // namespace

std::string last_gts_heading(std::string_view text) {
  constexpr std::string_view kHeading = "AAAA99 AXXX 999999", kIndicator = " AAA";
  for (std::size_t end = text.size(); end >= kHeading.size(); --end) {
    const std::string_view candidate = text.substr(end - kHeading.size());
    if (matches(candidate, kHeading)) {
      const bool has_indicator = matches(text.substr(end), kIndicator);
      return std::string(candidate.substr(0, kHeading.size() + (has_indicator ? kIndicator.size() : 0)));
    }
  }
  return {};
}

}  // namespace metcodes
