#pragma once

#include <functional>
#include <string>
#include <vector>

#include "codec/calendar.h"
#include "sql/sqlite/database.h"

namespace metcodes::sql {

/// A message must meet every part that is given.
struct Selection {
  Time from = kNoTime, to = kNoTime;  ///< both included
  std::vector<std::string> tables;    ///< any of them; a child table stands for its template
  std::vector<std::int64_t> message_ids;
};

struct Exported {
  std::uint64_t messages = 0;
  std::uint64_t without_original = 0;
  std::uint64_t damaged = 0;  ///< their bytes no longer match their hash
};

using ByteSink = std::function<void(Bytes)>;

/// Writes the selected messages in the order of loading. Those that came with tables in their file go last, each
/// after the messages that carry its tables, so that all are read again as they were.
Exported export_messages(Database& database, const Selection& selection, const ByteSink& write);

/// The same for all rejected messages.
Exported export_rejected(Database& database, const ByteSink& write);

}  // namespace metcodes::sql
