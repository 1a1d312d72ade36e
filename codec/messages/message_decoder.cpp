#include "codec/messages/message_decoder.h"

#include "codec/bufr/decoder.h"
#include "codec/bufr/header.h"
#include "codec/crex/decoder.h"
#include "codec/crex/header.h"
#include "codec/descriptors/interpreter.h"
#include "codec/messages/later_version.h"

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
  const Compiled& compiled = plans_for(message.header, may_carry_tables(message.header) ? nullptr : carried);
  std::string first_error;
  for (const std::shared_ptr<const Plan>& plan : compiled.plans) {
    if (message.plan != plan) message.plan = plan;
    if (code == Code::crex) return decode_crex_data(message, *memory_, limits_);
    if (plan->doubt.empty()) return decode_bufr_data(message, *memory_, limits_);
    try {
      return decode_bufr_data(message, *memory_, limits_);
    } catch (const DecodeError& error) {
      if (first_error.empty()) first_error = concat(plan->doubt, ", but ", error.what());
    }
  }
  fail(compiled.plans.empty() ? compiled.error : first_error + "; add the table with METCODES_TABLES");
}

const MessageDecoder::Compiled& MessageDecoder::plans_for(const Header& header, const CarriedTables& carried) {
  const tables::TableId id{header.code == Code::crex, header.master_version, header.centre,
                           std::max(header.subcentre, 0), header.local_version};
  const std::array<std::intptr_t, 7> figures = {id.crex ? 1 : 0,
                                                id.master_version,
                                                id.centre,
                                                id.subcentre,
                                                id.local_version,
                                                reinterpret_cast<std::intptr_t>(carried.get()),
                                                carried ? header.category : 0};
  key_.clear();
  append_bytes(key_, figures.data(), figures.size());
  append_bytes(key_, header.descriptors.data(), header.descriptors.size());

  auto found = plans_.find(key_);
  if (found == plans_.end()) {
    Compiled compiled{.carried = carried};
    try {
      const tables::TableSet tables(id, user_tables_.get(), carried);
      for (auto& plan : compile_with_later_versions(header.descriptors, tables, limits_)) {
        if (carried) plan->description = carried_description(*carried, header);
        compiled.plans.push_back(std::move(plan));
      }
    } catch (const DecodeError& error) {
      compiled.error = error.what();
    }
    if (cached_bytes_ > limits_.cache_bytes / kShareOfCache) {
      plans_.clear();
      cached_bytes_ = 0;
    }
    cached_bytes_ += key_.size() + sizeof compiled + compiled.error.size();
    for (const auto& plan : compiled.plans) cached_bytes_ += plan->memory();
    found = plans_.emplace(key_, std::move(compiled)).first;
  }
  return found->second;
}

}  // namespace metcodes
