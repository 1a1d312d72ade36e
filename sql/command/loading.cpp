#include "sql/command/loading.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "sql/archive/settings.h"
#include "sql/command/open_archive.h"
#include "sql/load/input/watcher.h"
#include "sql/load/rebuild.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

ProblemLog log_to(Console& console) {
  return ProblemLog([&console](const std::string& problem) { console.report(problem); });
}

}  // namespace

Loading::Loading(const Arguments& arguments)
    : table_folders(arguments.table_folders),
      arguments_(arguments),
      rejections_(log_to(console_)),
      warnings_(log_to(console_)),
      bad_files_(log_to(console_)) {
  const char* setting = std::getenv("METCODES_TABLES");
  for (std::string& folder : tables::split_folder_list(setting != nullptr ? setting : ""))
    table_folders.push_back(std::move(folder));
  settings.write = {.keep_originals = !arguments.no_originals,
                    .strict = arguments.strict,
                    .only_new_rejections = arguments.changed_only || arguments.watch,
                    .on_rejected = [this](const std::string& text) { rejections_.add(text); },
                    .on_warning = [this](const std::string& text) { warnings_.add(text); }};
  settings.threads = arguments.threads;
  settings.month = arguments.month;
  settings.on_progress = [this](std::uint64_t bytes, const Tally& tally) {
    if (Watcher::is_stopped()) throw Interrupted();
    if (!arguments_.quiet) console_.show_progress(bytes, total_bytes, tally.messages());
  };
}

void Loading::open(Access access) {
  if (!table_folders.empty()) settings.decode.user_tables = std::make_shared<tables::UserTables>(table_folders);
  settings.decode.limits = Limits::from_settings(std::getenv);
  if (const std::string path = arguments_.stations.value_or(""); !path.empty()) {
    stations_text = tables::as_utf8(tables::plain_text(tables::FileAccess::local().read(path)));
    settings.decode.stations = std::make_shared<const tables::StationList>(path, stations_text);
    std::erase(stations_text, '\0');
  }
  store_ = open_archive(arguments_.archive, {access, std::chrono::seconds(arguments_.wait_seconds),
                                             arguments_.layers && !arguments_.layers->is_relational()});
  prepare_for_writing(*store_, [this](const std::string& text) { note(text); });
  settle_layers();
  settle_stations();
  loader_ = std::make_unique<Loader>(*store_, settings);
}

void Loading::settle_layers() {
  const std::string remembered = remembered_layers(*store_);
  settings.decode.layers = arguments_.layers ? *arguments_.layers : LayerChoice(remembered);
  if (settings.decode.layers.text() == remembered) return;
  write_alone(*store_, [&] { set_setting(*store_, kLayersSetting, settings.decode.layers.text()); });
  former_layers_ = remembered;
  if (!arguments_.inputs.empty() && MessageStore(*store_).last_fid() != 0)
    note("its layers were " + remembered + "; older messages keep those until metcodes rebuild");
}

void Loading::warn_of_unmatched_layers() {
  if (former_layers_.empty()) return;
  for (const std::string& name :
       settings.decode.layers.unmatched(store_->find_texts("SELECT table_name FROM metcodes_tables")))
    note("--layers names " + name + ", which no message has had so far; ogrinfo lists the layers of a file");
}

// The archive keeps the list itself, or a rebuild would take the positions away again.
void Loading::settle_stations() {
  const std::string remembered = get_setting(*store_, kStationsSetting).value_or("");
  if (!arguments_.stations) {
    stations_text = remembered;
    if (!remembered.empty())
      settings.decode.stations = std::make_shared<const tables::StationList>("the archive's stations", remembered);
  }
  if (stations_text == remembered) return;
  write_alone(*store_, [&] { set_setting(*store_, kStationsSetting, stations_text); });
  if (!arguments_.inputs.empty() && MessageStore(*store_).last_fid() != 0)
    note("older messages keep their positions until metcodes rebuild");
}

bool Loading::run(Access access, const std::function<void()>& work) {
  try {
    open(access);
    work();
  } catch (const std::exception& error) {
    console_.report(summary.errors.emplace_back(explain(error, arguments_)));
    if (!former_layers_.empty() && arguments_.inputs.empty())
      note("its layers were " + former_layers_ + ", and for later loads are now " + settings.decode.layers.text());
  }
  const bool has_started = loader_ != nullptr;
  if (has_started) {
    summary.tally = loader_->committed();
    summary.bytes = loader_->bytes_read();
  }
  loader_.reset();
  store_.reset();
  sum_up_problems();
  return has_started;
}

void Loading::finish_upgrade() {
  const Rebuilt upgrade = sql::finish_upgrade(*store_, *loader_, [this](const std::string& text) { note(text); });
  summary.rows_of_upgrade = loader_->committed().rows;
  if (upgrade.without_original != 0)
    note("the standard tables lack " + counted(upgrade.without_original, "message") + " whose original was not kept");
  if (const std::uint64_t failed = upgrade.failed_before + loader_->committed().failed; failed != 0) {
    note("the standard tables lack " + counted(failed, "message") +
         " that could not be decoded; metcodes rebuild with their --tables adds them");
  }
}

std::set<std::string> Loading::own_tables() const {
  std::set<std::string> folders;
  for (const std::string& folder : table_folders)
    folders.insert(tables::as_utf8(std::filesystem::weakly_canonical(std::filesystem::absolute(folder)).string()));
  return folders;
}

std::set<std::string> Loading::remembered_tables() {
  const std::string list = get_setting(*store_, kTablesSetting).value_or("");
  std::set<std::string> folders;
  for (const std::string_view folder : tables::words(list, "\n")) folders.emplace(folder);
  return folders;
}

void Loading::save_tables(const std::set<std::string>& folders) {
  std::string list;
  for (const std::string& folder : folders) list += folder + '\n';
  if (list.empty())
    erase_setting(*store_, kTablesSetting);
  else
    set_setting(*store_, kTablesSetting, list);
}

void Loading::remember_tables() {
  std::set<std::string> folders = own_tables();
  if (std::ranges::includes(remembered_tables(), folders)) return;
  write_alone(*store_, [&] {
    folders.merge(remembered_tables());
    save_tables(folders);
  });
}

void Loading::forget_other_tables() {
  write_alone(*store_, [&] { save_tables(own_tables()); });
}

void Loading::warn_of_missing_tables() {
  const std::set<std::string> own = own_tables();
  for (const std::string& folder : remembered_tables()) {
    if (!own.contains(folder))
      note("rows were made with the tables in " + folder +
           ", which this run lacks; if they still apply, run it again with --tables");
  }
}

void Loading::read_file(const Input& input, const std::function<void()>& read) {
  try {
    read();
    ++summary.files;
  } catch (const NoMessages& error) {
    if (!input.in_folder) return add_bad_file(input, error.what());
    ++summary.skipped_files;
    warnings_.add(concat(input.path, " is skipped: ", error.what()));
  } catch (const BadMembers& error) {
    for (const std::string& cause : error.causes()) add_bad_file(input, cause);
  } catch (const InputError& error) {
    add_bad_file(input, error.what());
  }
}

void Loading::add_bad_file(const Input& input, const std::string& cause) {
  const std::string name = input.path == kStandardInput ? "standard input" : input.path;
  bad_files_.add(summary.errors.emplace_back(name + ": " + cause));
}

void Loading::sum_up_problems() {
  console_.clear_progress();
  rejections_.sum_up(summary.tally.failed != 0 ? "" : "; the table metcodes_rejected has each message with its reason");
  warnings_.sum_up("; they are warnings");
  bad_files_.sum_up("; --json lists each file that could not be read");
  rejections_ = warnings_ = bad_files_ = log_to(console_);
  summary.seconds = console_.seconds();
}

void Loading::note(const std::string& text) { console_.report(shown_name(arguments_.archive) + ": " + text); }

ExitStatus Loading::status() const {
  if (!summary.errors.empty()) return kFailure;
  return summary.tally.rejected == 0 ? kSuccess : kSomeRejected;
}

}  // namespace metcodes::sql
