#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <iostream>
#include <thread>

#include "sql/command/commands.h"
#include "sql/command/console.h"
#include "sql/command/time_argument.h"

namespace metcodes::sql {
namespace {

constexpr const char* kExamples = R"(Examples:
  metcodes load obs.gpkg incoming/
  metcodes info obs.gpkg
  metcodes export obs.gpkg --table synop --from 2024-06-01 --to 2024-06-30 > june.bufr
  metcodes retry obs.gpkg --tables local_tables/

Exit status: 0 all loaded, 1 failure, 2 wrong usage, 3 some messages rejected.
'metcodes COMMAND --help' lists a command's options, and 'man metcodes' has the rest.)";

// Newer releases of CLI11 fill a footer like prose, which breaks the examples' lines.
template <typename Formatter>
void keep_footer_lines([[maybe_unused]] Formatter& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); }) formatter.enable_footer_formatting(false);
}

CLI::App* add_command(CLI::App& app, Arguments& arguments, const char* name, const char* purpose,
                      const char* examples) {
  CLI::App* command = app.add_subcommand(name, purpose)->footer(std::string("Examples:\n") + examples);
  command->add_option("ARCHIVE", arguments.archive, "The archive, a GeoPackage")->required()->type_name("");
  return command;
}

void add_loading_options(CLI::App& command, Arguments& arguments) {
  // One thread does all the writing, and a few decoders keep it busy.
  arguments.threads = std::clamp(std::thread::hardware_concurrency(), 1U, 4U);
  command.add_option("--tables", arguments.table_folders, "A folder of BUFR or CREX tables; may be repeated")
      ->type_name("DIR")
      ->allow_extra_args(false);
  command.add_flag("--strict", arguments.strict, "Stop and fail at the first message or file that can't be read");
  command.add_flag("--no-originals", arguments.no_originals, "Don't keep the messages' bytes, which export needs");
  command.add_option("--threads", arguments.threads, "Threads that decode (default: the cores, at most 4)")
      ->type_name("N")
      ->check(CLI::Range(1, 256).description(""));
  command.add_option("--wait", arguments.wait_seconds, "How long to wait for another writer (default: 3600)")
      ->type_name("SECONDS");
  command.add_flag("--json", arguments.json, "Print the summary as JSON");
  command.add_flag("-q,--quiet", arguments.quiet, "Print only problems");
}

void add_export_options(CLI::App& command, Arguments& arguments) {
  Selection& selection = arguments.selection;
  CLI::Option* rejected = command.add_flag("--rejected", arguments.rejected, "Write the rejected messages instead");
  const auto add_time = [&](const char* name, Time& time, Time TimeSpan::*end, const char* purpose) {
    const auto set = [name, &time, end](const std::string& text) {
      const auto span = parse_time_argument(text);
      if (!span)
        throw CLI::ValidationError(name, "'" + text + "' is not a UTC time such as 2024-06-01 or 2024-06-01T12:00");
      time = (*span).*end;
    };
    command.add_option_function<std::string>(name, set, purpose)->type_name("TIME")->excludes(rejected);
  };
  add_time("--from", selection.from, &TimeSpan::first, "Only messages with data at or after this UTC time");
  add_time("--to", selection.to, &TimeSpan::last,
           "Only messages with data up to the end of this day, minute or second");
  command.add_option("--table", selection.tables, "Only the messages of this table; may be repeated")
      ->type_name("NAME")
      ->allow_extra_args(false)
      ->excludes(rejected);
  command.add_option("--message-id", selection.message_ids, "Only this message; may be repeated")
      ->type_name("ID")
      ->allow_extra_args(false)
      ->excludes(rejected);
  command.callback([&selection] {
    if (selection.to != kNoTime && selection.from > selection.to) throw CLI::ValidationError("--from is after --to");
  });
}

int run(int argc, char** argv, Arguments& arguments) {
  CLI::App app("Keeps BUFR, CREX and GRIB2 messages in a SQLite archive, which is also a GeoPackage.", "metcodes");
  keep_footer_lines(*app.get_formatter());
  app.set_version_flag("--version", "metcodes " METCODES_VERSION);
  app.require_subcommand(0, 1)->footer(kExamples);

  CLI::App* load = add_command(app, arguments, "load", "Add messages to an archive, which is made if it is missing",
                               "  metcodes load obs.gpkg incoming/ synop.bufr.gz\n"
                               "  cat *.bufr | metcodes load obs.gpkg - --json");
  load->add_option("INPUT", arguments.inputs, "Files, folders, or - for standard input; plain, compressed, tar or ZIP")
      ->required()
      ->type_name("");
  add_loading_options(*load, arguments);
  CLI::App* info = add_command(app, arguments, "info", "List an archive's tables, and why messages were rejected",
                               "  metcodes info obs.gpkg --json");
  info->add_flag("--json", arguments.json, "Print JSON");
  CLI::App* export_command =
      add_command(app, arguments, "export", "Write the original messages to standard output",
                  "  metcodes export obs.gpkg --table synop --from 2024-06-01 --to 2024-06-30 > june.bufr");
  add_export_options(*export_command, arguments);
  CLI::App* retry = add_command(app, arguments, "retry", "Try the rejected messages again",
                                "  metcodes retry obs.gpkg --tables local_tables/");
  add_loading_options(*retry, arguments);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kSuccess : kUsage;
  }
  if (load->parsed()) return run_load(arguments);
  if (info->parsed()) return run_info(arguments);
  if (export_command->parsed()) return run_export(arguments);
  if (retry->parsed()) return run_retry(arguments);
  std::cerr << app.help();
  return kUsage;
}

}  // namespace
}  // namespace metcodes::sql

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only if reporting an error fails too
  using namespace metcodes::sql;
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then fails a write, as a full disk does
  Arguments arguments;
  try {
    const int status = run(argc, argv, arguments);
    if (!std::cout.flush()) throw std::system_error(errno, std::generic_category(), "standard output");
    return status;
  } catch (const std::exception& error) {
    Console().report(explain(error, arguments));
    return kFailure;
  }
}
