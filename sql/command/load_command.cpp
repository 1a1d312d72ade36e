// `load` and `retry`.
#include <algorithm>
#include <iostream>
#include <utility>

#include "sql/command/loading.h"
#include "sql/load/input/watcher.h"

namespace metcodes::sql {
namespace {

void drop_unchanged(Loading& loading, std::vector<Input>& inputs, std::span<const std::string> folders) {
  FileList known(loading.store());
  const std::size_t unchanged = std::erase_if(inputs, [&](const Input& input) { return known.has(input.state); });
  loading.summary.unchanged_files += unchanged;
  known.forget_others(folders);
}

void load_all(Loading& loading, const std::vector<Input>& inputs, bool strict) {
  loading.total_bytes = loading.loader().bytes_read();
  for (const Input& input : inputs) loading.total_bytes += input.size;
  for (const Input& input : inputs) {
    if (!input.is_being_written) loading.read_file(input, [&] { loading.loader().load(input); });
    if (strict && !loading.summary.errors.empty()) break;
  }
  loading.loader().finish();
}

// Each round is summed up by itself, so that nothing grows with the time that it runs.
void keep_loading(Loading& loading, Watcher& watcher, const Arguments& arguments) {
  try {
    loading.finish_upgrade();
    for (LoadSummary& summary = loading.summary; !Watcher::is_stopped();) {
      Watcher::Round round = watcher.next([&] { loading.store().rest(); });
      if (round.is_full) drop_unchanged(loading, round.inputs, round.folders);
      const Tally before = loading.loader().committed();
      const double start = loading.console().seconds();
      LoadSummary told{.files = summary.files, .skipped_files = summary.skipped_files};
      load_all(loading, round.inputs, arguments.strict);
      if (arguments.strict && !summary.errors.empty()) return;
      loading.sum_up_problems();
      told = {.tally = loading.loader().committed().since(before),
              .files = summary.files - told.files,
              .skipped_files = summary.skipped_files - told.skipped_files,
              .errors = std::exchange(summary.errors, {}),
              .seconds = summary.seconds - start};
      if (told.tally.messages() != 0 && !arguments.quiet && !arguments.json) print_summary(told, false);
      std::cout.flush();
    }
  } catch (const Interrupted&) {
    loading.loader().commit();  // the next run makes any indexes that are due
  }
}

ExitStatus sum_up(Loading& loading, const Arguments& arguments, bool has_started) {
  if (!has_started && !arguments.json) return kFailure;
  Tally& tally = loading.summary.tally;
  tally = tally.since({.rows = loading.summary.rows_of_upgrade});
  if (tally.pruned != 0 && !arguments.quiet)
    loading.note("left out " + counted(tally.pruned, "message") + " older than what prune has kept");
  if (arguments.json || !(arguments.quiet || arguments.watch)) print_summary(loading.summary, arguments.json);
  const ExitStatus status = loading.status();
  return arguments.watch && status == kSomeRejected ? kSuccess : status;
}

}  // namespace

ExitStatus run_load(const Arguments& arguments) {
  Loading loading(arguments);
  std::optional<Watcher> watcher;
  if (arguments.watch)
    watcher.emplace(arguments.inputs, arguments.archive,
                    [&](const std::string& text) { loading.console().report(text); });
  InputLister found(arguments.archive);
  for (const std::string& argument : arguments.inputs) found.add_argument(argument);
  if (!found.inputs.empty() &&
      std::ranges::none_of(found.inputs, [](const Input& input) { return input.error.empty(); })) {
    for (const Input& input : found.inputs) loading.add_bad_file(input, input.error);
    loading.sum_up_problems();
    return sum_up(loading, arguments, true);  // a mistyped name leaves no empty archive behind
  }
  return sum_up(loading, arguments, loading.run(Access::create, [&] {
    loading.remember_tables();
    if (watcher) return keep_loading(loading, *watcher, arguments);
    loading.finish_upgrade();
    if (arguments.changed_only) drop_unchanged(loading, found.inputs, found.folders);
    load_all(loading, found.inputs, arguments.strict);
    loading.warn_of_unmatched_layers();
  }));
}

ExitStatus run_retry(const Arguments& arguments) {
  Loading loading(arguments);
  return sum_up(loading, arguments, loading.run(Access::write, [&] {
    loading.remember_tables();
    loading.finish_upgrade();
    loading.loader().retry();
    loading.loader().finish();
  }));
}

}  // namespace metcodes::sql
