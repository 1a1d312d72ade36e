#include "sql/command/report.h"

#include <cmath>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "codec/error.h"
#include "sql/command/console.h"
#include "sql/postgres/address.h"

namespace metcodes::sql {
namespace {

using Json = nlohmann::ordered_json;

void print(const Json& json) { std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n'; }

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }
Json or_null(Time time) { return in_calendar(time) ? Json(iso_time(time)) : Json(); }
double to_milliseconds(double seconds) { return std::round(seconds * 1000) / 1000; }

Json without_passwords(std::vector<std::string> texts) {
  for (std::string& text : texts) text = postgres::hide_passwords(text);
  return texts;
}

std::string seconds_text(double seconds) { return concat(std::fixed, std::setprecision(1), seconds, " s"); }

template <typename Count>
std::string rows_text(const std::map<std::string, Count>& rows) {
  std::uint64_t total = 0;
  for (const auto& [table, count] : rows) total += count;
  return "(" + counted(total, "row") + " in " + counted(rows.size(), "table") + ")";
}

Json as_json(const Inventory& inventory) {
  Json tables = Json::array(), reasons = Json::array();
  for (const Inventory::Table& table : inventory.tables) {
    const auto& box = table.contents.extent;
    tables.push_back({{"name", table.name},
                      {"title", table.contents.title},
                      {"parent", or_null(table.parent)},
                      {"rows", table.contents.rows},
                      {"first_time", or_null(table.times.first)},
                      {"last_time", or_null(table.times.last)},
                      {"extent", box ? Json{box->min_x, box->min_y, box->max_x, box->max_y} : Json()}});
  }
  for (const auto& [reason, messages] : inventory.rejections)
    reasons.push_back({{"reason", reason}, {"messages", messages}});
  Json limits = Json::array();
  for (const auto& [table, time] : inventory.kept_from)
    limits.push_back({{"table", or_null(table)}, {"kept_from", or_null(time)}});
  return {{"format_version", inventory.format},
          {"bytes", inventory.bytes},
          {"messages", inventory.messages},
          {"rejected", inventory.rejected},
          {"layers", inventory.layers},
          {"pruned", limits},
          {"unfinished", or_null(inventory.unfinished)},
          {"tables", tables},
          {"rejection_reasons", reasons}};
}

// "2020-06-01 12:00"
std::string to_the_minute(Time time) {
  std::string text = in_calendar(time) ? iso_time(time).substr(0, 16) : "";
  std::replace(text.begin(), text.end(), 'T', ' ');
  return text;
}

}  // namespace

void print_summary(const LoadSummary& summary, bool json) {
  const Tally& tally = summary.tally;
  if (json) {
    return print({{"loaded", tally.loaded},
                  {"duplicates", tally.duplicates},
                  {"rejected", tally.rejected},
                  {"pruned", tally.pruned},
                  {"rows", tally.total_rows()},
                  {"tables", tally.rows},
                  {"files", summary.files},
                  {"skipped_files", summary.skipped_files},
                  {"unchanged_files", summary.unchanged_files},
                  {"bytes", summary.bytes},
                  {"seconds", to_milliseconds(summary.seconds)},
                  {"errors", without_passwords(summary.errors)}});
  }
  std::cout << "Loaded " << counted(tally.loaded, "message") << " " << rows_text(tally.rows);
  if (summary.files != 0) std::cout << " from " << counted(summary.files, "file");
  std::cout << " in " << seconds_text(summary.seconds) << "; " << counted(tally.duplicates, "duplicate") << ", "
            << grouped(tally.rejected) << " rejected";
  if (tally.pruned != 0) std::cout << ", " << grouped(tally.pruned) << " too old";
  if (summary.unchanged_files != 0) std::cout << ", " << counted(summary.unchanged_files, "file") << " unchanged";
  if (summary.skipped_files != 0) std::cout << ", " << counted(summary.skipped_files, "file") << " skipped";
  if (!summary.errors.empty()) std::cout << ", " << counted(summary.errors.size(), "error");
  std::cout << ".\n";
}

void print_rebuilt(const LoadSummary& summary, const Rebuilt& rebuilt, bool json) {
  const Tally& tally = summary.tally;
  if (json) {
    return print({{"rebuilt", tally.rebuilt},
                  {"failed", tally.failed},
                  {"without_original", rebuilt.without_original},
                  {"loaded", tally.loaded},
                  {"resumed", rebuilt.was_resumed},
                  {"rows", tally.total_rows()},
                  {"tables", tally.rows},
                  {"seconds", to_milliseconds(summary.seconds)},
                  {"errors", without_passwords(summary.errors)}});
  }
  std::cout << (rebuilt.was_resumed ? "Resumed, and rebuilt " : "Rebuilt ") << counted(tally.rebuilt, "message") << " "
            << rows_text(tally.rows) << " in " << seconds_text(summary.seconds);
  if (tally.loaded != 0) std::cout << "; loaded " << grouped(tally.loaded) << " that had been rejected";
  if (tally.failed != 0)
    std::cout << "; kept the old rows of " << grouped(tally.failed) << " that could not be decoded";
  std::cout << ".\n";
}

void print_pruned(const Pruned& pruned, double seconds, bool json) {
  if (json) {
    return print({{"pruned", pruned.messages},
                  {"rejected", pruned.rejected},
                  {"tables", pruned.rows},
                  {"bytes_before", pruned.bytes_before},
                  {"bytes", pruned.bytes_after},
                  {"seconds", to_milliseconds(seconds)}});
  }
  std::cout << "Pruned " << counted(pruned.messages, "message") << " " << rows_text(pruned.rows);
  if (pruned.rejected != 0) std::cout << " and " << grouped(pruned.rejected) << " rejected";
  std::cout << " in " << seconds_text(seconds) << "; the archive went from " << size_text(pruned.bytes_before) << " to "
            << size_text(pruned.bytes_after) << ".\n";
}

void print_check(const CheckSummary& summary, bool json, bool quiet) {
  const Damage& damage = summary.damage;
  const std::int64_t found = summary.before_repair ? summary.before_repair->count : damage.count;
  const std::int64_t mended = std::max<std::int64_t>(found - damage.count, 0);
  if (json) {
    return print({{"messages", damage.messages},
                  {"rows", damage.rows},
                  {"without_checksum", damage.without_checksum},
                  {"repaired", mended},
                  {"damaged", damage.count},
                  {"faults", damage.faults},
                  {"errors", without_passwords(summary.errors)}});
  }
  if (summary.before_repair) {
    for (const std::string& fault : summary.before_repair->faults)
      if (std::ranges::count(damage.faults, fault) == 0) std::cout << "mended: " << printable(fault) << '\n';
  }
  for (const std::string& fault : damage.faults) std::cout << printable(fault) << '\n';
  if (quiet && found == 0) return;
  std::cout << summary.archive << ": checked " << counted(damage.messages, "message") << " and "
            << counted(damage.rows, "row") << "; ";
  if (mended != 0) std::cout << counted(mended, "fault") << " mended, ";
  std::cout << (damage.count == 0 ? "no damage" : counted(damage.count, "fault")) << ".\n";
  if (damage.count != 0) {
    std::cout << (summary.before_repair
                      ? "What is left needs the files that brought those messages, or a backup.\n"
                      : "--repair mends rows and indexes, and with the input files also originals.\n");
  }
  if (damage.without_checksum != 0) {
    std::cout << "Only the subsets were counted of " << counted(damage.without_checksum, "message")
              << " of format 1; after metcodes rebuild, each value is checked.\n";
  }
}

void print_inventory(const std::string& archive, const Inventory& inventory, bool json) {
  if (json) return print(as_json(inventory));
  std::cout << archive << ": format version " << inventory.format << ", " << size_text(inventory.bytes) << ", "
            << counted(inventory.messages, "message") << ", " << grouped(inventory.rejected)
            << " rejected\nLayers: " << inventory.layers << '\n';
  for (const auto& [table, time] : inventory.kept_from)
    std::cout << "Pruned before " << to_the_minute(time) << (table.empty() ? "" : ": " + table) << '\n';
  if (!inventory.unfinished.empty())
    std::cout << "Its " << inventory.unfinished << " is not finished; metcodes rebuild finishes it\n";
  std::cout << '\n';
  std::size_t name_width = 5;
  for (const Inventory::Table& table : inventory.tables) name_width = std::max(name_width, table.name.size());
  const auto line = [&](const std::string& name, const std::string& rows, const std::string& first,
                        const std::string& last, const std::string& title) {
    std::cout << std::left << std::setw(static_cast<int>(name_width)) << name << std::right << std::setw(15) << rows
              << "  " << std::left << std::setw(18) << first << std::setw(18) << last << title << '\n';
  };
  line("table", "rows", "from (UTC)", "to", "title");
  for (const Inventory::Table& table : inventory.tables)
    line(table.name, grouped(table.contents.rows), to_the_minute(table.times.first), to_the_minute(table.times.last),
         table.contents.title);
  if (!inventory.rejections.empty()) std::cout << "\nCommonest reasons for rejection:\n";
  for (const auto& [reason, messages] : inventory.rejections)
    std::cout << std::right << std::setw(9) << grouped(messages) << "  " << reason << '\n';
}

}  // namespace metcodes::sql
