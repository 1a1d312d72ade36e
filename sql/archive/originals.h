// Reads back the messages that an archive keeps, and the tables that their files carried.
#pragma once

#include "sql/archive/arrival.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

enum class MessageList { loaded, rejected };

struct StoredMessage {
  Arrival arrival;  ///< its hash is that of its bytes; Frame::damage holds the reason of a damaged rejection
  std::int64_t fid = 0, id = 0;
  std::string hash;  ///< as it is listed
  bool has_original = false;

  bool is_intact() const { return has_original && hash_text(arrival.hash) == hash; }
};

/// A message must meet every part that is given.
struct MessageFilter {
  Time from = kNoTime, to = kNoTime;  ///< both included
  std::vector<std::string> tables;    ///< any of them; a child table stands for its template
  std::vector<std::int64_t> message_ids;
  std::int64_t after_fid = 0;
  std::optional<std::int64_t> last_fid;
  std::optional<bool> has_carried_tables;
  bool only_format_1 = false;  ///< those that still have the rows of that format
};

/// Calls `visit` in the order of loading, and outside any statement, so that it may use the store.
void each_message(Store& store, MessageList list, MessageFilter filter,
                  const std::function<void(StoredMessage)>& visit);

/// A message that carries tables, on top of those before it.
struct TablesLink {
  std::int64_t id = 0;
  TablesId previous;
  std::string hash;
  Code code = Code::bufr;
  std::string original;
};

/// Records that `arrival` carries tables on top of `previous`.
void record_carried_tables(Store& store, const Arrival& arrival, TablesId previous);

/// The messages that lead to `wanted`, in order, from the start or else from just after `reached`.
std::vector<TablesLink> tables_between(Store& store, TablesId reached, TablesId wanted);

}  // namespace metcodes::sql
