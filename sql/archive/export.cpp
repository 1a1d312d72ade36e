#include "sql/archive/export.h"

#include "codec/error.h"

namespace metcodes::sql {
namespace {

Exported write_list(Store& store, MessageList list, MessageFilter filter, const ByteSink& write) {
  Exported exported;
  TablesId tables_written;
  const auto write_one = [&](const StoredMessage& message) {
    if (!message.has_original) {
      ++exported.without_original;
    } else if (!message.is_intact()) {
      ++exported.damaged;
    } else {
      const std::vector<TablesLink> links = tables_between(store, tables_written, message.arrival.tables);
      for (const TablesLink& link : links) write(as_bytes(link.original));
      tables_written = message.arrival.tables;
      if (links.empty() || links.back().hash != message.hash) write(message.arrival.frame.bytes);
      ++exported.messages;
    }
  };
  store.begin_reading();
  for (const std::int64_t id : filter.message_ids) {
    if (!store.finds("SELECT 1 FROM metcodes_messages WHERE message_id = $1", id))
      throw ArchiveError(concat("it has no message with the message_id ", id));
  }
  for (const bool has_tables : {false, true}) {
    filter.has_carried_tables = has_tables;
    each_message(store, list, filter, write_one);
  }
  store.roll_back();
  return exported;
}

}  // namespace

Exported export_messages(Store& store, const MessageFilter& filter, const ByteSink& write) {
  return write_list(store, MessageList::loaded, filter, write);
}

Exported export_rejected(Store& store, const ByteSink& write) {
  return write_list(store, MessageList::rejected, {}, write);
}

}  // namespace metcodes::sql
