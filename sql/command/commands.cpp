#include "sql/command/commands.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <system_error>

#include "codec/io/problem_log.h"
#include "sql/command/console.h"
#include "sql/command/report.h"
#include "sql/load/input_file.h"
#include "sql/load/loader.h"

namespace metcodes::sql {
namespace {

DecodeSettings decode_settings(const Arguments& arguments) {
  const char* setting = std::getenv("METCODES_TABLES");
  std::vector<std::string> folders = arguments.table_folders;
  for (std::string& folder : tables::split_folder_list(setting != nullptr ? setting : ""))
    folders.push_back(std::move(folder));
  return {folders.empty() ? nullptr : std::make_shared<tables::UserTables>(folders),
          Limits::from_settings(std::getenv)};
}

// One run of `load` or `retry`, with its messages to the user.
class LoadRun {
 public:
  explicit LoadRun(const Arguments& arguments)
      : arguments_(arguments), rejections_(reporter()), warnings_(reporter()), bad_files_(reporter()) {}

  ExitStatus load() {
    const std::vector<Input> inputs = list_inputs(arguments_.inputs, arguments_.archive);
    const auto is_readable = [](const Input& input) { return input.error.empty(); };
    if (!inputs.empty() && std::none_of(inputs.begin(), inputs.end(), is_readable)) {
      for (const Input& input : inputs) add_bad_file(input, input.error);
      return sum_up();  // a mistyped name leaves no empty archive behind
    }
    for (const Input& input : inputs) total_bytes_ += input.size;
    return run(Access::create, [&](Loader& loader) {
      for (const Input& input : inputs) {
        load_file(loader, input);
        if (arguments_.strict && !summary_.errors.empty()) break;
      }
    });
  }

  ExitStatus retry() {
    return run(Access::write, [](Loader& loader) { loader.retry(); });
  }

 private:
  Warn reporter() {
    return [this](const std::string& problem) { console_.report(problem); };
  }

  LoadSettings settings() {
    LoadSettings settings{.decode = decode_settings(arguments_),
                          .write = {.keep_originals = !arguments_.no_originals,
                                    .strict = arguments_.strict,
                                    .on_rejected = [this](const std::string& text) { rejections_.add(text); },
                                    .on_warning = [this](const std::string& text) { warnings_.add(text); }},
                          .threads = arguments_.threads};
    if (!arguments_.quiet) {
      settings.on_progress = [this](std::uint64_t bytes, const Tally& tally) {
        console_.show_progress(bytes, total_bytes_, tally.loaded + tally.duplicates + tally.rejected);
      };
    }
    return settings;
  }

  ExitStatus run(Access access, const std::function<void(Loader&)>& work) {
    std::unique_ptr<Database> database;
    std::optional<Loader> loader;
    try {
      const LoadSettings chosen = settings();
      database = open_archive(arguments_.archive, access, std::chrono::seconds(arguments_.wait_seconds));
      work(loader.emplace(*database, chosen));
      loader->finish();
      fold_log(*database);
    } catch (const std::exception& error) {
      console_.report(summary_.errors.emplace_back(explain(error, arguments_)));
    }
    if (!loader && !arguments_.json) return kFailure;
    if (loader) {
      summary_.tally = loader->committed();
      summary_.bytes = loader->bytes_read();
    }
    loader.reset();
    database.reset();
    return sum_up();
  }

  void load_file(Loader& loader, const Input& input) {
    try {
      loader.load(input);
      ++summary_.files;
    } catch (const NoMessages& error) {
      if (!input.in_folder) return add_bad_file(input, error.what());
      ++summary_.skipped_files;
      warnings_.add(concat(input.path, " is skipped: ", error.what()));
    } catch (const BadMembers& error) {
      for (const std::string& cause : error.causes()) add_bad_file(input, cause);
    } catch (const InputError& error) {
      add_bad_file(input, error.what());
    }
  }

  void add_bad_file(const Input& input, const std::string& cause) {
    const std::string name = input.path == kStandardInput ? "standard input" : input.path;
    bad_files_.add(summary_.errors.emplace_back(name + ": " + cause));
  }

  ExitStatus sum_up() {
    console_.clear_progress();
    rejections_.sum_up("; the table metcodes_rejected has each message with its reason");
    warnings_.sum_up("; they are warnings");
    bad_files_.sum_up("; --json lists each file that could not be read");
    summary_.seconds = console_.seconds();
    if (arguments_.json || !arguments_.quiet) print_summary(summary_, arguments_.json);
    if (!summary_.errors.empty()) return kFailure;
    return summary_.tally.rejected == 0 ? kSuccess : kSomeRejected;
  }

  const Arguments& arguments_;
  Console console_;
  ProblemLog rejections_, warnings_, bad_files_;
  LoadSummary summary_;
  std::uint64_t total_bytes_ = 0;
};

}  // namespace

ExitStatus run_load(const Arguments& arguments) { return LoadRun(arguments).load(); }
ExitStatus run_retry(const Arguments& arguments) { return LoadRun(arguments).retry(); }

ExitStatus run_info(const Arguments& arguments) {
  print_inventory(arguments.archive, take_inventory(*open_archive(arguments.archive, Access::read)), arguments.json);
  return kSuccess;
}

ExitStatus run_export(const Arguments& arguments) {
  Console console;
  if (isatty(STDOUT_FILENO) != 0) {
    console.report("export writes binary messages; send them to a file, as in: > messages.bufr");
    return kUsage;
  }
  const auto write = [](Bytes bytes) {
    if (!(std::cout << as_text(bytes))) throw std::system_error(errno, std::generic_category(), "standard output");
  };
  const auto database = open_archive(arguments.archive, Access::read);
  const Exported exported =
      arguments.rejected ? export_rejected(*database, write) : export_messages(*database, arguments.selection, write);
  const auto report_left_out = [&](std::uint64_t count, const char* cause) {
    if (count != 0) console.report(concat(arguments.archive, ": left out ", counted(count, "message"), " ", cause));
  };
  report_left_out(exported.without_original, "whose original was not kept (--no-originals)");
  report_left_out(exported.damaged, "whose original is damaged: it does not match its hash");
  if (exported.without_original + exported.damaged != 0) return kFailure;
  if (exported.messages == 0) console.report(arguments.archive + ": no message is selected");
  return kSuccess;
}

std::string explain(const std::exception& error, const Arguments& arguments) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return "there is not enough memory";
  return dynamic_cast<const ArchiveError*>(&error) != nullptr ? arguments.archive + ": " + error.what() : error.what();
}

}  // namespace metcodes::sql
