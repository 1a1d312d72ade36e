#pragma once

#include "sql/archive/upkeep/check.h"
#include "sql/load/loader.h"

namespace metcodes::sql {

/// Mends what `check_archive` has found, as far as the originals and the inputs allow. It takes nothing from the inputs
/// but the damaged messages.
class Repair {
 public:
  /// Mends the indexes, which the rest needs.
  Repair(Store& store, Loader& loader, Damage damage);

  /// Throws as Loader::load does.
  void take_from(const Input& input);

  /// Makes the remaining rows anew from their originals.
  void finish();

 private:
  bool choose(Task& task);

  Store& store_;
  Loader& loader_;
  Damage damage_;
  std::map<std::string, std::int64_t> ids_of_originals_;  // by hash
};

}  // namespace metcodes::sql
