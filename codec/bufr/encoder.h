// Makes messages of edition 4, by the plans that the decoder reads them with.
//
//   encoder.start(plan, false);
//   encoder.add({numbers, texts});
//   write(encoder.finish(header));
#pragma once

#include "codec/bufr/compressed_columns.h"
#include "codec/descriptors/header.h"

namespace metcodes {

class BufrEncoder {
 public:
  /// Begins a message. Throws DecodeError if the plan has quality operators, or is one of CREX.
  void start(std::shared_ptr<const Plan> plan, bool compressed);

  /// False if the subset needs a message of its own: this one is full, or is compressed and has other replication
  /// factors. It is never false for the first. Throws Misfit or DecodeError, after which the encoder is of no use.
  bool add(const SubsetValues& values);

  std::uint32_t subsets() const { return subsets_; }

  /// The message, which lasts until the next call. `header` must have the descriptors and tables of the plan; its
  /// edition, subsets, compression and data are not looked at.
  Bytes finish(const Header& header);

 private:
  template <typename Sink>
  void follow_plan(const SubsetValues& values, Sink sink);

  std::shared_ptr<const Plan> plan_;
  bool compressed_ = false;
  std::uint32_t subsets_ = 0;
  std::vector<std::uint32_t> turns_left_;
  std::string text_;
  BitPacker data_;
  CompressedColumns columns_;
  std::vector<std::uint8_t> message_;
};

}  // namespace metcodes
