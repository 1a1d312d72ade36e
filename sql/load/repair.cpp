#include "sql/load/repair.h"

namespace metcodes::sql {

Repair::Repair(Store& store, Loader& loader, Damage damage)
    : store_(store), loader_(loader), damage_(std::move(damage)) {
  for (const auto& [id, hash] : damage_.originals) ids_of_originals_.emplace(hash, id);
  mend_indexes(store, damage_);
}

void Repair::take_from(const Input& input) {
  loader_.load_chosen(input, [this](Task& task) { return choose(task); });
}

// Either the bytes or the listed hash may be what is damaged, and the id vouches for the message too.
bool Repair::choose(Task& task) {
  Arrival& arrival = task.arrival;
  const std::string hash = hash_text(arrival.hash);
  const auto listed = ids_of_originals_.find(hash);
  const std::int64_t id = listed != ids_of_originals_.end() ? listed->second : arrival.hash.id();
  const bool is_loaded = damage_.originals.erase(id) != 0, is_other = damage_.other_originals.erase(hash) != 0;
  if (is_loaded || is_other) {
    loader_.commit();
    write_alone(store_, [&] { MessageStore(store_).restore(is_loaded ? std::optional(id) : std::nullopt, arrival); });
  }

  MessageStore messages(store_);
  if (damage_.unlisted.erase(id) == 0) {
    // One that has its original is decoded from that, with the tables that came with it then.
    const MessageStore::Known* known = damage_.wrong_rows.contains(id) ? messages.known(id) : nullptr;
    if (known == nullptr || known->has_original || known->hash != hash) return false;
    damage_.wrong_rows.erase(id);
    arrival.frame.number = messages.number_of(id).value_or(0);
  }
  task.purpose = Purpose::mend;
  task.stored_id = id;
  return true;
}

void Repair::finish() {
  constexpr std::size_t kIdsAtOnce = 10'000;
  loader_.commit();
  MessageFilter filter;
  for (auto id = damage_.wrong_rows.begin(); id != damage_.wrong_rows.end();) {
    for (filter.message_ids.clear(); id != damage_.wrong_rows.end() && filter.message_ids.size() < kIdsAtOnce; ++id)
      filter.message_ids.push_back(*id);
    each_message(store_, MessageList::loaded, filter, [&](StoredMessage message) {
      if (message.is_intact()) loader_.redo(std::move(message), Purpose::mend);
    });
  }
  loader_.finish();
  mend_counts(store_, damage_);
}

}  // namespace metcodes::sql
