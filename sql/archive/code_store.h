#pragma once

#include <map>
#include <memory>
#include <string>

#include "codec/observations/schema/schema.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

/// Keeps the meanings of codes and flags: in metcodes_codes for joins, and as GeoPackage constraints for GDAL.
class CodeStore {
 public:
  explicit CodeStore(Store& store) : store_(store) {}

  /// Adds the meanings of a column that the archive lacks, and returns the name of its code table there.
  /// The name is empty for a column that has none.
  std::string add(const Column& column);

 private:
  std::string name_for(const tables::CodeTable& codes);
  void write(const std::string& name, const tables::CodeTable& codes);

  Store& store_;
  std::map<std::shared_ptr<const tables::CodeTable>, std::string> names_;
};

}  // namespace metcodes::sql
