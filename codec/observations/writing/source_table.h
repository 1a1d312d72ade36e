// A layer that is to become BUFR, as the program that converts it has handed it over.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "codec/observations/meaning/geometry.h"

namespace metcodes::writing {

struct Instant {
  Time time;
};

/// Null, or a value of the type that the source gave it. A CSV file has only texts.
using SourceCell = std::variant<std::monostate, double, std::int64_t, std::string, Instant>;

struct SourceRow {
  std::uint64_t number = 0;  ///< from 1
  std::vector<SourceCell> cells;
  Point point;
};

/// Metadata items by name.
using Items = std::map<std::string, std::string>;

using Warn = std::function<void(const std::string&)>;

class SourceTable {
 public:
  virtual ~SourceTable() = default;

  /// Reads the row at `position`, which starts at 0, and moves that on. False at the end.
  virtual bool read(std::uint64_t& position, SourceRow& row) = 0;

  /// Appends the rows that have this key_of, in their order. `key_columns` must be the same at every call.
  virtual void find(std::span<const std::size_t> key_columns, const std::string& key, std::vector<SourceRow>& rows) = 0;

  std::string name;
  std::vector<std::string> columns;
  Items origins;  ///< its metadata of the domain kOriginsDomain
  std::uint64_t row_count = 0;
};

/// A cell as a user would type it; empty for null.
std::string text_of(const SourceCell& cell);

/// Some cells of a row as one text, which does not depend on their types.
std::string key_of(const SourceRow& row, std::span<const std::size_t> columns);

}  // namespace metcodes::writing
