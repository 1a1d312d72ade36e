// The survey of a file's METARs and TAFs, and the reading of their rows. A chunk is some of the file's text, with the
// state in which the splitter came to it.
#pragma once

#include "codec/aviation/splitter.h"
#include "codec/io/problem_log.h"
#include "codec/observations/layouts/contents.h"
#include "codec/observations/rows/report_tabulator.h"

namespace metcodes {

struct ReportText {
  /// One of no length stands where a message, or the end of the file, ends the text.
  struct Piece {
    std::uint64_t offset = 0, length = 0;
  };

  aviation::Splitter splitter;
  std::vector<Piece> pieces;
};

/// The report tables by aviation::TableIndex, and then the standard layers.
std::span<const Layer> report_layers();

/// A layout that has those layers. It is shown no messages: Surveyor and LayerReader hand its work to what follows.
std::unique_ptr<Layout> report_layout();

/// Makes the rows of one of report_layers() at a time.
class ReportRows {
 public:
  explicit ReportRows(const ReadSettings& settings) : tabulator_(settings.stations.get()) {}

  /// `batch` may be null. The result lasts until the next call.
  const aviation::Report& append(const Frame& frame, std::size_t layer, Batch* batch);

  /// Appends the rows of a chunk.
  void read(ByteSource& source, const ReportText& text, std::size_t layer, Batch& batch);

 private:
  aviation::ReportTabulator tabulator_;
  aviation::Report report_;
  std::vector<std::uint8_t> bytes_;
};

class ReportSurveyor {
 public:
  /// The arguments must outlive it.
  ReportSurveyor(ByteSource& source, const ReadSettings& settings, Survey& survey, ProblemLog& problems);

  /// As Surveyor::advance.
  void advance(std::optional<std::size_t> in_order);

 private:
  const ReadSettings& settings_;
  Survey& survey_;
  ProblemLog& problems_;
  Scanner scanner_;
  aviation::Splitter splitter_;
  ReportRows rows_;
};

}  // namespace metcodes
