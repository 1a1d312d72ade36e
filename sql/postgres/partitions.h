// The partitions of feature tables. A month gets one when it has enough rows; all other rows, and those with no time,
// are in the default partition. So a small table is one relation, and wild times don't make hundreds.
#pragma once

#include <map>
#include <set>

#include "sql/archive/store.h"

namespace metcodes::sql::postgres {

/// The start of a time's month.
Time month_of(Time time);

struct Partition {
  std::string name;      ///< quoted, with its schema
  Time month = kNoTime;  ///< none for the default one, or for one that a user has made
  bool is_default = false;
};

class Partitions {
 public:
  explicit Partitions(Store& store) : store_(store) {}

  /// Makes the schema that keeps them out of users' sight, if we have the right to.
  void create_schema();

  void create_default(const std::string& table);

  /// Makes those that are due, given how many rows are about to come in each month.
  void prepare(const std::string& table, const std::map<Time, std::int64_t>& rows);

  /// A table that is not partitioned is its own one.
  std::vector<Partition> list(const std::string& table);

  /// Must follow a rollback, and any change by another process.
  void forget() { tables_.clear(); }

 private:
  struct Known {
    std::string default_name;
    std::set<Time> months;                 // that have a partition, or that we have given up on
    std::map<Time, std::int64_t> waiting;  // rows in the default one
  };

  Known& known(const std::string& table);
  std::string name_for(const std::string& table, const std::string& suffix);
  void split_off(const std::string& table, const std::string& default_name, Time month);

  Store& store_;
  std::map<std::string, Known> tables_;
};

}  // namespace metcodes::sql::postgres
