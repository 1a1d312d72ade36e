#include "tables/readers/scope.h"

#include <algorithm>

#include "tables/readers/cells.h"

namespace metcodes::tables {
namespace {

bool is_number(std::string_view text) { return all_digits(text) && text.size() <= 5; }

int number(std::string_view digits) { return static_cast<int>(whole_number(digits, "version")); }

}  // namespace

Scope Scope::of_eccodes_folder(std::string_view folder) {
  auto names = words(folder, "/");
  std::erase(names, ".");
  std::reverse(names.begin(), names.end());
  names.resize(std::max<std::size_t>(names.size(), 6));

  Scope scope;
  std::size_t used = 0;
  const auto versions = split(names[2], '-');
  if (names[1] == "wmo" && is_number(names[0]) && number(names[0]) <= 255) {
    scope.master_version = number(names[0]);
    used = 2;
  } else if (names[3] == "local" && is_number(names[0]) && is_number(names[1]) && is_number(versions.front()) &&
             is_number(versions.back())) {
    scope = {.centre = number(names[1]), .subcentre = number(names[0]), .local_version = number(versions.back())};
    if (versions.size() > 1) scope.master_version = number(versions.front());
    used = 4;
  }
  if (used != 0 && names[used + 1] == "tables" && is_number(names[used])) scope.master_table = number(names[used]);
  return scope;
}

std::optional<Scope> Scope::of_bufrdc_digits(std::string_view digits) {
  const std::size_t size = digits.size();
  if (!all_digits(digits) || (size != 19 && size != 15 && size != 6)) return std::nullopt;
  const auto take = [&](std::size_t count) {
    const int value = number(digits.substr(0, count));
    digits.remove_prefix(count);
    return value;
  };
  Scope scope;
  if (size == 6) {
    scope.master_table = take(2);
    scope.crex_edition = std::max(take(2), 1);
    scope.master_version = take(2);
    return scope;
  }
  const bool wide = size == 19;
  scope.master_table = take(3);
  scope.subcentre = take(wide ? 5 : 3);
  scope.centre = take(5);
  scope.master_version = take(wide ? 3 : 2);
  scope.local_version = take(wide ? 3 : 2);
  if (scope.centre == 0 && scope.local_version == 0) scope.centre = scope.subcentre = scope.local_version = kAny;
  return scope;
}

std::vector<Scope> Scope::of_opera_local_name(std::string_view numbers) {
  constexpr int kCentresInAnOctet = 256;
  const auto parts = split(numbers, '_');
  if (parts.size() != 2 || !is_number(parts[0]) || !is_number(parts[1])) return {};
  const int origin = number(parts[0]), version = number(parts[1]);
  std::vector<Scope> scopes = {{.centre = origin, .subcentre = 0, .local_version = version}};
  if (origin >= kCentresInAnOctet)
    scopes.push_back(
        {.centre = origin % kCentresInAnOctet, .subcentre = origin / kCentresInAnOctet, .local_version = version});
  return scopes;
}

std::vector<Scope> Scope::of_opera_master_name(std::string_view digits) {
  return is_number(digits) ? std::vector<Scope>{{.master_version = number(digits)}} : std::vector<Scope>();
}

Scope Scope::of_canadian_name(std::string_view stem) {
  const std::string_view last = split(stem, '-').back();
  return {.master_version = is_number(last) ? number(last) : kAny, .fills_gaps = true};
}

Scope::Fit Scope::fit(const TableId& id) const {
  if (*this == Scope() || fills_gaps) return Fit::every_message;
  if (master_table != 0 || (crex_edition != 0 && !id.crex)) return Fit::none;
  const bool same_master = master_version == kAny || master_version == id.master_version;
  if (crex_edition != 0) return same_master ? Fit::exact : Fit::local_part;
  if (centre == kAny) return same_master ? Fit::exact : Fit::other_version;
  if (centre != id.centre || local_version != id.local_version) return Fit::none;
  if (subcentre != id.subcentre && subcentre != 0) return Fit::none;
  if (!same_master) return Fit::local_part;
  return subcentre == id.subcentre ? Fit::exact : Fit::other_subcentre;
}

}  // namespace metcodes::tables
