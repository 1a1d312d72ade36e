#include "codec/observations/meaning/clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/descriptors/message.h"

namespace metcodes {
namespace {

double or_zero(double value) { return std::isnan(value) ? 0 : value; }
bool within(double value, double low, double high) { return value >= low && value <= high; }

// Of the times that `make` gives for -1, 0 and 1, the nearest to `target`.
template <typename Make>
Time nearest(Time target, const Make& make) {
  Time best = kNoTime;
  for (const int shift : {0, -1, 1})
    if (const Time time = make(shift);
        time != kNoTime && (best == kNoTime || std::abs(time - target) < std::abs(best - target)))
      best = time;
  return best;
}

}  // namespace

Time months_later(Time time, double months) {
  constexpr double kMost = 120'000;
  return std::abs(months) < kMost ? add_months(time, std::llround(months)).value_or(kNoTime) : kNoTime;
}

Time seconds_later(Time time, double seconds) {
  constexpr double kMost = 4e11;
  if (time == kNoTime || !(std::abs(seconds) < kMost)) return kNoTime;
  const Time later = time + static_cast<Time>(seconds * kSecond + std::copysign(0.5, seconds));
  return in_calendar(later) ? later : kNoTime;
}

void Clock::start(Time header_time, Role coarsest) {
  *this = Clock();
  fields_ = {kMissing, 1, 1, 0, 0, 0};
  if (coarsest != Role::none) field(coarsest == Role::day_of_year ? Role::day : coarsest) = kMissing;
  header_time_ = header_time;
  coarsest_ = coarsest;
}

void Clock::apply(Role role, double value) {
  if (role == Role::month_increment) {
    months_ += value;
    stale_ = true;
  } else if (role == Role::time_increment) {
    increments_ += value;
  } else if (role == Role::time_displacement) {
    displacement_ = or_zero(value);
  } else if (role == Role::lead_time) {
    displacement_ = value;
  } else {
    if (role == Role::day || role == Role::day_of_year) day_is_of_year_ = role == Role::day_of_year;
    set(role == Role::day_of_year ? Role::day : role, value);
  }
}

void Clock::set(Role role, double value) {
  // Whole seconds may be followed by finer ones.
  if (std::exchange(last_set_, role) == Role::second && role == Role::second && std::isnan(value)) return;
  const auto index = static_cast<unsigned>(role) - 1;
  // A new day, hour or minute does not keep the finer fields of the old one.
  if (role >= Role::day && (given_ >> index & 1) != 0) std::fill(fields_.begin() + index, fields_.end(), 0);
  given_ |= 1U << index;
  field(role) = value;
  months_ = increments_ = displacement_ = 0;
  stale_ = true;
}

Time Clock::base() const {
  if (coarsest_ == Role::none || coarsest_ == Role::minute || coarsest_ == Role::second) return header_time_;
  const auto [year, month, day, hour, minute, second] = fields_;
  if (!within(hour, 0, 24) || !within(or_zero(minute), 0, 60) || !within(or_zero(second), 0, 61) ||
      !within(day, 1, 366) || !(day_is_of_year_ || within(month, 1, 12)))
    return kNoTime;
  const Time of_day = std::llround(((hour * 60 + or_zero(minute)) * 60 + or_zero(second)) * kSecond);
  const auto on = [&, day = static_cast<int>(day)](int full_year, int full_month) {
    const auto date = day_is_of_year_ ? to_time({full_year}) : to_time({full_year, full_month, day});
    return date ? *date + (day_is_of_year_ ? (day - 1) * kDay : 0) + of_day : kNoTime;
  };
  const int own_month = day_is_of_year_ ? 1 : static_cast<int>(month);
  constexpr int kCentury = 100;
  if (coarsest_ == Role::year && !within(year, 0, kCentury))
    return within(year, 1, 9999) ? on(static_cast<int>(year), own_month) : kNoTime;

  if (header_time_ == kNoTime) return kNoTime;
  const CivilTime typical = to_civil(header_time_);
  return nearest(header_time_, [&, year = year](int shift) {
    if (coarsest_ == Role::year)  // some encoders give the year of the century
      return on((typical.year / kCentury + shift) * kCentury + static_cast<int>(year) % kCentury, own_month);
    if (coarsest_ == Role::hour) return *to_time({typical.year, typical.month, typical.day}) + shift * kDay + of_day;
    if (coarsest_ != Role::day) return on(typical.year + shift, own_month);
    const int months = typical.year * 12 + typical.month - 1 + shift;
    return on(months / 12, months % 12 + 1);
  });
}

Time Clock::time() {
  if (std::exchange(stale_, false)) base_ = months_ == 0 ? base() : months_later(base(), months_);
  return seconds_later(base_, increments_ + displacement_);
}

}  // namespace metcodes
