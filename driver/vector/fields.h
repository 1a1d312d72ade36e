// Rows of a batch as OGR features.
#pragma once

#include <ogr_feature.h>

#include <memory>
#include <vector>

#include "codec/observations/rows/batch.h"
#include "codec/observations/schema/schema.h"

namespace metcodes::driver {

/// A field of a layer, and where its values are in a batch.
struct Field {
  int index;
  std::size_t column;
  ColumnType type;
};

OGRFieldType field_type(ColumnType type);

/// Times are given to the millisecond, as in the archive.
inline std::int64_t milliseconds(Time time) {
  const Time shifted = time + 500;
  return shifted / 1000 - (shifted % 1000 < 0 ? 1 : 0);
}

class FieldSetter {
 public:
  /// `feature` must be new.
  void set(OGRFeature& feature, std::span<const Field> fields, const Batch& batch, std::size_t row);

 private:
  const OGRField& date_time(Time time);

  Time last_time_ = kNoTime;
  OGRField last_date_time_{};
};

/// Null if the row has none.
std::unique_ptr<OGRGeometry> geometry_of(const Batch& batch, std::size_t row);

inline bool has_geometry(const Batch& batch, std::size_t row) {
  return batch.points()[row].exists() || (batch.has_outlines() && batch.outline(row) != nullptr);
}

/// Whether some rows have a geometry and others have none.
bool is_partly_placed(const Batch& batch);

/// Uninitialised if the row has no geometry.
OGREnvelope envelope_of(const Batch& batch, std::size_t row);

}  // namespace metcodes::driver
