#include "sql/load/loader.h"

#include <filesystem>
#include <utility>

namespace metcodes::sql {
namespace {

constexpr std::size_t kMessagesInAJob = 512;
constexpr std::size_t kBytesInAJob = 128 << 10;

}  // namespace

Loader::Loader(Database& database, const LoadSettings& settings)
    : on_progress_(settings.on_progress),
      reading_{.before_waiting = [this] { finish(); },  // a silent pipe must not keep other loaders out
               .on_warning = settings.write.on_warning,
               .strict = settings.write.strict,
               .limits = settings.decode.limits},
      messages_(database),
      trail_(settings.decode),
      writer_(database, settings.write),
      pipeline_(settings.threads, settings.decode, [this](const Part& part) { writer_.write(part); }) {}

void Loader::load(const Input& input) {
  if (!input.error.empty()) throw InputError(input.error);
  // Feeds rename a file once it is complete, and clear old ones away.
  if (std::error_code error; input.in_folder && !std::filesystem::exists(input.path, error) && !error)
    throw NoMessages("it has gone since its folder was listed");
  InputReader reader(input, reading_);
  const std::uint64_t read_before = std::exchange(bytes_read_, bytes_read_ + input.size);
  Source source;
  std::set<std::uint64_t> damaged_before;
  const auto start_source = [&](const Source& next) {
    source = next;
    damaged_before = messages_.damage_in(source.name);
    trail_.start_file();
  };
  reader.read(start_source, [&](const Frame& frame) {
    bytes_read_ = read_before + reader.consumed();
    const MessageHash hash = hash_message(frame.code, frame.bytes);
    const bool carries_tables = trail_.carries_tables(frame);
    const bool was_damaged = damaged_before.contains(frame.offset);
    const std::string raster = frame.code == Code::grib2 ? source.raster_file : "";
    // A message that we have goes no further, unless it has news of a raster, of tables or of a rejection.
    if (raster.empty() && !carries_tables && !was_damaged && messages_.find(hash).loaded) {
      writer_.count_duplicate();
    } else {
      reader.verify(frame);
      queue({.arrival = Arrival(source.name, frame, hash),
             .raster_file = raster,
             .carries_tables = carries_tables,
             .was_damaged = was_damaged});
    }
    tick();
  });
  bytes_read_ = read_before + std::max(reader.consumed(), input.size);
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
