#include "codec/observations/meaning/route.h"

namespace metcodes {

class Route::Recorder {
 public:
  Recorder(Route& route, const Shortcuts& shortcuts, const std::vector<bool>& stops)
      : route_(route), structure_(route.structure()), shortcuts_(shortcuts), stops_(stops) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    for (std::uint32_t at = shortcuts_[step].next_wanted; at < step + count; at = shortcuts_[at + 1].next_wanted) {
      const StepMeaning& meaning = structure_.steps[at];
      route_.add_value(at, slot + at - step, at, meaning.role != Role::none && !meaning.tied, stops_[at]);
    }
  }

  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t /*slot*/) {
    if (structure_.is_group(loop)) route_.add(Kind::plain_rows, structure_.steps[loop].group, 0, turns);
    return true;
  }

  void increment(std::uint32_t step, std::uint32_t slot, std::uint32_t at) { route_.add_value(step, slot, at); }
  void enter(std::uint32_t group) { route_.add(Kind::enter, group); }
  void leave(std::uint32_t group) { route_.add(Kind::leave, group); }
  void open_row(std::uint32_t group) { route_.add(Kind::open_row, group); }
  void close_row(std::uint32_t /*group*/) { route_.add(Kind::close_row); }

 private:
  Route& route_;
  const Structure& structure_;
  const Shortcuts& shortcuts_;
  const std::vector<bool>& stops_;
};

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
  Recorder recorder(*this, shortcuts, stops);
  walker_.walk(*message_, *block_, *structure_, shortcuts, recorder);
}

void Route::add_value(std::uint32_t step, std::uint32_t slot, std::uint32_t at, bool applies, bool stops) {
  const std::size_t start = numbers_.size();
  events_.push_back({Kind::value, applies, stops, step, slot, at, static_cast<std::uint32_t>(start)});
  if (slots_[slot].is_text || !slots_[slot].varies()) return;
  numbers_.resize(start + subsets_);
  message_->numbers(slots_[slot], first_, std::span(numbers_).subspan(start));
}

}  // namespace metcodes
