// Decodes BUFR beside ecCodes and wreport, and reads it through the driver. A difference in the values fails the run.
// With METCODES_BENCH_LARGE set, it reads 100 MB and 1 GB of SYNOP and of radiances instead, as ogr2ogr does.
#include <benchmark/benchmark.h>
#include <ogr_recordbatch.h>
#include <ogrsf_frmts.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstring>
#include <filesystem>
#include <functional>
#include <iostream>

#include "tests/bench/bufr_decoders.h"

namespace metcodes::bench {
namespace {

namespace fs = std::filesystem;

struct Case {
  const char* name;
  const char* corpus_file;
  const char* sample;  // repeated to about the same size when there is no corpus
  int copies;
  bool through_driver;
};

constexpr Case kCases[] = {
    {"hirs", "M02-HIRS-HIRxxx1B-NA-1.0-20181122114854.000000000Z-20181122132602-1304602.bufr", "ascat.bufr", 100, true},
    {"iasi", "ias1_240.bufr", "iasi.bufr", 15, true},
    {"ascat", "asca_139.bufr", "ascat.bufr", 2, false},
    {"motion_vectors", "cmwn_87.bufr", "motion_vectors.bufr", 30, false},
    {"synop", "perf_synop.bufr", "synop.bufr", 600, true},
    {"temp", "2_temp.bufr", "temp.bufr", 200, true},
    {"temp_huge", "temp-huge.bufr", "temp.bufr", 30, false},
};

bool failed = false;

template <typename Work>
benchmark::internal::Benchmark* add(const std::string& name, Work work) {
  const auto guarded = [=](benchmark::State& state) {
    try {
      work(state);
    } catch (const std::exception& error) {
      failed |= name.find("/metcodes") != std::string::npos;
      state.SkipWithError(error.what());
    }
  };
  return benchmark::RegisterBenchmark(name.c_str(), guarded)->Unit(benchmark::kMillisecond);
}

template <typename Contender>
void add_decoder(const std::string& name, const std::string& path) {
  add(name, [=, checked = std::make_shared<bool>()](benchmark::State& state) {
    Contender decoder;
    decoder.read(path);
    if (!std::exchange(*checked, true)) {
      OwnDecoder ours;
      ours.read(path);
      const bool is_same = decoder.digest().matches(ours.digest());
      failed |= !is_same;
      require(is_same, "its values differ");
    }
    for ([[maybe_unused]] auto iteration : state) decoder.read(path);
  });
}

GIntBig read_arrow_with(OGRLayer& layer, const std::function<void(const ArrowSchema&, const ArrowArray&)>& take) {
  ArrowArrayStream stream;
  ArrowSchema schema;
  require(layer.GetArrowStream(&stream) && stream.get_schema(&stream, &schema) == 0, "there is no stream");
  GIntBig rows = 0;
  for (ArrowArray array; stream.get_next(&stream, &array) == 0 && array.release != nullptr; array.release(&array)) {
    rows += array.length;
    take(schema, array);
  }
  schema.release(&schema);
  stream.release(&stream);
  return rows;
}

GIntBig read_arrow(OGRLayer& layer) {
  return read_arrow_with(layer, [](const ArrowSchema&, const ArrowArray&) {});
}

GIntBig read_features(OGRLayer& layer) {
  GIntBig rows = 0;
  while (OGRFeatureUniquePtr(layer.GetNextFeature())) ++rows;
  return rows;
}

void read_layers(const std::string& path, const std::function<GIntBig(OGRLayer&)>& read) {
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR));
  require(dataset != nullptr, "it can't open the file");
  for (OGRLayer* layer : dataset->GetLayers()) require(read(*layer) == layer->GetFeatureCount(), "rows are missing");
}

void read_layers(benchmark::State& state, const std::string& path, GIntBig (*read)(OGRLayer&)) {
  for ([[maybe_unused]] auto iteration : state) read_layers(path, read);
}

std::size_t bytes_of(const ArrowArray& array, char format) {
  const auto rows = static_cast<std::size_t>(array.length), bits = array.buffers[0] != nullptr ? rows / 8 : 0;
  if (array.n_buffers == 3) return bits + rows * 4 + static_cast<const std::int32_t*>(array.buffers[1])[rows];
  return bits + rows * (format == 'i' ? 4 : 8);
}

// What no reader can go below: it takes memory for each batch, and sets as many bytes as the batch's arrays have.
void only_write_arrays(benchmark::State& state, const std::string& path) {
  std::vector<std::size_t> sizes;
  read_layers(path, [&](OGRLayer& layer) {
    return read_arrow_with(layer, [&](const ArrowSchema& schema, const ArrowArray& batch) {
      sizes.push_back(0);
      for (int column = 0; column < batch.n_children; ++column)
        sizes.back() += bytes_of(*batch.children[column], *schema.children[column]->format);
    });
  });
  for ([[maybe_unused]] auto iteration : state) {
    for (const std::size_t size : sizes) {
      const auto bytes = std::make_unique_for_overwrite<char[]>(size);
      benchmark::DoNotOptimize(std::memset(bytes.get(), 1, size));
      benchmark::ClobberMemory();
    }
  }
}

// Each reads the whole file several times, so the time for one reading is the time for all divided by their number.
void read_in_two_processes(benchmark::State& state, const std::string& path) {
  constexpr int kProcesses = 2, kReadings = 3;
  for ([[maybe_unused]] auto iteration : state) {
    const auto start = std::chrono::steady_clock::now();
    for (int process = 0; process < kProcesses; ++process) {
      if (fork() != 0) continue;
      try {
        for (int reading = 0; reading < kReadings; ++reading) read_layers(path, read_arrow);
      } catch (const std::exception&) {
        _exit(1);
      }
      _exit(0);
    }
    for (int process = 0, status = 0; process < kProcesses; ++process)
      require(wait(&status) > 0 && status == 0, "a process failed");
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    state.SetIterationTime(taken.count() / (kProcesses * kReadings));
  }
}

fs::path repeated(const fs::path& file, std::uintmax_t copies, const fs::path& result) {
  std::ofstream out(result, std::ios::binary);
  for (std::uintmax_t copy = 0; copy < copies; ++copy) out << std::ifstream(file, std::ios::binary).rdbuf();
  return result;
}

fs::path for_wreport(const fs::path& sample, const fs::path& result) {
  std::ifstream in(sample, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(in), {});
  std::ofstream out(result, std::ios::binary);
  MemorySource source(as_bytes(bytes));
  Scanner scanner(source, GribBytes::read);
  for (Frame frame; scanner.next(frame);) {
    std::string message(as_text(frame.bytes));
    declare_for_wreport(message);
    out << message;
  }
  return result;
}

void add_case(const Case& form, const fs::path& path, const fs::path& scratch) {
  const std::string name = std::string("/") + form.name + "/";
  add_decoder<OwnDecoder>("bufr_decode" + name + "metcodes", path);
  add_decoder<EccodesBufrDecoder>("bufr_decode" + name + "eccodes", path);
  add_decoder<WreportDecoder>("bufr_decode" + name + "wreport", path);
  if (!form.through_driver) return;
  add("bufr_arrow" + name + "metcodes", [=](benchmark::State& state) { read_layers(state, path, read_arrow); });
  add("bufr_arrow" + name + "metcodes_only_writing", [=](benchmark::State& state) { only_write_arrays(state, path); });
  add("bufr_features" + name + "metcodes", [=](benchmark::State& state) { read_layers(state, path, read_features); });
  const fs::path longer = repeated(path, 20'000'000 / file_size(path), scratch / (std::string(form.name) + "_20MB"));
  for (const char* threads : {"1", "2"}) {
    add("bufr_threads" + name + (threads[0] == '1' ? "metcodes" : "metcodes_2_threads"), [=](benchmark::State& state) {
      const CPLConfigOptionSetter setting("GDAL_NUM_THREADS", threads, false);
      read_layers(state, longer, read_arrow);
    })->UseRealTime();
  }
  add("bufr_threads" + name + "metcodes_2_processes",
      [=](benchmark::State& state) { read_in_two_processes(state, longer); })
      ->UseManualTime()
      ->Iterations(1);
}

// The peak is that of the whole process so far.
void add_large(const Case& form, const fs::path& path, const fs::path& scratch, std::uintmax_t megabytes) {
  add("bufr_features_" + std::to_string(megabytes) + "MB/" + form.name + "/metcodes", [=](benchmark::State& state) {
    read_layers(state, repeated(path, megabytes * 1'000'000 / file_size(path), scratch / "large"), read_features);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  })->Iterations(1);
}

void run(const fs::path& scratch) {
  const fs::path corpus = fs::path(METCODES_CORPUS) / "bufr", samples = METCODES_SAMPLES;
  benchmark::AddCustomContext("files", exists(corpus) ? "corpus" : "generated");
  for (const Case& form : kCases) {
    const fs::path path = exists(corpus) ? corpus / form.corpus_file
                                         : repeated(for_wreport(samples / form.sample, scratch / form.sample),
                                                    form.copies, scratch / form.name);
    if (std::getenv("METCODES_BENCH_LARGE") == nullptr)
      add_case(form, path, scratch);
    else if (const std::string_view name = form.name; name == "hirs" || name == "synop")
      for (const int megabytes : {100, 1000}) add_large(form, path, scratch, megabytes);
  }
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace metcodes::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  CPLSetConfigOption("GDAL_DRIVER_PATH", METCODES_PLUGINS);
  CPLSetConfigOption("GDAL_NUM_THREADS", "1");
  CPLSetConfigOption("METCODES_REMEMBER", "NO");
  CPLSetErrorHandler(CPLQuietErrorHandler);
  GDALAllRegister();
  std::string scratch = "/tmp/metcodes-bench-XXXXXX";
  if (mkdtemp(scratch.data()) == nullptr) return 1;
  try {
    metcodes::bench::run(scratch);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    metcodes::bench::failed = true;
  }
  std::error_code ignored;
  std::filesystem::remove_all(scratch, ignored);
  return metcodes::bench::failed ? 1 : 0;
}
