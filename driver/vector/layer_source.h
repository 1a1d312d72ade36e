// An open file under one layout: its survey, done only as far as it is needed or recalled, and the reader of its rows.
#pragma once

#include <exception>
#include <set>

#include "codec/observations/layouts/layer_reader.h"
#include "codec/observations/layouts/survey.h"
#include "driver/vector/remembered.h"

namespace metcodes::driver {

/// What the layouts of one open file share.
struct OpenFile {
  /// Raises a GDAL warning, unless another layout has raised the same.
  void warn_once(const std::string& warning);

  std::string path;
  ByteSource& bytes;
  std::optional<FileStamp> stamp;  ///< from before `bytes` were opened
  ReadSettings settings;
  bool mention_others = true;  ///< whether to warn of the other code's observations
  std::set<std::string> warned;
};

class LayerSource {
 public:
  /// `file` must outlive it. `settings` stands for the layout and the file's settings, as SurveyMemory needs it.
  LayerSource(OpenFile& file, std::unique_ptr<Layout> layout, const std::optional<std::string>& settings);

  /// All of them. Throws if nothing in the file is readable, or it can't be laid out so; and then the same at each
  /// call.
  const Contents& contents();

  /// For a layout with fixed layers, only so many that they have this row of a layer, if the file has. `in_order` says
  /// that the rows before it have been read, and those from it on will be. Throws as contents() does.
  const Contents& contents_up_to(std::size_t layer, std::uint64_t row, bool in_order);

  /// Whether contents() would cost nothing. If the process remembers them, that is so from now on.
  bool is_complete();

  /// For what the contents have listed.
  LayerReader& reader() { return *reader_; }

  /// Whether the file has no message of the code at all. Known once contents() has thrown.
  bool found_nothing() const { return found_nothing_; }

 private:
  template <typename Step>
  void go_on(const Step& step);
  void conclude();
  [[noreturn]] void refuse(const Survey& found);
  void raise_warnings();

  OpenFile& file_;
  std::unique_ptr<Layout> layout_;  // until the survey starts
  SurveyMemory memory_;
  std::shared_ptr<const Surveyed> surveyed_;
  Surveyed* in_progress_ = nullptr;
  ProblemLog problems_;
  std::size_t raised_ = 0;  // how many of the warnings
  std::unique_ptr<Surveyor> surveyor_;
  std::unique_ptr<LayerReader> reader_;
  std::exception_ptr failure_;
  bool found_nothing_ = false;
};

}  // namespace metcodes::driver
