#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

namespace metcodes::sql {

/// What has become of messages.
struct Tally {
  std::uint64_t loaded = 0, duplicates = 0, rejected = 0;
  std::uint64_t pruned = 0;                   ///< not loaded, because they are older than what the archive keeps
  std::uint64_t rebuilt = 0;                  ///< decoded again
  std::uint64_t failed = 0;                   ///< could not be decoded again, and keep their rows
  std::map<std::string, std::uint64_t> rows;  ///< by table

  std::uint64_t messages() const { return loaded + duplicates + rejected + pruned + rebuilt + failed; }

  std::uint64_t total_rows() const {
    std::uint64_t total = 0;
    for (const auto& [table, count] : rows) total += count;
    return total;
  }

  void add(const Tally& other) {
    for (const auto count : kCounts) this->*count += other.*count;
    for (const auto& [table, count] : other.rows) rows[table] += count;
  }

  Tally since(const Tally& earlier) const {
    Tally gain = *this;
    for (const auto count : kCounts) gain.*count -= earlier.*count;
    for (const auto& [table, count] : earlier.rows)
      if ((gain.rows[table] -= count) == 0) gain.rows.erase(table);
    return gain;
  }

 private:
  static constexpr std::array kCounts{&Tally::loaded, &Tally::duplicates, &Tally::rejected,
                                      &Tally::pruned, &Tally::rebuilt,    &Tally::failed};
};

}  // namespace metcodes::sql
