// Each decoder's way from a path to all the values of the file, one message at a time. Digests leave out text, and the
// factors and quality values of classes 31 and 33, which the decoders present in different ways.
#pragma once

#include <eccodes.h>
#include <wreport/bulletin.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <memory>
#include <vector>

#include "codec/descriptors/plan.h"
#include "codec/io/scanner.h"
#include "codec/messages/message_decoder.h"
#include "tests/bench/decoder.h"

namespace metcodes::bench {

inline bool is_digested(long x) { return x != kQualifierClass && x != kQualityClass; }

/// wreport refuses the samples' master version, so their messages declare its newest, which has the same templates.
inline void declare_for_wreport(std::string& message) {
  constexpr std::size_t kVersionInEdition4 = 21;
  constexpr char kNewestInWreport = 31;
  message.at(kVersionInEdition4) = kNewestInWreport;
}

class BufrDecoder : public Decoder {
 public:
  void read(const std::string& path) final { pass(path_ = path, nullptr); }
  Digest digest() const final {
    Digest digest;
    pass(path_, &digest);
    return digest;
  }

 protected:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  static File open(const std::string& path) {
    File file(std::fopen(path.c_str(), "rb"), std::fclose);
    require(file != nullptr, "it can't open " + path);
    return file;
  }

 private:
  virtual void pass(const std::string& path, Digest* digest) const = 0;

  std::string path_;
};

/// Compiles its plans anew for each file, and unpacks every column.
class OwnDecoder final : public BufrDecoder {
  struct Source final : ByteSource {
    explicit Source(const std::string& path) : file(open(path)) {}
    std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
      std::fseek(file.get(), static_cast<long>(offset), SEEK_SET);
      return std::fread(out.data(), 1, out.size(), file.get());
    }
    File file;
  };

  void pass(const std::string& path, Digest* digest) const override {
    Source source(path);
    Scanner scanner(source, GribBytes::read);
    MessageDecoder decoder(nullptr, Limits());
    Message message;
    for (Frame frame; scanner.next(frame);) {
      decoder.decode(frame.code, frame.bytes, nullptr, message);
      for (const Block& block : message.blocks) unpack(message, block, digest);
    }
  }

  void unpack(const Message& message, const Block& block, Digest* digest) const {
    std::size_t used = 0;
    texts_.clear();
    for (const Slot& slot : message.slots_of(block)) {
      if (slot.is_text) {
        for (std::uint32_t index = 0; index < (slot.varies() ? block.subsets : 1); ++index)
          message.text(slot, index, texts_);
      } else if (slot.varies() || digest != nullptr) {
        if (numbers_.size() < used + block.subsets) numbers_.resize(2 * used + block.subsets);
        const std::span column(numbers_.data() + used, block.subsets);
        used += block.subsets;
        message.numbers(slot, 0, column);
        if (digest != nullptr) add(message.plan->steps[slot.step], column, *digest);
      }
    }
  }

  static void add(const Step& step, std::span<const double> column, Digest& digest) {
    if (step.op != Op::value || !is_digested(step.descriptor.x())) return;
    for (const double value : column)
      if (!std::isnan(value)) digest.add(value);
  }

  mutable std::vector<double> numbers_;
  mutable std::string texts_;
};

/// Only unpacks: the values are not copied out of the handle.
class EccodesBufrDecoder final : public BufrDecoder {
  void pass(const std::string& path, Digest* digest) const override {
    const File file = open(path);
    for (int error = 0;;) {
      const std::unique_ptr<codes_handle, int (*)(codes_handle*)> handle(
          codes_bufr_handle_new_from_file(nullptr, file.get(), &error), codes_handle_delete);
      if (!handle) return require(error == 0, codes_get_error_message(error));
      require(codes_set_long(handle.get(), "skipExtraKeyAttributes", digest == nullptr ? 1 : 0) == 0 &&
                  codes_set_long(handle.get(), "unpack", 1) == 0,
              "it can't unpack a message");
      if (digest != nullptr) add_keys(handle.get(), *digest);
    }
  }

  static void add_keys(codes_handle* handle, Digest& digest) {
    long subsets = 0, compressed = 0;
    codes_get_long(handle, "numberOfSubsets", &subsets);
    codes_get_long(handle, "compressedData", &compressed);
    codes_bufr_keys_iterator* const keys = codes_bufr_keys_iterator_new(handle, 0);
    std::vector<double> values;
    while (codes_bufr_keys_iterator_next(keys) != 0) {
      const std::string key = codes_bufr_keys_iterator_get_name(keys);
      std::array<char, 16> code{};  // as a number, ecCodes gives 0 for that of a local quality value
      std::size_t length = code.size();
      int type = 0;
      if (!key.starts_with('#') || key.find("->") != std::string::npos ||
          codes_get_string(handle, (key + "->code").c_str(), code.data(), &length) != 0 || code[0] != '0' ||
          !is_digested(std::stol(code.data()) / 1000) || codes_get_native_type(handle, key.c_str(), &type) != 0 ||
          type == CODES_TYPE_STRING)
        continue;
      std::size_t count = subsets;
      values.resize(count);
      codes_get_double_array(handle, key.c_str(), values.data(), &count);
      for (std::size_t subset = 0; subset < (compressed != 0 ? values.size() : 1); ++subset)
        if (const double value = values[subset % count]; value != CODES_MISSING_DOUBLE) digest.add(value);
    }
    codes_bufr_keys_iterator_delete(keys);
  }
};

class WreportDecoder final : public BufrDecoder {
  void pass(const std::string& path, Digest* digest) const override {
    const File file = open(path);
    for (std::string raw; wreport::BufrBulletin::read(file.get(), raw);) {
      const auto bulletin = wreport::BufrBulletin::decode(raw);
      if (digest == nullptr) continue;
      for (const wreport::Subset& subset : bulletin->subsets)
        for (const wreport::Var& var : subset)
          if (WR_VAR_F(var.code()) == 0 && is_digested(WR_VAR_X(var.code())) && var.isset() &&
              var.info()->type != wreport::Vartype::String)
            digest->add(var.enqd());
    }
  }
};

}  // namespace metcodes::bench
