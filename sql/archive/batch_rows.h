// A tabulator's rows as the values of an archive.
#pragma once

#include <span>

#include "codec/observations/rows/batch.h"
#include "codec/observations/schema/schema.h"
#include "sql/archive/value.h"

namespace metcodes::sql {

/// Rows of a batch that come from one message.
struct RowRange {
  std::size_t first = 0, count = 0;
  std::int64_t message_id = 0;
};

/// The table's columns, then the geometry.
class BatchRows final : public RowSource {
 public:
  /// No range may be empty.
  BatchRows(const Table& table, const Batch& batch, std::span<const RowRange> ranges);

  bool next() noexcept override;
  Value get(std::size_t column) noexcept override;

 private:
  struct Source {
    const Cell* cells;
    ColumnType type;
  };

  const Batch& batch_;
  std::span<const RowRange> ranges_;  // those to come
  std::vector<Source> columns_;
  std::array<char, kPointWkbSize> point_{};
  std::size_t row_ = 0, end_ = 0;
  std::int64_t message_id_ = 0;
};

struct BatchSurvey {
  std::vector<std::uint64_t> row_sums;  ///< for RowSum::add_row
  std::vector<bool> has_values;         ///< by column
};

BatchSurvey survey_batch(const Table& table, const Batch& batch);

}  // namespace metcodes::sql
