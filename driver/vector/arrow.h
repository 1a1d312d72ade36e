// Batches in Arrow's C data interface.
#pragma once

#include <ogr_recordbatch.h>

#include "driver/vector/fields.h"

namespace metcodes::driver {

/// The children of a record batch, in order: the FID, the fields, the geometry.
struct ArrowColumns {
  bool fid = true;
  std::span<const Field> fields;
  bool geometry = true;
};

void export_schema(const ArrowColumns& columns, const OGRFeatureDefn& definition, ArrowSchema& out);

/// Exports `count` rows from `first`, whose FIDs are `fids`. Real columns are not copied, so it keeps `batch` alive.
void export_rows(const ArrowColumns& columns, const std::shared_ptr<const Batch>& batch, std::size_t first,
                 std::span<const GIntBig> fids, ArrowArray& out);

}  // namespace metcodes::driver
