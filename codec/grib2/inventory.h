// The rasters of a file, from its headers alone.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/grib2/grid.h"
#include "codec/grib2/packing.h"
#include "codec/grib2/product.h"
#include "codec/io/problem_log.h"

namespace metcodes::grib2 {

struct Raster {
  std::uint64_t number = 0;  ///< from 1 over the file's fields, readable or not
  std::string where;         ///< "field 3 (message 2 at byte 40960)"
  Field field;
  Product product;
  PackingInfo packing;
  std::shared_ptr<const Grid> grid;

  /// Whether its values are figures of a code table.
  bool is_coded() const { return product.code_table != 0 && packing.may_be_figures; }
};

/// One message, or one field of it.
struct Selection {
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> part;
};

/// The fields that are rasters, in lists that share a size and a place. The others, and damaged messages, go to
/// `problems`; with a selection, only its own do.
std::vector<std::vector<Raster>> take_inventory(ByteSource& file, const GridOptions& options, const Limits& limits,
                                                const std::optional<Selection>& selection, ProblemLog& problems);

}  // namespace metcodes::grib2
