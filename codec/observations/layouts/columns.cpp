// COLUMNS: one layer with the chosen columns of every template that has some of them.
#include <algorithm>

#include "codec/error.h"
#include "codec/observations/layouts/relational.h"

namespace metcodes {
namespace {

// What one family gives: a row for each of one table's, with columns from that table and its ancestors.
struct Choice {
  struct Source {
    std::size_t table, column, target;
  };

  std::size_t table = 0;
  std::vector<bool> line;  // the table and its ancestors
  std::vector<Source> sources;
};

constexpr std::size_t kLayerColumn = kTimeColumn + 1;

class ChosenRows final : public RowMaker {
 public:
  ChosenRows(const std::deque<Family>& families, const std::vector<Choice>& choices, const Table& table)
      : families_(families), choices_(choices), table_(table), rows_(families) {}

  bool belongs(const Message& message, std::size_t track) override { return rows_.family_of(message) == track; }

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    const std::size_t family = rows_.family_of(piece.message);
    const Choice& choice = choices_.at(family);
    const std::vector<Table>& tables = families_[family].tables;
    rows_.make(piece, choice.line);
    const Batch& own = rows_.batch(choice.table);
    Batch& out = *batches[choice.table];
    const std::size_t first = out.add_rows(own.rows(), table_.columns().size());
    const Cell layer = out.add_text(tables[choice.table].name);
    for (std::size_t row = 0; row < own.rows(); ++row) {
      for (std::size_t column = 0; column < kLayerColumn; ++column)
        out.cells(column)[first + row] = own.column(column)[row];
      out.cells(kLayerColumn)[first + row] = layer;
      out.mutable_points()[first + row] = own.points()[row];
      for (const Choice::Source& source : choice.sources) {
        std::size_t source_row = row;
        for (std::size_t table = choice.table; table != source.table; table = tables[table].parent.value_or(0))
          source_row = rows_.parent_row(table, source_row);
        const Batch& batch = rows_.batch(source.table);
        out.cells(source.target)[first + row] = out.adopt(batch, batch.column(source.column)[source_row],
                                                          table_.columns()[source.target].type == ColumnType::text);
      }
    }
  }

 private:
  const std::deque<Family>& families_;
  const std::vector<Choice>& choices_;
  const Table& table_;
  FamilyRows rows_;
};

class ColumnsLayout final : public RelationalLayout {
 public:
  explicit ColumnsLayout(std::vector<std::string> names) : names_(std::move(names)) {
    table_.name = "observations";
    table_.title = "Observations";
    table_.add_fixed_columns();
    table_.add({"layer", ColumnType::text, "Layer in the default layout"});
    std::erase_if(names_, [&](const std::string& name) { return table_.find(name).has_value(); });
  }

  std::vector<Layer> layers(std::vector<std::string>& warnings) override {
    choices_.resize(tabulator().families().size());
    for (const std::size_t track : tracks()) choose(tabulator().families()[track], choices_[track]);
    std::string unknown;
    for (const std::string& name : names_)
      if (!add_column(name)) unknown += (unknown.empty() ? "" : ", ") + name;

    Layer layer(table_);
    for (const std::size_t track : tracks())
      if (!choices_[track].sources.empty() || names_.empty()) layer.sources.push_back({track, choices_[track].table});
    const std::string advice = "; ogrinfo -so -al lists the columns of its layers";
    if (layer.sources.empty()) fail("it has none of the COLUMNS ", unknown, advice);
    if (!unknown.empty()) warnings.push_back("of the COLUMNS, no row has " + unknown + advice);
    return {layer};
  }

  std::unique_ptr<RowMaker> row_maker() const override {
    return std::make_unique<ChosenRows>(tabulator().families(), choices_, table_);
  }

 private:
  // The nearest of a table and its ancestors to have the column.
  static std::optional<Choice::Source> find(const Family& family, std::size_t table, const std::string& name) {
    for (std::optional<std::size_t> at = table; at; at = family.tables[*at].parent)
      if (const auto column = family.tables[*at].find(name)) return Choice::Source{*at, *column};
    return std::nullopt;
  }

  // The first table that reaches the most columns.
  void choose(const Family& family, Choice& choice) const {
    std::ptrdiff_t most = 0;
    for (std::size_t table = 0; table < family.tables.size(); ++table) {
      const auto found =
          std::ranges::count_if(names_, [&](const std::string& name) { return find(family, table, name).has_value(); });
      if (found > most) choice.table = table;
      most = std::max(most, found);
    }
    choice.line.resize(family.tables.size());
    for (std::optional<std::size_t> at = choice.table; at; at = family.tables[*at].parent) choice.line[*at] = true;
  }

  // Templates may give one name several precisions, which share a column, or units or code tables, which don't.
  bool add_column(const std::string& name) {
    std::vector<std::pair<std::size_t, Choice::Source>> found;
    for (const std::size_t track : tracks())
      if (const auto source = find(tabulator().families()[track], choices_[track].table, name))
        found.emplace_back(track, *source);
    const auto column_of = [&](const auto& entry) -> const Column& {
      return tabulator().families()[entry.first].tables[entry.second.table].columns()[entry.second.column];
    };
    for (auto& entry : found) {
      Column column = column_of(entry);
      column.about.reset();
      for (const auto& other_entry : found) {
        const Column& other = column_of(other_entry);
        if (other.unit != column.unit || other.type > ColumnType::real || column.type > ColumnType::real) continue;
        column.type = std::max(column.type, other.type);
      }
      if (column.type == ColumnType::real) column.codes = nullptr;
      entry.second.target = table_.add(std::move(column));
      choices_[entry.first].sources.push_back(entry.second);
    }
    return !found.empty();
  }

  std::vector<std::string> names_;
  Table table_;
  std::vector<Choice> choices_;  // by family
};

}  // namespace

std::unique_ptr<Layout> columns_layout(std::vector<std::string> columns) {
  for (auto name = columns.begin(); name != columns.end(); ++name)
    columns.erase(std::remove(name + 1, columns.end(), *name), columns.end());
  return std::make_unique<ColumnsLayout>(std::move(columns));
}

}  // namespace metcodes
