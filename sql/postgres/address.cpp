#include "sql/postgres/address.h"

#include <libpq-fe.h>
#include <strings.h>

#include <algorithm>
#include <array>
#include <memory>

#include "sql/archive/database.h"

namespace metcodes::sql::postgres {
namespace {

constexpr std::string_view kGdalPrefix = "PG:";
constexpr std::size_t npos = std::string_view::npos;

bool has_gdal_prefix(std::string_view name) {
  return name.size() >= kGdalPrefix.size() && strncasecmp(name.data(), kGdalPrefix.data(), kGdalPrefix.size()) == 0;
}

bool is_uri(std::string_view name) { return name.starts_with("postgresql://") || name.starts_with("postgres://"); }

// libpq would take a part of a password that holds a bare @ or / for the host or port, and quote it in its errors.
bool has_stray_at_sign(std::string_view uri) {
  uri.remove_prefix(uri.find("//") + 2);
  if (const std::size_t end = uri.find_first_of("@/"); end != npos && uri[end] == '@') uri.remove_prefix(end + 1);
  return uri.substr(0, uri.find('=', uri.find('?'))).find('@') != npos;
}

std::string as_setting(const std::string& value) {
  if (!value.empty() && value.find_first_of(" '\\") == npos) return value;
  std::string quoted = "'";
  for (const char c : value) quoted.append(c == '\'' || c == '\\' ? "\\" : "").append(1, c);
  return quoted + "'";
}

}  // namespace

Settings parse_address(std::string_view address) {
  if (has_gdal_prefix(address)) address.remove_prefix(kGdalPrefix.size());
  if (address.size() >= 2 && address.front() == '"' && address.back() == '"')
    address = address.substr(1, address.size() - 2);
  if (is_uri(address) && has_stray_at_sign(address))
    throw ArchiveError("its address has an @ out of place; in a password, write @ as %40 and / as %2F");
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQconninfoParse(std::string(address).c_str(), nullptr), PQconninfoFree);
  if (!options) {
    throw ArchiveError(
        "its address is not of the form postgresql://user@host/database or \"PG:dbname=obs host=db\", with "
        "PostgreSQL's own keywords");
  }
  Settings settings;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option)
    if (option->val != nullptr) settings.emplace_back(option->keyword, option->val);
  return settings;
}

std::string public_address(const Settings& settings) {
  std::string address;
  for (const std::string_view keyword : {"service", "dbname", "host", "hostaddr", "port", "options"}) {
    for (const auto& [key, value] : settings)
      if (key == keyword) address.append(address.empty() ? "" : " ").append(key + "=" + as_setting(value));
  }
  return std::string(kGdalPrefix) + address;
}

std::string hide_passwords(const std::string& text) {
  constexpr std::string_view kStars = "***", kKeyword = "password";
  std::string hidden = text;
  for (std::size_t at = 0; (at = hidden.find(kKeyword, at)) != npos;) {
    at = hidden.find_first_not_of(' ', at + kKeyword.size());
    if (at == npos || hidden[at] != '=') continue;
    at = std::min(hidden.find_first_not_of(' ', at + 1), hidden.size());
    const std::size_t end = hidden[at] == '\'' ? hidden.rfind('\'') + 1 : hidden.find_first_of(" \n", at);
    hidden.replace(at, end == npos ? npos : end - at, kStars);
  }
  for (std::size_t at = 0; (at = hidden.find(':', at)) != npos; ++at) {
    const std::string_view before = std::string_view(hidden).substr(0, at);
    if (hidden.compare(at, 3, "://") != 0 && !before.ends_with("postgresql") && !before.ends_with("postgres")) continue;
    const std::size_t colon = hidden.find(':', at + 1), sign = hidden.rfind('@', hidden.find_first_of(" \n", at));
    if (sign != npos && colon < sign) hidden.replace(colon + 1, sign - colon - 1, kStars);
  }
  return hidden;
}

}  // namespace metcodes::sql::postgres
