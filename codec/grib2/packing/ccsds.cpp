// Template 5.42: CCSDS 121.0-B lossless compression. The one wrapper of libaec.
#include <libaec.h>

#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {

std::unique_ptr<Unpacker> unpack_ccsds(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  aec_stream stream{};
  stream.bits_per_sample = scaling.width;
  stream.block_size = field.section.u8(23);
  stream.rsi = field.section.u16(24);
  // Two of the flags describe only the encoder's memory, so we choose our own: whole big-endian octets.
  stream.flags = field.section.u8(22) | AEC_DATA_MSB | AEC_DATA_3BYTE;
  // The restricted set of codes is for up to 4 bits. libaec refuses it up to 8, and ignores it above.
  if (scaling.width > 8) stream.flags &= ~AEC_RESTRICTED;
  // libaec's decoder takes its parameters on trust.
  constexpr unsigned kLongestInterval = 4096, kWidestRestricted = 4;
  if (scaling.width > 32 || stream.block_size == 0 || stream.block_size % 2 != 0 || stream.rsi == 0 ||
      stream.rsi > kLongestInterval || ((stream.flags & AEC_RESTRICTED) != 0 && scaling.width > kWidestRestricted))
    fail("its CCSDS parameters are impossible: ", scaling.width, " bits, blocks of ", stream.block_size, ", interval ",
         stream.rsi, ", options ", field.section.u8(22));
  if ((stream.flags & AEC_DATA_SIGNED) != 0) fail("its CCSDS stream has signed samples, which GRIB2 does not pack");

  // At best, a run of zero blocks takes a few bits for 64 blocks.
  const Bytes data = field.data.all();
  if (field.count / (64 * stream.block_size) > data.size() * 8)
    fail("its CCSDS stream of ", data.size(), " octets is too short for ", field.count, " values");
  const unsigned octets = (scaling.width + 7) / 8;
  PagedBytes samples(std::uint64_t{field.count} * octets);
  stream.next_in = data.data();
  stream.avail_in = data.size();
  stream.next_out = samples.writable().data();
  stream.avail_out = samples.size();
  const int status = aec_buffer_decode(&stream);
  if (status != AEC_OK) fail("its CCSDS stream is damaged (libaec's error ", status, ")");
  if (stream.total_out != samples.size())
    fail("its CCSDS stream holds ", stream.total_out / octets, " values, not ", field.count);
  return scaled_bits(scaling, std::move(samples), 8 * octets, field.count);
}

void pack_ccsds(FieldDraft& draft) {
  const std::vector<std::uint8_t> samples = draft.packed_codes((draft.rule.width + 7) / 8 * 8);
  // A block that does not shrink costs 5 bits more, and the last is filled up.
  std::vector<std::uint8_t> data(samples.size() + samples.size() / 16 + 256);
  aec_stream stream{};
  stream.bits_per_sample = draft.rule.width;
  stream.block_size = 32;  // ECMWF's choices
  stream.rsi = 128;
  stream.flags = AEC_DATA_PREPROCESS | AEC_DATA_MSB | AEC_DATA_3BYTE;
  stream.next_in = samples.data();
  stream.avail_in = samples.size();
  stream.next_out = data.data();
  stream.avail_out = data.size();
  if (const int status = aec_buffer_encode(&stream); status != AEC_OK) fail("libaec can't pack it: error ", status);
  data.resize(stream.total_out);
  draft.set_data(std::move(data));
  draft.section.set(10, 2, 42);
  draft.section.set(22, 1, stream.flags);
  draft.section.set(23, 1, stream.block_size);
  draft.section.set(24, 2, stream.rsi);
}

}  // namespace metcodes::grib2
