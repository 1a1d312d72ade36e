// What the commands that decode have in common: the open archive, its loader, and the messages to the user.
#pragma once

#include <set>

#include "codec/io/problem_log.h"
#include "sql/command/commands.h"
#include "sql/command/console.h"
#include "sql/command/report.h"
#include "sql/load/loader.h"

namespace metcodes::sql {

class Loading {
 public:
  explicit Loading(const Arguments& arguments);

  /// Opens the archive, and runs `work`. If it throws, the cause is reported and goes into the summary.
  /// Returns false if it did not even start.
  bool run(Access access, const std::function<void()>& work);

  /// Fills the standard tables of an archive that was of format 1.
  void finish_upgrade();

  /// If this run has changed the layers: a slip in the name of a child or a variant can't be known beforehand.
  void warn_of_unmatched_layers();

  /// The archive lists the folders of tables that its rows were made with, so that a run without one can say so.
  void remember_tables();
  void forget_other_tables();
  void warn_of_missing_tables();

  /// Runs `read` on an input, and reports it if it is a bad one.
  void read_file(const Input& input, const std::function<void()>& read);
  void add_bad_file(const Input& input, const std::string& cause);

  /// Tells how many problems were not shown, and shows the next ones again.
  void sum_up_problems();

  /// Tells the user something about the archive, however many other problems there are.
  void note(const std::string& text);

  ExitStatus status() const;

  Console& console() { return console_; }
  Store& store() { return *store_; }
  Loader& loader() { return *loader_; }

  LoadSettings settings;
  std::vector<std::string> table_folders;
  std::string stations_text;  ///< of the list in force, once the archive is open
  LoadSummary summary;
  std::uint64_t total_bytes = 0;  ///< for the progress line

 private:
  void open(Access access);
  void settle_layers();
  std::set<std::string> own_tables() const;
  std::set<std::string> remembered_tables();
  void save_tables(const std::set<std::string>& folders);
  void settle_stations();

  const Arguments& arguments_;
  Console console_;
  ProblemLog rejections_, warnings_, bad_files_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Loader> loader_;
  std::string former_layers_;  // if this run has changed them
};

}  // namespace metcodes::sql
