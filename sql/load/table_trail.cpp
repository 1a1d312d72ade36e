#include "sql/load/table_trail.h"

#include "codec/error.h"
#include "sql/archive/originals.h"

namespace metcodes::sql {

void TableTrail::start_file() {
  carried_.reset();
  id_.reset();
}

void TableTrail::return_to(Store& store, const Arrival& arrival) {
  TablesId wanted = arrival.tables;
  if (wanted && carries_tables(arrival.frame)) wanted = tables_between(store, {}, wanted).back().previous;
  const std::vector<TablesLink> links = tables_between(store, id_, wanted);
  if (!wanted || (!links.empty() && !links.front().previous)) start_file();
  for (const TablesLink& link : links) take_up(link.code, as_bytes(link.original));
  id_ = wanted;
}

bool TableTrail::carries_tables(const Frame& frame) {
  if (!frame.damage.empty() || (frame.code != Code::bufr && frame.code != Code::crex)) return false;
  try {
    read_header(frame.code, frame.bytes, header_);
  } catch (const DecodeError&) {
    return false;  // decoding will report it
  }
  return may_carry_tables(header_);
}

void TableTrail::pass(Task& task) {
  const Frame& frame = task.arrival.frame;
  task.carried = carried_;
  if (task.carries_tables) {
    // One that can't be read stays on the trail: with more tables of the user's, a retry may read it.
    task.problem = take_up(frame.code, frame.bytes);
    task.tables_before = id_;
    id_ = next_tables_id(id_, task.arrival.hash);
  }
  if (frame.code == Code::bufr || frame.code == Code::crex) task.arrival.tables = id_;
}

std::string TableTrail::take_up(Code code, Bytes bytes) {
  return problem_in([&] {
    decoder_.decode(code, bytes, carried_, message_);
    carried_ = add_carried_tables(carried_, message_);
  });
}

}  // namespace metcodes::sql
