#include "sql/load/loader.h"

#include <filesystem>
#include <utility>

namespace metcodes::sql {
namespace {

constexpr std::size_t kMessagesInAJob = 2048;
constexpr std::size_t kBytesInAJob = 256 << 10;

}  // namespace

Loader::Loader(Store& store, const LoadSettings& settings)
    : store_(store),
      on_progress_(settings.on_progress),
      reading_{.before_waiting = [this] { finish(); },  // a silent pipe must not keep other loaders out
               .on_warning = settings.write.on_warning,
               .strict = settings.write.strict,
               .limits = settings.decode.limits,
               .month = settings.month},
      messages_(store),
      cut_messages_(store),
      trail_(settings.decode),
      writer_(store, settings.write, settings.decode.layers.text()),
      pipeline_(settings.threads, settings.decode, [this](const Part& part) { writer_.write(part); }) {}

void Loader::read(const Input& input, const OnFrame& on_frame) {
  if (!input.error.empty()) throw UnreadableFile(input.error);
  // Feeds rename a file once it is complete, and clear old ones away.
  if (std::error_code error; input.in_folder && !std::filesystem::exists(input.path, error) && !error)
    throw NoMessages(std::filesystem::is_symlink(input.path, error) ? "it is a link to nothing"
                                                                    : "it has gone since its folder was listed");
  InputReader reader(input, reading_);
  const std::uint64_t read_before = std::exchange(bytes_read_, bytes_read_ + input.size);
  Source source;
  const auto start_source = [&](const Source& next) {
    source = next;
    trail_.start_file();
  };
  reader.read(start_source, [&](const Frame& frame) {
    bytes_read_ = read_before + reader.consumed();
    on_frame(reader, source, frame);
    tick();
  });
  bytes_read_ = read_before + std::max(reader.consumed(), input.size);
}

void Loader::load(const Input& input) {
  const auto record = [&] {
    if (!input.state.stamp.empty()) writer_.add_file(input.state, queued_);
  };
  try {
    read(input, [&](InputReader& reader, const Source& source, const Frame& frame) {
      const MessageHash hash = hash_message(frame.code, frame.bytes);
      const bool carries_tables = trail_.carries_tables(frame);
      const bool was_damaged = cut_messages_.may_have_start_of(frame);
      const std::string raster = frame.code == Code::grib2 ? source.raster_file : "";
      // A message that we have goes no further, unless it has news of a raster, of tables or of a rejection.
      if (raster.empty() && !carries_tables && !was_damaged && is_known(frame, hash)) return writer_.count_duplicate();
      reader.verify(frame);
      queue({.arrival = Arrival(source.name, frame, hash),
             .raster_file = raster,
             .carries_tables = carries_tables,
             .was_damaged = was_damaged});
    });
  } catch (const UnreadableFile&) {
    throw;
  } catch (const InputError&) {
    if (!reading_.strict) record();
    throw;
  }
  record();
}

// The writer finds duplicates too, many at a time, so this only saves decoding. For a small message that is less
// than a trip to a server, and in a run of new ones it is nothing.
bool Loader::is_known(const Frame& frame, MessageHash hash) {
  constexpr std::size_t kSmall = 4096;
  constexpr std::uint64_t kRun = 32;
  if (frame.length < kSmall && (!store_.is_file() || (++new_in_a_row_ > kRun && new_in_a_row_ % kRun != 0)))
    return false;
  if (!messages_.has(hash)) return false;
  new_in_a_row_ = 0;
  return true;
}

void Loader::load_chosen(const Input& input, const Choose& choose) {
  read(input, [&](InputReader&, const Source& source, const Frame& frame) {
    Task task{.arrival = Arrival(source.name, frame, hash_message(frame.code, frame.bytes)),
              .raster_file = frame.code == Code::grib2 ? source.raster_file : "",
              .carries_tables = trail_.carries_tables(frame)};
    if (choose(task))
      queue(std::move(task));
    else
      trail_.pass(task);
  });
}

void Loader::retry() {
  each_message(store_, MessageList::rejected, {}, [&](StoredMessage message) {
    if (message.is_intact()) queue_stored({std::move(message.arrival)});
  });
}

void Loader::redo(StoredMessage message, Purpose purpose) {
  if (!message.is_intact()) message.arrival.frame.damage = "its original is damaged; check --repair can mend that";
  queue_stored(
      {.arrival = std::move(message.arrival), .purpose = purpose, .stored_id = message.id, .stored_fid = message.fid});
}

void Loader::queue_stored(Task task) {
  bytes_read_ += task.arrival.frame.length;
  trail_.return_to(store_, task.arrival);
  task.carries_tables = trail_.carries_tables(task.arrival.frame);
  queue(std::move(task));
  tick();
}

void Loader::queue(Task task) {
  task.problem = task.arrival.frame.damage;
  trail_.pass(task);
  job_bytes_ += task.arrival.frame.length;
  job_.push_back(std::move(task));
  ++queued_;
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

void Loader::commit() {
  submit();
  pipeline_.drain();
  writer_.commit();
  cut_messages_.forget();
}

void Loader::finish() {
  commit();
  complete_indexes(store_);
}

}  // namespace metcodes::sql
