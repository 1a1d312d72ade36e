// The groups with which a report opens (15.1 to 15.4, 51.1): METAR COR EGLL 101220Z AUTO, or TAF AMD EGLL 101100Z.
#pragma once

#include "codec/aviation/day_time.h"

namespace metcodes::aviation {

inline bool is_keyword(std::string_view group) { return is_one_of(group, {"METAR", "SPECI", "TAF"}); }

/// An ICAO location indicator, or the three characters that stand for one in the United States.
bool is_station(std::string_view group);

/// Y1Y1G1G1/Y2Y2G2G2, or Y1Y1G1G1G2G2 as it was before 2008.
bool is_validity(std::string_view group);

/// Any text has one; what it lacks is empty.
struct Opening {
  explicit Opening(std::string_view text);

  /// Whether the station and a time are there, or a station that reports NIL.
  bool is_complete() const;

  std::string_view keyword, station;
  std::optional<DayTime> issued;  ///< YYGGggZ, whose Z may be lost before a validity
  bool is_corrected = false, is_amended = false, is_automatic = false, is_nil = false;
  Groups rest;

 private:
  bool take_word();
};

}  // namespace metcodes::aviation
