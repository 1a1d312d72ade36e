// The rows of a layer, kept until all layers have come: a subset needs the rows of its children too. Rows and their
// index lie in a temporary file, so memory does not grow with them.
#pragma once

#include "codec/observations/writing/source_table.h"
#include "driver/source/spool.h"

namespace metcodes::driver {

class StagedTable final : public writing::SourceTable {
 public:
  /// `spool` must outlive it. Several tables may share one.
  explicit StagedTable(Spool& spool) : spool_(spool) {}

  /// Begins a row, to which `add` gives cells; the others are null.
  void start_row(Point point);
  void add(std::size_t column, const writing::SourceCell& cell);
  void end_row();

  /// `roll_back` drops the rows since the last `mark`.
  void mark() { mark_ = {size(), row_count}; }
  void roll_back();

  /// No row may be added once these have been called.
  bool read(std::uint64_t& position, writing::SourceRow& row) override;
  void find(std::span<const std::size_t> key_columns, const std::string& key,
            std::vector<writing::SourceRow>& rows) override;

 private:
  static constexpr std::size_t kPage = 16 << 10;

  /// Rows in a row that have one key. The index is a hash table of these, with linear probing.
  struct Run {
    std::uint64_t hash = 0, start = 0, end = 0;
  };

  std::uint64_t size() const { return pages_.size() * kPage + tail_.size(); }
  void copy_out(std::uint64_t position, std::size_t count, std::string& out);
  template <typename Take>
  void for_each_run(const Take& take);
  template <typename Take>
  std::uint64_t probe(std::uint64_t hash, const Take& take);
  void make_index();

  Spool& spool_;
  std::vector<std::uint64_t> pages_;  // where each is in the spool
  std::string tail_, row_, page_;
  std::size_t page_number_ = ~std::size_t{0};  // of `page_`
  std::pair<std::uint64_t, std::uint64_t> mark_;
  std::vector<std::size_t> key_columns_;
  std::uint64_t index_start_ = 0, index_slots_ = 0;
};

}  // namespace metcodes::driver
