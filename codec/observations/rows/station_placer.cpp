#include "codec/observations/rows/station_placer.h"

#include <cmath>
#include <utility>

#include "codec/observations/meaning/qualifiers.h"
#include "codec/observations/meaning/station.h"
#include "codec/observations/schema/schema.h"

namespace metcodes {

void StationPlacer::place(const Message& message, Batch& batch, std::size_t first_row) {
  std::uint32_t subset = 0;
  Point point;
  for (std::size_t row = first_row; row < batch.rows(); ++row) {
    if (batch.points()[row].exists()) continue;
    if (const auto own = batch.column(kSubsetColumn)[row].integer<std::int32_t>(); std::cmp_not_equal(own, subset)) {
      subset = own;
      point = point_of(message, subset - 1);
    }
    batch.mutable_points()[row] = point;
  }
}

Point StationPlacer::point_of(const Message& message, std::uint32_t subset) {
  if (plan_ != message.plan || !structure_) structure_.emplace(*(plan_ = message.plan));
  const Block& block = message.block_of(subset);
  const std::uint32_t index = subset - block.first_subset;
  Station station;
  Qualifiers qualifiers;
  std::string id;
  // Takes the station in hand. False if it is a second one.
  const auto agrees = [&] {
    std::string next = station.id(message, index, qualifiers.effect().wmo_number);
    if (id.empty()) id = next;
    return next.empty() || next == id;
  };
  for (const Slot& slot : message.slots_of(block)) {
    const StepMeaning& meaning = structure_->steps[slot.step];
    if (meaning.role != Role::identifier && meaning.role != Role::qualifier && !is_place(meaning.role)) continue;
    double value = kMissing;
    if (!slot.is_text) message.numbers(slot, index, {&value, 1});
    if (is_place(meaning.role)) {
      if (!std::isnan(value)) return {};
    } else if (meaning.role == Role::qualifier) {
      qualifiers.apply(meaning.index, value);
    } else {
      if (station.has(meaning.index) && !agrees()) return {};
      station.set(meaning.index, slot, value);
    }
  }
  const tables::Site* const site = agrees() ? stations_.find(id) : nullptr;
  return site != nullptr ? Point{site->longitude, site->latitude} : Point();
}

}  // namespace metcodes
