#include "sql/archive/inventory.h"

namespace metcodes::sql {

Inventory take_inventory(Database& database) {
  const auto number = [&](const std::string& query) { return database.prepare(query).find_integer().value_or(0); };
  database.execute("BEGIN");
  Inventory inventory;
  inventory.messages = number("SELECT count(*) FROM metcodes_messages");
  inventory.rejected = number("SELECT count(*) FROM metcodes_rejected");
  inventory.bytes = number("PRAGMA page_count") * number("PRAGMA page_size");

  Statement tables = database.prepare(
      "SELECT table_name, description, parent, feature_count, min_x, max_x, min_y, max_y "
      "FROM metcodes_tables JOIN gpkg_contents USING (table_name) LEFT JOIN gpkg_ogr_contents USING (table_name) "
      "WHERE table_name IN (SELECT name FROM sqlite_master) ORDER BY table_name");
  tables.each([&] {
    Inventory::Table table{tables.text(0), tables.text(1)};
    const std::string from = " FROM " + quote(table.name);
    if (!tables.is_null(2)) table.parent = tables.text(2);
    table.rows = tables.is_null(3) ? number("SELECT count(*)" + from) : tables.integer(3);
    if (!tables.is_null(4)) table.extent = Box{tables.real(4), tables.real(5), tables.real(6), tables.real(7)};
    table.first_time = database.prepare("SELECT min(time)" + from).find_text();
    table.last_time = database.prepare("SELECT max(time)" + from).find_text();
    inventory.tables.push_back(std::move(table));
  });

  Statement reasons =
      database.prepare("SELECT reason, count(*) FROM metcodes_rejected GROUP BY reason ORDER BY 2 DESC, 1 LIMIT 10");
  reasons.each([&] { inventory.rejections.push_back({reasons.text(0), reasons.integer(1)}); });
  database.execute("COMMIT");
  return inventory;
}

}  // namespace metcodes::sql
