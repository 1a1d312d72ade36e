// Template 5.200: runs of levels. Level 0 is missing.
#include <limits>

#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

class RunUnpacker final : public Unpacker {
 public:
  explicit RunUnpacker(PackedField& field) {
    const Section& section = field.section;
    const unsigned width = section.u8(12), highest_level = section.u16(13);
    if (width == 0 || width > 32) fail("its runs are packed in ", width, " bits");
    for (int level = 0; level < section.u16(15); ++level)
      levels_.push_back(descale(section.s16(18 + 2 * level), section.s8(17)));
    read_runs(field.data.all(), width, highest_level, field.count);
  }

  using Unpacker::read;
  void read(std::uint64_t first, std::span<double> out) override {
    auto run = std::partition_point(runs_.begin(), runs_.end(), [&](const Run& each) { return each.end <= first; });
    for (std::size_t done = 0; done < out.size(); ++run) {
      const std::size_t count = std::min<std::uint64_t>(run->end - first, out.size()) - done;
      std::fill_n(out.data() + done, count, levels_[run->level]);
      done += count;
    }
  }

 private:
  struct Run {
    std::uint32_t end, level;
  };

  // A number above the highest level is a digit of the run's length less one, the least significant first.
  void read_runs(Bytes bytes, unsigned width, unsigned highest_level, std::uint32_t count) {
    const std::uint64_t base = all_ones(width) - std::min<std::uint64_t>(highest_level, all_ones(width));
    std::uint64_t total = 0, weight = 1;
    for (std::uint64_t at = 0; at + width <= bytes.size() * 8; at += width) {
      const std::uint64_t number = read_bits(bytes, at, width);
      if (number <= highest_level) {
        if (total == count && number == 0 && bytes.size() * 8 - at < 8) break;  // the padding of the last octet
        if (number >= levels_.size()) fail("it uses level ", number, ", but defines ", levels_.size() - 1);
        runs_.push_back({0, static_cast<std::uint32_t>(number)});
        ++total;
        weight = 1;
      } else {
        if (runs_.empty()) fail("its data starts with a run's length, and no level");
        total += weight * (number - highest_level - 1);
        weight = std::min(weight * base, std::uint64_t{count});  // any digit of that weight is too much
      }
      if (total > count) fail("its runs hold more than its ", count, " values");
      runs_.back().end = static_cast<std::uint32_t>(total);
    }
    if (total != count) fail("its runs hold ", total, " values, not ", count);
  }

  std::vector<double> levels_{std::numeric_limits<double>::quiet_NaN()};
  std::vector<Run> runs_;
};

}  // namespace

std::unique_ptr<Unpacker> unpack_run_length(PackedField& field) { return std::make_unique<RunUnpacker>(field); }

}  // namespace metcodes::grib2
