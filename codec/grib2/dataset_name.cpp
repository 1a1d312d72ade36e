#include "codec/grib2/dataset_name.h"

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

}  // namespace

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
  const bool quoted = name.size() >= 2 && name.starts_with('"') && name.ends_with('"');
  if (name.empty() || (name.starts_with('"') && !quoted) || (parsed.part && !parsed.offset))
    fail(R"(the name must be GRIB2:"path", GRIB2:"path":grid=N or GRIB2:"path":offset=N:part=N)");
  parsed.path = quoted ? name.substr(1, name.size() - 2) : name;
  return parsed;
}

}  // namespace metcodes::grib2
