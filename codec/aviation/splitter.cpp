#include "codec/aviation/splitter.h"

#include <utility>

#include "codec/aviation/conditions.h"
#include "codec/aviation/starts.h"
#include "codec/error.h"

namespace metcodes::aviation {
namespace {

constexpr std::size_t kLongestReport = 8192, kQuoted = 32;

// The same word, but not a part of the text.
std::string_view lasting(std::string_view keyword) { return Cursor(keyword).take_any({"METAR", "SPECI", "TAF"}); }

// T1T2 of the abbreviated heading.
std::string_view keyword_of_data_type(std::string_view type) {
  return type == "SA" ? "METAR" : type == "SP" ? "SPECI" : type == "FC" || type == "FT" ? "TAF" : "";
}

// The AFTN's priority with the addressees, or its filing time with the originator.
bool is_aftn_envelope(const Groups& line) {
  return (has_shape(line.front(), "999999") || is_one_of(line.front(), {"SS", "DD", "FF", "GG", "KK"})) &&
         has_shape(line.second(), "AAAAAAAA");
}

void append_date_line(Time time, std::string& out) {
  char text[kIsoTimeLength];
  write_iso_time(time, text);
  text[4] = text[7] = '/';
  text[10] = ' ';
  out.append(text, sizeof "2024/03/10 11:00" - 1) += '\n';
}

}  // namespace

void Splitter::read(Bytes text, std::uint64_t offset, const Sink& sink) {
  for (Line line; cutter_.next(text, offset, line);) take(line, sink);
  read_until_ = offset;
}

// In bulletins whose reports end with "=", one that stops in the middle of a line is of a file still being written.
void Splitter::finish(const Sink& sink) {
  Line line = cutter_.finish(read_until_);
  if (has_seen_ends_ && bulletin_.is_aviation && !line.text.empty()) {
    line.end = Line::End::line;
    take(line, sink);
    is_cut_ = true;
    line = cutter_.finish(read_until_);
  }
  take(line, sink);
  is_cut_ = false;
}

void Splitter::take(const Line& line, const Sink& sink) {
  Groups groups(line.text);
  const std::string_view first = groups.front();
  const bool is_sequence_number = has_shape(line.text, "999") && line.end == Line::End::line && !line.is_indented;
  if (first.starts_with('#') || first == "ZCZC" || is_sequence_number ||
      (report_.empty() && is_aftn_envelope(groups))) {
    close(sink);
  } else if (first == "NNNN") {
    close(sink);
    bulletin_ = {};
  } else if (!groups.empty()) {
    if (const Time date = take_date(groups); date != kNoTime) {
      close(sink);
      dater_.note_date_line(date);
      if (bulletin_.has_text) bulletin_ = {};
    }
    take_heading(groups, sink);
    if (!groups.empty()) take_groups(groups, line, sink);
  }
  if (line.end != Line::End::line) close(sink);
  has_seen_ends_ = has_seen_ends_ || (line.end == Line::End::report && !line.text.empty());
  if (line.end != Line::End::bulletin) return;
  bulletin_ = {};
  follows_report_ = false;
}

// TTAAii CCCC YYGGgg BBB. Some centres leave out ii.
void Splitter::take_heading(Groups& groups, const Sink& sink) {
  const std::string_view type = groups.front();
  if (!has_shape(type, "AAAA99") && !has_shape(type, "AAAA")) return;
  Groups rest = Groups(groups).skip();
  if (rest.front().size() != 4 || !is_station(rest.take()) || !has_shape(rest.front(), "999999")) return;
  Cursor cursor(rest.take());
  const std::optional<DayTime> time = take_day_time(cursor, true);
  if (type.size() == 4 && !time) return;
  close(sink);
  if (has_shape(rest.front(), "AAA") && !is_one_of(rest.front(), {"TAF", "NIL"})) rest.skip();
  bulletin_ = {std::string(rest.since(groups)), time, keyword_of_data_type(type.substr(0, 2))};
  bulletin_.is_aviation = !bulletin_.keyword.empty();
  groups = rest;
}

void Splitter::take_groups(Groups groups, const Line& line, const Sink& sink) {
  const Opening opening(groups.rest());
  const bool is_start = starts_report(opening);
  // A line that starts with a time has lost its station, unless that ended the line before.
  const bool brings_time = has_shape(groups.front(), "999999Z") && !report_.empty() && Opening(report_).rest.empty() &&
                           !Opening(report_).is_complete();
  if (brings_time || (!report_.empty() && !is_start && goes_on(groups, line))) {
    if (report_.size() <= kLongestReport) report_.append(" ").append(groups.rest());
    end_ = line.end_offset;
    return;
  }
  close(sink);
  if (take_keyword_line(opening)) return;
  const bool is_first = !std::exchange(bulletin_.has_text, true), is_in_bulletin = !bulletin_.heading.empty();
  const bool is_one_word = groups.second().empty();
  bool is_report = false;
  if (bulletin_.is_aviation) {
    // An empty bulletin says NIL. In the United States a product's name follows the heading.
    is_report = !is_one_word || !(groups.front() == "NIL" || (is_first && groups.front().size() > 4) ||
                                  tables::all_digits(groups.front()));
    bulletin_.has_text = is_report || !is_first;
  } else if (is_in_bulletin) {
    is_report = surely_starts_report(opening);
  } else if (!keeps_to_bulletins_) {
    const bool is_sentence = line.has_lower_case && !opening.is_complete() && !has_report_group(groups);
    const bool is_expected = follows_report_ || !bulletin_.keyword.empty();
    is_report = !is_sentence && (is_start || (is_expected && !tables::all_digits(groups.rest())));
  }
  if (!is_report) {
    if (!is_in_bulletin) foreign_characters_ += groups.rest().size();
    return;
  }
  if (is_first && bulletin_.is_aviation && !opening.keyword.empty()) {
    // The first report's AMD or COR holds for all only if the heading says the same of the bulletin.
    const std::string_view last = std::string_view(bulletin_.heading).substr(bulletin_.heading.rfind(' ') + 1);
    bulletin_.keyword = lasting(opening.keyword);
    bulletin_.is_amended = opening.is_amended && last.starts_with("AA");
    bulletin_.is_corrected = opening.is_corrected && last.starts_with("CC");
  }
  report_ = groups.rest();
  start_ = line.offset + (line.text.size() - report_.size());
  end_ = line.end_offset;
  has_lower_case_ = line.has_lower_case;
}

// METAR, METAR 101220Z or TAF AMD on a line of its own holds for the reports below it.
bool Splitter::take_keyword_line(const Opening& opening) {
  if (opening.keyword.empty() || !opening.station.empty() || !opening.rest.empty()) return false;
  bulletin_.keyword = lasting(opening.keyword);
  bulletin_.is_corrected = opening.is_corrected;
  bulletin_.is_amended = opening.is_amended;
  bulletin_.is_aviation = !bulletin_.heading.empty();
  bulletin_.has_text = true;
  if (opening.issued) bulletin_.time = opening.issued;
  return true;
}

// Where no "=" need end a report, a line that is nothing of the kind must not be taken for more of it.
bool Splitter::goes_on(Groups groups, const Line& line) const {
  if (line.has_lower_case && !has_lower_case_) return false;
  if (bulletin_.is_aviation || line.is_indented || line.end == Line::End::report) return true;
  if (is_station(groups.front()) && groups.front().size() == 4 && !is_condition(groups.front()) &&
      tables::all_digits(groups.second()))
    return false;
  return has_report_group(groups) || has_shape(groups.front(), "9999") ||
         (report_.find(" RMK") != std::string::npos && line.text.find('?') == line.text.npos);
}

void Splitter::close(const Sink& sink) {
  for (std::string_view rest = report_; !rest.empty();) {
    const std::size_t next = second_report_in(rest);
    frame_.offset = start_ + (report_.size() - rest.size());
    frame_.length = next < rest.size() ? next : end_ - frame_.offset;
    emit(rest.substr(0, next < rest.size() ? next - 1 : next), is_cut_ && next == rest.size(), sink);
    rest.remove_prefix(next);
    follows_report_ = true;
  }
  report_.clear();
}

// A report's own word counts first, then a validity, then its bulletin.
std::string_view Splitter::keyword_of(const Opening& opening) const {
  if (!opening.keyword.empty()) return opening.keyword;
  const std::string_view next = opening.rest.front();
  if ((next.size() == 9 && next[4] == '/' && is_figure(next[0])) || (opening.issued && is_validity(next))) return "TAF";
  if (bulletin_.keyword == "TAF") return has_observed_group(opening.rest) ? "METAR" : "TAF";
  if (!bulletin_.keyword.empty()) return bulletin_.keyword;
  return is_validity(next) && !has_observed_group(opening.rest) ? "TAF" : "METAR";
}

// Leaves the reason in the frame if there is none. A TAF with no time of issue has that of its start, which is the
// same in every bulletin.
Time Splitter::time_of(const Opening& opening, bool is_taf) {
  const Time line_time = dater_.take_line_time();
  if (opening.rest.front() == "SA" || opening.rest.front() == "SP") {
    frame_.damage = "it is in the airways code that North America used before METAR, which can't be read";
    return kNoTime;
  }
  if (!is_station(opening.station)) {
    frame_.damage = "it does not start with a station's ICAO location indicator";
    return kNoTime;
  }
  std::optional<DayTime> when = opening.issued;
  if (!when && is_validity(opening.rest.front())) {
    Cursor cursor(opening.rest.front());
    when = take_day_time(cursor, !is_taf);
  } else if (!when && has_shape(opening.rest.front(), "9999Z") && (bulletin_.time || line_time != kNoTime)) {
    Cursor cursor(opening.rest.front());  // the oldest form has no day
    const auto of_day = take_time_of_day(cursor, true);
    const Time sent = bulletin_.time ? dater_.resolve(*bulletin_.time, bulletin_.time, false) : line_time;
    if (const Time time = of_day && sent != kNoTime && !is_taf ? first_from(*of_day, sent - 12 * kHour) : kNoTime;
        time != kNoTime)
      return time;
  } else if (!when && (opening.is_nil || (!is_taf && parse_wind(opening.rest.front())))) {
    if (!bulletin_.time && line_time != kNoTime) return line_time;
    when = bulletin_.time;
  }
  if (!when) {
    frame_.damage = "no day and time such as 101220Z follow its station";
    return kNoTime;
  }
  const Time time = dater_.resolve(*when, bulletin_.time, is_taf && !opening.issued);
  if (time == kNoTime) frame_.damage = concat("the month has no day ", when->day);
  return time;
}

void Splitter::emit(std::string_view text, bool is_cut, const Sink& sink) {
  const Opening opening(text);
  const std::string_view keyword = keyword_of(opening);
  frame_.code = keyword == "TAF" ? Code::taf : Code::metar;
  frame_.heading = bulletin_.heading;
  frame_.damage.clear();
  const Time time = time_of(opening, frame_.code == Code::taf);
  if (text.size() > kLongestReport) frame_.damage = concat("it is longer than ", kLongestReport, " characters");
  if (is_cut) frame_.damage = "it is cut short";
  bytes_.clear();
  if (!frame_.damage.empty()) {
    frame_.damage += concat(": \"", text.substr(0, kQuoted), text.size() > kQuoted ? "...\"" : "\"");
  } else {
    append_date_line(time, bytes_);
    if (!is_keyword(Groups(text).front())) {
      bytes_ += keyword;
      if (bulletin_.is_amended && !opening.is_amended && opening.keyword.empty()) bytes_ += " AMD";
      if (bulletin_.is_corrected && !opening.is_corrected && opening.keyword.empty()) bytes_ += " COR";
      bytes_ += '\n';
    }
  }
  bytes_.append(text).append("=\n");
  frame_.number = frame_.damage.empty() ? ++count_ : 0;
  frame_.bytes = as_bytes(bytes_);
  sink(frame_);
}

}  // namespace metcodes::aviation
