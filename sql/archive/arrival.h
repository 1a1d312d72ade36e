// A message as it was found, on its way into the archive or out of it.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "codec/calendar.h"
#include "codec/io/message_hash.h"
#include "codec/io/scanner.h"

namespace metcodes::sql {

/// Names a run of messages that carry tables, and so the tables in force after it. Empty for none.
using TablesId = std::optional<std::int64_t>;

/// A message, complete or damaged, and where it came from.
struct Arrival {
  std::string source;  ///< an absolute path, or "-"
  Frame frame;         ///< its bytes are those of `original`
  std::vector<std::uint8_t> original;
  MessageHash hash;
  TablesId tables;  ///< in force for it; if it carries tables itself, after it

  /// Copies the frame's bytes.
  Arrival(std::string path, const Frame& found, MessageHash its_hash);
  Arrival(Arrival&&) = default;
};

/// The earliest and latest of some times.
struct TimeSpan {
  Time first = kNoTime, last = kNoTime;

  void add(Time time) {
    if (time == kNoTime) return;
    first = first == kNoTime ? time : std::min(first, time);
    last = std::max(last, time);
  }
};

Time now();

/// 32 hexadecimal digits.
std::string hash_text(MessageHash hash);

/// The inverse of code_name. Throws ArchiveError.
Code code_named(std::string_view name);

/// The tables in force after the message with this hash.
std::int64_t next_tables_id(TablesId previous, MessageHash hash);

}  // namespace metcodes::sql
