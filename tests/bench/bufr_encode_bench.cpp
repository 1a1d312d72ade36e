// Encodes BUFR beside ecCodes and wreport. Each starts from all the values of a file in its own form in memory, and
// makes the same messages again. The run fails if what one of them wrote has other values than the file.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>
#include <functional>

#include "codec/bufr/encoder.h"
#include "tests/bench/bufr_decoders.h"

namespace metcodes::bench {
namespace {

namespace fs = std::filesystem;

using Take = std::function<void(std::string_view message)>;

struct Case {
  const char* name;
  const char* corpus_file;
  const char* sample;  // for when there is no corpus
};

constexpr Case kCases[] = {
    {"synop", "synop2.bin", "synop.bufr"},
    {"synop_dwd", "Z__C_EDZW_20210516120400_bda01_synop_bufr_GER_999999_999999__MW_466.bufr", nullptr},
    {"temp", "temp-huge.bufr", "temp.bufr"},
    {"iasi", "ias1_240.bufr", "iasi.bufr"},
    {"atovs", "metop_mhs.bufr", "amsu_a.bufr"},
    {"jason", "j2eo_216.bufr", nullptr},
};

class OwnEncoder {
 public:
  void load(const std::string& bytes) {
    Message message;
    decoder_.decode(Code::bufr, as_bytes(bytes), nullptr, message);
    Loaded& loaded = messages_.emplace_back(Loaded{message.header, message.plan});
    for (const Block& block : message.blocks)
      for (std::uint32_t index = 0; index < block.subsets; ++index)
        loaded.subsets.push_back(values_of(message, block, index));
  }

  void encode(const Take& take) {
    for (const Loaded& message : messages_) {
      encoder_.start(message.plan, message.header.compressed);
      for (const Subset& subset : message.subsets)
        if (!encoder_.add({subset.numbers, subset.texts})) require(false, "a subset does not fit");
      take(as_text(encoder_.finish(message.header)));
    }
  }

 private:
  struct Subset {
    std::vector<double> numbers;
    std::vector<std::string> texts;
  };
  struct Loaded {
    Header header;
    std::shared_ptr<const Plan> plan;
    std::vector<Subset> subsets;
  };

  static Subset values_of(const Message& message, const Block& block, std::uint32_t index) {
    Subset subset;
    for (const Slot& slot : message.slots_of(block)) {
      double& number = subset.numbers.emplace_back(kMissing);
      if (!slot.is_text)
        message.numbers(slot, index, {&number, 1});
      else if (message.text(slot, index, subset.texts.emplace_back()))
        number = static_cast<double>(subset.texts.size() - 1);
    }
    return subset;
  }

  MessageDecoder decoder_{nullptr, Limits()};
  std::vector<Loaded> messages_;
  BufrEncoder encoder_;
};

class EccodesEncoder {
 public:
  void load(const std::string& bytes) {
    const Handle& handle = handles_.emplace_back(
        codes_handle_new_from_message_copy(nullptr, bytes.data(), bytes.size()), codes_handle_delete);
    require(handle && codes_set_long(handle.get(), "skipExtraKeyAttributes", 1) == 0 &&
                codes_set_long(handle.get(), "unpack", 1) == 0,
            "it can't unpack a message");
  }

  void encode(const Take& take) {
    for (const Handle& handle : handles_) {
      const void* bytes = nullptr;
      std::size_t size = 0;
      require(codes_set_long(handle.get(), "pack", 1) == 0 && codes_get_message(handle.get(), &bytes, &size) == 0,
              "it can't pack a message");
      take({static_cast<const char*>(bytes), size});
    }
  }

 private:
  using Handle = std::unique_ptr<codes_handle, int (*)(codes_handle*)>;

  std::vector<Handle> handles_;
};

class WreportEncoder {
 public:
  void load(const std::string& bytes) { bulletins_.push_back(wreport::BufrBulletin::decode(bytes)); }

  void encode(const Take& take) {
    for (const auto& bulletin : bulletins_) take(bulletin->encode());
  }

 private:
  std::vector<std::unique_ptr<wreport::BufrBulletin>> bulletins_;
};

bool failed = false;

std::vector<std::string> messages_of(const fs::path& path, bool is_sample) {
  std::ifstream in(path, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(in), {});
  MemorySource source(as_bytes(bytes));
  Scanner scanner(source, GribBytes::read);
  std::vector<std::string> messages;
  for (Frame frame; scanner.next(frame);) {
    messages.emplace_back(as_text(frame.bytes));
    if (is_sample) declare_for_wreport(messages.back());
  }
  return messages;
}

Digest digest_of(const fs::path& path) {
  OwnDecoder decoder;
  decoder.read(path);
  return decoder.digest();
}

template <typename Encoder>
void measure(benchmark::State& state, const fs::path& path, bool is_sample) {
  Encoder encoder;
  for (const std::string& message : messages_of(path, is_sample)) encoder.load(message);
  const fs::path written = fs::temp_directory_path() / concat("metcodes-bench-", getpid(), ".bufr");
  std::ofstream out(written, std::ios::binary);
  encoder.encode([&](std::string_view message) { out << message; });
  out.close();
  const bool is_same = digest_of(written).matches(digest_of(path));
  fs::remove(written);
  require(is_same, "its values differ");
  for ([[maybe_unused]] auto iteration : state)
    encoder.encode([](std::string_view message) { benchmark::DoNotOptimize(message.data()); });
}

template <typename Encoder>
void add(const std::string& name, const fs::path& path, bool is_sample) {
  benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
    try {
      measure<Encoder>(state, path, is_sample);
    } catch (const std::exception& error) {
      failed |= name.ends_with("/metcodes");
      state.SkipWithError(error.what());
    }
  })->Unit(benchmark::kMillisecond);
}

void run() {
  const fs::path corpus = fs::path(METCODES_CORPUS) / "bufr", samples = METCODES_SAMPLES;
  const bool is_sample = !exists(corpus);
  for (const Case& each : kCases) {
    if (is_sample && each.sample == nullptr) continue;
    const fs::path path = is_sample ? samples / each.sample : corpus / each.corpus_file;
    const std::string name = concat("bufr_encode/", each.name, '/');
    add<OwnEncoder>(name + "metcodes", path, is_sample);
    add<EccodesEncoder>(name + "eccodes", path, is_sample);
    add<WreportEncoder>(name + "wreport", path, is_sample);
  }
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace metcodes::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    metcodes::bench::run();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return metcodes::bench::failed ? 1 : 0;
}
