#include "sql/archive/inventory.h"

#include "codec/error.h"
#include "sql/archive/layer_choice.h"
#include "sql/archive/schema.h"
#include "sql/archive/settings.h"
#include "sql/archive/table_list.h"
#include "sql/archive/upkeep/prune.h"

namespace metcodes::sql {
namespace {

// A child with no times of its own has no index on them, and is reached through the ancestor that has.
Time edge_time(Store& store, const TableList& list, const TableEntry& entry, const char* edge, const char* order) {
  const TableEntry* timed = &entry;
  while (timed != nullptr && !timed->own_time) timed = list.find(timed->parent);
  const std::string table = quote(entry.name), query = concat("SELECT ", edge, "(time) FROM ", table);
  if (timed == &entry || timed == nullptr || !entry.has_indexes || !store.has(timed->name))
    return store.find_time(query);
  return store.find_time(concat(query, " WHERE message_id = (SELECT message_id FROM ", quote(timed->name),
                                " a WHERE time NOTNULL AND EXISTS (SELECT 1 FROM ", table,
                                " c WHERE c.message_id = a.message_id AND c.subset = a.subset) ORDER BY time ", order,
                                " LIMIT 1)"));
}

}  // namespace

Inventory take_inventory(Store& store) {
  store.begin_reading();
  Inventory inventory{.format = format_of(store),
                      .bytes = store.bytes(),
                      .messages = store.find_integer("SELECT count(*) FROM metcodes_messages").value_or(0),
                      .rejected = store.find_integer("SELECT count(*) FROM metcodes_rejected").value_or(0)};
  inventory.layers = inventory.format == 1 ? "relational" : remembered_layers(store);
  for (const char* work : {kUpgradeSetting, kRebuildSetting})
    if (get_setting(store, work)) inventory.unfinished = work;
  if (inventory.format > 1) inventory.kept_from = PruneLimits(store).all();

  const TableList list(store);
  for (const TableEntry& entry : list.all()) {
    const std::string problem = store.attempt_reading([&] {
      if (!store.has(entry.name)) return;
      Inventory::Table table{entry.name, entry.parent, store.contents(entry.name)};
      if (table.contents.rows != 0)
        table.times = {edge_time(store, list, entry, "min", "ASC"), edge_time(store, list, entry, "max", "DESC")};
      inventory.tables.push_back(std::move(table));
    });
    if (!problem.empty()) throw ArchiveError(problem);
  }
  std::ranges::sort(inventory.tables, {}, &Inventory::Table::name);

  store.each("SELECT reason, count(*) FROM metcodes_rejected GROUP BY reason ORDER BY 2 DESC, 1 LIMIT 10",
             [&](const Row& row) {
               inventory.rejections.push_back({row.text(0), row.integer(1)});
             });
  store.roll_back();
  return inventory;
}

}  // namespace metcodes::sql
