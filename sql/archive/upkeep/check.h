// Finds what is damaged in an archive, without changing or decoding anything.
#pragma once

#include <map>
#include <set>

#include "sql/archive/store.h"

namespace metcodes::sql {

struct Damage {
  static constexpr std::size_t kMostListed = 1000;

  std::int64_t messages = 0, rows = 0;  ///< that were checked
  std::int64_t without_checksum = 0;    ///< messages of format 1, of which only the subsets can be counted

  std::int64_t count = 0;
  std::vector<std::string> faults;  ///< the first of them, in words

  bool in_structure = false;
  std::set<std::string> spatial_indexes, counts, missing_tables;  ///< the tables that have such a fault
  std::map<std::int64_t, std::string> originals;                  ///< the listed hash, by `message_id`
  std::set<std::string> other_originals;                          ///< the hashes of rejected and table messages
  std::set<std::int64_t> wrong_rows, unlisted;                    ///< by `message_id`

  void add(std::string fault) {
    if (static_cast<std::size_t>(++count) <= kMostListed) faults.push_back(std::move(fault));
  }
};

/// Reads the whole archive, as it is at one moment.
Damage check_archive(Store& store);

/// Makes damaged and missing indexes anew, in transactions of its own.
void mend_indexes(Store& store, const Damage& damage);

/// Once the rows are mended, counts them anew, and forgets tables that are still missing.
void mend_counts(Store& store, const Damage& damage);

}  // namespace metcodes::sql
