// Opens a GRIB2 file and reads a field, beside ecCodes, g2c and GDAL's GRIB driver. `metcodes` fills a buffer of the
// band's own type, and `metcodes_float64` one of doubles, as ecCodes does. A peer that gives up and returns
// zeros is labelled so; any other difference in the values fails the run.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cstring>
#include <functional>
#include <iostream>
#include <map>
#include <optional>
#include <random>

#include "tests/bench/grib2_decoders.h"
#include "tests/bench/grib2_encoders.h"

namespace metcodes::bench {
namespace {

namespace fs = std::filesystem;

struct Case {
  const char* work;
  const char* name;
  const char* corpus_file;  // null if it is always generated
  // What is generated when there is no corpus.
  const char* packing;  // ecCodes' packingType, or GDAL's creation options
  long width, height, bits;
};

constexpr const char* kPng = "DATA_ENCODING=PNG DECIMAL_SCALE_FACTOR=2";
constexpr const char* kComplex = "SPATIAL_DIFFERENCING_ORDER=2 DECIMAL_SCALE_FACTOR=2";

constexpr Case kCases[] = {
    {"simple", "cloud_mask", "MSG3-SEVI-MSGCLMK-0100-0100-20200601120000.000000000Z-NA.grb", "grid_simple", 3712, 3712,
     2},
    {"simple", "mpe", "pygrib_eumetsat_precip_b0884cf6.grb", "grid_simple", 3712, 3712, 8},
    {"complex", "hrrr", "hrrr.t00z.wrfprsf00-space.grib2", kComplex, 1799, 1059, 13},
    {"png", "large_png", "large_png.grb2", kPng, 7000, 3500, 16},
    {"png", "mrms", "MRMS_ReflectivityAtLowestAltitude_00.50_20230406-120039.grib2", kPng, 3000, 1500, 8},
    {"png", "noisy", nullptr, kPng, 7000, 3500, 16},
    {"jpeg2000", "hrdps", "20260219T00Z_MSC_HRDPS_CAPE_Sfc_RLatLon0.0225_PT000H.grib2", "grid_jpeg", 1270, 645, 16},
    {"ccsds", "aifs", "aifs-single-t500.grib2", "grid_ccsds", 1440, 721, 12},
};

// Packs made-up waves with some noise.
void generate(const Case& form, const fs::path& path) {
  const Handle handle(codes_grib_handle_new_from_samples(nullptr, "regular_ll_sfc_grib2"), codes_handle_delete);
  require(handle != nullptr, "ecCodes has no GRIB2 sample");
  constexpr long kStep = 10'000;
  for (const auto& [key, value] : {std::pair{"Ni", form.width},
                                   {"Nj", form.height},
                                   {"iDirectionIncrement", kStep},
                                   {"jDirectionIncrement", kStep},
                                   {"latitudeOfFirstGridPoint", (form.height - 1) * kStep},
                                   {"longitudeOfFirstGridPoint", 0},
                                   {"latitudeOfLastGridPoint", 0},
                                   {"longitudeOfLastGridPoint", (form.width - 1) * kStep},
                                   {"bitsPerValue", form.bits}})
    require(codes_set_long(handle.get(), key, value) == 0, key);
  std::mt19937 random(1);
  std::vector<double> values;
  for (long y = 0; y < form.height; ++y)
    for (long x = 0; x < form.width; ++x)
      values.push_back(270 + 20 * std::sin(x / 170.0) * std::cos(y / 110.0) + random() % 64 / 256.0);
  // Debian's ecCodes writes no PNG, and no spatial differences.
  const bool is_for_gdal = !std::string_view(form.packing).starts_with("grid_");
  const char* packing = is_for_gdal ? "grid_simple" : form.packing;
  const std::string written = path.string() + (is_for_gdal ? ".simple" : "");
  std::size_t length = std::strlen(packing);
  require(codes_set_double_array(handle.get(), "values", values.data(), values.size()) == 0 &&
              codes_set_string(handle.get(), "packingType", packing, &length) == 0 &&
              codes_write_message(handle.get(), written.c_str(), "w") == 0,
          std::string("ecCodes can't write ") + packing);
  if (!is_for_gdal) return;
  CPLStringList options(CSLTokenizeString(form.packing));
  const GDALDatasetUniquePtr copy(GetGDALDriverManager()->GetDriverByName("GRIB")->CreateCopy(
      path.c_str(), open_raster(written, "GRIB").get(), FALSE, options.List(), nullptr, nullptr));
  require(copy != nullptr, std::string("GDAL can't write ") + form.packing);
}

template <typename Work>
benchmark::internal::Benchmark* add(const std::string& name, Work work) {
  return benchmark::RegisterBenchmark(name.c_str(), std::move(work))->Unit(benchmark::kMillisecond);
}

struct Contender {
  const char* name;
  std::function<std::unique_ptr<Decoder>()> make;
};

// Outside the timing, and only for the cases that are run.
struct Verdict {
  std::optional<Digest> ours;
  bool is_disputed = false;
};

void add_decoders(const std::string& prefix, const std::string& path, Verdict& verdict) {
  const Contender contenders[] = {
      {"metcodes", [] { return std::make_unique<GdalDecoder>("GRIB2", GDT_Unknown); }},
      {"metcodes_float64", [] { return std::make_unique<GdalDecoder>("GRIB2", GDT_Float64); }},
      {"eccodes", [] { return std::make_unique<EccodesDecoder>(); }},
      {"g2c", [] { return std::make_unique<G2cDecoder>(); }},
      {"gdal", [] { return std::make_unique<GdalDecoder>("GRIB", GDT_Unknown); }}};
  for (const Contender& contender : contenders) {
    add(prefix + contender.name, [=, &verdict](benchmark::State& state) {
      const bool is_peer = !std::string_view(contender.name).starts_with("metcodes");
      try {
        const auto decoder = contender.make();
        decoder->read(path);
        if (!verdict.ours) {
          GdalDecoder ours("GRIB2", GDT_Unknown);
          ours.read(path);
          verdict.ours = ours.digest();
        }
        const Digest digest = decoder->digest();
        if (is_peer && digest.squares == 0 && verdict.ours->squares != 0) {
          state.SetLabel("fails: reads only zeros");
        } else if (!digest.matches(*verdict.ours)) {
          verdict.is_disputed = true;
          state.SkipWithError("its values differ");
          return;
        }
        for ([[maybe_unused]] auto iteration : state) decoder->read(path);
      } catch (const std::runtime_error& error) {
        state.SkipWithError(error.what());
      }
    })->MeasureProcessCPUTime();  // GDAL decodes JPEG 2000 on a thread of its own
  }
}

void read_window(GDALDataset& dataset, int side_x, int side_y, std::vector<float>& values) {
  values.resize(static_cast<std::size_t>(side_x) * side_y);
  const int column = (dataset.GetRasterXSize() - side_x) / 2, row = (dataset.GetRasterYSize() - side_y) / 2;
  for (GDALRasterBand* band : dataset.GetBands())
    require(band->RasterIO(GF_Read, column, row, side_x, side_y, values.data(), side_x, side_y, GDT_Float32, 0, 0,
                           nullptr) == CE_None,
            "a band can't be read");
}

void add_threads(const std::string& prefix, const std::string& path) {
  for (const char* threads : {"1", "2"}) {
    add(prefix + (threads[0] == '1' ? "metcodes" : "metcodes_2_threads"), [=](benchmark::State& state) {
      const CPLConfigOptionSetter setting("GDAL_NUM_THREADS", threads, false);
      std::vector<float> values;
      for ([[maybe_unused]] auto iteration : state) {
        const auto dataset = open_raster(path, "GRIB2");
        read_window(*dataset, dataset->GetRasterXSize(), dataset->GetRasterYSize(), values);
      }
    })->UseRealTime();
  }
}

// Opens the file and reads `side` x `side` pixels of each band; with 0, only lists the bands.
void add_glance(const std::string& prefix, const std::string& path, int side) {
  for (const auto& [name, driver] : {std::pair{"metcodes", "GRIB2"}, {"gdal", "GRIB"}}) {
    add(prefix + name, [path, side, driver = driver](benchmark::State& state) {
      std::vector<float> values;
      for ([[maybe_unused]] auto iteration : state) {
        const auto dataset = open_raster(path, driver);
        for (GDALRasterBand* band : dataset->GetBands())
          benchmark::DoNotOptimize(band->GetMetadataItem("GRIB_COMMENT"));
        if (side > 0) read_window(*dataset, side, side, values);
      }
    });
  }
}

// Opens the file and reads the whole field to fit a screen, by nearest neighbour and in its own type, as QGIS does.
void add_view(const std::string& prefix, const std::string& path) {
  for (const bool is_whole : {false, true}) {
    add(prefix + (is_whole ? "metcodes_whole_field" : "metcodes"), [=](benchmark::State& state) {
      std::vector<GByte> pixels;
      for ([[maybe_unused]] auto iteration : state) {
        const auto dataset = open_raster(first_grid(path), "GRIB2");
        GDALRasterBand& band = *dataset->GetRasterBand(1);
        const double scale = is_whole ? 1 : std::min(1920.0 / band.GetXSize(), 1080.0 / band.GetYSize());
        const int width = static_cast<int>(band.GetXSize() * scale), height = static_cast<int>(band.GetYSize() * scale);
        pixels.resize(static_cast<std::size_t>(width) * height * GDALGetDataTypeSizeBytes(band.GetRasterDataType()));
        require(band.RasterIO(GF_Read, 0, 0, band.GetXSize(), band.GetYSize(), pixels.data(), width, height,
                              band.GetRasterDataType(), 0, 0, nullptr) == CE_None,
                "a band can't be read");
      }
    });
  }
}

// Gives the file's values simple packing: from doubles to a message in memory, and from a band to the file `copy`.
void add_encoders(const std::string& name, const std::string& path, const std::string& copy, int bits,
                  Verdict& verdict) {
  const auto add_one = [&](bool is_to_file, const char* encoder_name, auto make) {
    add((is_to_file ? "grib2_write/" : "grib2_pack/") + name + "/" + encoder_name,
        [=, &verdict](benchmark::State& state) {
          const std::unique_ptr<Encoder> encoder = make();
          for ([[maybe_unused]] auto iteration : state) {
            if (is_to_file) fs::remove(copy);
            encoder->write(is_to_file ? copy : "");
          }
          encoder->write(copy);
          if (holds_same_field(copy, path)) return;
          verdict.is_disputed = true;
          state.SkipWithError("it wrote other values");
        });
  };
  add_one(false, "metcodes", [=] { return std::make_unique<CodecEncoder>(path, bits); });
  add_one(true, "metcodes", [=] { return std::make_unique<GdalEncoder>(path, bits); });
  for (const bool is_to_file : {false, true})
    add_one(is_to_file, "eccodes", [=] { return std::make_unique<EccodesEncoder>(path, bits); });
}

std::string repeated(const fs::path& file, int copies, const fs::path& result) {
  std::ofstream out(result, std::ios::binary);
  for (int i = 0; i < copies; ++i) out << std::ifstream(file, std::ios::binary).rdbuf();
  return result;
}

int run(const fs::path& scratch) {
  const fs::path corpus = fs::path(METCODES_CORPUS) / "grib2";
  const bool has_corpus = fs::exists(corpus);
  benchmark::AddCustomContext("files", has_corpus ? "corpus" : "generated");
  std::map<std::string, fs::path> paths;
  std::map<std::string, Verdict> verdicts;
  for (const Case& form : kCases) {
    const bool is_real = has_corpus && form.corpus_file != nullptr;
    const fs::path& path = paths[form.name] = is_real ? corpus / form.corpus_file : scratch / form.name;
    if (!is_real) generate(form, path);
    add_decoders(std::string("grib2_") + form.work + "/" + form.name + "/", path, verdicts[form.name]);
  }
  generate({"", "", "", kComplex, 200, 100, 12}, scratch / "small");
  for (const auto& [name, bits] : {std::pair{"cloud_mask", 2}, {"hrdps", 16}, {"aifs", 12}})
    add_encoders(name, paths[name], scratch / "copy", bits, verdicts[name]);
  add_glance("grib2_window/cloud_mask/", paths["cloud_mask"], 256);
  add_glance("grib2_window/hrdps/", paths["hrdps"], 256);
  for (const char* name : {"cloud_mask", "mpe", "mrms", "hrdps"})
    add_view(std::string("grib2_view/") + name + "/", paths[name]);
  add_glance("grib2_list/1000_fields/", repeated(scratch / "small", 1000, scratch / "many"), 0);
  add_threads("grib2_threads/hrdps/", paths["hrdps"]);
  add_threads("grib2_threads/24_aifs/", repeated(paths["aifs"], 24, scratch / "24_aifs"));
  benchmark::RunSpecifiedBenchmarks();
  int status = 0;
  for (const auto& [name, verdict] : verdicts) {
    if (!verdict.is_disputed) continue;
    std::cerr << name << ": the decoders read different values\n";
    status = 1;
  }
  return status;
}

}  // namespace
}  // namespace metcodes::bench

int main(int argc, char** argv) {
  namespace fs = std::filesystem;
  benchmark::Initialize(&argc, argv);
  CPLSetConfigOption("GDAL_DRIVER_PATH", METCODES_PLUGINS);
  CPLSetConfigOption("GRIB_NORMALIZE_UNITS", "NO");
  CPLSetConfigOption("GDAL_NUM_THREADS", "1");
  CPLSetErrorHandler(CPLQuietErrorHandler);
  GDALAllRegister();
  int status = 1;
  std::string scratch = "/tmp/metcodes-bench-XXXXXX";
  if (mkdtemp(scratch.data()) == nullptr) return status;
  try {
    status = metcodes::bench::run(scratch);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  }
  std::error_code ignored;
  fs::remove_all(scratch, ignored);
  return status;
}
