// FM 15 METAR and FM 16 SPECI, with the remarks of North America that make a value more exact.
#include <cmath>
#include <utility>

#include "codec/aviation/conditions.h"
#include "codec/aviation/day_time.h"
#include "codec/aviation/decoder.h"
#include "codec/aviation/runways.h"
#include "codec/aviation/weather.h"

namespace metcodes::aviation {
namespace {

constexpr Time kTrendLength = 2 * kHour;

// Australia writes FM1200 with no BECMG before it.
bool starts_trend(std::string_view group) {
  return is_one_of(group, {"NOSIG", "BECMG", "TEMPO", "INTER"}) || has_shape(group, "FM9999");
}

// A damaged byte may have taken the space after it.
bool starts_remarks(std::string_view group) { return group.starts_with("RMK"); }

class ObservationReader {
 public:
  explicit ObservationReader(Report& report) : report_(report), conditions_(report, report.observed) {}

  void read(Groups& groups) {
    while (!groups.empty() && !starts_trend(groups.front()) && !starts_remarks(groups.front())) {
      // Wind or cloud after the pressure belongs to a trend that has lost its indicator.
      if (!has_pressure_ && conditions_.take(groups)) continue;
      const std::string_view group = groups.front();
      if (take_temperatures(group) || take_pressure(group) || take_recent_weather(group) || take_sea(group)) {
        groups.skip();
      } else if (!take_runway(groups, has_temperatures_ || has_pressure_, report_.runways)) {
        if (!take_word(groups.take())) conditions_.refuse(group);
        continue;
      }
      conditions_.pass_visibility();
    }
  }

 private:
  bool take_word(std::string_view group) {
    if (group == "AUTO") return report_.is_automatic = true;
    if (group == "COR") return report_.is_corrected = true;
    return group == "NIL" && !report_.observed.wind.is_given && (report_.is_nil = true);
  }

  // 15.11. The United States leave a missing dewpoint out.
  bool take_temperatures(std::string_view group) {
    if (has_temperatures_) return false;
    Cursor cursor(group);
    const auto air = take_temperature(cursor);
    if ((!air && !cursor.take("//")) || !cursor.take("/")) return false;
    const auto dewpoint = take_temperature(cursor);
    if (!dewpoint && cursor.take_any({"//", "MM", "M", "XX"}).empty() && !air) return false;
    if (!cursor.empty()) return false;
    report_.air_temperature = air.value_or(kMissing);
    report_.dewpoint_temperature = dewpoint.value_or(kMissing);
    return has_temperatures_ = true;
  }

  // 15.12. Some stations give both units, and the first counts.
  bool take_pressure(std::string_view group) {
    Cursor cursor(group);
    const std::string_view unit = cursor.take_any({"Q", "A"});
    if (unit.empty() || group.size() != 5) return false;
    if (cursor.rest() != "////") {
      const int figures = cursor.take_figures(4);
      const bool is_inches = figures >= 2000 && figures < 3400;
      if (!is_inches && (unit == "A" || figures < 700 || figures > 1150)) return false;
      if (!std::isnan(report_.observed.altimeter_setting)) return unit != pressure_unit_;
      report_.observed.altimeter_setting = is_inches ? pascals_from_hundredths_of_an_inch(figures) : figures * 100;
      pressure_unit_ = unit;
    }
    return has_pressure_ = true;
  }

  bool take_recent_weather(std::string_view group) {
    const auto weather = group.starts_with("RE") ? parse_weather(group) : std::nullopt;
    if (!weather) return false;
    report_.weather.push_back(*weather);
    ++report_.observed.weather.count;
    return true;
  }

  // 15.13.5: WTsTs/SS', or WTsTs/HHsHsHs with the significant wave height in decimetres.
  bool take_sea(std::string_view group) {
    Cursor cursor(group);
    if (has_sea_ || !cursor.take("W")) return false;
    const auto temperature = take_temperature(cursor);
    if (!temperature && !cursor.take("//")) return false;
    const std::string_view kind = cursor.take_any({"/S", "/H"});
    const int figure = cursor.take_figures(1, kind == "/S" ? 1 : 3);
    if (kind.empty() || (figure >= 0 ? !cursor.empty() : !cursor.has_only_solidi())) return false;
    report_.sea_temperature = temperature.value_or(kMissing);
    if (figure >= 0 && kind == "/S") report_.sea_state = figure;
    if (figure >= 0 && kind == "/H") report_.wave_height = figure / 10.0;
    return has_sea_ = true;
  }

  Report& report_;
  ConditionsReader conditions_;
  bool has_temperatures_ = false, has_pressure_ = false, has_sea_ = false;
  std::string_view pressure_unit_;
};

// 15.14.3 to 15.14.6: FMGGgg, TLGGgg and ATGGgg; or Australia's GGgg/GGgg. A time that can't be read is not known.
void take_trend_times(Groups& groups, Report& report, Period& trend) {
  constexpr Time kReach = 6 * kHour, kReachOfSpan = 3 * kHour;
  const auto take_time = [&](Cursor& cursor) {
    const auto of_day = take_time_of_day(cursor, true);
    return of_day ? first_from(*of_day, report.time - kReach) : kNoTime;
  };
  for (std::string_view last; !groups.empty(); groups.skip()) {
    Cursor cursor(groups.front());
    const bool is_span = has_shape(groups.front(), "9999/9999");
    const std::string_view kind = is_span ? "FM" : cursor.take_any({"FM", "TL", "AT"});
    if (kind.empty() || (kind == "FM" && !last.empty())) return;
    if (cursor.empty() && has_shape(groups.second(), "9999")) cursor = Cursor(groups.skip().front());
    if (cursor.empty() || !is_figure(cursor.rest()[0])) return;
    Time time = take_time(cursor);
    if (is_span) trend.to = cursor.take("/") ? take_time(cursor) : kNoTime;
    // One that is far off is a TAF's days and hours.
    if (is_span && time != kNoTime && std::abs(time - report.time) > kReachOfSpan) time = trend.to = kNoTime;
    cursor.take("Z");
    if (time == kNoTime || !cursor.empty()) {
      report.leave_unparsed(groups.front());
      time = kNoTime;
    }
    if (kind != "TL") trend.from = time;
    if (kind != "FM") trend.to = time;
    last = kind;
  }
}

void read_trend(Groups& groups, Report& report) {
  const Groups start = groups;
  Period& trend = report.periods.emplace_back();
  trend.indicator = groups.front().starts_with("FM") ? "FM" : groups.take();
  trend.from = report.time;
  trend.to = in_calendar(report.time + kTrendLength) ? report.time + kTrendLength : kNoTime;
  const bool has_groups = trend.indicator != "NOSIG";
  if (has_groups) take_trend_times(groups, report, trend);
  if (trend.to != kNoTime && trend.to < trend.from) trend.to = kNoTime;
  ConditionsReader conditions(report, trend.conditions);
  while (!groups.empty() && !starts_trend(groups.front()) && !starts_remarks(groups.front()))
    if (!has_groups || !conditions.take(groups)) conditions.refuse(groups.take());
  trend.text = groups.since(start);
}

// TsnTTTsnTdTdTd has tenths of a degree. One that contradicts the report's whole degrees is not believed.
bool read_tenths(std::string_view group, Report& report) {
  Cursor cursor(group.substr(1));
  double exact[] = {report.air_temperature, report.dewpoint_temperature};
  for (double& value : exact) {
    if (cursor.has_only_solidi()) break;
    const int sign = cursor.take_figures(1), tenths = cursor.take_figures(3);
    const double whole = std::exchange(value, kelvins_from_tenths(sign == 1 ? -tenths : tenths));
    if (sign > 1 || std::abs(value - whole) > 1.01) return false;
  }
  report.air_temperature = exact[0];
  report.dewpoint_temperature = exact[1];
  return true;
}

// SLPppp has the tens, units and tenths of hectopascals. The altimeter setting tells 955.0 from 1055.0.
double sea_level_pressure(std::string_view group, double altimeter_setting) {
  const double high = 100'000 + 10 * Cursor(group.substr(3)).take_figures(3), low = high - 10'000;
  const double usual = std::isnan(altimeter_setting) ? 100'000 : altimeter_setting;
  return high - usual < usual - low ? high : low;
}

void read_remarks(Groups groups, Report& report) {
  report.remarks = groups.rest().substr(std::min<std::size_t>(groups.rest().size(), 4));
  for (bool has_tenths = false; !groups.empty();) {
    const std::string_view group = groups.take();
    if (has_shape(group, "SLP999") && std::isnan(report.sea_level_pressure)) {
      report.sea_level_pressure = sea_level_pressure(group, report.observed.altimeter_setting);
    } else if (has_shape(group, "T99999999") || has_shape(group, "T9999") || has_shape(group, "T9999////")) {
      if (std::exchange(has_tenths, true) || !read_tenths(group, report)) report.leave_unparsed(group);
    }
  }
}

}  // namespace

void read_metar(Groups groups, Report& report) {
  ObservationReader(report).read(groups);
  while (starts_trend(groups.front())) read_trend(groups, report);
  read_remarks(groups, report);
}

}  // namespace metcodes::aviation
