#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "sql/archive/batch_rows.h"
#include "sql/archive/table_layout.h"

namespace metcodes::sql {

using SharedShape = std::shared_ptr<const TableShape>;

/// Writes the tables of observations. What it remembers of them is good until another process changes tables.
class ObservationStore {
 public:
  ObservationStore(Store& store, Warn warn) : store_(store), warn_(std::move(warn)), codes_(store) {}

  /// Creates or widens the table, and returns the columns of `shape` that it has no room for.
  std::span<const std::size_t> admit(const SharedShape& shape) { return bind(shape).homeless; }

  /// `has_values` says which columns are not all NULL.
  void insert(const SharedShape& shape, const Batch& batch, const std::vector<bool>& has_values,
              std::span<const RowRange> ranges);

  /// Lets go of shapes that will not come again.
  void forget_old_shapes();

 private:
  struct Binding {
    std::vector<std::string> names;  // of the shape's columns
    std::vector<std::size_t> homeless;
    std::vector<std::string> used;  // of those that have had values, and then of the geometry
  };

  Binding& bind(const SharedShape& shape);

  Store& store_;
  Warn warn_;
  CodeStore codes_;
  std::map<std::string, TableLayout> tables_;
  std::unordered_map<SharedShape, Binding> bindings_;
};

}  // namespace metcodes::sql
