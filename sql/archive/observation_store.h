#pragma once

#include <map>
#include <memory>
#include <span>
#include <unordered_map>

#include "codec/observations/rows/batch.h"
#include "sql/archive/geopackage.h"
#include "sql/archive/table_layout.h"

namespace metcodes::sql {

using SharedShape = std::shared_ptr<const TableShape>;

/// Rows of a batch that come from one message.
struct RowRange {
  std::size_t first = 0, count = 0;
  std::int64_t message_id = 0;
};

/// Writes the tables of observations. What it remembers of them is good until another process writes.
class ObservationStore {
 public:
  ObservationStore(Database& database, RowFeed& feed, Warn warn)
      : database_(database), feed_(feed), warn_(std::move(warn)), codes_(database) {}

  /// Creates or widens the table, and returns the columns of `shape` that it has no room for.
  std::span<const std::size_t> admit(const SharedShape& shape) { return bind(shape).homeless; }

  void insert(const SharedShape& shape, const Batch& batch, std::span<const RowRange> ranges);

  /// Must be called before a commit.
  void flush();

  /// How many rows wait in memory for their R-trees until then.
  std::size_t unindexed_rows() const { return unindexed_rows_; }

 private:
  struct StoredTable {
    TableLayout layout;
    NewFeatures features;
  };
  struct Binding {
    StoredTable* table = nullptr;
    std::vector<std::string> names;  // of the shape's columns, then of the geometry
    std::vector<std::size_t> homeless;
    std::optional<Statement> insert;
  };

  Binding& bind(const SharedShape& shape);

  Database& database_;
  RowFeed& feed_;
  Warn warn_;
  CodeStore codes_;
  std::map<std::string, StoredTable> tables_;
  std::unordered_map<SharedShape, Binding> bindings_;
  std::size_t unindexed_rows_ = 0;
};

}  // namespace metcodes::sql
