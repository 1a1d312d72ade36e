// The vertical coordinates in force. Heights take increments as times and places do (regulation 94.5.3.8).
#pragma once

#include <cmath>

#include "codec/descriptors/message.h"
#include "codec/observations/meaning/structure.h"

namespace metcodes {

class Level {
 public:
  double pressure() const { return pressure_; }
  double height() const { return height_; }

  void apply(const StepMeaning& meaning, double value) {
    // At a new level, the other coordinate was that of the last.
    const bool is_new = !meaning.continues && !std::isnan(value);
    if (meaning.role == Role::pressure) {
      pressure_ = value;
      if (is_new) height_ = kMissing;
    } else if (meaning.role == Role::station_height) {
      height_ = station_ = value;
    } else if (meaning.role == Role::height_increment) {
      height_ = tidy(height_ + value);
    } else {
      height_ = meaning.role == Role::height ? value : tidy(station_ + value);
      if (is_new) pressure_ = kMissing;
    }
  }

  /// What follows is measured at the station again.
  void leave_pressure_level() {
    if (std::isnan(pressure_)) return;
    pressure_ = kMissing;
    height_ = station_;
  }

 private:
  // Adding decimal fractions leaves noise in the last bits.
  static double tidy(double metres) { return std::round(metres * 1e6) / 1e6; }

  double pressure_ = kMissing, height_ = kMissing, station_ = kMissing;
};

}  // namespace metcodes
