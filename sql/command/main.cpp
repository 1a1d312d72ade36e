#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <iostream>
#include <sstream>
#include <thread>

#include "codec/aviation/day_time.h"
#include "codec/error.h"
#include "sql/command/commands.h"
#include "sql/command/console.h"
#include "sql/command/time_argument.h"
#include "sql/postgres/address.h"

namespace metcodes::sql {
namespace {

constexpr const char* kExamples = R"(Examples:
  metcodes load obs.gpkg incoming/
  metcodes info obs.gpkg
  metcodes export obs.gpkg --table synop --from 2024-06-01 --to 2024-06-30 > june.bufr
  metcodes prune obs.gpkg --before 2020

Exit status: 0 success, 1 failure or damage, 2 wrong usage, 3 some messages rejected.
'metcodes COMMAND --help' lists a command's options, and 'man metcodes' has the rest.)";

// Newer releases of CLI11 fill a footer like prose, which breaks the examples' lines.
template <typename Formatter>
void keep_footer_lines([[maybe_unused]] Formatter& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); }) formatter.enable_footer_formatting(false);
}

void add_running_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--wait", arguments.wait_seconds, "How long to wait for another writer (default: 3600)")
      ->type_name("SECONDS");
  command.add_flag("--json", arguments.json, "Print the summary as JSON");
  command.add_flag("-q,--quiet", arguments.quiet, "Print only problems");
}

void add_decoding_options(CLI::App& command, Arguments& arguments) {
  // One thread does all the writing, and a few decoders keep it busy.
  arguments.threads = std::clamp(std::thread::hardware_concurrency(), 1U, 4U);
  command.add_option("--tables", arguments.table_folders, "A folder of BUFR or CREX tables; may be repeated")
      ->type_name("DIR")
      ->allow_extra_args(false);
  command.add_option("--threads", arguments.threads, "Threads that decode (default: the cores, at most 4)")
      ->type_name("N")
      ->check(CLI::Range(1, 256).description(""));
  add_running_options(command, arguments);
}

void add_loading_options(CLI::App& command, Arguments& arguments) {
  command.add_flag("--strict", arguments.strict, "Stop and fail at the first message or file that can't be read");
  command.add_flag("--no-originals", arguments.no_originals,
                   "Don't keep the messages' bytes, which export and rebuild need");
  add_decoding_options(command, arguments);
}

void add_layers_option(CLI::App& command, Arguments& arguments) {
  const auto set = [&arguments](const std::string& text) {
    try {
      arguments.layers.emplace(text);
    } catch (const std::invalid_argument& error) {
      throw CLI::ValidationError("--layers", error.what());
    }
  };
  command
      .add_option_function<std::string>(
          "--layers", set, "The tables to keep from now on: relational, standard, none, NAME or -NAME, with commas")
      ->type_name("LIST");
}

void add_stations_option(CLI::App& command, Arguments& arguments) {
  command
      .add_option_function<std::string>(
          "--stations", [&arguments](const std::string& path) { arguments.stations = path; },
          "A CSV file of station_id, latitude and longitude, which places reports from now on")
      ->type_name("FILE");
}

void add_month_option(CLI::App& command, Arguments& arguments) {
  const auto set = [&arguments](const std::string& text) {
    try {
      arguments.month = aviation::parse_month(text, "--month");
    } catch (const DecodeError& error) {
      throw CLI::ValidationError(error.what());
    }
  };
  command.add_option_function<std::string>("--month", set, "The month of METARs and TAFs, such as 2024-03")
      ->type_name("MONTH");
}

CLI::Option* add_time_option(CLI::App& command, const char* name, Time& time, Time TimeSpan::*end,
                             const char* purpose) {
  const auto set = [name, &time, end](const std::string& text) {
    const auto span = parse_time_argument(text);
    if (!span)
      throw CLI::ValidationError(name, "'" + text + "' is not a UTC time such as 2024-06-01 or 2024-06-01T12:00");
    time = (*span).*end;
  };
  return command.add_option_function<std::string>(name, set, purpose)->type_name("TIME");
}

CLI::Option* add_table_option(CLI::App& command, Arguments& arguments) {
  return command.add_option("--table", arguments.selection.tables, "Only the messages of this table; may be repeated")
      ->type_name("NAME")
      ->allow_extra_args(false);
}

void add_load_options(CLI::App& command, Arguments& arguments) {
  command
      .add_option("INPUT", arguments.inputs, "Files, folders, or - for standard input; plain, compressed, tar or ZIP")
      ->required()
      ->type_name("");
  command.add_flag("--changed-only", arguments.changed_only,
                   "Pass over the files that are as an earlier load read them");
  command.add_flag("--watch", arguments.watch, "Go on loading files as they come, until SIGTERM or Ctrl-C");
  add_layers_option(command, arguments);
  add_month_option(command, arguments);
  add_stations_option(command, arguments);
  add_loading_options(command, arguments);
  command.callback([&arguments] {
    if (arguments.watch && std::ranges::count(arguments.inputs, "-") != 0)
      throw CLI::ValidationError("--watch is for files and folders; standard input is read as it comes");
  });
}

void add_prune_options(CLI::App& command, Arguments& arguments) {
  add_time_option(command, "--before", arguments.before, &TimeSpan::first,
                  "Delete the messages whose data is all earlier than this UTC time")
      ->required();
  add_table_option(command, arguments);
  add_running_options(command, arguments);
}

void add_check_options(CLI::App& command, Arguments& arguments) {
  CLI::Option* repair =
      command.add_flag("--repair", arguments.repair, "Mend what is damaged, from the originals and from any INPUT");
  command.add_option("INPUT", arguments.inputs, "Files or folders that have good copies of the messages")
      ->type_name("")
      ->needs(repair);
  add_month_option(command, arguments);
  add_decoding_options(command, arguments);
}

void add_rebuild_options(CLI::App& command, Arguments& arguments) {
  add_layers_option(command, arguments);
  add_stations_option(command, arguments);
  add_decoding_options(command, arguments);
}

void add_info_options(CLI::App& command, Arguments& arguments) {
  command.add_flag("--json", arguments.json, "Print JSON");
}

void add_export_options(CLI::App& command, Arguments& arguments) {
  MessageFilter& selection = arguments.selection;
  CLI::Option* rejected = command.add_flag("--rejected", arguments.rejected, "Write the rejected messages instead");
  add_time_option(command, "--from", selection.from, &TimeSpan::first,
                  "Only messages with data at or after this UTC time")
      ->excludes(rejected);
  add_time_option(command, "--to", selection.to, &TimeSpan::last,
                  "Only messages with data up to the end of this day, minute or second")
      ->excludes(rejected);
  add_table_option(command, arguments)->excludes(rejected);
  command.add_option("--message-id", selection.message_ids, "Only this message; may be repeated")
      ->type_name("ID")
      ->allow_extra_args(false)
      ->excludes(rejected);
  command.callback([&selection] {
    if (selection.to != kNoTime && selection.from > selection.to) throw CLI::ValidationError("--from is after --to");
  });
}

struct Command {
  const char* name;
  const char* purpose;
  const char* examples;
  void (*add_options)(CLI::App&, Arguments&);
  ExitStatus (*run)(const Arguments&);
};

constexpr std::array kCommands{
    Command{"load", "Add messages to an archive, which is made if it is missing",
            "  metcodes load obs.gpkg incoming/ synop.bufr.gz\n"
            "  metcodes load PG:dbname=obs incoming/ --watch\n"
            "  cat *.bufr | metcodes load obs.gpkg - --json",
            add_load_options, run_load},
    Command{"info", "List an archive's tables, and why messages were rejected", "  metcodes info obs.gpkg --json",
            add_info_options, run_info},
    Command{"export", "Write the original messages to standard output",
            "  metcodes export obs.gpkg --table synop --from 2024-06-01 --to 2024-06-30 > june.bufr",
            add_export_options, run_export},
    Command{"retry", "Try the rejected messages again", "  metcodes retry obs.gpkg --tables local_tables/",
            add_loading_options, run_retry},
    Command{"prune", "Delete old messages for good, and give back their room",
            "  metcodes prune obs.gpkg --before 2020\n  metcodes prune obs.gpkg --before 2024-06 --table iasi",
            add_prune_options, run_prune},
    Command{"check", "Verify the originals, rows and indexes, and mend them if asked",
            "  metcodes check obs.gpkg\n  metcodes check obs.gpkg --repair incoming/", add_check_options, run_check},
    Command{"rebuild", "Decode the originals anew, with this release and these tables",
            "  metcodes rebuild obs.gpkg --tables local_tables/\n  metcodes rebuild obs.gpkg --layers standard,synop",
            add_rebuild_options, run_rebuild},
};

int run(int argc, char** argv, Arguments& arguments) {
  CLI::App app("Keeps weather messages in an archive: a GeoPackage, or a PostgreSQL database.", "metcodes");
  keep_footer_lines(*app.get_formatter());
  app.set_version_flag("--version", "metcodes " METCODES_VERSION);
  app.require_subcommand(0, 1)->footer(kExamples);
  for (const Command& command : kCommands) {
    CLI::App* added =
        app.add_subcommand(command.name, command.purpose)->footer(std::string("Examples:\n") + command.examples);
    added->add_option("ARCHIVE", arguments.archive, "A file, or a database as postgresql://... or PG:...")
        ->required()
        ->type_name("");
    command.add_options(*added, arguments);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    std::ostringstream problem;
    const int status = app.exit(error, std::cout, problem);
    std::cerr << postgres::hide_passwords(problem.str());
    return status == 0 ? kSuccess : kUsage;
  }
  for (const Command& command : kCommands)
    if (app.got_subcommand(command.name)) return command.run(arguments);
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
