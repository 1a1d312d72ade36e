#include "codec/observations/layouts/relational.h"

#include "codec/messages/message_decoder.h"

namespace metcodes {
namespace {

class RelationalRows final : public RowMaker {
 public:
  explicit RelationalRows(std::deque<Family> families) : tabulator_(std::move(families)) {}

  bool belongs(const Message& message, std::size_t track) override { return tabulator_.family_of(message) == track; }

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    tabulator_.append(piece.message, piece.label, piece.first, piece.count, batches, piece.window);
  }

 private:
  Tabulator tabulator_;
};

// The layouts that rearrange these rows need each with its ancestors, and so can't take them a window at a time.
class PlainRelationalLayout final : public RelationalLayout {
 public:
  bool cuts_subsets() const override { return true; }
  std::size_t bytes_per_value() const override { return 0; }

  // Compressed data has many values a slot, and is decoded again faster than new memory is filled.
  std::size_t early_tables(const Message& message, std::size_t track) const override {
    constexpr std::uint32_t kMostValuesPerSlot = 4;
    const bool is_dense = message.blocks.size() == 1 && message.subset_count() > kMostValuesPerSlot;
    return is_dense ? 0 : tabulator().families()[track].tables.size();
  }

  void count_and_make(const Piece& piece, std::span<Batch* const> batches, std::vector<std::uint64_t>& rows) override {
    tabulator().append(piece.message, piece.label, piece.first, piece.count, batches);
    rows.resize(batches.size());
    for (std::size_t table = 0; table < rows.size(); ++table) rows[table] = batches[table]->rows();
  }
};

}  // namespace

std::size_t RelationalLayout::admit(const Message& message) {
  const std::size_t family = tabulator_.admit(message);
  in_use_.resize(tabulator_.families().size());
  defines_tables_.resize(in_use_.size());
  in_use_[family] = true;
  defines_tables_[family] = may_carry_tables(message.header);
  return family;
}

void RelationalLayout::count(const Message& message, const Block& block, std::uint32_t /*first*/, std::uint32_t subsets,
                             std::vector<std::uint64_t>& rows) {
  const auto each = tabulator_.rows_per_subset(message, block);
  if (rows.size() < each.size()) rows.resize(each.size());
  for (std::size_t table = 0; table < each.size(); ++table) rows[table] += std::uint64_t{each[table]} * subsets;
}

std::vector<std::size_t> RelationalLayout::tracks() const {
  std::vector<std::size_t> tracks;
  for (const bool definitions : {false, true})
    for (std::size_t family = 0; family < in_use_.size(); ++family)
      if (in_use_[family] && defines_tables_[family] == definitions) tracks.push_back(family);
  return tracks;
}

std::vector<Layer> RelationalLayout::layers(std::vector<std::string>& /*warnings*/) {
  std::vector<Layer> layers;
  for (const std::size_t track : tracks()) {
    const std::size_t first = layers.size();
    for (const Table& table : tabulator_.families()[track].tables) {
      Layer& layer = layers.emplace_back(table);
      layer.sources = {{track, layers.size() - 1 - first}};
      if (table.parent) layer.parent = first + *table.parent;
    }
  }
  return layers;
}

std::unique_ptr<RowMaker> RelationalLayout::row_maker() const {
  return std::make_unique<RelationalRows>(tabulator_.families());
}

std::unique_ptr<Layout> relational_layout() { return std::make_unique<PlainRelationalLayout>(); }

void FamilyRows::make(const Piece& piece, const std::vector<bool>& wanted) {
  const std::vector<Table>& tables = tabulator_.families()[family_of(piece.message)].tables;
  if (batches_.size() < tables.size()) batches_.resize(tables.size());
  parents_.resize(batches_.size());
  targets_.clear();
  for (std::size_t table = 0; table < tables.size(); ++table) {
    batches_[table].clear();
    targets_.push_back(wanted.empty() || (table < wanted.size() && wanted[table]) ? &batches_[table] : nullptr);
  }
  tabulator_.append(piece.message, piece.label, piece.first, piece.count, targets_);

  // Children come in the order of their parents.
  for (std::size_t table = 1; table < tables.size(); ++table) {
    const Batch &children = batches_[table], &parents = batches_[tables[table].parent.value_or(0)];
    const auto is_parent = [&](std::size_t parent, std::size_t child) {
      return parents.column(kSubsetColumn)[parent].number() == children.column(kSubsetColumn)[child].number() &&
             (tables[table].depth < 2 ||
              parents.column(kItemColumn)[parent].number() == children.column(kParentItemColumn)[child].number());
    };
    parents_[table].clear();
    for (std::size_t child = 0, parent = 0; child < children.rows(); ++child) {
      while (!is_parent(parent, child)) ++parent;
      parents_[table].push_back(parent);
    }
  }
}

}  // namespace metcodes
