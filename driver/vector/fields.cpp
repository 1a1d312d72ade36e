#include "driver/vector/fields.h"

#include <ogr_api.h>

#include <cstring>

namespace metcodes::driver {

OGRFieldType field_type(ColumnType type) {
  switch (type) {
    case ColumnType::integer:
      return OFTInteger;
    case ColumnType::big_integer:
    case ColumnType::identifier:
      return OFTInteger64;
    case ColumnType::text:
      return OFTString;
    case ColumnType::time:
      return OFTDateTime;
    default:
      return OFTReal;
  }
}

const OGRField& FieldSetter::date_time(Time time) {
  constexpr GByte kUtc = 100;
  if (time != last_time_) {
    const Time rounded = milliseconds(time) * 1000;
    const CivilTime civil = to_civil(in_calendar(rounded) ? rounded : time);
    const auto byte = [](int value) { return static_cast<GByte>(value); };
    last_date_time_.Date = {static_cast<GInt16>(civil.year),
                            byte(civil.month),
                            byte(civil.day),
                            byte(civil.hour),
                            byte(civil.minute),
                            kUtc,
                            0,
                            static_cast<float>(civil.second + civil.microsecond / 1e6)};
    last_time_ = time;
  }
  return last_date_time_;
}

// Writes the raw fields: SetField's checks would cost more than all the decoding.
void FieldSetter::set(OGRFeature& feature, std::span<const Field> fields, const Batch& batch, std::size_t row) {
  OGRField null{};
  OGR_RawField_SetNull(&null);
  for (const Field& field : fields) {
    OGRField& out = *feature.GetRawFieldRef(field.index);
    const Cell cell = batch.column(field.column)[row];
    if (cell.is_null()) {
      out = null;
      continue;
    }
    OGRField value{};
    std::memset(&value, 0, sizeof value);  // clears the marks of an unset field
    if (field.type == ColumnType::real) {
      value.Real = cell.number();
    } else if (field.type == ColumnType::integer) {
      value.Integer = cell.integer<int>();
    } else if (field.type == ColumnType::big_integer) {
      value.Integer64 = cell.integer<GIntBig>();
    } else if (field.type == ColumnType::identifier) {
      value.Integer64 = cell.whole();
    } else if (field.type == ColumnType::time) {
      value = date_time(cell.whole());
    } else {
      const std::string_view text = batch.text(cell);
      value.String = static_cast<char*>(VSIMalloc(text.size() + 1));
      if (value.String == nullptr) throw std::bad_alloc();
      value.String[text.copy(value.String, text.size())] = '\0';
    }
    out = value;
  }
}

std::unique_ptr<OGRGeometry> geometry_of(const Batch& batch, std::size_t row) {
  if (const Outline* const outline = batch.outline(row)) {
    OGRGeometry* geometry = nullptr;
    OGRGeometryFactory::createFromWkb(outline->wkb.data(), nullptr, &geometry, outline->wkb.size());
    return std::unique_ptr<OGRGeometry>(geometry);
  }
  const Point point = batch.points()[row];
  return point.exists() ? std::make_unique<OGRPoint>(point.longitude, point.latitude) : nullptr;
}

bool is_partly_placed(const Batch& batch) {
  for (std::size_t row = 1; row < batch.rows(); ++row)
    if (has_geometry(batch, row) != has_geometry(batch, 0)) return true;
  return false;
}

OGREnvelope envelope_of(const Batch& batch, std::size_t row) {
  OGREnvelope envelope;
  if (const Outline* const outline = batch.outline(row)) {
    envelope.Merge(outline->south_west.longitude, outline->south_west.latitude);
    envelope.Merge(outline->north_east.longitude, outline->north_east.latitude);
  } else if (const Point point = batch.points()[row]; point.exists()) {
    envelope.Merge(point.longitude, point.latitude);
  }
  return envelope;
}

}  // namespace metcodes::driver
