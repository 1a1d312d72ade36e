// What an archive remembers about itself, in metcodes_meta.
#pragma once

#include "sql/archive/store.h"

namespace metcodes::sql {

inline constexpr const char* kFormatSetting = "format_version";
inline constexpr const char* kLayersSetting = "layers";
inline constexpr const char* kTablesSetting = "tables";      ///< the folders that rows were made with, one a line
inline constexpr const char* kStationsSetting = "stations";  ///< the text of the last list that was given
inline constexpr const char* kLocationSetting = "location";  ///< the archive's name, as `raster` has it
inline constexpr const char* kUpgradeSetting = "upgrade";    ///< how far the standard tables are filled, until they are
inline constexpr const char* kRebuildSetting = "rebuild";    ///< how far a rebuild has come, until it ends

inline std::optional<std::string> get_setting(Store& store, const char* key) {
  return store.find_text("SELECT value FROM metcodes_meta WHERE key = $1", key);
}

inline void set_setting(Store& store, const char* key, const std::string& value) {
  store.need_alone();
  store.run(
      "INSERT INTO metcodes_meta (key, value) VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value",
      key, value);
}

inline void erase_setting(Store& store, const char* key) {
  store.need_alone();
  store.run("DELETE FROM metcodes_meta WHERE key = $1", key);
}

}  // namespace metcodes::sql
