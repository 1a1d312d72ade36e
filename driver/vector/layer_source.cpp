#include "driver/vector/layer_source.h"

#include "driver/guard.h"

namespace metcodes::driver {

void OpenFile::warn_once(const std::string& warning) {
  if (warned.insert(warning).second) warn(path, warning);
}

LayerReader& LayerSource::reader() {
  if (failure_) std::rethrow_exception(failure_);
  try {
    if (!reader_) read_through();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
  return *reader_;
}

void LayerSource::read_through() {
  const Code code = file_.settings.code, other = code == Code::bufr ? Code::crex : Code::bufr;
  std::vector<std::string> warnings;
  ProblemLog problems([&](const std::string& problem) { warnings.push_back(problem); });
  Survey found = survey(file_.bytes, file_.settings, *layout_, problems);
  const bool lists_frames = layout_->lists_frames();
  found_nothing_ = found.frames.at(static_cast<std::size_t>(code)) == 0;
  if (found.readable == 0 && (found_nothing_ || !lists_frames)) refuse(found, problems);
  problems.sum_up(concat("; ", problems.count(), " messages were skipped, and LAYOUT=MESSAGES lists them"));
  if (lists_frames) warnings.clear();
  if (found.doubts != 0)
    warnings.push_back(found.first_doubt + (found.doubts > 1 ? concat(" (", found.doubts, " such messages)") : ""));
  if (const auto others = found.frames.at(static_cast<std::size_t>(other)); others != 0 && file_.mention_others)
    warnings.push_back(concat("it also holds ", code_name(other), " messages (", others, "); to read those, open ",
                              code_name(other), ":", file_.path));

  left_out_ = layout_->left_out();
  reader_ = std::make_unique<LayerReader>(file_.bytes, file_.settings, std::move(layout_), std::move(found), warnings);
  for (const std::string& warning : warnings) file_.warn_once(warning);
}

void LayerSource::refuse(const Survey& found, const ProblemLog& problems) {
  const Code code = file_.settings.code;
  if (problems.count() == 1) fail(problems.first());
  if (problems.count() > 1) fail(problems.first(), " (none of its ", problems.count(), " messages can be read)");
  std::array<std::uint8_t, 2> start{};
  if (file_.bytes.read_at(0, start) == 0) fail("the file is empty");
  if (code == Code::crex && (as_text(start) == "\xff\xfe" || as_text(start) == "\xfe\xff"))
    fail("it is UTF-16 text, which CREX can't be; save it as ASCII or UTF-8");
  for (const Code other : {Code::bufr, Code::crex, Code::grib1, Code::grib2})
    if (found.frames.at(static_cast<std::size_t>(other)) != 0)
      fail("it holds ", code_name(other), ", but no ", code_name(code), " message");
  fail("it holds no ", code_name(code), " message");
}

}  // namespace metcodes::driver
