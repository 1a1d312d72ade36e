// COLUMNS: one layer with the chosen columns of every template that has some of them.
#include <algorithm>
#include <set>

#include "codec/error.h"
#include "codec/observations/layouts/column_choice.h"
#include "codec/observations/layouts/relational.h"
#include "tables/text.h"

namespace metcodes {
namespace {

constexpr std::size_t kLayerColumn = kTimeColumn + 1;

struct ChosenRow {
  double subset;
  std::size_t part, row;
};

std::size_t ancestor_row(const FamilyRows& rows, const Family& family, std::size_t table, std::size_t row,
                         std::size_t ancestor) {
  for (; table != ancestor; table = family.tables[table].parent.value_or(0)) row = rows.parent_row(table, row);
  return row;
}

// Makes the relational rows of a piece, and lists those that are chosen, subset by subset.
std::vector<ChosenRow> choose_rows(FamilyRows& rows, const Piece& piece, const Family& family,
                                   const ColumnChoice& choice) {
  rows.make(piece, choice.tables);
  std::vector<ChosenRow> chosen;
  for (std::size_t index = 0; index < choice.parts.size(); ++index) {
    const ColumnChoice::Part& part = choice.parts[index];
    const Batch& own = rows.batch(part.table);
    std::vector<bool> is_repeated(own.rows());
    for (const std::size_t below : part.repeated_in)
      for (std::size_t row = 0; row < rows.batch(below).rows(); ++row)
        is_repeated[ancestor_row(rows, family, below, row, part.table)] = true;
    for (std::size_t row = 0; row < own.rows(); ++row)
      if (!is_repeated[row]) chosen.push_back({own.column(kSubsetColumn)[row].number(), index, row});
  }
  if (choice.parts.size() > 1) std::ranges::stable_sort(chosen, {}, &ChosenRow::subset);
  return chosen;
}

struct FamilyChoice {
  ColumnChoice choice;
  std::size_t columns_seen = 0;                   // in the whole family, when it was made
  std::vector<std::vector<std::size_t>> targets;  // by part and source: the layer's column
};

class ChosenRows final : public RowMaker {
 public:
  ChosenRows(const std::deque<Family>& families, const std::vector<FamilyChoice>& choices, const Table& table)
      : families_(families), choices_(choices), table_(table), rows_(families) {}

  bool belongs(const Message& message, std::size_t track) override { return rows_.family_of(message) == track; }

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    const std::size_t index = rows_.family_of(piece.message);
    const auto& [choice, columns_seen, targets] = choices_.at(index);
    const Family& family = families_[index];
    const std::vector<ChosenRow> chosen = choose_rows(rows_, piece, family, choice);
    Batch& out = *batches[0];
    std::size_t at = out.add_rows(chosen.size(), table_.columns().size());
    std::vector<Cell> layers;
    for (const ColumnChoice::Part& part : choice.parts) layers.push_back(out.add_text(family.tables[part.table].name));
    for (const auto& [subset, number, row] : chosen) {
      const ColumnChoice::Part& part = choice.parts[number];
      const Batch& own = rows_.batch(part.table);
      for (std::size_t column = 0; column < kLayerColumn; ++column) out.cells(column)[at] = own.column(column)[row];
      out.cells(kLayerColumn)[at] = layers[number];
      out.mutable_points()[at] = own.points()[row];
      for (std::size_t each = 0; each < part.sources.size(); ++each) {
        const ColumnChoice::Source& source = part.sources[each];
        const std::size_t target = targets[number][each];
        const Batch& batch = rows_.batch(source.table);
        out.cells(target)[at] =
            out.adopt(batch, batch.column(source.column)[ancestor_row(rows_, family, part.table, row, source.table)],
                      table_.columns()[target].type == ColumnType::text);
      }
      ++at;
    }
  }

 private:
  const std::deque<Family>& families_;
  const std::vector<FamilyChoice>& choices_;
  const Table& table_;
  FamilyRows rows_;
};

void add_to_list(std::string& list, const std::string& item) { list += (list.empty() ? "" : ", ") + item; }

class ColumnsLayout final : public RelationalLayout {
 public:
  explicit ColumnsLayout(const std::vector<std::string>& as_typed) {
    table_.name = "observations";
    table_.title = "Observations";
    table_.add_fixed_columns();
    table_.add({"layer", ColumnType::text, "Layer in the default layout"});
    for (const std::string& typed : as_typed) {
      const std::string name = tables::lower_case(typed);
      if (table_.find(name) || std::ranges::count(names_, name) != 0) continue;
      names_.push_back(name);
      as_typed_.push_back(typed);
    }
  }

  // A column of quality information may first come with a later message.
  std::size_t admit(const Message& message) override {
    const std::size_t track = RelationalLayout::admit(message);
    const Family& family = tabulator().families()[track];
    choices_.resize(tabulator().families().size());
    FamilyChoice& known = choices_[track];
    std::size_t columns = 0;
    for (const Table& table : family.tables) columns += table.columns().size();
    if (columns == known.columns_seen) return track;
    ColumnChoice choice = choose_columns(family, names_);
    has_changed_ |= known.columns_seen != 0 && choice.parts != known.choice.parts;
    known = {std::move(choice), columns};
    counting_.reset();
    return track;
  }

  void end_survey() override {
    RelationalLayout::end_survey();
    counting_.reset();
  }

  bool starts_over() override { return std::exchange(has_changed_, false); }

  void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
             std::vector<std::uint64_t>& rows) override {
    const std::size_t track = RelationalLayout::family_of(message);
    const ColumnChoice& choice = choices_[track].choice;
    rows.resize(1);
    std::vector<std::uint64_t> each;
    RelationalLayout::count(message, block, first, subsets, each);
    if (std::ranges::all_of(choice.parts, [](const auto& part) { return part.repeated_in.empty(); })) {
      for (const ColumnChoice::Part& part : choice.parts) rows[0] += each[part.table];
    } else {
      if (!counting_) counting_ = std::make_unique<FamilyRows>(tabulator().families());
      const Piece piece{Frame(), message, {}, block.first_subset + first, subsets};
      rows[0] += choose_rows(*counting_, piece, tabulator().families()[track], choice).size();
    }
  }

  std::vector<Layer> layers(std::vector<std::string>& warnings) override {
    std::vector<const Family*> families;
    for (const std::size_t track : tracks()) {
      families.push_back(&tabulator().families()[track]);
      for (const ColumnChoice::Part& part : choices_[track].choice.parts)
        choices_[track].targets.emplace_back(part.sources.size());
    }
    std::string unknown;
    for (std::size_t name = 0; name < names_.size(); ++name) {
      if (add_column(name)) continue;
      const std::string nearest = nearest_column(families, as_typed_[name]);
      add_to_list(unknown, as_typed_[name] + (nearest.empty() ? "" : " (did you mean " + nearest + "?)"));
    }

    Layer layer(table_);
    for (const std::size_t track : tracks())
      if (!choices_[track].choice.parts.empty()) layer.sources.push_back({track, 0});
    const std::string advice = "; ogrinfo -so -al lists the columns of its layers";
    if (layer.sources.empty()) fail("it has none of the COLUMNS ", unknown, advice);
    if (!unknown.empty()) warnings.push_back("of the COLUMNS, no row has " + unknown + advice);
    warn_of_twins(warnings);
    warn_of_groups(warnings);
    return {layer};
  }

  std::unique_ptr<RowMaker> row_maker() const override {
    return std::make_unique<ChosenRows>(tabulator().families(), choices_, table_);
  }

 private:
  // Templates may give one name several precisions, which share a column, or units or code tables, which don't.
  bool add_column(std::size_t name) {
    std::vector<std::pair<const Column*, std::size_t*>> found;
    for (const std::size_t track : tracks()) {
      const std::vector<ColumnChoice::Part>& parts = choices_[track].choice.parts;
      for (std::size_t part = 0; part < parts.size(); ++part)
        for (std::size_t each = 0; each < parts[part].sources.size(); ++each)
          if (const ColumnChoice::Source& source = parts[part].sources[each]; source.name == name)
            found.emplace_back(&tabulator().families()[track].tables[source.table].columns()[source.column],
                               &choices_[track].targets[part][each]);
    }
    for (const auto& [original, target] : found) {
      Column column = *original;
      column.about.reset();
      for (const auto& [other, other_target] : found) {
        if (other->unit != column.unit || other->type > ColumnType::real || column.type > ColumnType::real) continue;
        column.type = std::max(column.type, other->type);
      }
      if (column.type == ColumnType::real) column.codes = nullptr;
      *target = table_.add(std::move(column));
    }
    return !found.empty();
  }

  void warn_of_twins(std::vector<std::string>& warnings) const {
    std::set<std::size_t> seen;
    std::string list;
    for (const std::size_t track : tracks()) {
      for (const ColumnChoice::Part& part : choices_[track].choice.parts) {
        for (const ColumnChoice::Source& source : part.sources) {
          const Table& table = tabulator().families()[track].tables[source.table];
          const std::string& name = names_[source.name];
          if (table.columns()[source.column].key == name && has_twins(table, source.column) &&
              seen.insert(source.name).second)
            add_to_list(list, concat(name, " (", name, "_2 ... in ", table.name, ")"));
        }
      }
    }
    if (!list.empty())
      warnings.push_back("of the COLUMNS, these have numbered twins, and only the first is shown: " + list +
                         "; LAYOUT=STANDARD has a row for each channel or level, and a column for each period");
  }

  // Once is enough: a feed may have many such templates.
  void warn_of_groups(std::vector<std::string>& warnings) const {
    for (const std::size_t track : tracks()) {
      const std::vector<ColumnChoice::Part>& parts = choices_[track].choice.parts;
      std::set<std::size_t> names;
      std::size_t most = 0;
      std::string list;
      for (const ColumnChoice::Part& part : parts) {
        most = std::max(most, part.sources.size());
        for (const ColumnChoice::Source& source : part.sources)
          if (names.insert(source.name).second)
            add_to_list(list, names_[source.name] + " in " + tabulator().families()[track].tables[source.table].name);
      }
      if (most == names.size()) continue;
      warnings.push_back(
          "the COLUMNS lie in different groups (" + list +
          "), which get rows of their own; LAYOUT=STANDARD brings a level's or a channel's values together");
      return;
    }
  }

  std::vector<std::string> names_, as_typed_;
  Table table_;
  std::vector<FamilyChoice> choices_;  // by family
  std::unique_ptr<FamilyRows> counting_;
  bool has_changed_ = false;
};

}  // namespace

std::unique_ptr<Layout> columns_layout(const std::vector<std::string>& columns) {
  return std::make_unique<ColumnsLayout>(columns);
}

}  // namespace metcodes
