#include "codec/observations/meaning/scan_line.h"

#include <bit>
#include <utility>

namespace metcodes {

void ScanLine::start(const Route& route) {
  route_ = &route;
  position_.clear();
  others_.clear();
  last_was_placed_ = false;
  const auto role_of = [&](const Route::Event& event) { return route.structure().steps[event.subject].role; };
  for (const Route::Event& event : route.events()) {
    if (event.kind != Route::Kind::value || !event.applies) continue;
    const Role role = role_of(event);
    if (role == Role::latitude || role == Role::longitude)
      position_.push_back(&event);
    else if (is_place(role) || role == Role::dimension || role == Role::radius)
      return position_.clear();
    else if (route.slot(event.index).varies())
      others_.push_back(&event);
  }
  if (position_.size() != 2 || role_of(*position_[0]) == role_of(*position_[1])) position_.clear();
}

Point ScanLine::moved_to(std::uint32_t subset) {
  if (position_.empty()) return {};
  Place place;
  for (const Route::Event* const event : position_) {
    const StepMeaning& meaning = route_->structure().steps[event->subject];
    place.apply(meaning.role, route_->value(*event, subset) * meaning.unit);
  }
  const Point point = place.point();
  if (!std::exchange(last_was_placed_, point.exists())) return {};
  for (const Route::Event* const event : others_)
    if (std::bit_cast<std::uint64_t>(route_->value(*event, subset)) !=
        std::bit_cast<std::uint64_t>(route_->value(*event, subset - 1)))
      return {};
  return point;
}

}  // namespace metcodes
