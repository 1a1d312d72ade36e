#include "codec/grib2/dataset_name.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "codec/error.h"

namespace metcodes::grib2 {
namespace {

// Removes `:key=number` from the end of `text`, if it is there. Working from the end leaves any path intact.
std::optional<std::uint64_t> take_last(std::string_view& text, std::string_view key) {
  const std::size_t at = text.rfind(key);
  if (at == std::string_view::npos) return std::nullopt;
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin() + at + key.size(), text.end(), value);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  text = text.substr(0, at);
  return value;
}

bool starts_in_any_case(std::string_view text, std::string_view start) {
  return std::ranges::equal(text.substr(0, start.size()), start,
                            [](unsigned char a, unsigned char b) { return std::toupper(a) == std::toupper(b); });
}

// The end of the value that starts at `at`, by libpq's rules for `keyword = value`.
std::size_t end_of_value(std::string_view text, std::size_t at) {
  const bool is_quoted = text.substr(at).starts_with('\'');
  for (at += is_quoted ? 1 : 0; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (is_quoted && text[at] == '\'') return at + 1;
    if (!is_quoted && std::isspace(static_cast<unsigned char>(text[at])) != 0) return at;
  }
  return text.size();
}

std::string without_settings_of_passwords(std::string text, bool is_uri) {
  constexpr std::string_view kKeyword = "password", kBlanks = " \t\r\n";
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!starts_in_any_case(std::string_view(text).substr(at), kKeyword)) continue;
    const std::size_t sign = text.find_first_not_of(kBlanks, at + kKeyword.size());
    if (sign == std::string::npos || text[sign] != '=') continue;
    const std::size_t value = std::min(text.find_first_not_of(kBlanks, sign + 1), text.size());
    const std::size_t end = is_uri ? std::min(text.find('&', value), text.size()) : end_of_value(text, value);
    at = text.find_last_of(" \t\r\n:?&'", at) + 1;  // sslpassword too
    text.erase(at, end + 1 - at);                   // with the separator after it
    if (at == text.size()) text.erase(text.find_last_not_of(" ?&") + 1);
    --at;
  }
  return text;
}

std::string database_without_password(std::string_view database) {
  const std::string_view settings = database.substr(starts_in_any_case(database, "PG:") ? 3 : 0);
  const bool is_uri = is_database(settings);
  std::string text = without_settings_of_passwords(std::string(database), is_uri);
  if (const std::size_t user = text.find("://"); user != std::string::npos) {
    const std::size_t colon = text.find(':', user + 3), slash = text.find('/', user + 3);
    const std::size_t host = text.rfind('@', text.find('?', slash));
    if (host != std::string::npos && colon < std::min(host, slash)) text.erase(colon, host - colon);
  }
  return text;
}

}  // namespace

bool is_database(std::string_view archive) {
  return starts_in_any_case(archive, "PG:") || archive.starts_with("postgresql://") ||
         archive.starts_with("postgres://");
}

std::string without_password(std::string_view name) {
  std::size_t start = starts_in_any_case(name, kNamePrefix) ? kNamePrefix.size() : 0;
  const bool is_quoted = start != 0 && name.substr(start).starts_with('"');
  if (is_quoted) ++start;
  if (!is_database(name.substr(start))) return std::string(name);
  std::size_t end = start == 0 ? name.size() : name.rfind(is_quoted ? "\":message_id=" : ":message_id=");
  end = end < start ? name.size() : std::min(end, name.size());
  return concat(name.substr(0, start), database_without_password(name.substr(start, end - start)), name.substr(end));
}

std::string archived_field_name(std::string_view archive, std::int64_t message_id, int part) {
  return concat(kNamePrefix, '"', without_password(archive), "\":message_id=", message_id, ":part=", part);
}

std::string field_dataset_name(std::string_view path, std::uint64_t offset, int part) {
  return concat(kNamePrefix, '"', path, "\":offset=", offset, ":part=", part);
}

std::string grid_dataset_name(std::string_view path, std::size_t grid) {
  return concat(kNamePrefix, '"', path, "\":grid=", grid);
}

DatasetName parse_dataset_name(std::string_view name) {
  name.remove_prefix(kNamePrefix.size());
  DatasetName parsed;
  parsed.grid = take_last(name, ":grid=");
  parsed.part = take_last(name, ":part=");
  parsed.offset = take_last(name, ":offset=");
  if (!parsed.offset) parsed.message_id = take_last(name, ":message_id=");
  const bool quoted = name.size() >= 2 && name.starts_with('"') && name.ends_with('"');
  if (name.empty() || (name.starts_with('"') && !quoted) || (parsed.part && !parsed.offset && !parsed.message_id))
    fail(R"(the name must be GRIB2:"path", GRIB2:"path":grid=N, GRIB2:"path":offset=N:part=N or )",
         R"(GRIB2:"archive":message_id=N:part=N)");
  parsed.path = quoted ? name.substr(1, name.size() - 2) : name;
  return parsed;
}

}  // namespace metcodes::grib2
