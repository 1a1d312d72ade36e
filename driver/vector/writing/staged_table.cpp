#include "driver/vector/writing/staged_table.h"

#include <array>
#include <cstring>

namespace metcodes::driver {
namespace {

using writing::SourceCell;
using writing::SourceRow;

// Each cell that is not null follows as its column, its place in SourceCell, and its value.
struct RowStart {
  std::uint64_t number, length;
  Point point;
};

template <typename Value>
void put(std::string& out, const Value& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <typename Value>
Value take(std::string_view& in) {
  Value value;
  std::memcpy(&value, in.data(), sizeof value);
  in.remove_prefix(sizeof value);
  return value;
}

template <typename Value>
std::span<std::uint8_t> bytes_of(Value& value) {
  return {reinterpret_cast<std::uint8_t*>(&value), sizeof value};
}

enum class Type : std::uint8_t { number, whole, text, instant };

}  // namespace

void StagedTable::start_row(Point point) {
  row_.clear();
  put(row_, RowStart{row_count + 1, 0, point});
}

void StagedTable::add(std::size_t column, const SourceCell& cell) {
  const auto put_cell = [&](Type type, const auto& value) {
    put(row_, static_cast<std::uint32_t>(column));
    put(row_, type);
    put(row_, value);
  };
  if (const auto* const number = std::get_if<double>(&cell)) put_cell(Type::number, *number);
  if (const auto* const whole = std::get_if<std::int64_t>(&cell)) put_cell(Type::whole, *whole);
  if (const auto* const instant = std::get_if<writing::Instant>(&cell)) put_cell(Type::instant, *instant);
  if (const auto* const text = std::get_if<std::string>(&cell)) {
    put_cell(Type::text, text->size());
    row_ += *text;
  }
}

void StagedTable::end_row() {
  const std::uint64_t length = row_.size() - sizeof(RowStart);
  std::memcpy(row_.data() + offsetof(RowStart, length), &length, sizeof length);
  tail_ += row_;
  ++row_count;
  while (tail_.size() >= kPage) {
    const std::uint64_t start = spool_.size();
    spool_.append(as_bytes(tail_).first(kPage));
    pages_.push_back(start);
    tail_.erase(0, kPage);
  }
}

void StagedTable::roll_back() {
  const auto [bytes, rows] = mark_;
  std::string kept;
  copy_out(bytes - bytes % kPage, bytes % kPage, kept);
  tail_ = std::move(kept);
  pages_.resize(bytes / kPage);
  page_number_ = ~std::size_t{0};
  row_count = rows;
}

void StagedTable::copy_out(std::uint64_t position, std::size_t count, std::string& out) {
  for (out.clear(); out.size() < count;) {
    const std::uint64_t at = position + out.size(), number = at / kPage;
    if (number < pages_.size() && number != page_number_) {
      page_.resize(kPage);
      spool_.read_at(pages_[number], {reinterpret_cast<std::uint8_t*>(page_.data()), kPage});
      page_number_ = number;
    }
    out.append(number < pages_.size() ? page_ : tail_, at % kPage, count - out.size());
  }
}

bool StagedTable::read(std::uint64_t& position, SourceRow& row) {
  if (position >= size()) return false;
  copy_out(position, sizeof(RowStart), row_);
  std::string_view rest = row_;
  const auto start = take<RowStart>(rest);
  copy_out(position + sizeof(RowStart), start.length, row_);
  position += sizeof(RowStart) + start.length;
  row.number = start.number;
  row.point = start.point;
  row.cells.assign(columns.size(), {});
  for (rest = row_; !rest.empty();) {
    SourceCell& cell = row.cells[take<std::uint32_t>(rest)];
    const auto type = take<Type>(rest);
    if (type == Type::number) cell = take<double>(rest);
    if (type == Type::whole) cell = take<std::int64_t>(rest);
    if (type == Type::instant) cell = take<writing::Instant>(rest);
    if (type != Type::text) continue;
    const auto length = take<std::size_t>(rest);
    cell = std::string(rest.substr(0, length));
    rest.remove_prefix(length);
  }
  return true;
}

template <typename Take>
void StagedTable::for_each_run(const Take& take) {
  SourceRow row;
  Run run;
  for (std::uint64_t position = 0; read(position, row); run.end = position) {
    const std::uint64_t hash = std::hash<std::string>()(key_of(row, key_columns_));
    if (run.end != 0 && hash != run.hash) {
      take(run);
      run.start = run.end;
    }
    run.hash = hash;
  }
  if (run.end != 0) take(run);
}

// Gives the runs with this hash in the order in which they were added, and returns where the next would go.
template <typename Take>
std::uint64_t StagedTable::probe(std::uint64_t hash, const Take& take) {
  std::array<Run, 8> some;
  for (std::uint64_t slot = hash % index_slots_;; slot %= index_slots_) {
    spool_.read_at(index_start_ + slot * sizeof(Run), bytes_of(some));
    for (const Run& run : std::span(some).first(std::min<std::uint64_t>(some.size(), index_slots_ - slot))) {
      if (run.end == 0) return index_start_ + slot * sizeof(Run);
      if (run.hash == hash) take(run);
      ++slot;
    }
  }
}

void StagedTable::make_index() {
  index_slots_ = 1;
  for_each_run([&](const Run& /*run*/) { index_slots_ += 2; });
  index_start_ = spool_.size();
  const std::vector<std::uint8_t> zeros(kPage);
  for (const std::uint64_t end = index_start_ + index_slots_ * sizeof(Run); spool_.size() < end;)
    spool_.append(Bytes(zeros).first(std::min<std::uint64_t>(kPage, end - spool_.size())));
  for_each_run([&](Run run) { spool_.overwrite(probe(run.hash, [](const Run& /*other*/) {}), bytes_of(run)); });
}

void StagedTable::find(std::span<const std::size_t> key_columns, const std::string& key, std::vector<SourceRow>& rows) {
  if (index_slots_ == 0 || !std::ranges::equal(key_columns, key_columns_)) {
    key_columns_.assign(key_columns.begin(), key_columns.end());
    make_index();
  }
  probe(std::hash<std::string>()(key), [&](const Run& run) {
    for (std::uint64_t position = run.start; position < run.end;) {
      read(position, rows.emplace_back());
      if (key_of(rows.back(), key_columns_) != key) rows.pop_back();
    }
  });
}

}  // namespace metcodes::driver
