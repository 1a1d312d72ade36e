// Batches in Arrow's C data interface.
#pragma once

#include <ogr_recordbatch.h>

#include "codec/observations/layouts/layer_reader.h"
#include "driver/vector/fields.h"

namespace metcodes::driver {

/// The options of OGRLayer::GetArrowStream.
struct ArrowOptions {
  /// Warns of a value that it does not know.
  static ArrowOptions read(CSLConstList options);

  bool fid = true;
  std::size_t most_rows = 0;
  bool times_as_text = false;
  std::string time_zone;  ///< in which the reader is to show times; empty for none. The numbers are UTC in any case.
  bool geoarrow = false;  ///< the geometry's extension is GeoArrow's, which has the CRS, and not OGC's
};

/// The children of a record batch, in order: the FID, the fields, the geometry.
struct ArrowColumns {
  const ArrowOptions& options;
  std::span<const Field> fields;
  bool geometry = true;
};

void export_schema(const ArrowColumns& columns, const OGRFeatureDefn& definition, ArrowSchema& out);

/// `count` rows of a batch from `first` on.
struct ArrowRows {
  std::shared_ptr<const Batch> batch;
  std::size_t first, count;
  GIntBig first_fid;              ///< if they are neighbours in their layer
  std::span<const GIntBig> fids;  ///< else one for each
};

/// Real columns are not copied, so it keeps the batch alive.
void export_rows(const ArrowColumns& columns, const ArrowRows& rows, ArrowArray& out);

/// Exports whole batches, if they are no longer than the options allow, for take_converted. It copies `columns`.
std::shared_ptr<const LayerReader::Conversion> arrow_conversion(const ArrowColumns& columns);
void take_converted(const std::shared_ptr<void>& converted, ArrowArray& out);

}  // namespace metcodes::driver
