// What the GeoPackage standard (version 1.3) asks of a file and of its tables.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "codec/observations/meaning/geometry.h"
#include "sql/sqlite/rtree.h"

namespace metcodes::sql {

inline constexpr std::uint32_t kGeoPackageId = 0x47504B47;  // "GPKG"

/// Makes an empty database a GeoPackage, with the schema extension.
void create_geopackage(Database& database);

/// Enters a table without geometry in the contents.
void register_attributes(Database& database, const std::string& table, const std::string& description);

/// Creates and registers a table with the columns `fid`, `geom` (in WGS 84) and those that `columns` defines.
void create_feature_table(Database& database, const std::string& table, const std::string& description,
                          const std::string& geometry_type, const std::string& columns);

/// Gives a feature table its R-tree, which is left empty.
void create_spatial_index(Database& database, const std::string& table);

inline std::string spatial_index_name(const std::string& table) { return "rtree_" + table + "_geom"; }

/// What has been added to a feature table. The loader fires no triggers, and does their work in bulk.
class NewFeatures {
 public:
  /// `indexed` says whether the table has an R-tree.
  NewFeatures(std::string table, bool indexed) : table_(std::move(table)), indexed_(indexed) {}

  void add(std::int64_t fid, const std::optional<Box>& box) {
    ++count_;
    if (!box) return;
    extent_ = extent_ ? extent_->joined(*box) : *box;
    if (indexed_) entries_.push_back(RtreeEntry::around(fid, *box));
  }

  bool indexed() const { return indexed_; }

  /// Creates the R-tree, with the rows that the table has already.
  void start_index(Database& database, RowFeed& feed);

  /// Brings the table's R-tree, extent, count and time of change up to date.
  void flush(Database& database, RowFeed& feed);

 private:
  std::string table_;
  bool indexed_;
  std::int64_t count_ = 0;
  std::optional<Box> extent_;
  std::vector<RtreeEntry> entries_;
};

inline Box box_of(Point point) { return {point.longitude, point.longitude, point.latitude, point.latitude}; }
inline Box box_of(const Outline& outline) { return box_of(outline.south_west).joined(box_of(outline.north_east)); }

inline constexpr std::size_t kBlobHeaderSize = 8;
using PointBlob = std::array<std::uint8_t, kBlobHeaderSize + kPointWkbSize>;

/// The values of a geometry column.
PointBlob geometry_blob(Point point);
std::string geometry_blob(const Outline& outline);

}  // namespace metcodes::sql
