#pragma once

#include "sql/archive/originals.h"

namespace metcodes::sql {

struct Exported {
  std::uint64_t messages = 0;
  std::uint64_t without_original = 0;
  std::uint64_t damaged = 0;  ///< their bytes no longer match their hash
};

using ByteSink = std::function<void(Bytes)>;

/// Writes the selected messages in the order of loading. Those that came with tables in their file go last, each
/// after the messages that carry its tables, so that all are read again as they were.
Exported export_messages(Store& store, const MessageFilter& filter, const ByteSink& write);

/// The same for all rejected messages.
Exported export_rejected(Store& store, const ByteSink& write);

}  // namespace metcodes::sql
