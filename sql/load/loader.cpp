#include "sql/load/loader.h"

#include <filesystem>
#include <utility>

#include "codec/error.h"
#include "sql/load/input_file.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kMessagesInAJob = 512;
constexpr std::size_t kBytesInAJob = 128 << 10;

std::string full_path(const Input& input, const InputFile& file) {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::canonical(input.path, error);
  return file.is_regular() && !error ? path.string() : input.path;
}

// GDAL reads gzip by itself, and the driver unpacks the others. A path that is not UTF-8 can't be stored as text.
std::string raster_file(const std::string& path, const InputFile& file) {
  if (!file.is_regular() || tables::as_utf8(path) != path) return {};
  return file.compression() == Compression::gzip ? "/vsigzip/" + path : path;
}

}  // namespace

Loader::Loader(Database& database, const LoadSettings& settings)
    : on_progress_(settings.on_progress),
      messages_(database),
      trail_(settings.decode),
      writer_(database, settings.write),
      pipeline_(settings.threads, settings.decode, [this](const Part& part) { writer_.write(part); }) {}

void Loader::load(const Input& input) {
  if (!input.error.empty()) throw InputError(input.error);
  // Feeds rename a file once it is complete, and clear old ones away.
  if (std::error_code error; input.in_folder && !std::filesystem::exists(input.path, error) && !error)
    throw NoMessages("it has gone since its folder was listed");
  InputFile file(input.path, [this] { finish(); });  // a silent pipe must not keep other loaders out
  const std::string path = full_path(input, file), source = tables::as_utf8(path), gdal_path = raster_file(path, file);
  const std::uint64_t read_before = bytes_read_;
  const std::set<std::uint64_t> damaged_before = messages_.damage_in(source);
  trail_.start_file();
  Scanner scanner(file, GribBytes::read);
  bool found = false, is_checked = !file.is_regular() || file.compression() == Compression::none;
  std::optional<std::uint64_t> damage;
  for (Frame frame; scanner.next(frame); found = true) {
    bytes_read_ = read_before + file.consumed();
    const MessageHash hash = hash_message(frame.code, frame.bytes);
    const bool carries_tables = trail_.carries_tables(frame);
    const bool was_damaged = damaged_before.contains(frame.offset);
    const std::string raster = frame.code == Code::grib2 ? gdal_path : "";
    // A message that we have goes no further, unless it has news of a raster, of tables or of a rejection.
    if (raster.empty() && !carries_tables && !was_damaged && messages_.find(hash).loaded) {
      writer_.count_duplicate();
    } else {
      // Checking waits for the first new message, because most files of a feed's folder have been loaded before.
      if (!std::exchange(is_checked, true)) damage = InputFile(input.path, [] {}).find_damage();
      if (damage && frame.offset + frame.length > *damage) {
        bytes_read_ = read_before + input.size;
        throw InputError(concat("its compressed data is damaged, so nothing from byte ", *damage, " on is loaded"));
      }
      queue({.arrival = Arrival(source, frame, hash),
             .raster_file = raster,
             .carries_tables = carries_tables,
             .was_damaged = was_damaged});
    }
    tick();
  }
  bytes_read_ = read_before + std::max(file.consumed(), input.size);
  if (!file.error().empty()) throw InputError(file.error());
  if (file.is_zip()) throw NoMessages("it is a ZIP file, which must be unpacked or piped through unzip -p");
  if (!found) throw NoMessages("no BUFR, CREX or GRIB message was found in it");
}

void Loader::retry() {
  messages_.each_rejected([&](Arrival arrival) {
    bytes_read_ += arrival.frame.length;
    trail_.return_to(messages_, arrival);
    const bool carries_tables = trail_.carries_tables(arrival.frame);
    queue({.arrival = std::move(arrival), .carries_tables = carries_tables});
    tick();
  });
}

void Loader::queue(Task task) {
  task.problem = task.arrival.frame.damage;
  trail_.pass(task);
  job_bytes_ += task.arrival.frame.length;
  job_.push_back(std::move(task));
  if (job_.size() == kMessagesInAJob || job_bytes_ >= kBytesInAJob) submit();
}

void Loader::submit() {
  job_bytes_ = 0;
  if (!job_.empty()) pipeline_.submit(std::exchange(job_, {}));
}

void Loader::tick() {
  writer_.commit_if_due();
  if (on_progress_) on_progress_(bytes_read_, writer_.tally());
}

void Loader::finish() {
  submit();
  pipeline_.drain();
  writer_.commit();
}

}  // namespace metcodes::sql
