#include "codec/observations/meaning/route.h"

namespace metcodes {

void Route::start(const Message& message, const Block& block, const Structure& structure, std::uint32_t first,
                  std::uint32_t subsets) {
  message_ = &message;
  block_ = &block;
  structure_ = &structure;
  slots_ = message.slots_of(block).data();
  first_ = first;
  subsets_ = subsets;
  events_.clear();
  numbers_.clear();
}

void Route::record(const Shortcuts& shortcuts, const std::vector<bool>& stops) {
  Recorder recorder(*this, shortcuts, &stops);
  walker_.walk(*message_, *block_, *structure_, shortcuts, recorder);
}

void Route::unpack(const Slot& slot) {
  const std::size_t start = numbers_.size();
  numbers_.resize(start + subsets_);
  message_->numbers(slot, first_, std::span(numbers_).subspan(start));
}

}  // namespace metcodes
