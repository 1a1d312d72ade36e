#include "driver/vector/layer.h"

#include <algorithm>
#include <cerrno>

#include "driver/guard.h"

namespace metcodes::driver {

ObservationLayer::ObservationLayer(ObservationDataset& dataset, LayerSource& source, const Layer& layer,
                                   std::size_t index)
    : dataset_(dataset),
      source_(source),
      index_(index),
      layer_(layer),
      definition_(new OGRFeatureDefn(layer.name.c_str())) {
  definition_->Reference();
  OGRLayer::SetDescription(layer_.name.c_str());
  OGRLayer::SetMetadataItem("DESCRIPTION", layer_.title.c_str());
  if (layer_.parent) OGRLayer::SetMetadataItem("PARENT", source.contents().layers()[*layer_.parent].name.c_str());
  definition_->SetGeomType(wkbNone);
  if (layer_.geometry != GeometryType::none)
    definition_->AddGeomFieldDefn(
        std::make_unique<Wgs84Field>(layer_.geometry == GeometryType::point ? wkbPoint : wkbUnknown));
  define_fields();
  note_wanted_fields();
}

// Finds them all. False, with an error raised, if the file can't be read.
bool ObservationLayer::find_rows() {
  return guarded(dataset_.path(), false, [&] {
    note_rows(source_.contents());
    return true;
  });
}

bool ObservationLayer::find_row(std::uint64_t row, bool in_order) {
  note_rows(source_.contents_up_to(index_, row, in_order));
  return row < row_count_;
}

void ObservationLayer::note_rows(const Contents& contents) {
  contents_ = &contents;
  row_count_ = contents.rows(index_);
  extents_.resize(stretches().size());
}

void ObservationLayer::define_fields() {
  const bool codes_as_text = dataset_.settings().codes_as_text;
  for (const std::size_t index : layer_.order) {
    const Column& column = layer_.columns[index];
    const ColumnType type = column.codes && codes_as_text ? ColumnType::text : column.type;
    OGRFieldDefn field(column.name.c_str(), field_type(type));
    field.SetAlternativeName(column.alias().c_str());
    if (column.codes && column.codes->flag_bits == 0 && type == ColumnType::integer)
      field.SetDomainName(dataset_.domain_for(*column.codes, column.title));
    if (type == ColumnType::time) mark_as_utc(field);
    all_fields_.push_back({definition_->GetFieldCount(), index, type});
    definition_->AddFieldDefn(&field);
  }
}

void ObservationLayer::note_wanted_fields() {
  to_arrow_.reset();
  wanted_fields_.clear();
  wanted_columns_.assign(layer_.columns.size(), false);
  for (const Field& field : all_fields_) {
    if (definition_->GetFieldDefn(field.index)->IsIgnored() != 0) continue;
    wanted_fields_.push_back(field);
    wanted_columns_[field.column] = true;
  }
  wants_geometry_ = layer_.geometry != GeometryType::none && definition_->IsGeometryIgnored() == 0;
  for (Held* held : {&reading_, &looked_up_})
    if (!held->has_all_columns) *held = {};
}

OGRErr ObservationLayer::SetIgnoredFields(IgnoredFieldList names) {
  const OGRErr result = OGRLayer::SetIgnoredFields(names);
  return guarded<OGRErr>(dataset_.path(), OGRERR_FAILURE, [&] {
    note_wanted_fields();
    return result;
  });
}

bool ObservationLayer::can(const char* capability) {
  const auto is = [&](const char* name) { return EQUAL(capability, name); };
  const bool always = is(OLCRandomRead) || is(OLCStringsAsUTF8) || is(OLCIgnoreFields);
  const bool unfiltered = is(OLCFastFeatureCount) || is(OLCFastSetNextByIndex);
  if (is(OLCFastGetArrowStream)) return !is_filtered() && survives_arrow_reprojection();
  return always || (unfiltered && !is_filtered());
}

std::size_t ObservationLayer::stretch_of(std::uint64_t row) const {
  return std::ranges::upper_bound(stretches(), row, {}, &Contents::Stretch::first_row) - stretches().begin() - 1;
}

// An attribute filter may name ignored fields.
std::shared_ptr<void> ObservationLayer::hold(Held& held, std::uint64_t row, bool in_order,
                                             const std::shared_ptr<const LayerReader::Conversion>& conversion) {
  const bool all = m_poAttrQuery != nullptr || wanted_fields_.size() == all_fields_.size();
  if (row >= held.first_row && row < held.end_row && (held.has_all_columns || !all)) return nullptr;
  const std::size_t stretch = stretch_of(row);
  held = {};
  auto [batch, converted] =
      source_.reader().read(index_, stretch, all ? std::vector<bool>() : wanted_columns_, in_order, conversion);
  held = {batch, stretches()[stretch].first_row, stretches()[stretch].first_row + stretches()[stretch].rows, all};
  return converted;
}

const OGREnvelope& ObservationLayer::note_extent(std::size_t stretch, const Batch& batch) {
  OGREnvelope& extent = extents_[stretch].emplace();
  for (std::size_t row = 0; row < batch.rows(); ++row) extent.Merge(envelope_of(batch, row));
  return extent;
}

// Holds the batch of the next row, past any that are known to lie outside the spatial filter. False at the end.
bool ObservationLayer::reach_next_row() {
  while (has_row(next_row_, true)) {
    if (m_poFilterGeom == nullptr || (next_row_ > reading_.first_row && next_row_ < reading_.end_row)) {
      hold(reading_, next_row_, true);
      return true;
    }
    const std::size_t stretch = stretch_of(next_row_);
    if (extents_[stretch] && extents_[stretch]->Intersects(m_sFilterEnvelope) == 0) {
      next_row_ = stretches()[stretch].first_row + stretches()[stretch].rows;
      continue;
    }
    hold(reading_, next_row_, true);
    if (!extents_[stretch]) note_extent(stretch, *reading_.batch);
    return true;
  }
  return false;
}

bool ObservationLayer::passes_filters(std::uint64_t row) {
  if (m_poFilterGeom != nullptr) {
    const OGREnvelope envelope = envelope_of(*reading_.batch, row - reading_.first_row);
    if (envelope.Intersects(m_sFilterEnvelope) == 0) return false;
    const bool surely = m_bFilterIsEnvelope != 0 && m_sFilterEnvelope.Contains(envelope) != 0;
    if (!surely && FilterGeometry(geometry_of(*reading_.batch, row - reading_.first_row).get()) == 0) return false;
  }
  return m_poAttrQuery == nullptr ||
         m_poAttrQuery->Evaluate(
             make_feature(reading_, row, all_fields_, layer_.geometry != GeometryType::none).get()) != 0;
}

std::unique_ptr<OGRFeature> ObservationLayer::make_feature(const Held& held, std::uint64_t row,
                                                           std::span<const Field> fields, bool with_geometry) {
  auto feature = std::make_unique<OGRFeature>(definition_.get());
  feature->SetFID(static_cast<GIntBig>(row) + 1);
  setter_.set(*feature, fields, *held.batch, row - held.first_row);
  if (auto geometry = with_geometry ? geometry_of(*held.batch, row - held.first_row) : nullptr) {
    geometry->assignSpatialReference(definition_->GetGeomFieldDefn(0)->GetSpatialRef());
    feature->SetGeometryDirectly(geometry.release());
  }
  return feature;
}

OGRFeature* ObservationLayer::GetNextFeature() {
  return guarded<OGRFeature*>(dataset_.path(), nullptr, [&]() -> OGRFeature* {
    while (reach_next_row())
      if (const std::uint64_t row = next_row_++; !is_filtered() || passes_filters(row))
        return make_feature(reading_, row, wanted_fields_, wants_geometry_).release();
    return nullptr;
  });
}

OGRFeature* ObservationLayer::GetFeature(GIntBig fid) {
  return guarded<OGRFeature*>(dataset_.path(), nullptr, [&]() -> OGRFeature* {
    if (fid < 1 || !has_row(fid - 1, false)) return nullptr;
    hold(looked_up_, fid - 1, false);
    return make_feature(looked_up_, fid - 1, wanted_fields_, wants_geometry_).release();
  });
}

OGRErr ObservationLayer::SetNextByIndex(GIntBig index) {
  if (is_filtered()) return OGRLayer::SetNextByIndex(index);
  const bool exists = index >= 0 && guarded(dataset_.path(), false, [&] { return has_row(index, false); });
  next_row_ = exists ? static_cast<std::uint64_t>(index) : std::numeric_limits<std::uint64_t>::max();
  return exists ? OGRERR_NONE : OGRERR_NON_EXISTING_FEATURE;
}

GIntBig ObservationLayer::GetFeatureCount(int force) {
  if (!find_rows()) return -1;
  if (!is_filtered()) return static_cast<GIntBig>(row_count_);
  if (force == 0) return -1;
  const std::uint64_t position = std::exchange(next_row_, 0);
  const auto count = guarded<GIntBig>(dataset_.path(), -1, [&] {
    GIntBig passed = 0;
    while (reach_next_row()) passed += passes_filters(next_row_++) ? 1 : 0;
    return passed;
  });
  next_row_ = position;
  return count;
}

// That of the whole layer, whatever the filters.
OGRErr ObservationLayer::find_extent(OGREnvelope& extent, bool force) {
  return guarded<OGRErr>(dataset_.path(), OGRERR_FAILURE, [&] {
    if (!find_rows()) return OGRERR_FAILURE;
    const std::vector<bool> no_columns(layer_.columns.size());
    OGREnvelope all;
    for (std::size_t stretch = 0; stretch < stretches().size(); ++stretch) {
      const std::optional<OGREnvelope> known = extents_[stretch];
      if (!known && !force && stretches().size() > 1) return OGRERR_FAILURE;
      all.Merge(known ? *known : note_extent(stretch, *source_.reader().read(index_, stretch, no_columns, true).batch));
    }
    if (all.IsInit() == 0) return OGRERR_FAILURE;
    extent = all;
    return OGRERR_NONE;
  });
}

// ogr2ogr reprojects a batch wrongly if only some of its rows have a geometry, and does not say beforehand that it
// will reproject. So it is sent feature by feature through any layer that has such a batch.
bool ObservationLayer::survives_arrow_reprojection() {
  if (!kOgr2ogrReprojectsArrow || layer_.geometry == GeometryType::none) return true;
  return find_rows() && guarded(dataset_.path(), false, [&] {
           const std::vector<bool> no_columns(layer_.columns.size());
           for (std::size_t stretch = 0; !is_partly_placed_ && stretch < stretches().size(); ++stretch)
             if (is_partly_placed(*source_.reader().read(index_, stretch, no_columns, true).batch))
               is_partly_placed_ = true;
           is_partly_placed_ = is_partly_placed_.value_or(false);
           return !*is_partly_placed_;
         });
}

// ogr2ogr, which alone sets SILENCE_GET_SCHEMA_ERROR, reads features if it gets no stream. It asks for FIDs only to
// preserve them, and then can't find them in a batch, since we have no FID column.
bool ObservationLayer::GetArrowStream(ArrowArrayStream* out, CSLConstList options) {
  *out = {};
  if (CPLFetchBool(options, "SILENCE_GET_SCHEMA_ERROR", false) &&
      (CPLFetchBool(options, "INCLUDE_FID", true) || !survives_arrow_reprojection()))
    return false;
  return guarded(dataset_.path(), false, [&] {
    ArrowOptions wanted = ArrowOptions::read(options);
    if (!OGRLayer::GetArrowStream(out, options)) return false;
    arrow_options_ = std::move(wanted);
    to_arrow_.reset();
    ResetReading();  // which only some releases of GDAL do
    return true;
  });
}

ArrowColumns ObservationLayer::arrow_columns() const { return {arrow_options_, wanted_fields_, wants_geometry_}; }

int ObservationLayer::GetArrowSchema(ArrowArrayStream* /*stream*/, ArrowSchema* out) {
  return guarded(dataset_.path(), ENOMEM, [&] {
    export_schema(arrow_columns(), *definition_, *out);
    return 0;
  });
}

int ObservationLayer::GetNextArrowArray(ArrowArrayStream* /*stream*/, ArrowArray* out) {
  *out = {};
  return guarded(dataset_.path(), EIO, [&] {
    is_filtered() ? export_chosen_rows(*out) : export_next_rows(*out);
    return 0;
  });
}

void ObservationLayer::export_next_rows(ArrowArray& out) {
  if (!has_row(next_row_, true)) return to_arrow_.reset();  // with its memory
  if (!to_arrow_) to_arrow_ = arrow_conversion(arrow_columns());
  const std::shared_ptr<void> converted = hold(reading_, next_row_, true, to_arrow_);
  const std::uint64_t first = next_row_;
  const std::uint64_t count = std::min<std::uint64_t>(arrow_options_.most_rows, reading_.end_row - first);
  next_row_ += count;
  if (converted && first == reading_.first_row) return take_converted(converted, out);
  export_rows(arrow_columns(), {reading_.batch, first - reading_.first_row, count, static_cast<GIntBig>(first) + 1},
              out);
}

void ObservationLayer::export_chosen_rows(ArrowArray& out) {
  const std::size_t most = arrow_options_.most_rows;
  std::vector<GIntBig> fids;
  while (fids.empty() && reach_next_row()) {
    for (; next_row_ < reading_.end_row && fids.size() < most; ++next_row_)
      if (passes_filters(next_row_)) fids.push_back(static_cast<GIntBig>(next_row_) + 1);
  }
  if (fids.empty()) return;

  const auto chosen = std::make_shared<Batch>();
  const Batch& batch = *reading_.batch;
  chosen->clear(wanted_columns_);
  chosen->add_rows(fids.size(), layer_.columns.size());
  for (std::size_t row = 0; row < fids.size(); ++row) {
    const std::size_t from = fids[row] - 1 - reading_.first_row;
    for (const Field& field : wanted_fields_)
      chosen->cells(field.column)[row] =
          chosen->adopt(batch, batch.column(field.column)[from], field.type == ColumnType::text);
    chosen->adopt_geometry(row, batch, from);
  }
  export_rows(arrow_columns(), {chosen, 0, fids.size(), 0, fids}, out);
}

}  // namespace metcodes::driver
