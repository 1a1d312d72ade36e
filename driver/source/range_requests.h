#pragma once

#include <map>
#include <string>
#include <vector>

#include "driver/source/vsi_file.h"

namespace metcodes::driver {

/// Stretches of a file, by their offsets.
using Pieces = std::map<std::uint64_t, std::vector<std::uint8_t>>;

/// Gets many stretches of a remote file with little waiting.
class RangeRequests {
 public:
  RangeRequests(const std::string& path, VsiFile& file, std::uint64_t size);

  /// Fills the pieces, which don't overlap and lie within the file. Those that can't be had are removed. A small file
  /// may come back whole, as one piece.
  void fill(Pieces& pieces);

 private:
  bool fill_by_one_request(Pieces::iterator first, Pieces::iterator last) const;
  bool fill_side_by_side(Pieces::iterator first, Pieces::iterator last);

  std::string url_;  // empty if its server takes no list of ranges
  VsiFile& file_;
  std::uint64_t size_;
};

}  // namespace metcodes::driver
