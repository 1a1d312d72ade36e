// The qualifiers in force, and what their figures mean by tables/observations/qualifiers.tsv. A qualifier lasts
// until it is set again or cancelled by a missing value, also past the end of a replication (regulation 94.5.3).
#pragma once

#include <array>
#include <string_view>

#include "codec/descriptors/message.h"
#include "tables/observations/table.h"

namespace metcodes {

/// How good a claim a time or a place has to be its row's.
enum class Standing : std::uint8_t {
  other,     ///< that of something else, such as the strongest wind
  origin,    ///< where or when the observing began; it counts only if the template gives no better
  stand_in,  ///< it counts where a better one is missing
  plain,     ///< no significance says anything
  marked,    ///< a significance says that it is the data's
};

/// What one figure of a qualifier says, or all those in force together.
struct Effect {
  std::string_view statistic;   ///< the values are not observations, but this: "maximum", "forecast" ...
  std::string_view processing;  ///< they are observations, averaged or summed over the period
  Standing time = Standing::plain, place = Standing::plain;
  bool leads = false;       ///< a period is the lead time of a forecast
  bool wmo_number = false;  ///< a report's identifier is a WMO block and station number
};

/// The index of a qualifier that qualifiers.tsv names. `asking` is rejected if there is none.
std::uint8_t qualifier_index(const tables::TableRow& asking, std::string_view name);

/// The same for the few that the code itself needs.
std::uint8_t qualifier_index(std::string_view name);

/// Whether some figure of it bears on the time or place of rows.
bool is_significance(std::uint8_t qualifier);

class Qualifiers {
 public:
  static constexpr std::size_t kMost = 32;

  void clear() {
    set_ = effective_ = 0;
    effect_ = {};
    channel_ = kMissing;
  }

  void apply(std::uint8_t qualifier, double value);
  void add_to_channel(double increment) { channel_ += increment; }

  double operator[](std::uint8_t qualifier) const {
    return (set_ >> qualifier & 1) != 0 ? values_[qualifier] : kMissing;
  }
  const Effect& effect() const { return effect_; }

  /// The instrument's own number for it.
  double channel() const { return channel_; }

 private:
  void sum_up_effects();

  std::uint32_t set_ = 0, effective_ = 0;  // bits by qualifier: which of the entries below count
  std::array<double, kMost> values_{};
  std::array<const Effect*, kMost> effects_{};
  Effect effect_;
  double channel_ = kMissing;
};

}  // namespace metcodes
