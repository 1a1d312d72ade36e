#include "codec/aviation/recognition.h"

#include "codec/aviation/decoder.h"
#include "codec/aviation/splitter.h"
#include "codec/aviation/starts.h"

namespace metcodes::aviation {
namespace {

// A title may stand above some reports; a sentence above one makes it a quotation.
constexpr std::uint64_t kReportCharactersForOneOther = 3;
constexpr std::size_t kLongestRemarks = 400;

}  // namespace

Content content_of(Bytes head) {
  if (is_other_format(head)) return Content::other_text;
  std::uint64_t ours = 0, damaged = 0, others = 0;
  Report report;
  Splitter splitter(kAnyMonth);
  const Splitter::Sink weigh = [&](const Frame& frame) {
    const std::string_view text = as_text(frame.bytes);
    if (!frame.heading.empty() || (frame.damage.empty() && splitter.dater().has_date_line())) {
      ours += text.size();
    } else if (text.find_first_of(",;\"<{|") != std::string_view::npos &&
               text.find(" RMK ") == std::string_view::npos) {
      others += text.size();
    } else if (!frame.damage.empty()) {
      (has_report_group(Groups(text)) ? damaged : others) += text.size();
    } else {
      decode(frame.bytes, report);
      const bool is_understood = report.is_nil || report.is_cancelled || has_report_group(Opening(report.text).rest);
      const bool is_wordy = 2 * report.unparsed.size() > report.text.size() || report.remarks.size() > kLongestRemarks;
      (is_understood && !is_wordy ? ours : others) += report.text.size();
    }
  };
  splitter.read(head, 0, weigh);
  splitter.finish(weigh);
  others += splitter.foreign_characters();
  if (ours != 0 && ours + damaged >= kReportCharactersForOneOther * others) return Content::reports;
  return ours != 0 || others > head.size() / 2 ? Content::other_text : Content::no_reports;
}

}  // namespace metcodes::aviation
