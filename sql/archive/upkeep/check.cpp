#include "sql/archive/upkeep/check.h"

#include <algorithm>

#include "codec/error.h"
#include "sql/archive/originals.h"
#include "sql/archive/schema.h"
#include "sql/archive/table_list.h"
#include "sql/archive/upkeep/check_rows.h"
#include "sql/archive/upkeep/tidy.h"

namespace metcodes::sql {
namespace {

// Damage may stop a query, and the other checks should still run.
bool attempt(Store& store, Damage& damage, const std::string& subject, const std::function<void()>& work) {
  const std::string problem = store.attempt_reading(work);
  if (!problem.empty()) damage.add(subject + " can't be read: " + problem);
  return problem.empty();
}

void check_originals(Store& store, Damage& damage) {
  each_message(store, MessageList::loaded, {}, [&](const StoredMessage& message) {
    if (!message.has_original || message.is_intact()) return;
    damage.originals.emplace(message.id, message.hash);
    damage.add(concat("message ", message.id, " (", message.arrival.source, ", byte ", message.arrival.frame.offset,
                      "): its original does not match its hash"));
  });
  for (const char* list : {"metcodes_carried_tables", "metcodes_rejected"}) {
    store.each(concat("SELECT hash, code, original FROM ", list, " WHERE original NOTNULL"), [&](const Row& row) {
      if (hash_text(hash_message(code_named(row.text(1)), row.blob(2))) == row.text(0)) return;
      damage.other_originals.insert(row.text(0));
      damage.add(concat(list, ": the original does not match the hash ", row.text(0)));
    });
  }
}

std::vector<std::pair<std::string, Index>> missing_list_indexes(Store& store) {
  std::vector<std::pair<std::string, Index>> missing;
  for (const auto& wanted : list_indexes()) {
    const std::vector<Index> present = store.indexes(wanted.first);
    if (std::ranges::find(present, wanted.second.name, &Index::name) == present.end()) missing.push_back(wanted);
  }
  return missing;
}

// A table that is in its first load has none yet, and the next command that writes makes them.
void check_indexes(Store& store, const TableEntry& entry, Damage& damage) {
  const std::string& table = entry.name;
  if (entry.has_indexes) {
    for (const Index& index : missing_indexes(store, entry))
      damage.add(concat("table ", table, ": the index ", index.name, " is missing"));
  }
  if (!store.has_spatial_index(table)) {
    if (entry.has_indexes && entry.own_place) damage.add(concat("table ", table, ": the spatial index is missing"));
    return;
  }
  std::string fault;
  const std::string problem = store.attempt_reading([&] { fault = store.check_spatial_index(table); });
  if (fault.empty() && problem.empty()) return;
  damage.spatial_indexes.insert(table);
  damage.add(concat("table ", table, ": the spatial index is damaged: ", fault, problem));
}

}  // namespace

Damage check_archive(Store& store) {
  Damage damage;
  store.keep_tables(Turn::shared);
  store.begin_reading();
  std::vector<std::string> faults;
  damage.in_structure = !attempt(store, damage, "its structure", [&] { faults = store.check_structure(); });
  damage.in_structure |= !faults.empty();
  for (std::string& fault : faults) damage.add(std::move(fault));
  attempt(store, damage, "its constraints", [&] { check_schema(store, Access::write); });
  for (const auto& [table, index] : missing_list_indexes(store))
    damage.add(concat("table ", table, ": the index ", index.name, " is missing"));
  attempt(store, damage, "the list of messages", [&] { check_originals(store, damage); });

  std::vector<TableEntry> tables;
  for (const TableEntry& entry : TableList(store).all()) {
    if (store.has(entry.name)) {
      tables.push_back(entry);
      attempt(store, damage, "table " + entry.name, [&] { check_indexes(store, entry, damage); });
    } else {
      damage.missing_tables.insert(entry.name);
      damage.add("table " + entry.name + " is missing");
    }
  }
  attempt(store, damage, "the list of messages", [&] { check_rows(store, tables, damage); });
  store.roll_back();
  return damage;
}

void mend_indexes(Store& store, const Damage& damage) {
  write_alone(store, [&] {
    if (damage.in_structure) store.attempt([&] { store.mend_structure(); });  // the next check names what is left
    for (const auto& [table, index] : missing_list_indexes(store)) store.create_index(table, index);
  });
  for (const TableEntry& entry : TableList(store).all()) {
    write_alone(store, [&] {
      if (damage.spatial_indexes.contains(entry.name) && store.has_spatial_index(entry.name))
        store.drop_spatial_index(entry.name);
      if (const auto current = find_table_entry(store, entry.name)) complete_indexes(store, *current);
    });
  }
}

void mend_counts(Store& store, const Damage& damage) {
  write_alone(store, [&] {
    for (const std::string& table : damage.counts)
      if (store.has(table)) recount(store, table);
    for (const std::string& table : damage.missing_tables)
      if (!store.has(table)) forget_table(store, table);
  });
}

}  // namespace metcodes::sql
