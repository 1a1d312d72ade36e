// What the GeoPackage standard (version 1.3) asks of a file and of its tables.
#pragma once

#include "sql/sqlite/schema_writer.h"

namespace metcodes::sql::sqlite {

inline constexpr std::uint32_t kGeoPackageId = 0x47504B47;  // "GPKG"

/// Makes an empty database a GeoPackage, with the schema extension.
void create_geopackage(Connection& connection);

/// Enters a table without geometry in the contents.
void register_attributes(Connection& connection, const std::string& table, const std::string& description);

/// Enters a new table whose `geom` is in WGS 84.
void register_features(SchemaWriter& schema, const std::string& table, const std::string& description,
                       const std::string& geometry_type);

/// Removes all that is kept beside a feature table.
void unregister_features(SchemaWriter& schema, const std::string& table);

inline std::string spatial_index_name(const std::string& table) { return "rtree_" + table + "_geom"; }

/// Gives a feature table its R-tree, which is left empty.
void create_rtree(SchemaWriter& schema, const std::string& table);
void drop_rtree(SchemaWriter& schema, const std::string& table);

}  // namespace metcodes::sql::sqlite
