#include "driver/vector/layer_source.h"

#include "driver/guard.h"

namespace metcodes::driver {

void OpenFile::warn_once(const std::string& warning) {
  if (warned.insert(warning).second) warn(path, warning);
}

LayerSource::LayerSource(OpenFile& file, std::unique_ptr<Layout> layout, const std::optional<std::string>& settings)
    : file_(file),
      layout_(std::move(layout)),
      memory_(file.path, file.bytes, file.stamp, settings),
      problems_([this](const std::string& problem) { in_progress_->warnings.push_back(problem); }) {}

bool LayerSource::is_complete() {
  if (!surveyed_) {
    surveyed_ = memory_.recall();
    if (surveyed_) reader_ = std::make_unique<LayerReader>(file_.bytes, surveyed_->contents);
  }
  return surveyed_ && surveyed_->contents.is_complete();
}

const Contents& LayerSource::contents() {
  if (!is_complete()) go_on([](Surveyor& surveyor) { surveyor.finish(); });
  raise_warnings();
  return surveyed_->contents;
}

const Contents& LayerSource::contents_up_to(std::size_t layer, std::uint64_t row, bool in_order) {
  while (!is_complete() && (!surveyed_ || surveyed_->contents.rows(layer) <= row)) {
    go_on([&](Surveyor& surveyor) {
      const std::size_t table = surveyed_->contents.layers()[layer].sources.front().table;
      surveyor.advance(in_order ? std::optional(table) : std::nullopt);
    });
  }
  raise_warnings();
  return surveyed_->contents;
}

template <typename Step>
void LayerSource::go_on(const Step& step) {
  if (failure_) std::rethrow_exception(failure_);
  try {
    if (!surveyed_) {
      memory_.prepare();
      const auto fresh = std::make_shared<Surveyed>(Surveyed{{file_.settings, std::move(layout_)}});
      surveyed_ = fresh;
      in_progress_ = fresh.get();
      surveyor_ = std::make_unique<Surveyor>(file_.bytes, fresh->contents, problems_);
      reader_ = std::make_unique<LayerReader>(file_.bytes, fresh->contents);
    }
    step(*surveyor_);
    if (in_progress_->contents.survey().has_ended) return conclude();
    in_progress_->contents.update(in_progress_->warnings);
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void LayerSource::conclude() {
  surveyor_.reset();
  auto& [contents, warnings] = *in_progress_;
  const Survey& found = contents.survey();
  const Code code = file_.settings.code;
  const bool lists_frames = contents.layout().lists_frames();
  found_nothing_ = found.frames.at(static_cast<std::size_t>(code)) == 0;
  if (found.readable == 0 && (found_nothing_ || !lists_frames)) refuse(found);
  problems_.sum_up(
      concat("; ", problems_.count(),
             is_aviation(code) ? " reports were skipped" : " messages were skipped, and LAYOUT=MESSAGES lists them"));
  if (lists_frames) warnings.clear();
  if (found.doubts != 0)
    warnings.push_back(found.first_doubt + (found.doubts > 1 ? concat(" (", found.doubts, " such messages)") : ""));
  for (const Code other : {Code::bufr, Code::crex, Code::metar}) {
    const std::uint64_t count = found.frames.at(static_cast<std::size_t>(other));
    if (other != code && count != 0 && file_.mention_others)
      warnings.push_back(concat("it also holds ", code_name(other),
                                is_aviation(other) ? " or TAF reports (" : " messages (", count,
                                "); to read those, open ", code_name(other), ":", file_.path));
  }
  contents.update(warnings);
  in_progress_ = nullptr;
  memory_.keep(surveyed_);
}

void LayerSource::raise_warnings() {
  while (raised_ < surveyed_->warnings.size()) file_.warn_once(surveyed_->warnings[raised_++]);
}

void LayerSource::refuse(const Survey& found) {
  const Code code = file_.settings.code;
  if (problems_.count() == 1) fail(problems_.first());
  if (problems_.count() > 1) fail(problems_.first(), " (none of its ", problems_.count(), " messages can be read)");
  std::array<std::uint8_t, 2> start{};
  if (file_.bytes.read_at(0, start) == 0) fail("the file is empty");
  if (code == Code::crex && (as_text(start) == "\xff\xfe" || as_text(start) == "\xfe\xff"))
    fail("it is UTF-16 text, which CREX can't be; save it as ASCII or UTF-8");
  for (const Code other : {Code::bufr, Code::crex, Code::grib1, Code::grib2, Code::metar})
    if (found.frames.at(static_cast<std::size_t>(other)) != 0)
      fail("it holds ", code_name(other), ", but no ", code_name(code), " message");
  fail("it holds no ", code_name(code), " message");
}

}  // namespace metcodes::driver
