#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace metcodes::sql {

struct Input {
  std::string path;        ///< as the user would write it, or "-"
  std::uint64_t size = 0;  ///< 0 if unknown
  bool in_folder = false;  ///< it was not named, so it need not hold messages
  std::string error;       ///< why it can't be read
};

/// The files that the arguments name. A folder gives its regular files at any depth, by name, except hidden ones and
/// the archive's own. Links to folders are not followed.
std::vector<Input> list_inputs(const std::vector<std::string>& arguments, const std::string& archive);

}  // namespace metcodes::sql
