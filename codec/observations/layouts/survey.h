// The one pass over a file that finds its layers and counts their rows.
#pragma once

#include "codec/io/problem_log.h"
#include "codec/observations/layouts/contents.h"

namespace metcodes {

class ReportSurveyor;

/// Decodes the messages of the wanted code and shows them to the layout. Bad ones go to `problems` or, if the settings
/// are strict, throw DecodeError. Contents::update then lists what it has found.
class Surveyor {
 public:
  /// The arguments must outlive it.
  Surveyor(ByteSource& source, Contents& contents, ProblemLog& problems);
  ~Surveyor();

  /// Goes on to the end of the file.
  void finish();

  /// For a layout with fixed layers: goes on until another chunk is full, or to the end. `in_order` is the table of a
  /// reader that has passed all the rows so far, and will read the new ones next.
  void advance(std::optional<std::size_t> in_order);

 private:
  class Pass;

  ByteSource& source_;
  Contents& contents_;
  std::unique_ptr<Pass> pass_;
  std::unique_ptr<ReportSurveyor> reports_;  // in its place, for METAR and TAF
};

/// Whether any message of the wanted code can be decoded. It stops at the first.
bool has_readable_message(ByteSource& source, const ReadSettings& settings);

}  // namespace metcodes
