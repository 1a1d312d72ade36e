#include "driver/raster/reader_cache.h"

#include <algorithm>

#include "codec/threads.h"

namespace metcodes::driver {

grib2::FieldReader& ReaderCache::get(std::size_t index, const grib2::Window& window, unsigned threads) {
  const bool is_in_order = last_index_ && *last_index_ + 1 == index;
  last_index_ = index;
  if (const auto found = find(index); found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
  } else {
    while (!entries_.empty() && memory() + rasters_[index].packing.memory > capacity_) entries_.pop_back();
    entries_.push_front(start(index, window, std::launch::deferred, threads));
  }
  if (is_in_order && threads > 1) read_ahead(index, window, threads);
  Entry& entry = entries_.front();
  try {
    entry.decoded.get();
  } catch (const std::bad_alloc&) {
    entries_.pop_front();  // unlike damage, this may pass
    throw;
  }
  entry.reader->prepare(window);
  return *entry.reader;
}

void ReaderCache::forget(std::size_t index) {
  if (const auto found = find(index); found != entries_.end()) entries_.erase(found);
}

std::list<ReaderCache::Entry>::iterator ReaderCache::find(std::size_t index) {
  return std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) { return entry.index == index; });
}

// The file is read here, on the caller's thread, to which GDAL ties its options and errors.
ReaderCache::Entry ReaderCache::start(std::size_t index, const grib2::Window& window, std::launch policy,
                                      unsigned threads) {
  const grib2::Raster& raster = rasters_[index];
  auto reader = std::make_unique<grib2::FieldReader>(source_, raster.field, raster.grid->layout);
  std::shared_future<void> decoded = std::async(policy, [&field = *reader, window, threads] {
    field.decode(threads);
    field.prepare(window);
  });
  return {index, std::move(reader), std::move(decoded)};
}

void ReaderCache::read_ahead(std::size_t index, const grib2::Window& window, unsigned threads) {
  for (std::size_t next = index + 1; next <= index + threads && next < rasters_.size(); ++next) {
    const grib2::PackingInfo& packing = rasters_[next].packing;
    if (packing.is_random_access || find(next) != entries_.end()) continue;
    while (memory() + packing.memory > capacity_ && entries_.back().index < index) entries_.pop_back();
    if (memory() + packing.memory > capacity_) return;
    try {
      entries_.insert(std::next(entries_.begin()), start(next, window, kInParallel, 1));
    } catch (const std::exception&) {
      return;  // it is reported if that band is read
    }
  }
}

std::uint64_t ReaderCache::memory() const {
  std::uint64_t sum = 0;
  for (const Entry& entry : entries_) sum += rasters_[entry.index].packing.memory;
  return sum;
}

}  // namespace metcodes::driver
