#include "codec/observations/writing/typed_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "tables/text.h"

namespace metcodes::writing {
namespace {

// Takes things from the front of a text.
class Reader {
 public:
  explicit Reader(std::string_view text) : rest_(text) {}

  std::string_view rest() const { return rest_; }

  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }
  /// Also a no-break space, narrow or not.
  bool take_space() { return take(" ") || take("\u00A0") || take("\u202F"); }
  void skip_spaces() {
    while (take_space()) continue;
  }
  std::string_view take_digits() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    return digits;
  }

 private:
  std::string_view rest_;
};

// -1 unless there are so many digits.
int figure(std::string_view digits, std::size_t least, std::size_t most) {
  int value = -1;
  if (digits.size() >= least && digits.size() <= most)
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

std::optional<double> number_with(std::string_view text, std::string_view mark, std::string_view thousands) {
  Reader reader(text);
  std::string plain = reader.take("-") || reader.take("\u2212") ? "-" : "";
  if (plain.empty()) reader.take("+");
  const std::string_view first = reader.take_digits();
  plain += first;
  while (reader.take(thousands) || reader.take("'") || reader.take_space()) {
    const std::string_view group = reader.take_digits();
    if (first.empty() || first.size() > 3 || first.starts_with('0') || group.size() != 3) return std::nullopt;
    plain += group;
  }
  if (reader.take(mark)) plain.append(".").append(reader.take_digits());
  if (!reader.rest().empty() && reader.rest()[0] != 'e' && reader.rest()[0] != 'E') return std::nullopt;
  plain += reader.rest();
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  return error == std::errc() && end == plain.data() + plain.size() ? std::optional(value) : std::nullopt;
}

// What a zone is ahead of UTC.
std::optional<Time> take_zone(Reader& reader) {
  if (reader.take("Z")) return 0;
  if (!reader.take("UTC")) reader.take("GMT");
  const int sign = reader.take("+") ? 1 : reader.take("-") ? -1 : 0;
  if (sign == 0) return 0;
  const std::string_view digits = reader.take_digits();
  const bool is_joined = digits.size() == 4;
  const int hours = figure(is_joined ? digits.substr(0, 2) : digits, 1, 2);
  const int minutes = is_joined          ? figure(digits.substr(2), 2, 2)
                      : reader.take(":") ? figure(reader.take_digits(), 2, 2)
                                         : 0;
  if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) return std::nullopt;
  return sign * (hours * kHour + minutes * kMinute);
}

// From midnight UTC of the date.
std::optional<Time> take_time_of_day(Reader& reader) {
  int hour = figure(reader.take_digits(), 1, 2);
  const int minute = reader.take(":") ? figure(reader.take_digits(), 2, 2) : -1;
  const int second = reader.take(":") ? figure(reader.take_digits(), 2, 2) : 0;
  std::string fraction(reader.take(".") || reader.take(",") ? reader.take_digits() : "");
  fraction.resize(6, '0');
  reader.skip_spaces();
  if (const bool is_afternoon = reader.take("PM"); is_afternoon || reader.take("AM"))
    hour = hour < 1 || hour > 12 ? -1 : hour % 12 + (is_afternoon ? 12 : 0);
  reader.skip_spaces();
  const Time time = hour * kHour + minute * kMinute + second * kSecond + figure(fraction, 6, 6);
  const std::optional<Time> zone = take_zone(reader);
  if (!zone || hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 60 || time > kDay) return std::nullopt;
  return time - *zone;
}

}  // namespace

bool means_missing(std::string_view text) {
  const std::string word = tables::upper_case(tables::trimmed(text));
  return word.find_first_not_of('/') == std::string::npos || word == "NA" || word == "N/A" || word == "#N/A" ||
         word == "NAN" || word == "NULL";
}

TypedNumber read_number(std::string_view text) {
  text = tables::trimmed(text);
  return {number_with(text, ".", ","), number_with(text, ",", ".")};
}

TypedTime read_time(std::string_view text) {
  const std::string upper = tables::upper_case(tables::trimmed(text));
  Reader reader(upper);
  const std::string_view first = reader.take_digits(), mark = reader.rest().substr(0, 1);
  if ((mark != "-" && mark != "/" && mark != ".") || !reader.take(mark)) return {};
  const int second = figure(reader.take_digits(), 1, 2);
  const std::string_view third = reader.take(mark) ? reader.take_digits() : "";
  if (!reader.take("T")) reader.take(",");
  reader.skip_spaces();
  const std::optional<Time> time_of_day = take_time_of_day(reader);
  const auto on = [&](int year, int month, int day) -> std::optional<Time> {
    const std::optional<Time> date = to_time({year, month, day});
    if (!date || !time_of_day || !reader.rest().empty() || !in_calendar(*date + *time_of_day)) return std::nullopt;
    return *date + *time_of_day;
  };
  if (first.size() == 4) {
    const std::optional<Time> time = on(figure(first, 4, 4), second, figure(third, 1, 2));
    return {time, time};
  }
  const int year = figure(third, 4, 4);
  const std::optional<Time> day_first = on(year, second, figure(first, 1, 2));
  // Where dates are written with points, the day comes first.
  return {day_first, mark == "." ? day_first : on(year, figure(first, 1, 2), second)};
}

}  // namespace metcodes::writing
