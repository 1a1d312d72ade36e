#include <algorithm>
#include <cstdlib>

#include "codec/api/file_reader.h"
#include "codec/io/message_hash.h"
#include "codec/messages/message_decoder.h"
#include "codec/observations/rows/standard_tabulator.h"

namespace metcodes {
namespace {

/// How many values are unpacked at a time, so that a large compressed message needs little memory.
constexpr std::uint32_t kValuesAtATime = 1 << 20;

class BatchView final : public Observations {
 public:
  BatchView(const Table& table, std::string_view parent, const Batch& batch)
      : table_(table), parent_(parent), batch_(batch), order_(table.display_order()) {}

  std::string_view table() const override { return table_.name; }
  std::string_view parent_table() const override { return parent_; }

  std::size_t columns() const override { return order_.size(); }
  std::string_view column_name(std::size_t column) const override { return table_.columns()[order_.at(column)].name; }
  std::string_view column_unit(std::size_t column) const override { return table_.columns()[order_.at(column)].unit; }
  std::optional<std::size_t> find_column(std::string_view name) const override {
    const auto index = table_.find(std::string(name));
    if (!index) return std::nullopt;
    return std::find(order_.begin(), order_.end(), *index) - order_.begin();
  }

  std::size_t rows() const override { return batch_.rows(); }

  Value value(std::size_t row, std::size_t column) const override {
    check(row);
    const std::size_t index = order_.at(column);
    const Cell cell = batch_.has(index) ? batch_.column(index)[row] : Cell::null();
    if (cell.is_null()) return {};
    switch (table_.columns()[index].type) {
      case ColumnType::integer:
      case ColumnType::big_integer:
        return static_cast<std::int64_t>(cell.number());
      case ColumnType::real:
        return cell.number();
      case ColumnType::text:
        return batch_.text(cell);
      case ColumnType::identifier:
        return cell.whole();
      case ColumnType::time:
        return Instant(Instant::duration(cell.whole()));
    }
    return {};
  }

  std::optional<LonLat> position(std::size_t row) const override {
    check(row);
    const Point point = batch_.points()[row];
    return point.exists() ? std::optional(LonLat{point.longitude, point.latitude}) : std::nullopt;
  }

  std::string_view outline(std::size_t row) const override {
    check(row);
    const Outline* outline = batch_.outline(row);
    return outline != nullptr ? outline->wkb : std::string_view();
  }

 private:
  void check(std::size_t row) const {
    if (row >= rows()) throw std::out_of_range("there is no row " + std::to_string(row) + " in " + table_.name);
  }

  const Table& table_;
  std::string_view parent_;
  const Batch& batch_;
  std::vector<std::size_t> order_;
};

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
void for_each_message(const std::string& path, const ProblemHandler& on_problem,
                      const std::vector<std::string>& table_folders, const std::function<void(const Message&)>& admit,
                      const std::function<void(const Message&, MessageLabel)>& take) {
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
  if (!found) file.fail_as_unreadable("BUFR or CREX");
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
      path, on_problem, table_folders, [&](const Message& message) { tabulator.admit(message); }, take);
}

void v1::read_standard_layers(const std::string& path, const Visit& visit, const ProblemHandler& on_problem,
                              const std::vector<std::string>& table_folders) {
  standard::Tabulator tabulator;
  std::vector<Batch> batches(standard::layers().size());
  const auto view = [&](std::size_t index) { return BatchView(standard::layers()[index].table, {}, batches[index]); };
  for_each_message(
      path, on_problem, table_folders, [&](const Message& message) { tabulator.bind(message); },
      [&](const Message& message, MessageLabel label) { visit_rows(tabulator, message, label, batches, view, visit); });
}

}  // namespace metcodes
