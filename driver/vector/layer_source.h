#pragma once

#include <exception>
#include <functional>
#include <set>

#include "codec/observations/layouts/layer_reader.h"

namespace metcodes::driver {

/// What the layouts of one open file share.
struct OpenFile {
  /// Raises a GDAL warning, unless another layout has raised the same.
  void warn_once(const std::string& warning);

  std::string path;
  ByteSource& bytes;
  ReadSettings settings;
  bool mention_others = true;  ///< whether to warn of the other code's observations
  std::set<std::string> warned;
};

/// A file under one layout. The file is read through when its rows or layers are first asked for.
class LayerSource {
 public:
  /// `file` must outlive it.
  LayerSource(OpenFile& file, std::unique_ptr<Layout> layout) : file_(file), layout_(std::move(layout)) {}

  /// Throws if nothing in the file is readable, or it can't be laid out so; and then the same at each call.
  LayerReader& reader();
  bool has_been_read() const { return reader_ != nullptr; }

  /// Whether the file has no message of the code at all. Known once reader() has thrown.
  bool found_nothing() const { return found_nothing_; }

  /// Layout::left_out, once the file has been read.
  const std::map<std::string, std::uint64_t>& left_out() const { return left_out_; }

 private:
  void read_through();
  [[noreturn]] void refuse(const Survey& found, const ProblemLog& problems);

  OpenFile& file_;
  std::unique_ptr<Layout> layout_;
  std::unique_ptr<LayerReader> reader_;
  std::exception_ptr failure_;
  bool found_nothing_ = false;
  std::map<std::string, std::uint64_t> left_out_;
};

}  // namespace metcodes::driver
