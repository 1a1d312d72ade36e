#include "driver/vector/writing/output_layer.h"

#include <cmath>

#include "codec/observations/writing/origins.h"
#include "driver/vector/writing/output_dataset.h"

namespace metcodes::driver {
namespace {

// GDAL counts a zone in quarters of an hour from 100. A time with none is taken as UTC.
std::optional<Time> time_of(const OGRField& field) {
  constexpr int kUtc = 100, kFirstZone = 2;
  const auto& date = field.Date;
  const std::optional<Time> minute = to_time({date.Year, date.Month, date.Day, date.Hour, date.Minute});
  if (!minute || !(date.Second >= 0 && date.Second < 61)) return std::nullopt;
  const Time time = *minute + std::llround(date.Second * 1000.0) * (kSecond / 1000) -
                    (date.TZFlag < kFirstZone ? 0 : (date.TZFlag - kUtc) * 15 * kMinute);
  return in_calendar(time) ? std::optional(time) : std::nullopt;
}

// A GeoPackage with no reference system names one of these.
bool is_undefined(const OGRSpatialReference& reference) {
  return reference.IsEmpty() || (reference.GetName() != nullptr && STARTS_WITH_CI(reference.GetName(), "Undefined"));
}

}  // namespace

OutputLayer::OutputLayer(OutputDataset& dataset, Spool& spool, const char* name, OGRwkbGeometryType geometry,
                         const OGRSpatialReference* reference)
    : dataset_(dataset), definition_(new OGRFeatureDefn(name)), table_(spool) {
  definition_->Reference();
  OGRLayer::SetDescription(name);
  table_.name = name;
  definition_->SetGeomType(geometry);
  if (geometry == wkbNone || reference == nullptr || is_undefined(*reference)) return;
  OGRSpatialReference* const own = reference->Clone();
  definition_->GetGeomFieldDefn(0)->SetSpatialRef(own);
  own->Release();
  const Wgs84Field degrees(wkbPoint);
  if (reference->IsSame(degrees.GetSpatialRef()) != 0) return;
  to_degrees_.reset(OGRCreateCoordinateTransformation(reference, degrees.GetSpatialRef()));
  if (!to_degrees_) fail("layer ", name, ": its coordinates can't be turned into latitude and longitude");
}

StagedTable& OutputLayer::finished_table() {
  for (CSLConstList item = GetMetadata(writing::kOriginsDomain); item != nullptr && *item != nullptr; ++item) {
    const std::string_view text = *item;
    if (const std::size_t sign = text.find('='); sign != std::string_view::npos)
      table_.origins.emplace(text.substr(0, sign), text.substr(sign + 1));
  }
  return table_;
}

bool OutputLayer::can(const char* capability) {
  return EQUAL(capability, OLCSequentialWrite) || EQUAL(capability, OLCCreateField) ||
         EQUAL(capability, OLCStringsAsUTF8);
}

OGRErr OutputLayer::CreateField(NewField field, int /*approximate*/) {
  return dataset_.change([&] {
    table_.columns.emplace_back(field->GetNameRef());
    definition_->AddFieldDefn(field);
  });
}

Point OutputLayer::point_of(const OGRFeature& feature) const {
  const OGRGeometry* geometry = feature.GetGeometryRef();
  if (geometry != nullptr && wkbFlatten(geometry->getGeometryType()) == wkbMultiPoint &&
      geometry->toMultiPoint()->getNumGeometries() == 1)
    geometry = geometry->toMultiPoint()->getGeometryRef(0);
  if (geometry == nullptr || wkbFlatten(geometry->getGeometryType()) != wkbPoint || geometry->IsEmpty() != 0) return {};
  Point point{geometry->toPoint()->getX(), geometry->toPoint()->getY()};
  if (to_degrees_ && to_degrees_->Transform(1, &point.longitude, &point.latitude) == 0)
    fail("layer ", table_.name, ", row ", table_.row_count + 1, ": its point has no latitude and longitude");
  return point;
}

writing::SourceCell OutputLayer::cell_of(const OGRFeature& feature, int field) const {
  const OGRField& raw = *feature.GetRawFieldRef(field);
  switch (definition_->GetFieldDefn(field)->GetType()) {
    case OFTInteger:
      return std::int64_t{raw.Integer};
    case OFTInteger64:
      return std::int64_t{raw.Integer64};
    case OFTReal:
      return std::isnan(raw.Real) ? writing::SourceCell() : raw.Real;
    case OFTDateTime:
      if (const std::optional<Time> time = time_of(raw)) return writing::Instant{*time};
      break;
    case OFTBinary:
      if (table_.name != writing::kArchiveMessages) return "(bytes)";
      return writing::form_of_original({raw.Binary.paData, static_cast<std::size_t>(raw.Binary.nCount)});
    default:
      break;
  }
  return feature.GetFieldAsString(field);
}

OGRErr OutputLayer::ICreateFeature(OGRFeature* feature) {
  return dataset_.change([&] {
    table_.start_row(point_of(*feature));
    for (int field = 0, count = std::min(feature->GetFieldCount(), definition_->GetFieldCount()); field < count;
         ++field)
      if (feature->IsFieldSetAndNotNullUnsafe(field)) table_.add(field, cell_of(*feature, field));
    table_.end_row();
    if (feature->GetFID() == OGRNullFID) feature->SetFID(static_cast<GIntBig>(table_.row_count));
  });
}

}  // namespace metcodes::driver
