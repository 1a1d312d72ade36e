// The archive's lists of messages: those loaded, those rejected, and those that carry tables.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "codec/descriptors/header.h"
#include "codec/io/message_hash.h"
#include "codec/io/scanner.h"
#include "sql/sqlite/database.h"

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

/// A message that carries tables, on top of those before it.
struct TablesLink {
  std::int64_t id = 0;
  TablesId previous;
  std::string hash;
  Code code = Code::bufr;
  std::string original;
};

/// 32 hexadecimal digits.
std::string hash_text(MessageHash hash);

/// The value of a DATETIME column.
std::optional<std::string> time_text(Time time);

/// The inverse of code_name.
Code code_named(std::string_view name);

/// The tables in force after the message with this hash.
std::int64_t next_tables_id(TablesId previous, MessageHash hash);

class MessageStore {
 public:
  explicit MessageStore(Database& database) : database_(database) {}

  struct Place {
    std::int64_t id;
    bool loaded;
  };

  /// The `message_id` that a message has or would get: MessageHash::id or, if another has that, the next free one.
  Place find(MessageHash hash);

  /// Whether SQLite can hold a message of this length.
  bool can_keep(std::uint64_t length) const;

  void add(std::int64_t id, const Arrival& arrival, const Header& header, const std::string& table, TimeSpan times,
           bool keep_original);

  /// A message that is there already gets the new reason.
  void reject(const Arrival& arrival, const std::string& reason);

  bool has_rejected();

  /// Takes a message off the rejected.
  void forgive(MessageHash hash);

  /// The offsets of the damaged messages that a file had.
  std::set<std::uint64_t> damage_in(const std::string& source);

  /// Takes off the rejected any start of this message that was read while its file was still growing.
  void forgive_start(const Arrival& arrival);

  /// Calls `visit` on each rejected message, outside any statement, so that it may change the archive.
  /// Frame::damage holds the reason for a damaged one.
  void each_rejected(const std::function<void(Arrival)>& visit);

  /// Records that `arrival` carries tables on top of `previous`.
  void add_tables(const Arrival& arrival, TablesId previous);

  /// The messages that lead to `wanted`, in order, from the start or else from just after `reached`.
  std::vector<TablesLink> tables_between(TablesId reached, TablesId wanted);

 private:
  Database& database_;
};

}  // namespace metcodes::sql
