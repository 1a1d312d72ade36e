// `info` and `export`.
#include <unistd.h>

#include <iostream>
#include <system_error>

#include "codec/error.h"
#include "sql/archive/export.h"
#include "sql/command/commands.h"
#include "sql/command/console.h"
#include "sql/command/open_archive.h"
#include "sql/command/report.h"

namespace metcodes::sql {

ExitStatus run_info(const Arguments& arguments) {
  print_inventory(shown_name(arguments.archive), take_inventory(*open_archive(arguments.archive)), arguments.json);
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
  const auto store = open_archive(arguments.archive);
  const Exported exported =
      arguments.rejected ? export_rejected(*store, write) : export_messages(*store, arguments.selection, write);
  const auto report_left_out = [&](std::uint64_t count, const char* cause) {
    if (count != 0)
      console.report(concat(shown_name(arguments.archive), ": left out ", counted(count, "message"), " ", cause));
  };
  report_left_out(exported.without_original, "whose original was not kept (--no-originals)");
  report_left_out(exported.damaged, "whose original is damaged: it does not match its hash");
  if (exported.without_original + exported.damaged != 0) return kFailure;
  if (exported.messages == 0) console.report(shown_name(arguments.archive) + ": no message is selected");
  return kSuccess;
}

std::string explain(const std::exception& error, const Arguments& arguments) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return "there is not enough memory";
  return dynamic_cast<const ArchiveError*>(&error) != nullptr ? shown_name(arguments.archive) + ": " + error.what()
                                                              : error.what();
}

}  // namespace metcodes::sql
