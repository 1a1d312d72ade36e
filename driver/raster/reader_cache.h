#pragma once

#include <future>
#include <list>
#include <memory>
#include <vector>

#include "codec/grib2/field_reader.h"
#include "codec/grib2/inventory.h"

namespace metcodes::driver {

/// Keeps the fields of one dataset that were read last in their decoded form. While bands are read in order, it
/// decodes those that follow on other threads. The source and the rasters must outlive it.
class ReaderCache {
 public:
  ReaderCache(ByteSource& source, const std::vector<grib2::Raster>& rasters, std::uint64_t capacity)
      : source_(source), rasters_(rasters), capacity_(capacity) {}

  /// The decoded reader of a raster; valid until the next call. Throws, each time, if the field is damaged.
  /// It is prepared for `window`, as are those that are decoded ahead.
  grib2::FieldReader& get(std::size_t index, const grib2::Window& window, unsigned threads);

  void forget(std::size_t index);
  void clear() { entries_.clear(); }

 private:
  struct Entry {
    std::size_t index = 0;
    std::unique_ptr<grib2::FieldReader> reader;
    std::shared_future<void> decoded;  // after the reader, so that its thread ends first
  };

  std::list<Entry>::iterator find(std::size_t index);
  Entry start(std::size_t index, const grib2::Window& window, std::launch policy, unsigned threads);
  void read_ahead(std::size_t index, const grib2::Window& window, unsigned threads);
  std::uint64_t memory() const;

  ByteSource& source_;
  const std::vector<grib2::Raster>& rasters_;
  std::uint64_t capacity_;
  std::list<Entry> entries_;  // the last used first
  std::optional<std::size_t> last_index_;
};

}  // namespace metcodes::driver
