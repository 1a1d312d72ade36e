// Template 5.42: CCSDS 121.0-B lossless compression. The one wrapper of libaec, which encodes it.
#include <libaec.h>

#include "codec/grib2/packing/ccsds_stream.h"
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {

std::unique_ptr<Unpacker> unpack_ccsds(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  // Two more of the flags describe only the encoder's memory.
  const int flags = field.section.u8(22);
  const CcsdsParameters parameters{.width = scaling.width,
                                   .block_size = static_cast<unsigned>(field.section.u8(23)),
                                   .interval = static_cast<unsigned>(field.section.u16(24)),
                                   .is_preprocessed = (flags & AEC_DATA_PREPROCESS) != 0,
                                   .is_restricted = (flags & AEC_RESTRICTED) != 0,
                                   .pads_intervals = (flags & AEC_PAD_RSI) != 0};
  // The restricted set of codes is for up to 4 bits. libaec refuses it up to 8, and ignores it above.
  constexpr unsigned kLongestInterval = 4096;
  if (scaling.width > 32 || parameters.block_size == 0 || parameters.block_size % 2 != 0 || parameters.interval == 0 ||
      parameters.interval > kLongestInterval || (parameters.is_restricted && scaling.width > 4 && scaling.width <= 8))
    fail("its CCSDS parameters are impossible: ", scaling.width, " bits, blocks of ", parameters.block_size,
         ", interval ", parameters.interval, ", options ", flags);
  if ((flags & AEC_DATA_SIGNED) != 0) fail("its CCSDS stream has signed samples, which GRIB2 does not pack");

  // At best, a run of zero blocks takes a few bits for 64 blocks.
  const Bytes data = field.data.all();
  if (field.count / (64 * parameters.block_size) > data.size() * 8)
    fail("its CCSDS stream of ", data.size(), " octets is too short for ", field.count, " values");
  const auto memory = std::make_shared<PagedBytes>(std::uint64_t{field.count} * sizeof(std::uint32_t));
  const std::span samples(reinterpret_cast<std::uint32_t*>(memory->writable().data()), field.count);
  decode_ccsds(data, parameters, samples);
  if (scaling.width < 32)
    return scaled_codes(scaling,
                        std::shared_ptr<const std::int32_t[]>(memory, reinterpret_cast<std::int32_t*>(samples.data())));
  // These are too wide for integers with a sign.
  for (std::uint32_t& sample : samples)
    put_big_endian(sample, {reinterpret_cast<std::uint8_t*>(&sample), sizeof sample});
  return scaled_bits(scaling, std::move(*memory), scaling.width, field.count);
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
