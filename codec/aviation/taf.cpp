// FM 51 TAF, with periods as YYGG/YeYeGeGe or, as before 2008, in hours alone.
#include <cmath>

#include "codec/aviation/conditions.h"
#include "codec/aviation/decoder.h"
#include "codec/aviation/opening.h"

namespace metcodes::aviation {
namespace {

constexpr Time kLongestValidity = 4 * kDay;  // no TAF is for more than 30 hours, but some give a wrong first day

bool is_from(std::string_view group) {
  return group.starts_with("FM") && (group.size() == 2 || std::ranges::any_of(group, is_figure));
}

// GRADU and RAPID came before BECMG. The space before the period may be lost.
std::string_view indicator_in(std::string_view group) {
  Cursor cursor(group);
  const std::string_view indicator = cursor.take_any({"BECMG", "TEMPO", "INTER", "GRADU", "RAPID"});
  return cursor.empty() || has_shape(cursor.rest(), "9999/9999") || has_shape(cursor.rest(), "9999") ? indicator : "";
}

// A period with no indicator before it has lost that.
bool starts_change(std::string_view group) {
  return !indicator_in(group).empty() || group.starts_with("PROB") || is_from(group) || has_shape(group, "9999/9999");
}

// North American forecasters end with plain words, such as AMD NOT SKED, or with the time of an amendment.
bool starts_remarks(std::string_view group) {
  return group.starts_with("RMK") || is_one_of(group, {"AMD", "COR", "LAST"});
}

class TafReader {
 public:
  TafReader(Groups groups, Report& report) : groups_(groups), report_(report) {}

  void read() {
    if (!report_.is_nil || !groups_.empty()) read_validity();
    for (bool found = true; found;) {
      found = (groups_.take("CNL") && (report_.is_cancelled = true)) ||
              (groups_.take("NIL") && (report_.is_nil = true)) ||
              (groups_.take("AMD") && (report_.is_amended = true)) ||
              (groups_.take("COR") && (report_.is_corrected = true));
    }
    if (groups_.front() == "FCST" && groups_.second() == "CNCLD") report_.is_cancelled = true;  // in Canada
    if (report_.is_nil || report_.is_cancelled) {
      while (!groups_.empty() && !starts_remarks(groups_.front())) report_.leave_unparsed(groups_.take());
    } else {
      report_.periods.push_back({"BASE", kMissing, report_.valid_from, report_.valid_to});
      read_conditions(groups_);
    }
    while (starts_change(groups_.front())) read_change();
    groups_.take("RMK");
    report_.remarks = groups_.rest();
  }

 private:
  void read_validity() {
    const std::string_view group = groups_.front();
    if (has_shape(group, "9999") && parse_wind(groups_.second())) return read_validity_in_hours();
    if (!is_validity(group)) {
      if (has_shape(group, "9999/9999")) report_.leave_unparsed(groups_.take());
      return;
    }
    Cursor cursor(groups_.take());
    const Time from = report_.valid_from = take_day_and_hour(cursor, false, report_.time);
    has_days_ = cursor.take("/");
    const Time to = has_days_ ? take_day_and_hour(cursor, false, from) : take_hour_after(cursor, from);
    if (from != kNoTime && to > from && to - from <= kLongestValidity)
      report_.valid_to = to;
    else
      report_.leave_unparsed(group);
  }

  // G1G1G2G2, the oldest form. An amendment may be issued some hours after its start.
  void read_validity_in_hours() {
    const std::string_view group = groups_.take();
    Cursor cursor(group);
    has_days_ = false;
    const Time from = take_hour_after(cursor, report_.time - 12 * kHour), to = take_hour_after(cursor, from);
    if (to == kNoTime) return report_.leave_unparsed(group);
    report_.valid_from = from;
    report_.valid_to = to;
  }

  static Time take_day_and_hour(Cursor& cursor, bool with_minutes, Time near) {
    const auto when = take_day_time(cursor, with_minutes);
    return when ? nearest_to(*when, near) : kNoTime;
  }

  static Time take_hour_after(Cursor& cursor, Time start) {
    const auto of_day = take_time_of_day(cursor, false);
    return of_day && start != kNoTime ? first_from(*of_day, start + kMinute) : kNoTime;
  }

  // An amended forecast may keep a change that began just before its own validity.
  Time take_hour_in_validity(Cursor& cursor, bool with_minutes) const {
    const auto of_day = take_time_of_day(cursor, with_minutes);
    const Time time = of_day ? first_from(*of_day, report_.valid_from) : kNoTime;
    const bool is_past_end = time != kNoTime && report_.valid_to != kNoTime && time > report_.valid_to;
    return is_past_end && time - report_.valid_to > report_.valid_from + kDay - time ? time - kDay : time;
  }

  // A time far outside the validity is a slip of the pen.
  bool is_plausible(Time time) const {
    const Time from = report_.valid_from != kNoTime ? report_.valid_from : report_.time;
    const Time to = report_.valid_to != kNoTime ? report_.valid_to : from + kLongestValidity;
    return in_calendar(time) && time >= from - kDay && time <= to + kDay;
  }

  // 51.8.2: a self-contained part ends where the next begins.
  void read_from(Period& period) {
    const Groups start = groups_;
    Cursor cursor(groups_.take().substr(2));
    if (cursor.empty() && has_shape(groups_.front(), has_days_ ? "999999" : "9999")) cursor = Cursor(groups_.take());
    const std::size_t figures = cursor.rest().size();
    period.from =
        figures >= 6 ? take_day_and_hour(cursor, true, report_.time) : take_hour_in_validity(cursor, figures >= 4);
    cursor.take("Z");
    Period& before = report_.periods[last_part_];
    if (!cursor.empty() || !is_plausible(period.from) ||
        (report_.valid_to != kNoTime && period.from > report_.valid_to) ||
        (last_part_ != 0 && period.from < before.from)) {
      report_.leave_unparsed(groups_.since(start));
      period.from = kNoTime;
    }
    before.to = period.from == kNoTime ? kNoTime : std::max(period.from, before.from);
    period.to = report_.valid_to;
    last_part_ = report_.periods.size() - 1;
  }

  // Where the validity has days, four figures that end in 00 are a visibility whose period is lost.
  void read_span(Period& period) {
    const std::string_view group = groups_.front();
    Cursor cursor(group);
    if (has_shape(group, "9999/9999")) {
      period.from = take_day_and_hour(cursor, false, report_.time);
      period.to = cursor.take("/") ? take_day_and_hour(cursor, false, report_.time) : kNoTime;
    } else if (has_shape(group, "9999") && !(has_days_ && (group.ends_with("00") || group == "9999"))) {
      period.from = take_hour_in_validity(cursor, false);
      period.to = take_hour_after(cursor, period.from);
      if (period.to != kNoTime && report_.valid_to != kNoTime && period.from >= report_.valid_to &&
          period.to - kDay > report_.valid_from) {
        period.from -= kDay;
        period.to -= kDay;
      }
    } else {
      return;
    }
    groups_.skip();
    if (is_plausible(period.from) && is_plausible(period.to) && period.from <= period.to) return;
    report_.leave_unparsed(group);
    period.from = period.to = kNoTime;
  }

  // BECMG FM1400 TL1600, as in a trend.
  bool read_span_of_trend(Period& period) {
    if (!has_shape(groups_.front(), "FM9999") || !has_shape(groups_.second(), "TL9999")) return false;
    Cursor from(groups_.take().substr(2)), to(groups_.take().substr(2));
    period.from = take_hour_in_validity(from, true);
    const auto end = take_time_of_day(to, true);
    period.to = end ? first_from(*end, period.from) : kNoTime;
    return true;
  }

  void read_change() {
    const Groups start = groups_;
    Period& period = report_.periods.emplace_back();
    if (is_from(groups_.front())) {
      period.indicator = "FM";
      read_from(period);
      return read_conditions(start);
    }
    if (groups_.front().starts_with("PROB")) {  // 51.9
      period.indicator = "PROB";
      std::string_view figures = groups_.take().substr(4);
      if (figures.empty() && has_shape(groups_.front(), "99")) figures = groups_.take();
      if (has_shape(figures, "99"))
        period.probability = Cursor(figures).take_figures(2);
      else
        report_.leave_unparsed(groups_.since(start));
    }
    if (const std::string_view indicator = indicator_in(groups_.front()); !indicator.empty()) {
      period.indicator = indicator;
      if (!groups_.take(indicator)) groups_ = Groups(groups_.rest().substr(indicator.size()));
    }
    if (!read_span_of_trend(period)) read_span(period);
    read_conditions(start);
  }

  void read_conditions(Groups start) {
    Period& period = report_.periods.back();
    ConditionsReader conditions(report_, period.conditions);
    while (!groups_.empty() && !starts_change(groups_.front()) && !starts_remarks(groups_.front())) {
      if (conditions.take(groups_)) continue;
      const std::string_view group = groups_.take();
      if (take_forecast_temperature(group)) continue;
      if (conditions.is_astray() || !take_north_american(group, period.conditions)) conditions.refuse(group);
    }
    period.text = groups_.since(start);
  }

  // 51.10, and the older forms with no day, or with T alone.
  bool take_forecast_temperature(std::string_view group) {
    Cursor cursor(group);
    const std::string_view indicator = cursor.take_any({"TX", "TN", "T"});
    const auto value = indicator.empty() ? std::nullopt : take_temperature(cursor);
    if (!value || !cursor.take("/")) return false;
    const Time time = cursor.rest().size() > 3 ? take_day_and_hour(cursor, false, report_.time)
                      : cursor.rest() == "24Z" ? take_hour_after(cursor, report_.valid_from)
                                               : take_hour_in_validity(cursor, false);
    if (cursor.rest() != "Z" || !is_plausible(time)) return false;
    report_.temperatures.push_back({indicator, *value, time});
    return true;
  }

  // The lowest altimeter setting, QNH2992INS, and low-level wind shear, WS015/08035KT.
  static bool take_north_american(std::string_view group, Conditions& conditions) {
    Cursor cursor(group);
    if (cursor.take("QNH") && std::isnan(conditions.altimeter_setting)) {
      const int hundredths = cursor.take_figures(4);
      if (hundredths < 0 || cursor.rest() != "INS") return false;
      conditions.altimeter_setting = pascals_from_hundredths_of_an_inch(hundredths);
      return true;
    }
    const int height = cursor.take("WS") ? cursor.take_figures(3) : -1;
    const auto wind = height >= 0 && cursor.take("/") ? parse_wind(cursor.rest()) : std::nullopt;
    if (!wind || conditions.shear_wind.is_given) return false;
    conditions.shear_height = metres_from_feet(100 * height);
    conditions.shear_wind = *wind;
    return true;
  }

  Groups groups_;
  Report& report_;
  bool has_days_ = true;
  std::size_t last_part_ = 0;  // the base forecast or the last FM, among the periods
};

}  // namespace

void read_taf(Groups groups, Report& report) { TafReader(groups, report).read(); }

}  // namespace metcodes::aviation
