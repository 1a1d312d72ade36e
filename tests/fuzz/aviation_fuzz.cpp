// Text to the rows of METARs and TAFs, and to a list of stations. tests/samples/aviation.txt is a seed.
#include "codec/aviation/feed_scanner.h"
#include "codec/io/message_hash.h"
#include "codec/observations/layouts/report_survey.h"
#include "tests/fuzz/read_layers.h"

namespace {

using namespace metcodes;

// Every layer must have the rows that the survey has counted.
void read_rows(Bytes file, const ReadSettings& settings) {
  MemorySource source(file);
  ProblemLog problems([](const std::string&) {});
  Contents contents(settings, report_layout());
  Surveyor(source, contents, problems).finish();
  std::vector<std::string> warnings;
  contents.update(warnings);
  LayerReader reader(source, contents);
  for (std::size_t layer = 0; layer < contents.layers().size(); ++layer)
    for (std::size_t stretch = 0; stretch < contents.stretches(layer).size(); ++stretch)
      fuzz::check_cells(contents.layers()[layer], *reader.read(layer, stretch, {}, true).batch, settings.codes_as_text);
}

// An archive exports a report's bytes, and must find the same report in them.
void read_again(const Frame& report) {
  MemorySource source(report.bytes);
  aviation::FeedScanner scanner(source, GribBytes::read, {});
  Frame frame;
  if (!scanner.next(frame) || hash_message(frame.code, frame.bytes) != hash_message(report.code, report.bytes) ||
      scanner.next(frame))
    std::abort();
}

void read_stations(Bytes file) {
  try {
    const tables::StationList stations("list", as_text(file));
    const tables::Site* const site = stations.find("EGLL");
    if (site != nullptr && !(std::abs(site->latitude) <= 90 && std::abs(site->longitude) <= 180)) std::abort();
  } catch (const tables::TableError&) {
    return;  // as most text is no such list
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const Bytes file(data, size);
  if (size % 8 == 7) {
    read_stations(file);
    return 0;
  }
  const Time some_month = static_cast<Time>(size) * 29 * kDay;
  const aviation::Dating dating{size % 2 == 0 ? some_month : kNoTime, some_month};
  read_rows(file, {.code = Code::metar, .codes_as_text = size % 3 == 0, .dating = dating});
  if (size % 4 != 0) return 0;
  MemorySource source(file);
  aviation::FeedScanner scanner(source, GribBytes::read, dating);
  for (Frame frame; scanner.next(frame);)
    if (is_aviation(frame.code) && frame.damage.empty()) read_again(frame);
  return 0;
}
