// The list of loaded messages, metcodes_messages.
#pragma once

#include <unordered_map>

#include "codec/descriptors/header.h"
#include "sql/archive/arrival.h"
#include "sql/archive/row_checksum.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

/// What decoding has made of a message.
struct MessageRecord {
  std::int64_t id = 0;
  const Arrival* arrival = nullptr;
  const Header* header = nullptr;
  std::string_view table;
  TimeSpan times;
  RowSum rows;
  bool keeps_original = true;
};

class MessageStore {
 public:
  struct Known {
    std::string hash, table;
    bool has_original = false;
    bool has_checksum = false;  ///< those of format 1 have none
  };

  explicit MessageStore(Store& store) : store_(store) {}

  bool has(MessageHash hash);

  /// Reads at once what `known` and `place` will be asked about, and forgets what they knew.
  void look_up(std::span<const std::int64_t> ids);

  /// Null if no message has this `message_id`.
  const Known* known(std::int64_t id);

  /// The `message_id` that a message has or would get: MessageHash::id or, if another has that, the next free one.
  std::int64_t place(MessageHash hash);

  /// Makes a message known before it is added.
  void reserve(std::int64_t id, Known message) { known_[id] = std::move(message); }

  void add(std::span<const MessageRecord> records);

  /// Replaces all that comes from decoding, and keeps all that tells of the arrival.
  void renew(const MessageRecord& record);

  /// Widens a message's times to those of rows that it has gained.
  void widen_times(std::int64_t id, TimeSpan times);

  /// Puts good bytes in the place of a damaged original, in any of the lists.
  void restore(std::optional<std::int64_t> id, const Arrival& arrival);

  /// Its number in the file that brought it.
  std::optional<std::int64_t> number_of(std::int64_t id);

  std::int64_t last_fid();

 private:
  void read(std::span<const std::int64_t> ids);

  Store& store_;
  std::unordered_map<std::int64_t, std::optional<Known>> known_;
};

}  // namespace metcodes::sql
