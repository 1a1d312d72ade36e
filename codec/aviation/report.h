// A decoded METAR, SPECI or TAF (FM 15, FM 16 and FM 51). Numbers are SI, and kMissing if they are not reported.
// Texts point into the bytes that were decoded.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "codec/calendar.h"
#include "codec/descriptors/message.h"

namespace metcodes::aviation {

/// A value, or the end of the range that can be reported: P2000 is above 2000 m, and M0050 below 50 m.
struct Measure {
  enum class Bound : std::uint8_t { exact, above, below };

  double value = kMissing;
  Bound bound = Bound::exact;
};

struct Wind {
  bool is_given = false;  ///< even if only as solidi
  bool is_variable = false;
  double direction = kMissing;
  Measure speed, gust;
  double varies_from = kMissing, varies_to = kMissing;  ///< clockwise
};

struct Visibility {
  bool is_given = false;
  Measure prevailing;
  double minimum = kMissing, minimum_direction = kMissing;
  double maximum = kMissing, maximum_direction = kMissing;
};

/// A group of code table 4678.
struct Weather {
  std::string_view group;
  char sign = 0;  ///< '-', '+' or none
  bool is_in_vicinity = false, is_recent = false;
  std::string_view descriptor, phenomena;  ///< two letters each; both are empty for solidi
};

struct Cloud {
  std::string_view amount, type;  ///< FEW, SCT, BKN or OVC; CB, TCU or a genus. Empty if it is not known.
  double base = kMissing;
};

/// Some neighbouring entries of one of a Report's lists.
struct Run {
  std::uint32_t first = 0, count = 0;
};

/// What is observed, or forecast for one period.
struct Conditions {
  Wind wind;
  Visibility visibility;
  bool cavok = false, no_significant_weather = false;
  std::string_view sky;  ///< NSC, NCD, SKC, CLR or VV
  double vertical_visibility = kMissing, altimeter_setting = kMissing;
  double shear_height = kMissing;  ///< with the wind there, in North American TAFs
  Wind shear_wind;
  Run weather, clouds;
};

/// A METAR's trend, or a part of a TAF.
struct Period {
  std::string_view indicator;  ///< BASE, FM, BECMG, TEMPO, INTER, PROB or NOSIG; empty if it is lost
  double probability = kMissing;
  Time from = kNoTime, to = kNoTime;
  std::string_view text;
  Conditions conditions;
};

/// A group about a runway: its visual range (15.7), wind shear (15.13.3) or state (15.13.6).
struct Runway {
  enum class Subject : std::uint8_t { visual_range, wind_shear, state };

  Subject subject = Subject::visual_range;
  std::string designator;  ///< such as 27L, or ALL
  Measure range, least_range, greatest_range;
  char tendency = 0;
  double deposit = kMissing, contamination = kMissing, depth = kMissing, friction = kMissing;
  std::string_view braking_action;
  bool is_cleared = false, is_closed = false;
};

struct ForecastTemperature {
  std::string_view indicator;  ///< TX, TN, or T for one at a given hour
  double value = kMissing;
  Time time = kNoTime;
};

struct Report {
  std::string_view keyword, station, text, remarks;
  Time time = kNoTime;
  bool is_corrected = false, is_amended = false, is_automatic = false, is_nil = false, is_cancelled = false;

  Conditions observed;
  double air_temperature = kMissing, dewpoint_temperature = kMissing, sea_level_pressure = kMissing;
  double sea_temperature = kMissing, sea_state = kMissing, wave_height = kMissing;
  Time valid_from = kNoTime, valid_to = kNoTime;

  std::vector<Period> periods;
  std::vector<Weather> weather;
  std::vector<Cloud> clouds;
  std::vector<Runway> runways;
  std::vector<ForecastTemperature> temperatures;
  std::string unparsed;

  bool is_taf() const { return keyword == "TAF"; }

  void leave_unparsed(std::string_view groups) {
    if (!unparsed.empty() && !groups.empty()) unparsed += ' ';
    unparsed += groups;
  }
};

}  // namespace metcodes::aviation
