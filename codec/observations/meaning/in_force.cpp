#include "codec/observations/meaning/in_force.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace metcodes {

Time Period::at(double offset, Time time) const {
  return in_months ? months_later(time, offset) : seconds_later(time, offset);
}

ValueQualifiers own_qualifiers(const tables::Element& element) {
  static const auto list = [] {
    std::vector<std::pair<tables::ElementSet, ValueQualifiers>> result;
    for (const tables::TableRow& row : tables::observation_table("own_qualifiers.tsv")) {
      ValueQualifiers own{.statistic = row[3]};
      if (!row[1].empty()) own.period = {-60 * row.number(row[1]), 0};
      if (!row[2].empty()) own.sensor_height = row.number(row[2]);
      result.emplace_back(tables::ElementSet(row[0]), own);
    }
    return result;
  }();
  for (const auto& [elements, own] : list)
    if (elements.contains(element)) return own;
  return {};
}

void InForce::start(Time header_time, const Structure& structure) {
  now_ = {};
  now_.clock.start(header_time, structure.coarsest_time);
  at_entry_.clear();
  qualifiers_.clear();
  period_ = {};
  period_is_range_ = false;
  last_period_ = duration_ = above_ground_ = above_water_ = kMissing;
  range_ = {kNoTime, kNoTime};
  bands_.clear();
  stations_.clear();
}

void InForce::apply(const StepMeaning& meaning, const Slot& slot, double value) {
  // Outside replications, a missing increment is no increment.
  value =
      std::isnan(value) && is_increment(meaning.role) && meaning.group == 0 && !meaning.tied ? 0 : value * meaning.unit;
  if (is_time(meaning.role)) {
    apply_time(meaning, value);
  } else if (is_place(meaning.role)) {
    now_.place.apply(meaning.role, value);
    if (is_absolute(meaning.role)) now_.place_standing = qualifiers_.effect().place;
  } else {
    apply_other(meaning, slot, value);
  }
}

void InForce::apply_time(const StepMeaning& meaning, double value) {
  const Standing standing = qualifiers_.effect().time;
  if (meaning.role == Role::lead_time && !qualifiers_.effect().leads) return apply_period(meaning, value);
  if (!is_absolute(meaning.role)) {
    // A level with no displacement of its own has its report's.
    if (meaning.role == Role::time_displacement && std::isnan(value) && !at_entry_.empty())
      return now_.clock.take_displacement_from(at_entry_.back().clock);
    if (meaning.role == Role::time_displacement && standing != Standing::plain) now_.time_standing = standing;
    return now_.clock.apply(meaning.role, value);
  }
  if (std::exchange(period_is_range_, false)) period_ = {};
  if (meaning.second_time == SecondTime::starts) range_ = {time(), kNoTime};
  now_.time_standing = standing;
  // The time of an orbit, or of a last known position, is not that of the values after it.
  if (standing != Standing::stand_in || !now_.has_plain_time) now_.clock.apply(meaning.role, value);
  now_.has_plain_time |= standing >= Standing::plain;
  if (meaning.second_time != SecondTime::ends) return;
  range_.second = time();
  period_is_range_ = range_.first != kNoTime && range_.second > range_.first;
  if (period_is_range_) period_ = {static_cast<double>(range_.first - range_.second) / kSecond, 0};
}

// One figure is a period up to the time in force, or from it; two in a row are its ends (94.5.3.4).
void InForce::apply_period(const StepMeaning& meaning, double value) {
  const double before = std::exchange(last_period_, value);
  const double other = meaning.continues && !std::isnan(before) ? before : 0;
  period_is_range_ = false;
  period_ = {.in_months = meaning.role == Role::period_in_months};
  if (std::isnan(value)) {
    if (other != 0) period_.start = other;
  } else if (value != other) {
    period_.start = std::min(value, other);
    period_.end = std::max(value, other);
  }
}

void InForce::apply_other(const StepMeaning& meaning, const Slot& slot, double value) {
  switch (meaning.role) {
    case Role::significance:
    case Role::qualifier:
      return qualifiers_.apply(meaning.index, value);
    case Role::period:
    case Role::period_in_months:
      return apply_period(meaning, value);
    case Role::duration:
      duration_ = value;
      break;
    case Role::dimension:
      now_.dimension = value;
      break;
    case Role::sensor_height:
      above_ground_ = std::isnan(value) && meaning.index != 0 ? 0 : value;  // by sensor_height=ground in roles.tsv
      return now_.level.leave_pressure_level();
    case Role::height_above_water:
      above_water_ = value;
      break;
    case Role::channel_increment:
      return qualifiers_.add_to_channel(value);
    case Role::band_end: {
      static const std::uint8_t first_channel = qualifier_index("first_channel"),
                                first_wave_number = qualifier_index("first_wave_number"),
                                wave_number = qualifier_index("wave_number");
      bands_.push_back({qualifiers_[first_channel], value, qualifiers_[first_wave_number], qualifiers_[wave_number]});
      break;
    }
    case Role::band_scale:
      if (!bands_.empty()) bands_.back().scale = value;
      break;
    case Role::identifier:
      if (stations_.empty()) stations_.emplace_back();
      if (stations_.back().has(meaning.index)) stations_.push_back(Station(stations_.back()));
      return stations_.back().set(meaning.index, slot, value);
    default:
      if (is_level(meaning.role)) now_.level.apply(meaning, value);
  }
}

void InForce::open_row(const Group& group) {
  const Position& entry = at_entry_.back();
  now_.clock.take_displacement_from(entry.clock);
  now_.place.take_displacement_from(entry.place);
  if (group.resets_level) now_.level = entry.level;
}

void InForce::leave(const Group& group) {
  const Position last = std::exchange(now_, at_entry_.back());
  const Position& entry = at_entry_.back();
  if (!group.time.resets) {
    now_.clock = last.clock;
    now_.clock.take_displacement_from(entry.clock);
  }
  if (!group.place.resets) {
    now_.place = last.place;
    now_.place.take_displacement_from(entry.place);
  }
  if (!group.resets_level) now_.level = last.level;
  at_entry_.pop_back();
}

ValueQualifiers InForce::of(const StepMeaning& meaning, const ValueQualifiers& own) const {
  ValueQualifiers result = own;
  if (std::isnan(own.period.start)) {
    result.period = !meaning.follows_duration ? period_ : duration_ > 0 ? Period{-duration_, 0} : Period();
  }
  // On a ship, the height above the deck says little.
  if (std::isnan(own.sensor_height)) result.sensor_height = above_water_ > 0 ? above_water_ : above_ground_;
  const Effect& effect = qualifiers_.effect();
  if (!effect.statistic.empty() || own.statistic.empty())
    result.statistic = effect.statistic.empty() ? effect.processing : effect.statistic;
  return result;
}

// Of several that hold it, one with a scale or wave numbers: others only carry quality flags.
const Band* InForce::band() const {
  constexpr std::size_t kMostBands = 64;
  const double channel = qualifiers_.channel();
  for (const Band& band : std::span(bands_).first(std::min(bands_.size(), kMostBands)))
    if (channel >= band.first_channel && channel <= band.last_channel &&
        !(std::isnan(band.scale) && std::isnan(band.first_wave_number)))
      return &band;
  return nullptr;
}

}  // namespace metcodes
