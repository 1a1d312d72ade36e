#include "codec/api/reports.h"

#include <sys/stat.h>

#include "codec/api/batch_view.h"
#include "codec/aviation/decoder.h"
#include "codec/aviation/feed_scanner.h"
#include "codec/aviation/recognition.h"
#include "codec/io/message_hash.h"
#include "codec/observations/rows/report_tabulator.h"
#include "codec/observations/schema/standard_layers.h"
#include "tables/user_tables.h"

namespace metcodes {
namespace {

constexpr std::size_t kReportsAtATime = 512;

Time modification_time(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? status.st_mtime * kSecond : kNoTime;
}

}  // namespace

bool holds_reports(FileReader& file) {
  std::vector<std::uint8_t> head(kHeadLength);
  head.resize(or_error(file.path(), [&] { return file.read_at(0, head); }));
  return aviation::content_of(head) == aviation::Content::reports;
}

bool visit_reports(FileReader& file, const ReportChoice& choice,
                   const std::function<void(const Observations&)>& visit) {
  const std::span<const Table> tables = aviation::report_tables();
  std::vector<Batch> batches(tables.size());
  std::vector<Batch*> targets;
  targets.reserve(batches.size());
  for (Batch& batch : batches) targets.push_back(&batch);
  Batch surface;
  const auto show = [&](const Table& table, Batch& batch) {
    if (batch.rows() != 0)
      visit(BatchView(table, table.parent ? tables[*table.parent].name : std::string_view(), batch));
    batch.clear();
  };
  const auto show_all = [&] {
    for (std::size_t table = 0; table < tables.size(); ++table) show(tables[table], batches[table]);
    show(standard::layers()[aviation::surface_layer()].table, surface);
  };

  aviation::FeedScanner scanner(file, GribBytes::skip, {choice.month, modification_time(file.path())});
  aviation::ReportTabulator tabulator(choice.stations);
  aviation::Report report;
  std::size_t count = 0;
  for (Frame frame; or_error(file.path(), [&] { return scanner.next(frame); });) {
    if (!is_aviation(frame.code)) continue;
    if (!frame.damage.empty()) {
      show_all();
      file.report(file.place(frame) + ": " + frame.damage);
      continue;
    }
    aviation::decode(frame.bytes, report);
    const MessageLabel label{frame.number, hash_message(frame.code, frame.bytes).id()};
    if (choice.own_tables) tabulator.append(report, label, targets);
    if (choice.surface) tabulator.append_surface(report, label, surface);
    if (++count % kReportsAtATime == 0) show_all();
  }
  show_all();
  if (const std::string warning = scanner.dater().warning("read_aviation_reports"); !warning.empty())
    file.warn(warning);
  return count != 0;
}

void v1::read_aviation_reports(const std::string& path, const std::function<void(const Observations&)>& visit,
                               const ProblemHandler& on_problem, const std::string& month,
                               const std::string& stations) {
  FileReader file(path, Code::metar, Code::taf, on_problem);
  ReportChoice choice{.own_tables = true, .surface = true};
  std::optional<tables::StationList> list;
  or_error(path, [&] {
    if (!month.empty()) choice.month = aviation::parse_month(month, "the month");
    if (!stations.empty()) choice.stations = &list.emplace(stations, tables::FileAccess::local().read(stations));
  });
  if (!visit_reports(file, choice, visit)) file.fail_as_unreadable("METAR or TAF");
}

}  // namespace metcodes
