// A stream's options and schema.
#include <algorithm>

#include "codec/error.h"
#include "driver/vector/arrow.h"
#include "driver/vector/arrow_tree.h"

namespace metcodes::driver {
namespace {

struct SchemaOwner : Tree<ArrowSchema> {
  std::vector<std::unique_ptr<std::string>> texts;
};

std::string format_of(ColumnType type, const ArrowOptions& options) {
  switch (field_type(type)) {
    case OFTInteger:
      return "i";
    case OFTInteger64:
      return "l";
    case OFTString:
      return "u";
    case OFTDateTime:
      return options.times_as_text ? "u" : "tsm:" + options.time_zone;
    default:
      return "g";
  }
}

using Metadata = std::vector<std::pair<std::string, std::string>>;

// The number of pairs, then each key and value after its length.
std::string encoded(const Metadata& metadata) {
  std::string bytes;
  const auto put = [&](std::size_t size) {
    const auto number = static_cast<std::int32_t>(size);
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  put(metadata.size());
  for (const auto& [key, value] : metadata) {
    put(key.size());
    bytes += key;
    put(value.size());
    bytes += value;
  }
  return bytes;
}

// What GDAL needs to make the field again.
Metadata metadata_of(const OGRFieldDefn& field, const ArrowOptions& options) {
  Metadata metadata;
  if (field.GetType() == OFTDateTime && options.times_as_text) metadata.emplace_back("GDAL:OGR:type", "DateTime");
  if (*field.GetAlternativeNameRef() != '\0')
    metadata.emplace_back("GDAL:OGR:alternative_name", field.GetAlternativeNameRef());
  if (!field.GetDomainName().empty()) metadata.emplace_back("GDAL:OGR:domain_name", field.GetDomainName());
  return metadata;
}

Metadata metadata_of(const OGRGeomFieldDefn& field, const ArrowOptions& options) {
  if (!options.geoarrow) return {{"ARROW:extension:name", "ogc.wkb"}};
  char* text = nullptr;
  const OGRErr result = field.GetSpatialRef()->exportToPROJJSON(&text, nullptr);
  const std::unique_ptr<char, decltype(&VSIFree)> crs(text, VSIFree);
  if (result != OGRERR_NONE) fail("PROJ can't describe WGS 84 for GeoArrow");
  return {{"ARROW:extension:name", "geoarrow.wkb"}, {"ARROW:extension:metadata", concat("{\"crs\":", text, "}")}};
}

}  // namespace

ArrowOptions ArrowOptions::read(CSLConstList options) {
  const char* const zone = CSLFetchNameValueDef(options, "TIMEZONE", "UTC");
  const char* const encoding = CSLFetchNameValueDef(options, "GEOMETRY_METADATA_ENCODING", "OGC");
  if (!EQUAL(encoding, "OGC") && !EQUAL(encoding, "GEOARROW"))
    CPLError(CE_Warning, CPLE_NotSupported, "GEOMETRY_METADATA_ENCODING is OGC or GEOARROW, not %s", encoding);
  const GIntBig most_rows = CPLAtoGIntBig(CSLFetchNameValueDef(options, "MAX_FEATURES_IN_BATCH", "65536"));
  return {.fid = CPLFetchBool(options, "INCLUDE_FID", true),
          .most_rows = static_cast<std::size_t>(std::max<GIntBig>(most_rows, 1)),
          .times_as_text = CPLFetchBool(options, "DATETIME_AS_STRING", false),
          .time_zone = EQUAL(zone, "unknown") ? ""
                       : EQUAL(zone, "mixed") ? "UTC"
                                              : zone,
          .geoarrow = EQUAL(encoding, "GEOARROW")};
}

void export_schema(const ArrowColumns& columns, const OGRFeatureDefn& definition, ArrowSchema& out) {
  auto owner = std::make_unique<SchemaOwner>();
  const auto keep = [&](std::string text) {
    return owner->texts.emplace_back(std::make_unique<std::string>(std::move(text)))->c_str();
  };
  const ArrowOptions& options = columns.options;
  if (options.fid) owner->children.push_back({.format = "l", .name = "OGC_FID"});
  for (const Field& field : columns.fields) {
    const OGRFieldDefn& described = *definition.GetFieldDefn(field.index);
    owner->children.push_back({.format = keep(format_of(field.type, options)),
                               .name = keep(described.GetNameRef()),
                               .metadata = keep(encoded(metadata_of(described, options))),
                               .flags = ARROW_FLAG_NULLABLE});
  }
  if (columns.geometry)
    owner->children.push_back({.format = "z",
                               .name = "wkb_geometry",
                               .metadata = keep(encoded(metadata_of(*definition.GetGeomFieldDefn(0), options))),
                               .flags = ARROW_FLAG_NULLABLE});
  out = {.format = "+s", .name = ""};
  hand_over(std::move(owner), out);
}

}  // namespace metcodes::driver
