#include "codec/aviation/decoder.h"

#include <utility>

#include "codec/aviation/dating.h"
#include "codec/aviation/opening.h"
#include "codec/error.h"

namespace metcodes::aviation {
namespace {

template <typename List>
List emptied(List& list) {
  list.clear();
  return std::move(list);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace

void decode(Bytes bytes, Report& report) {
  report = {.periods = emptied(report.periods),
            .weather = emptied(report.weather),
            .clouds = emptied(report.clouds),
            .runways = emptied(report.runways),
            .temperatures = emptied(report.temperatures),
            .unparsed = emptied(report.unparsed)};
  std::string_view text = as_text(bytes);
  Groups date(take_line(text));
  report.time = take_date(date);
  Groups inherited(take_line(text));
  report.text = take_line(text);
  if (report.text.empty()) report.text = std::exchange(inherited, Groups("")).rest();
  if (report.time == kNoTime || !report.text.ends_with('=')) fail("it is not a METAR or TAF with its date line");
  report.text.remove_suffix(1);

  Opening opening(report.text);
  report.keyword = inherited.empty() ? opening.keyword : inherited.take();
  report.station = opening.station;
  report.is_amended = inherited.take("AMD") || opening.is_amended;
  report.is_corrected = inherited.take("COR") || opening.is_corrected;
  report.is_automatic = opening.is_automatic;
  report.is_nil = opening.is_nil;
  if (report.is_taf()) return read_taf(opening.rest, report);
  const std::string_view time = opening.rest.front();  // without its Z, or without its day
  if (!opening.issued && (has_shape(time, "999999") || has_shape(time, "9999Z"))) opening.rest.skip();
  read_metar(opening.rest, report);
}

}  // namespace metcodes::aviation
