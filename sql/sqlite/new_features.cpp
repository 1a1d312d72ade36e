#include "sql/sqlite/new_features.h"

#include <utility>

#include "sql/sqlite/geopackage.h"

namespace metcodes::sql::sqlite {
namespace {

constexpr std::size_t kMostEntries = 250'000;  // a single message may have millions of rows

}  // namespace

void NewFeatures::add(const std::string& table, std::span<const std::string> columns, RowSource& rows) {
  std::vector<PlacedRow> placed;
  const std::int64_t count = feed_.insert(table, columns, rows, RowFeed::OnConflict::fail, &placed);
  const std::int64_t before = connection_.last_rowid() - count;  // AUTOINCREMENT counts up by one
  const bool indexed = connection_.has_table(spatial_index_name(table));
  Added& added = tables_[table];
  added.count += count;
  for (const PlacedRow& row : placed) {
    widen(added.extent, row.box);
    if (indexed) added.entries.push_back(RtreeEntry::around(before + row.number, row.box));
  }
  if (indexed && (entries_ += placed.size()) >= kMostEntries) flush();
}

void NewFeatures::flush() {
  for (auto& [table, added] : tables_) {
    add_to_rtree(connection_, feed_, spatial_index_name(table), std::move(added.entries));
    count_change(connection_, table, added.count);
    if (const auto& box = added.extent) {
      connection_.run(
          "UPDATE gpkg_contents SET min_x = min(ifnull(min_x, $1), $1), max_x = max(ifnull(max_x, $2), $2), "
          "min_y = min(ifnull(min_y, $3), $3), max_y = max(ifnull(max_y, $4), $4) WHERE table_name = $5",
          box->min_x, box->max_x, box->min_y, box->max_y, table);
    }
  }
  forget();
}

void NewFeatures::forget() {
  tables_.clear();
  entries_ = 0;
}

void NewFeatures::fill_rtree(const std::string& table) {
  const std::string index = spatial_index_name(table);
  std::vector<RtreeEntry> entries;
  connection_.each("SELECT fid, geom FROM " + quote(table), [&](const Row& row) {
    if (const auto box = box_of_wkb(row.wkb(1))) entries.push_back(RtreeEntry::around(row.integer(0), *box));
    if (entries.size() == kMostEntries) add_to_rtree(connection_, feed_, index, std::exchange(entries, {}));
  });
  add_to_rtree(connection_, feed_, index, std::move(entries));
}

void count_change(Connection& connection, const std::string& table, std::int64_t rows) {
  if (rows == 0) return;
  connection.run("UPDATE gpkg_ogr_contents SET feature_count = feature_count + $1 WHERE table_name = $2", rows, table);
  connection.run("UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ','now') WHERE table_name = $1",
                 table);
}

}  // namespace metcodes::sql::sqlite
