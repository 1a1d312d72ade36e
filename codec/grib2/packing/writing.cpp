#include "codec/grib2/packing/writing.h"

#include <array>

namespace metcodes::grib2 {

void PresentValues::visit_present(const std::function<void(std::span<const double>)>& visitor) const {
  std::uint64_t seen = 0;
  values.visit([&](std::span<double> piece) {
    if (has_bitmap()) piece = drop_missing(piece);
    seen += piece.size();
    if (seen <= count) visitor(piece);
    return true;
  });
  if (seen != count) fail("its values changed while they were read");
}

void PresentValues::visit_codes(const std::function<void(std::span<const std::uint32_t>)>& visitor) const {
  std::array<std::uint32_t, 4096> codes;
  visit_present([&](std::span<const double> piece) {
    for (std::size_t done = 0; done < piece.size(); done += codes.size()) {
      const std::size_t size = std::min(codes.size(), piece.size() - done);
      quantise(rule, piece.subspan(done, size), codes.data());
      visitor(std::span(codes).first(size));
    }
  });
}

void PresentValues::write_codes(unsigned width, const ByteSink& sink) const {
  constexpr std::size_t kWorthACall = 64 << 10;
  CodeWriter writer;
  visit_codes([&](std::span<const std::uint32_t> codes) {
    writer.put(codes, width);
    if (writer.whole_octets().size() < kWorthACall) return;
    sink(writer.whole_octets());
    writer.drop_whole_octets();
  });
  sink(std::move(writer).finish());
}

std::vector<std::uint8_t> PresentValues::packed_codes(unsigned width) const {
  std::vector<std::uint8_t> all;
  all.reserve((count * width + 7) / 8);
  write_codes(width, [&](Bytes bytes) { all.insert(all.end(), bytes.begin(), bytes.end()); });
  return all;
}

void FieldDraft::set_data(std::vector<std::uint8_t> data) {
  out.data_size = data.size();
  out.write_data = [data = std::move(data)](const ByteSink& sink) { sink(data); };
}

}  // namespace metcodes::grib2
