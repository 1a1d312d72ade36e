// RELATIONAL, and what the layouts that rearrange its rows share.
#pragma once

#include "codec/observations/layouts/layout.h"

namespace metcodes {

/// A track is a family.
class RelationalLayout : public Layout {
 public:
  std::size_t admit(const Message& message) override;
  void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
             std::vector<std::uint64_t>& rows) override;
  std::vector<Layer> layers(std::vector<std::string>& warnings) override;
  void end_survey() override { tabulator_.forget_plans(); }
  std::unique_ptr<RowMaker> row_maker() const override;

 protected:
  Tabulator& tabulator() { return tabulator_; }
  const Tabulator& tabulator() const { return tabulator_; }
  std::size_t family_of(const Message& message) { return tabulator_.family_of(message); }

  /// The families that hold a message. Those of table definitions come last, after the observations.
  std::vector<std::size_t> tracks() const;

 private:
  Tabulator tabulator_;
  std::vector<bool> in_use_, defines_tables_;
};

/// The relational rows of one piece at a time, with the way from each row to its parent.
class FamilyRows {
 public:
  explicit FamilyRows(std::deque<Family> families) : tabulator_(std::move(families)) {}

  std::size_t family_of(const Message& message) { return tabulator_.family_of(message); }

  /// Makes the rows of the tables that `wanted` marks, which must include their ancestors; of all if it is empty.
  void make(const Piece& piece, const std::vector<bool>& wanted = {});

  const Batch& batch(std::size_t table) const { return batches_[table]; }
  std::size_t parent_row(std::size_t table, std::size_t row) const { return parents_[table][row]; }

 private:
  Tabulator tabulator_;
  std::vector<Batch> batches_;
  std::vector<Batch*> targets_;
  std::vector<std::vector<std::size_t>> parents_;
};

}  // namespace metcodes
