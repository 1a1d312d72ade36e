// `prune`, `check` and `rebuild`.
#include <utility>

#include "sql/command/loading.h"
#include "sql/command/open_archive.h"
#include "sql/load/repair.h"

namespace metcodes::sql {
namespace {

// A rebuild goes on from where another stopped only if it would give the same rows.
std::string purpose_of(const Loading& loading) {
  const Limits& limits = loading.settings.decode.limits;
  std::string purpose = concat(METCODES_VERSION, ' ', loading.settings.decode.layers.text(), ' ',
                               limits.values_per_message, ' ', limits.nesting);
  purpose += loading.stations_text;
  InputLister tables("");
  for (const std::string& folder : loading.table_folders) tables.add_argument(folder);
  for (const Input& file : tables.inputs) purpose += concat(' ', file.state.path, ' ', file.size, ' ', file.changed);
  return hash_text(hash_message(Code::bufr, as_bytes(purpose)));
}

}  // namespace

ExitStatus run_prune(const Arguments& arguments) {
  Console console;
  const Warn warn = [&](const std::string& text) { console.report(shown_name(arguments.archive) + ": " + text); };
  const auto store = open_archive(arguments.archive, {Access::write, std::chrono::seconds(arguments.wait_seconds)});
  prepare_for_writing(*store, warn);
  const Pruned pruned = prune(*store, arguments.before, arguments.selection.tables, warn);
  if (arguments.json || !arguments.quiet) print_pruned(pruned, console.seconds(), arguments.json);
  return kSuccess;
}

ExitStatus run_rebuild(const Arguments& arguments) {
  Loading loading(arguments);
  loading.settings.write.only_new_rejections = true;
  Rebuilt rebuilt;
  const bool has_started = loading.run(Access::write, [&] {
    loading.warn_of_missing_tables();
    loading.remember_tables();
    rebuilt = rebuild(loading.store(), loading.loader(), loading.settings, purpose_of(loading));
    if (rebuilt.failed_before + rebuilt.without_original + loading.loader().committed().failed == 0)
      loading.forget_other_tables();
    loading.warn_of_unmatched_layers();
  });
  if (!has_started && !arguments.json) return kFailure;
  loading.summary.tally.failed += rebuilt.failed_before;
  if (rebuilt.without_original != 0)
    loading.note("left as they are: " + counted(rebuilt.without_original, "message") + " whose original was not kept");
  if (arguments.json || !arguments.quiet) print_rebuilt(loading.summary, rebuilt, arguments.json);
  if (!loading.summary.errors.empty()) return kFailure;
  return loading.summary.tally.failed == 0 ? kSuccess : kSomeRejected;
}

ExitStatus run_check(const Arguments& arguments) {
  const auto check = [&] {
    return check_archive(
        *open_archive(arguments.archive, {Access::read, std::chrono::seconds(arguments.wait_seconds)}));
  };
  CheckSummary summary{.archive = shown_name(arguments.archive), .damage = check()};
  if (arguments.repair && summary.damage.count != 0) {
    Loading loading(arguments);
    loading.run(Access::write, [&] {
      if (!summary.damage.wrong_rows.empty()) loading.warn_of_missing_tables();
      Repair repair(loading.store(), loading.loader(), summary.damage);
      InputLister found(arguments.archive);
      for (const std::string& argument : arguments.inputs) found.add_argument(argument);
      for (const Input& input : found.inputs) loading.read_file(input, [&] { repair.take_from(input); });
      repair.finish();
    });
    summary.errors = loading.summary.errors;
    summary.before_repair = std::exchange(summary.damage, check());
  }
  print_check(summary, arguments.json, arguments.quiet);
  return summary.damage.count == 0 && summary.errors.empty() ? kSuccess : kFailure;
}

}  // namespace metcodes::sql
