#include "sql/command/report.h"

#include <cmath>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "sql/archive/archive.h"
#include "sql/command/console.h"

namespace metcodes::sql {
namespace {

using Json = nlohmann::ordered_json;

void print(const Json& json) { std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n'; }

Json or_null(const std::optional<std::string>& text) { return text ? Json(*text) : Json(); }

Json as_json(const Inventory& inventory) {
  Json tables = Json::array(), reasons = Json::array();
  for (const Inventory::Table& table : inventory.tables) {
    const auto& box = table.extent;
    tables.push_back({{"name", table.name},
                      {"title", table.title},
                      {"parent", or_null(table.parent)},
                      {"rows", table.rows},
                      {"first_time", or_null(table.first_time)},
                      {"last_time", or_null(table.last_time)},
                      {"extent", box ? Json{box->min_x, box->min_y, box->max_x, box->max_y} : Json()}});
  }
  for (const auto& [reason, messages] : inventory.rejections)
    reasons.push_back({{"reason", reason}, {"messages", messages}});
  return {{"format_version", kFormatVersion}, {"bytes", inventory.bytes}, {"messages", inventory.messages},
          {"rejected", inventory.rejected},   {"tables", tables},         {"rejection_reasons", reasons}};
}

// "2020-06-01 12:00"
std::string to_the_minute(const std::optional<std::string>& time) {
  std::string text = time.value_or("").substr(0, 16);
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
                  {"rows", tally.total_rows()},
                  {"tables", tally.rows},
                  {"files", summary.files},
                  {"skipped_files", summary.skipped_files},
                  {"bytes", summary.bytes},
                  {"seconds", std::round(summary.seconds * 1000) / 1000},
                  {"errors", summary.errors}});
  }
  std::cout << "Loaded " << counted(tally.loaded, "message") << " (" << counted(tally.total_rows(), "row") << " in "
            << counted(tally.rows.size(), "table") << ")";
  if (summary.files != 0) std::cout << " from " << counted(summary.files, "file");
  std::cout << " in " << std::fixed << std::setprecision(1) << summary.seconds << " s; "
            << counted(tally.duplicates, "duplicate") << ", " << grouped(tally.rejected) << " rejected";
  if (summary.skipped_files != 0) std::cout << ", " << counted(summary.skipped_files, "file") << " skipped";
  if (!summary.errors.empty()) std::cout << ", " << counted(summary.errors.size(), "error");
  std::cout << ".\n";
}

void print_inventory(const std::string& archive, const Inventory& inventory, bool json) {
  if (json) return print(as_json(inventory));
  std::cout << archive << ": format version " << kFormatVersion << ", " << size_text(inventory.bytes) << ", "
            << counted(inventory.messages, "message") << ", " << grouped(inventory.rejected) << " rejected\n\n";
  std::size_t name_width = 5;
  for (const Inventory::Table& table : inventory.tables) name_width = std::max(name_width, table.name.size());
  const auto line = [&](const std::string& name, const std::string& rows, const std::string& first,
                        const std::string& last, const std::string& title) {
    std::cout << std::left << std::setw(static_cast<int>(name_width)) << name << std::right << std::setw(15) << rows
              << "  " << std::left << std::setw(18) << first << std::setw(18) << last << title << '\n';
  };
  line("table", "rows", "from (UTC)", "to", "title");
  for (const Inventory::Table& table : inventory.tables)
    line(table.name, grouped(table.rows), to_the_minute(table.first_time), to_the_minute(table.last_time), table.title);
  if (!inventory.rejections.empty()) std::cout << "\nCommonest reasons for rejection:\n";
  for (const auto& [reason, messages] : inventory.rejections)
    std::cout << std::right << std::setw(9) << grouped(messages) << "  " << reason << '\n';
}

}  // namespace metcodes::sql
