#pragma once

#include <cpl_error.h>

#include <exception>
#include <new>
#include <string>

#include "tables/text.h"

namespace metcodes::driver {

/// Python takes GDAL's messages for UTF-8, which a path or a quotation from a file need not be.
inline void report(CPLErr level, const char* path, const char* text) noexcept {
  try {
    CPLError(level, CPLE_AppDefined, "%s: %s", tables::as_utf8(path).c_str(), tables::as_utf8(text).c_str());
  } catch (const std::bad_alloc&) {
    CPLError(level, CPLE_AppDefined, "%s: %s", path, text);
  }
}

/// Runs `work`. If it throws, raises a GDAL error that starts with `path` and returns `on_failure`.
/// Every call from GDAL into the codec goes through here: the plugin lets no exception out.
template <typename Result, typename Work>
Result guarded(const char* path, Result on_failure, const Work& work) noexcept {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    CPLError(CE_Failure, CPLE_OutOfMemory, "%s: there is not enough memory to read it", path);
  } catch (const std::exception& error) {
    report(CE_Failure, path, error.what());
  }
  return on_failure;
}

template <typename Result, typename Work>
Result guarded(const std::string& path, Result on_failure, const Work& work) noexcept {
  return guarded(path.c_str(), on_failure, work);
}

inline void warn(const std::string& path, const std::string& text) { report(CE_Warning, path.c_str(), text.c_str()); }

}  // namespace metcodes::driver
