#include "codec/messages/message_decoder.h"

#include "codec/bufr/decoder.h"
#include "codec/bufr/header.h"
#include "codec/crex/decoder.h"
#include "codec/crex/header.h"
#include "codec/descriptors/interpreter.h"

namespace metcodes {
namespace {

// Several decoders, and what is derived from their plans, share the cache's limit.
constexpr std::uint64_t kShareOfCache = 16;

template <typename Value>
void append_bytes(std::string& key, const Value* values, std::size_t count) {
  key.append(reinterpret_cast<const char*>(values), count * sizeof(Value));
}

}  // namespace

void read_header(Code code, Bytes bytes, Header& header) {
  if (code == Code::crex) return read_crex_header(bytes, header);
  read_bufr_header(bytes, header);
}

MessageDecoder::MessageDecoder(std::shared_ptr<const tables::UserTables> user_tables, const Limits& limits)
    : user_tables_(std::move(user_tables)), limits_(limits), memory_(std::make_shared<InterpreterMemory>()) {}

void MessageDecoder::decode(Code code, Bytes bytes, const CarriedTables& carried, Message& message) {
  message.blocks.clear();
  message.doubt.clear();
  read_header(code, bytes, message.header);
  if (message.header.master_table != 0)
    fail("it uses master table ", message.header.master_table, "; only table 0, meteorology, can be read");
  // A message that defines tables is written with WMO's, whatever the tables before it say.
  const std::shared_ptr<const Plan>& plan =
      plan_for(message.header, may_carry_tables(message.header) ? nullptr : carried);
  if (message.plan != plan) message.plan = plan;
  if (code == Code::crex) return decode_crex_data(message, *memory_, limits_);
  decode_bufr_data(message, *memory_, limits_);
}

const std::shared_ptr<const Plan>& MessageDecoder::plan_for(const Header& header, const CarriedTables& carried) {
  const tables::TableId id{header.code == Code::crex, header.master_version, header.centre,
                           std::max(header.subcentre, 0), header.local_version};
  const std::array<std::intptr_t, 6> figures = {id.crex ? 1 : 0,  id.master_version,
                                                id.centre,        id.subcentre,
                                                id.local_version, reinterpret_cast<std::intptr_t>(carried.get())};
  key_.clear();
  append_bytes(key_, figures.data(), figures.size());
  append_bytes(key_, header.descriptors.data(), header.descriptors.size());

  auto found = plans_.find(key_);
  if (found == plans_.end()) {
    Compiled compiled{.carried = carried};
    try {
      compiled.plan = compile(header.descriptors, tables::TableSet(id, user_tables_.get(), carried), limits_);
    } catch (const DecodeError& error) {
      compiled.error = error.what();
    }
    if (cached_bytes_ > limits_.cache_bytes / kShareOfCache) {
      plans_.clear();
      cached_bytes_ = 0;
    }
    cached_bytes_ += key_.size() + sizeof compiled + (compiled.plan ? compiled.plan->memory() : compiled.error.size());
    found = plans_.emplace(key_, std::move(compiled)).first;
  }
  if (!found->second.plan) fail(found->second.error);
  return found->second.plan;
}

}  // namespace metcodes
