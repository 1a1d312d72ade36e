// FLAT: each child table's rows are spread over numbered columns of the subset's row.
#include <map>
#include <set>

#include "codec/error.h"
#include "codec/observations/layouts/relational.h"
#include "codec/observations/schema/names.h"

namespace metcodes {
namespace {

// The rows that a table can have in one subset are its places: `per_parent` for each place of its parent.
struct Spread {
  std::size_t per_parent = 1;
  std::map<std::size_t, std::vector<std::size_t>> columns;  // by place, then by the table's column
};

class Flattener {
 public:
  Flattener(const Family& family, std::vector<Spread>& spreads) : tables_(family.tables), spreads_(spreads) {
    flat_.name = tables_[0].name;
    flat_.title = tables_[0].title;
    flat_.geometry = tables_[0].geometry;
    flat_.add_fixed_columns();
    for (const Column& column : tables_[0].columns()) taken_.insert(column.name);  // they keep their names
    add_place(0, 0, "");
  }

  const Table& table() const { return flat_; }

 private:
  void add_place(std::size_t index, std::size_t place, const std::string& items) {
    const Table& table = tables_[index];
    std::vector<std::size_t>& targets = spreads_[index].columns[place];
    targets.resize(table.columns().size());
    for (std::size_t column = table.fixed_column_count(); column <= table.columns().size(); ++column) {
      for (std::size_t child = index + 1; child < tables_.size(); ++child) {
        if (tables_[child].parent != index || tables_[child].after_column != column) continue;
        for (std::size_t item = 0; item < spreads_[child].per_parent; ++item)
          add_place(child, place * spreads_[child].per_parent + item,
                    concat(items, items.empty() ? "" : ".", item + 1));
      }
      if (column < targets.size()) targets[column] = add_column(table, column, targets, items);
    }
  }

  std::size_t add_column(const Table& table, std::size_t index, const std::vector<std::size_t>& targets,
                         const std::string& items) {
    if (flat_.columns().size() == kMaxColumns)
      fail("with LAYOUT=FLAT, layer ", flat_.name,
           " would pass 2000 columns; the default, LAYOUT=RELATIONAL, puts replications in child layers");
    Column column = table.columns()[index];
    if (column.about) column.about = targets[*column.about];
    if (table.depth != 0) {
      const std::string target = column.about ? flat_.columns()[*column.about].name : "";
      std::size_t& number = counts_[target + ' ' + column.key];
      do {
        ++number;
        column.name =
            column.about ? qualifying_column(target, column.key, number) : numbered_column(column.key, number);
      } while (!taken_.insert(column.name).second);
      column.title += ", item " + items;
    }
    return flat_.add(std::move(column));
  }

  const std::vector<Table>& tables_;
  std::vector<Spread>& spreads_;
  Table flat_;
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> counts_;
};

struct FlatFamily {
  std::vector<Spread> spreads;  // by table
  std::size_t width = 0;
};

class FlatRows final : public RowMaker {
 public:
  FlatRows(const std::deque<Family>& families, const std::vector<FlatFamily>& flat)
      : families_(families), flat_(flat), rows_(families) {}

  bool belongs(const Message& message, std::size_t track) override { return rows_.family_of(message) == track; }

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    const std::size_t family = rows_.family_of(piece.message);
    const std::vector<Table>& tables = families_.at(family).tables;
    Batch& out = *batches[0];
    rows_.make(piece);
    const std::size_t first = out.add_rows(piece.count, flat_[family].width);
    addresses_.resize(tables.size());
    for (std::size_t index = 0; index < tables.size(); ++index) {
      const Batch& batch = rows_.batch(index);
      const Table& table = tables[index];
      const Spread& spread = flat_[family].spreads[index];
      addresses_[index].clear();
      for (std::size_t row = 0, item = 0; row < batch.rows(); ++row, ++item) {
        CellAddress address{first + row, 0};
        if (table.parent) {
          if (row != 0 && rows_.parent_row(index, row) != rows_.parent_row(index, row - 1)) item = 0;
          address = addresses_[*table.parent][rows_.parent_row(index, row)];
          address.place = address.place * spread.per_parent + item;
        } else {
          for (std::size_t column = 0; column < table.fixed_column_count(); ++column)
            out.cells(column)[address.row] = batch.column(column)[row];
          out.adopt_geometry(address.row, batch, row);
        }
        addresses_[index].push_back(address);
        const std::vector<std::size_t>& targets = spread.columns.at(address.place);
        for (std::size_t column = table.fixed_column_count(); column < targets.size(); ++column)
          out.cells(targets[column])[address.row] =
              out.adopt(batch, batch.column(column)[row], table.columns()[column].type == ColumnType::text);
      }
    }
  }

 private:
  struct CellAddress {
    std::size_t row, place;
  };

  const std::deque<Family>& families_;
  const std::vector<FlatFamily>& flat_;
  FamilyRows rows_;
  std::vector<std::vector<CellAddress>> addresses_;  // by table and row
};

class FlatLayout final : public RelationalLayout {
 public:
  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override {
    std::vector<Layer> layers;
    flat_.resize(tabulator().families().size());
    for (const std::size_t track : tracks()) {
      const Family& family = tabulator().families()[track];
      std::vector<Spread>& spreads = flat_[track].spreads;
      spreads.resize(family.tables.size());
      for (std::size_t table = 1; table < spreads.size(); ++table)
        spreads[table].per_parent = tabulator().most_rows_per_parent(track, table);
      layers.emplace_back(Flattener(family, spreads).table()).sources = {{track, 0}};
      flat_[track].width = layers.back().columns.size();
    }
    return layers;
  }

  std::unique_ptr<RowMaker> row_maker() const override {
    return std::make_unique<FlatRows>(tabulator().families(), flat_);
  }

 private:
  std::vector<FlatFamily> flat_;
};

}  // namespace

std::unique_ptr<Layout> flat_layout() { return std::make_unique<FlatLayout>(); }

}  // namespace metcodes
