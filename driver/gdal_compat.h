// The calls that differ between GDAL releases, from 3.6 to 3.13.
#pragma once

#include <gdal_priv.h>
#include <gdal_version.h>
#include <ogrsf_frmts.h>

#include <array>
#include <optional>
#include <type_traits>

namespace metcodes::driver {

/// Whether the caller named `driver`, as `-if` does.
inline bool is_asked_for(const GDALOpenInfo& info, const char* driver) {
  return CSLFindString(info.papszAllowedDrivers, driver) >= 0;
}

/// Whether GDAL's own GRIB driver reads CCSDS packing (template 5.42).
inline constexpr bool kGribDriverReadsCcsds = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0);

/// A raster dataset whose subclass says where it lies in one way for every release.
class PlacedDataset : public GDALDataset {
 public:
  using GeoTransform = std::array<double, 6>;
  virtual std::optional<GeoTransform> geo_transform() const = 0;

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
  CPLErr GetGeoTransform(GDALGeoTransform& out) const final {
    return give(out) ? CE_None : GDALDataset::GetGeoTransform(out);
  }
#else
  CPLErr GetGeoTransform(double* out) final { return give(out) ? CE_None : GDALDataset::GetGeoTransform(out); }
#endif

 private:
  template <typename Out>
  bool give(Out& out) const {
    const auto terms = geo_transform();
    for (int i = 0; terms && i < static_cast<int>(terms->size()); ++i) out[i] = (*terms)[i];
    return terms.has_value();
  }
};

/// Whether a group of arrays must be given a pointer to itself.
#define METCODES_GROUPS_KNOW_THEMSELVES (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0))

/// Whether GDAL's statistics leave out the pixels that a mask band hides.
#define METCODES_STATISTICS_USE_MASK (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0))

/// Whether a driver can tell GDAL which part of a subdataset's name is the path.
#define METCODES_HAS_SUBDATASET_INFO (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0))

/// What OGRLayer::SetIgnoredFields takes.
using IgnoredFieldList =
    std::conditional_t<(GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)), CSLConstList, const char**>;

/// Whether ogr2ogr reprojects Arrow batches. It then takes the wrong bit for whether a row has a geometry.
inline constexpr bool kOgr2ogrReprojectsArrow = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 10, 0);

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
#define METCODES_GETTER_CONST const
#else
#define METCODES_GETTER_CONST
#endif

/// A vector dataset whose subclass gives its layers in one way for every release.
class LayeredDataset : public GDALDataset {
 public:
  virtual int layer_count() = 0;
  /// `index` is below layer_count().
  virtual OGRLayer* layer_at(int index) = 0;

  int GetLayerCount() METCODES_GETTER_CONST final { return self().layer_count(); }
  METCODES_GETTER_CONST OGRLayer* GetLayer(int index) METCODES_GETTER_CONST final {
    return index >= 0 && index < GetLayerCount() ? self().layer_at(index) : nullptr;
  }

 private:
  LayeredDataset& self() const { return const_cast<LayeredDataset&>(*this); }
};

/// A new vector dataset, whose subclass makes layers and ends in one way for every release.
class CreatedDataset : public LayeredDataset {
 public:
  /// `reference` may be null.
  virtual OGRLayer* create_layer(const char* name, OGRwkbGeometryType type, const OGRSpatialReference* reference) = 0;
  /// False after an error. The subclass's destructor must call it too.
  virtual bool finish() = 0;

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 13, 0)
  CPLErr Close(GDALProgressFunc /*progress*/, void* /*data*/) final { return close(); }
#elif GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 7, 0)
  CPLErr Close() final { return close(); }
#endif

 private:
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 7, 0)
  CPLErr close() {
    const bool is_done = finish();
    return GDALDataset::Close() == CE_None && is_done ? CE_None : CE_Failure;
  }
#endif

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
  OGRLayer* ICreateLayer(const char* name, const OGRGeomFieldDefn* field, CSLConstList /*options*/) final {
    return field == nullptr ? create_layer(name, wkbNone, nullptr)
                            : create_layer(name, field->GetType(), field->GetSpatialRef());
  }
#else
  using Reference = std::conditional_t<(GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0)), const OGRSpatialReference,
                                       OGRSpatialReference>;
  OGRLayer* ICreateLayer(const char* name, Reference* reference, OGRwkbGeometryType type, char** /*options*/) final {
    return create_layer(name, type, reference);
  }
#endif
};

/// What OGRLayer::CreateField takes.
using NewField =
    std::conditional_t<(GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)), const OGRFieldDefn*, OGRFieldDefn*>;

/// What GetMetadata returns.
using MetadataList = decltype(std::declval<GDALMajorObject&>().GetMetadata());

/// A layer whose subclass describes it in one way for every release.
class DescribedLayer : public OGRLayer {
 public:
  virtual OGRFeatureDefn* definition() = 0;
  virtual bool can(const char* capability) = 0;
  /// Of the first geometry field, which exists.
  virtual OGRErr find_extent(OGREnvelope& extent, bool force) = 0;

  METCODES_GETTER_CONST OGRFeatureDefn* GetLayerDefn() METCODES_GETTER_CONST final { return self().definition(); }
  int TestCapability(const char* capability) METCODES_GETTER_CONST final {
    return self().can(capability) ? TRUE : FALSE;
  }

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 11, 0)
  OGRErr IGetExtent(int /*field*/, OGREnvelope* extent, bool force) final { return find_extent(*extent, force); }
#else
  OGRErr GetExtent(OGREnvelope* extent, int force) final { return GetExtent(0, extent, force); }
  OGRErr GetExtent(int field, OGREnvelope* extent, int force) final {
    const bool exists = field == 0 && definition()->GetGeomFieldCount() != 0;
    return exists ? find_extent(*extent, force != 0) : OGRERR_FAILURE;  // GDAL's own would call the one above
  }
#endif

 private:
  DescribedLayer& self() const { return const_cast<DescribedLayer&>(*this); }
};

/// Makes its spatial reference only when asked for it: PROJ takes longer over that than a small file takes to read.
class Wgs84Field final : public OGRGeomFieldDefn {
 public:
  explicit Wgs84Field(OGRwkbGeometryType type) : OGRGeomFieldDefn("", type) {}

  decltype(std::declval<const OGRGeomFieldDefn&>().GetSpatialRef()) GetSpatialRef() const override {
    if (poSRS == nullptr) {
      auto* const reference = new OGRSpatialReference(SRS_WKT_WGS84_LAT_LONG);
      reference->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
      const_cast<Wgs84Field*>(this)->SetSpatialRef(reference);
      reference->Release();
    }
    return OGRGeomFieldDefn::GetSpatialRef();
  }
};

/// Says that every value of a field of times is in UTC, where GDAL can note that.
inline void mark_as_utc([[maybe_unused]] OGRFieldDefn& field) {
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0)
  field.SetTZFlag(OGR_TZFLAG_UTC);
#endif
}

}  // namespace metcodes::driver
