#include "codec/grib2/message_writer.h"

#include <array>

#include "codec/grib2/section_writer.h"

namespace metcodes::grib2 {

void write_message(const Field& field, const PackedValues& values, const ByteSink& write) {
  std::array<std::uint8_t, 16> indicator{'G', 'R', 'I', 'B', 0, 0, static_cast<std::uint8_t>(field.discipline), 2};
  std::array<std::uint8_t, 6> bitmap{0, 0, 0, 0, 6, static_cast<std::uint8_t>(values.bitmap.empty() ? kNoBitmap : 0)};
  std::array<std::uint8_t, 5> data{0, 0, 0, 0, 7};
  if (data.size() + values.data_size > UINT32_MAX)
    fail("its packed values take ", values.data_size, " octets, and a section holds 4 GB; write it in parts");
  const std::array<Bytes, 8> head{indicator,
                                  field.identification.bytes(),
                                  field.grid.bytes(),
                                  field.product.bytes(),
                                  values.representation.bytes(),
                                  bitmap,
                                  values.bitmap,
                                  data};
  const Bytes end = as_bytes("7777");
  std::uint64_t length = values.data_size + end.size();
  for (const Bytes part : head) length += part.size();
  put_big_endian(length, std::span(indicator).last(8));
  put_big_endian(bitmap.size() + values.bitmap.size(), std::span(bitmap).first(4));
  put_big_endian(data.size() + values.data_size, std::span(data).first(4));
  for (const Bytes part : head) write(part);
  values.write_data(write);
  write(end);
}

}  // namespace metcodes::grib2
