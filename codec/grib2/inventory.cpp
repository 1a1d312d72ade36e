#include "codec/grib2/inventory.h"

#include <map>
#include <tuple>

#include "codec/io/scanner.h"

namespace metcodes::grib2 {
namespace {

// Headers are read a few octets at a time, and each read of a file is a system call.
class BufferedSource final : public ByteSource {
 public:
  explicit BufferedSource(ByteSource& source) : source_(source) {}

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    if (out.size() > buffer_.size()) return source_.read_at(offset, out);
    if (offset < start_ || offset + out.size() > start_ + filled_) {
      filled_ = 0;
      start_ = offset;
      filled_ = source_.read_at(offset, buffer_);
    }
    return MemorySource(Bytes(buffer_).first(filled_)).read_at(offset - start_, out);
  }

 private:
  ByteSource& source_;
  std::array<std::uint8_t, 1024> buffer_{};
  std::uint64_t start_ = 0;
  std::size_t filled_ = 0;
};

// Sorts rasters by grid. Definitions that differ only in flags or scanning mode give the same pixels, and go together.
class GridSorter {
 public:
  GridSorter(const GridOptions& options, const Limits& limits) : options_(options), limits_(limits) {}

  void add(Raster raster) {
    const std::string_view definition = as_text(raster.field.grid.bytes());
    auto known = grids_.find(definition);
    if (known == grids_.end()) {
      auto grid = std::make_shared<const Grid>(read_grid(raster.field.grid, options_, limits_));
      known = grids_.emplace(definition, Known{raster.field.grid, std::move(grid)}).first;
    }
    raster.packing = inspect_packing(raster.field);
    raster.field.grid = known->second.section;  // one copy serves a thousand messages
    raster.grid = known->second.grid;
    const std::size_t list = list_of_.try_emplace(key(*raster.grid, definition), lists_.size()).first->second;
    if (list == lists_.size()) lists_.emplace_back();
    lists_[list].push_back(std::move(raster));
  }

  std::vector<std::vector<Raster>> take() { return std::move(lists_); }

 private:
  struct Known {
    Section section;  // owns the bytes of its key
    std::shared_ptr<const Grid> grid;
  };
  using Key = std::tuple<int, int, std::string, std::array<double, 4>>;

  static Key key(const Grid& grid, std::string_view definition) {
    const Placement place = grid.placement.value_or(Placement{std::string(definition)});
    // A step's last digits, and so the edges', depend on the corner that the scan starts from.
    const auto rounded = [](double value) { return std::round(value * 1e9); };
    return {grid.layout.width,
            grid.layout.height,
            place.crs,
            {rounded(place.west), rounded(place.north), rounded(place.step_x), rounded(place.step_y)}};
  }

  const GridOptions& options_;
  const Limits& limits_;
  std::map<std::string_view, Known> grids_;
  std::map<Key, std::size_t> list_of_;
  std::vector<std::vector<Raster>> lists_;
};

}  // namespace

std::vector<std::vector<Raster>> take_inventory(ByteSource& file, const GridOptions& options, const Limits& limits,
                                                const std::optional<Selection>& selection, ProblemLog& problems) {
  BufferedSource source(file);
  GridSorter sorter(options, limits);
  Scanner scanner(source, GribBytes::skip);
  std::uint64_t number = 0;
  for (Frame frame; scanner.next(frame) && (!selection || frame.offset <= selection->offset);) {
    const bool is_wanted = !selection || frame.offset == selection->offset;
    if (frame.code != Code::grib1 && frame.code != Code::grib2) continue;
    std::vector<Field> fields;
    try {
      if (!frame.damage.empty()) fail(frame.damage);
      if (frame.code == Code::grib1) fail("it is of GRIB edition 1, which GDAL's GRIB driver reads");
      fields = read_fields(source, {frame.offset, frame.length});
    } catch (const DecodeError& error) {
      if (is_wanted) problems.add(concat(where(frame), ": ", error.what()));
    }
    for (const Field& field : fields) {
      ++number;
      if (!is_wanted || (selection && selection->part && *selection->part != static_cast<std::uint64_t>(field.part)))
        continue;
      const std::string place = concat("field ", number, " (", where(frame), ")");
      try {
        sorter.add({number, place, field, read_product(field)});
      } catch (const DecodeError& error) {
        problems.add(concat(place, ": ", error.what()));
      }
    }
    if (selection && is_wanted) break;
  }
  return sorter.take();
}

}  // namespace metcodes::grib2
