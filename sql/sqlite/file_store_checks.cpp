// What FileStore can find and mend in its pages and indexes.
#include "codec/error.h"
#include "sql/sqlite/file_store.h"
#include "sql/sqlite/geopackage.h"

namespace metcodes::sql::sqlite {

std::vector<std::string> FileStore::check_structure() {
  std::vector<std::string> faults = find_texts("PRAGMA integrity_check(20)");
  // Newer releases look into R-trees too, which check_spatial_index does for all.
  std::erase_if(faults, [](const std::string& fault) { return fault == "ok" || fault.starts_with("In RTree"); });
  return faults;
}

void FileStore::mend_structure() { execute("REINDEX"); }

std::string FileStore::check_spatial_index(const std::string& table) {
  const std::string index = spatial_index_name(table);
  std::string verdict = find_text("SELECT rtreecheck($1)", index).value_or("");
  if (verdict != "ok") return verdict.substr(0, verdict.find('\n'));
  std::int64_t placed = 0, wrong = 0;
  each("SELECT geom, minx, maxx, miny, maxy FROM " + quote(table) + " LEFT JOIN " + quote(index) +
           " ON id = fid WHERE geom NOTNULL",
       [&](const Row& row) {
         const auto box = box_of_wkb(row.wkb(0));
         if (!box) return;
         ++placed;
         const bool is_covered = !row.is_null(1) && row.real(1) <= box->min_x && row.real(2) >= box->max_x &&
                                 row.real(3) <= box->min_y && row.real(4) >= box->max_y;
         if (!is_covered) ++wrong;
       });
  if (wrong != 0) return concat("it lacks or misplaces ", wrong, " of ", placed, " rows");
  const std::int64_t entries = find_integer("SELECT count(*) FROM " + quote(index)).value_or(0);
  return entries == placed ? "" : concat("it has ", entries, " entries for ", placed, " rows");
}

}  // namespace metcodes::sql::sqlite
