// The list of messages that could not be read, metcodes_rejected. Changing it is bookkeeping; see Store.
#pragma once

#include <map>

#include "sql/archive/arrival.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

/// Returns whether it is new there. One that is not gets the new reason.
bool reject(Store& store, const Arrival& arrival, const std::string& reason);

bool is_rejected(Store& store, MessageHash hash);

/// Takes messages that have been loaded off the list.
void forgive(Store& store, std::span<const MessageHash> hashes);

/// Takes off the list any start of this message that was read while its file, under any name, was still growing.
void forgive_start(Store& store, const Arrival& arrival);

/// The damaged messages on the list, as they were when it was first asked.
class CutMessages {
 public:
  explicit CutMessages(Store& store) : store_(store) {}

  /// Whether forgive_start may find something.
  bool may_have_start_of(const Frame& frame);

  void forget() { starts_.reset(); }

 private:
  Store& store_;
  std::optional<std::multimap<std::uint64_t, std::string>> starts_;  // their first bytes, by offset
};

}  // namespace metcodes::sql
