#include <algorithm>
#include <cstdlib>

#include "codec/api/batch_view.h"
#include "codec/api/file_reader.h"
#include "codec/api/reports.h"
#include "codec/io/message_hash.h"
#include "codec/messages/message_decoder.h"
#include "codec/observations/rows/standard_tabulator.h"

namespace metcodes {
namespace {

/// How many values are unpacked at a time, so that a large compressed message needs little memory.
constexpr std::uint32_t kValuesAtATime = 1 << 20;

std::shared_ptr<const tables::UserTables> load_tables(std::vector<std::string> folders) {
  if (const char* list = std::getenv("METCODES_TABLES")) {
    for (auto& folder : tables::split_folder_list(list)) folders.push_back(std::move(folder));
  }
  return folders.empty() ? nullptr : std::make_shared<tables::UserTables>(folders);
}

using Visit = std::function<void(const Observations&)>;

// Appends a message's rows to a batch for each table, some subsets at a time, and shows the batches that got some.
template <typename AnyTabulator, typename View>
void visit_rows(AnyTabulator& tabulator, const Message& message, MessageLabel label, std::vector<Batch>& batches,
                const View& view, const Visit& visit) {
  std::vector<Batch*> targets(batches.size());
  std::transform(batches.begin(), batches.end(), targets.begin(), [](Batch& batch) { return &batch; });
  std::uint32_t widest = 1;
  for (const Block& block : message.blocks) widest = std::max(widest, block.slot_count);
  const std::uint32_t step = std::max(kValuesAtATime / widest, 1U);

  for (std::uint32_t first = 0; first < message.subset_count(); first += step) {
    for (Batch& batch : batches) batch.clear();
    tabulator.append(message, label, first, std::min(step, message.subset_count() - first), targets);
    for (std::size_t table = 0; table < batches.size(); ++table) {
      if (batches[table].rows() > 0) visit(view(table));
    }
  }
}

// Calls `admit` and then `take` for each message that can be decoded. What `admit` throws skips the message.
// A file that has no message at all may have METARs or TAFs, which `read_reports` reads.
void for_each_message(const std::string& path, const ProblemHandler& on_problem,
                      const std::vector<std::string>& table_folders, const std::function<void(const Message&)>& admit,
                      const std::function<void(const Message&, MessageLabel)>& take,
                      const std::function<bool(FileReader&)>& read_reports) {
  FileReader file(path, Code::bufr, Code::crex, on_problem);
  MessageDecoder decoder(or_error(path, [&] { return load_tables(table_folders); }), file.limits());
  CarriedTables carried;
  Message message;
  bool found = false;
  for (Frame frame; file.next(frame);) {
    const bool decoded = file.attempt(frame, [&] {
      decoder.decode(frame.code, frame.bytes, carried, message);
      if (may_carry_tables(message.header)) carried = add_carried_tables(carried, message);
      admit(message);
    });
    if (!decoded) continue;
    found = true;
    take(message, {frame.number, hash_message(frame.code, frame.bytes).id()});
  }
  if (found) return;
  if (file.had_problem() || !holds_reports(file)) file.fail_as_unreadable("BUFR or CREX");
  if (!read_reports(file)) file.fail_as_unreadable("METAR or TAF");
}

}  // namespace

void v1::read_observations(const std::string& path, const Visit& visit, const ProblemHandler& on_problem,
                           const std::vector<std::string>& table_folders) {
  Tabulator tabulator;
  const auto take = [&](const Message& message, MessageLabel label) {
    const std::vector<Table>& tables = tabulator.families()[tabulator.family_of(message)].tables;
    std::vector<Batch> batches(tables.size());
    const auto view = [&](std::size_t index) {
      const std::optional<std::size_t> parent = tables[index].parent;
      return BatchView(tables[index], parent ? tables[*parent].name : std::string_view(), batches[index]);
    };
    visit_rows(tabulator, message, label, batches, view, visit);
  };
  for_each_message(
      path, on_problem, table_folders, [&](const Message& message) { tabulator.admit(message); }, take,
      [&](FileReader& file) { return visit_reports(file, {.own_tables = true}, visit); });
}

void v1::read_standard_layers(const std::string& path, const Visit& visit, const ProblemHandler& on_problem,
                              const std::vector<std::string>& table_folders) {
  standard::Tabulator tabulator;
  std::vector<Batch> batches(standard::layers().size());
  const auto view = [&](std::size_t index) { return BatchView(standard::layers()[index].table, {}, batches[index]); };
  for_each_message(
      path, on_problem, table_folders, [&](const Message& message) { tabulator.bind(message); },
      [&](const Message& message, MessageLabel label) { visit_rows(tabulator, message, label, batches, view, visit); },
      [&](FileReader& file) { return visit_reports(file, {.surface = true}, visit); });
}

}  // namespace metcodes
