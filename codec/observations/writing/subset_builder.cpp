#include "codec/observations/writing/subset_builder.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "codec/observations/writing/typed_text.h"

namespace metcodes::writing {
namespace {

constexpr std::size_t kNoColumn = TableReader::kNoColumn;

}  // namespace

void SubsetBuilder::give(std::uint32_t step, double number, std::size_t column) { given_[step] = {number, column}; }

void SubsetBuilder::give(std::uint32_t step, std::string text, std::size_t column) {
  given_[step] = {static_cast<double>(given_texts_.size()), column};
  given_texts_.push_back(std::move(text));
}

SubsetValues SubsetBuilder::build(const SourceRow& row) {
  numbers_.clear();
  traces_.clear();
  texts_ = std::exchange(given_texts_, {});
  const std::span<Part> children = std::span(parts_).subspan(1);
  for (Part& part : children)
    if (part.layer != nullptr) fetch_rows(part, row);
  add_steps(0, static_cast<std::uint32_t>(sources_.size()), row);
  for (const Part& part : children) {
    if (part.layer == nullptr) continue;
    part.layer->rows_written += part.taken;
    if (part.layer->rows_written > part.layer->table().row_count)
      parts_[0].layer->refuse(row.number, kNoColumn,
                              concat("the rows of ", part.layer->name(), " that it joins belong to another row too; ",
                                     "give both layers a column subset that tells them apart"));
  }
  warn_of_lost_edits(row);
  return {numbers_, texts_};
}

// A user who moves a point in QGIS, or sets `time`, expects the message to follow.
void SubsetBuilder::warn_of_lost_edits(const SourceRow& row) {
  TableReader& layer = *parts_[0].layer;
  const auto warn = [&](const char* what, const char* columns) {
    layer.warn_once(what,
                    layer.at(row.number, kNoColumn,
                             concat("its ", what, " disagrees with its columns ", columns, ", which are written")));
  };
  const auto number = [&](Role role) {
    const std::optional<std::size_t> index = index_of(role);
    return index ? numbers_[*index] : kMissing;
  };
  // Where the elements give no whole time or place, a row has that of its message or of a child.
  const bool has_minute = index_of(Role::minute).has_value();
  if (has_plain_time_ && parts_[0].time != kNoColumn && number(Role::hour) < 24 &&
      (!has_minute || number(Role::minute) < 60)) {
    const SourceCell& cell = row.cells[parts_[0].time];
    const auto* const instant = std::get_if<Instant>(&cell);
    const TypedTime given = instant != nullptr ? TypedTime{instant->time, instant->time} : read_time(text_of(cell));
    const Time own = time(), reach = has_minute ? kMinute : kHour;
    const auto differs = [&](std::optional<Time> other) { return !other || std::abs(*other - own) >= reach; };
    if (own != kNoTime && (given.day_first || given.month_first) && differs(given.day_first) &&
        differs(given.month_first))
      warn("time", "year to minute");
  }
  constexpr double kDegrees = 1e-3;
  const double latitude = number(Role::latitude), longitude = number(Role::longitude);
  if (has_plain_place_ && row.point.exists() && std::abs(latitude) <= 90 && std::abs(longitude) <= 180 &&
      (std::abs(latitude - row.point.latitude) > kDegrees ||
       std::abs(std::remainder(longitude - row.point.longitude, 360)) > kDegrees))
    warn("point", "latitude and longitude");
}

void SubsetBuilder::fetch_rows(Part& part, const SourceRow& root) {
  TableReader& layer = *part.layer;
  std::vector<SourceRow> rows;
  layer.table().find(part.key, key_of(root, part.root_key), rows);
  const bool is_nested = structure().groups[&part - parts_.data()].depth > 1;
  const auto figure = [&](const SourceRow& row, std::size_t column, const char* name) {
    const double value = layer.number(row, column);
    if (std::isnan(value)) layer.refuse(row.number, column, concat("it needs its ", name));
    return value;
  };
  std::vector<std::tuple<double, double, std::size_t>> order;
  order.reserve(rows.size());
  for (const SourceRow& row : rows)
    order.emplace_back(is_nested ? figure(row, part.parent_item, "parent_item") : 0,
                       part.item == kNoColumn ? static_cast<double>(order.size()) : figure(row, part.item, "item"),
                       order.size());
  std::ranges::sort(order);
  part.rows.clear();
  part.parents.clear();
  part.taken = 0;
  for (std::size_t at = 0; at < order.size(); ++at) {
    const auto [parent, item, index] = order[at];
    if (at != 0 && std::get<0>(order[at - 1]) == parent && std::get<1>(order[at - 1]) == item)
      layer.refuse(rows[index].number, part.item,
                   concat("row ", part.rows.back().number, " is the same item of the same subset"));
    part.rows.push_back(std::move(rows[index]));
    part.parents.push_back(parent);
  }
}

std::span<const SourceRow> SubsetBuilder::rows_under(std::uint32_t group, const SourceRow& parent) {
  const Part& part = parts_[group];
  const Group& own = structure().groups[group];
  if (own.depth == 1 || part.rows.empty()) return part.rows;
  const Part& above = parts_[own.parent];
  if (above.item == kNoColumn) above.layer->refuse(parent.number, kNoColumn, "it needs its item");
  const double item = above.layer->number(parent, above.item);
  if (std::isnan(item)) above.layer->refuse(parent.number, above.item, "it needs its item");
  const auto [first, end] = std::equal_range(part.parents.begin(), part.parents.end(), item);
  return std::span(part.rows).subspan(first - part.parents.begin(), end - first);
}

void SubsetBuilder::add_steps(std::uint32_t at, std::uint32_t end, const SourceRow& row) {
  for (; at < end; ++at) {
    const Step& step = plan_->steps[at];
    if (step.gives_slot()) add_value(at, row);
    if (step.op != Op::loop) continue;
    add_loop(at, row);
    at = step.link;
  }
}

// The rows and values that are there decide, so that a user may add or delete some. The factor was the last value.
void SubsetBuilder::add_loop(std::uint32_t loop, const SourceRow& row) {
  const Step& step = plan_->steps[loop];
  if (step.is_optional_group()) {
    if (!(numbers_.back() > 0)) numbers_.back() = has_values(loop, row) ? 1 : 0;
    if (numbers_.back() != 0) add_steps(loop + 1, step.link, row);
    return;
  }
  const std::uint32_t group = structure().steps[loop].group;
  Part& part = parts_[group];
  TableReader& above = *parts_[structure().groups[group].parent].layer;
  const std::span<const SourceRow> rows = rows_under(group, row);
  const auto count = static_cast<double>(rows.size());
  const double expected = step.count != 0 ? step.count : std::exchange(numbers_.back(), count);
  if (!std::isnan(expected) && expected != count) {
    const std::size_t column = step.count != 0 ? kNoColumn : traces_.back().column;
    const std::string complaint = concat("it should have ", expected, " rows in the layer ", part.name);
    if (part.layer == nullptr) above.refuse(row.number, column, complaint + ", which is not among those converted");
    if (step.count != 0) above.refuse(row.number, column, concat(complaint, ", but has ", count));
    above.warn_once(part.name,
                    above.at(row.number, column, concat(complaint, ", but has ", count, "; those are written")));
  }
  part.taken += rows.size();
  add_turns(loop, rows);
}

void SubsetBuilder::add_turns(std::uint32_t loop, std::span<const SourceRow> rows) {
  const Step& step = plan_->steps[loop];
  const std::size_t first = numbers_.size();
  for (const SourceRow& row : rows) {
    const std::size_t start = numbers_.size();
    add_steps(loop + 1, step.link, row);
    if (!step.repeats || &row == rows.data()) continue;
    for (std::size_t index = start; index < numbers_.size(); ++index)
      if (!is_same(index, first + index - start))
        refuse(index, concat("differs from row ", rows[0].number, ", but the template repeats that row's values"));
    numbers_.resize(start);
    traces_.resize(start);
  }
}

bool SubsetBuilder::is_same(std::size_t one, std::size_t other) const {
  if (std::isnan(numbers_[one]) || std::isnan(numbers_[other]))
    return std::isnan(numbers_[one]) && std::isnan(numbers_[other]);
  if (!sources_[traces_[one].step].is_text) return numbers_[one] == numbers_[other];
  return texts_[static_cast<std::size_t>(numbers_[one])] == texts_[static_cast<std::size_t>(numbers_[other])];
}

bool SubsetBuilder::has_values(std::uint32_t loop, const SourceRow& row) {
  TableReader& layer = *part_of(loop).layer;
  for (std::uint32_t at = loop + 1; at < plan_->steps[loop].link; ++at) {
    const Source& source = sources_[at];
    if (structure().is_group(at)) {
      if (!rows_under(structure().steps[at].group, row).empty()) return true;
      at = plan_->steps[at].link;
    } else if (plan_->steps[at].op == Op::factor) {
      if (layer.number(row, source.column) > 0) return true;
    } else if (!std::isnan(given_[at].number) || !layer.is_null(row, source.column) ||
               !layer.is_null(row, source.second_column)) {
      return true;
    }
  }
  return false;
}

double SubsetBuilder::coordinate(std::uint32_t at, const SourceRow& row, std::size_t& column) {
  const Part& part = part_of(at);
  const Role role = sources_[at].part;
  if (is_place(role)) {
    column = role == Role::latitude ? part.latitude : part.longitude;
    if (column != kNoColumn || !row.point.exists()) return part.layer->number(row, column);
    return role == Role::latitude ? row.point.latitude : row.point.longitude;
  }
  column = part.time;
  const Time time = part.layer->time(row, column);
  if (time == kNoTime) return kMissing;
  const CivilTime civil = to_civil(time);
  const double fraction = plan_->steps[at].encoding.scale > 0 ? civil.microsecond / 1e6 : 0;
  const std::array<double, 6> parts = {1.0 * civil.year, 1.0 * civil.month,  1.0 * civil.day,
                                       1.0 * civil.hour, 1.0 * civil.minute, civil.second + fraction};
  return parts[static_cast<int>(role) - static_cast<int>(Role::year)];
}

void SubsetBuilder::add_value(std::uint32_t at, const SourceRow& row) {
  const Source& source = sources_[at];
  TableReader& layer = *part_of(at).layer;
  std::size_t column = layer.is_null(row, source.second_column) ? source.column : source.second_column;
  double value = kMissing;
  if (const Given given = std::exchange(given_[at], {}); layer.is_null(row, column)) {
    if (!std::isnan(given.number)) column = given.column;
    value = source.part != Role::none ? coordinate(at, row, column) : given.number;
  } else if (source.is_text) {
    value = static_cast<double>(texts_.size());
    texts_.push_back(layer.text(row, column));
  } else {
    value = layer.number(row, column);
  }
  numbers_.push_back(value);
  traces_.push_back({at, column, row.number});
  if (source.is_whole && std::abs(value - std::trunc(value)) > 0)
    refuse(numbers_.size() - 1, concat("does not fit: ", plan_->steps[at].descriptor.text(), " holds whole figures"));
}

std::optional<std::size_t> SubsetBuilder::index_of(Role role) const {
  const auto found = std::ranges::find_if(traces_, [&](const Trace& trace) {
    return structure().steps[trace.step].role == role && structure().steps[trace.step].group == 0;
  });
  return found == traces_.end() ? std::nullopt : std::optional<std::size_t>(found - traces_.begin());
}

Time SubsetBuilder::time() const {
  const auto part = [&](Role role) {
    const std::optional<std::size_t> index = index_of(role);
    return index && numbers_[*index] > 0 && numbers_[*index] < 10'000 ? static_cast<int>(numbers_[*index]) : 0;
  };
  return to_time({part(Role::year), part(Role::month), part(Role::day), part(Role::hour), part(Role::minute),
                  part(Role::second)})
      .value_or(kNoTime);
}

void SubsetBuilder::refuse(std::size_t index, const std::string& complaint) const {
  const auto [step, column, row] = traces_[index];
  const std::uint32_t group = structure().steps[step].group;
  const double value = numbers_[index];
  const std::string shown = std::isnan(value)        ? "a missing value"
                            : sources_[step].is_text ? concat('"', texts_[static_cast<std::size_t>(value)], '"')
                                                     : text_of(value);
  const std::string& name = family_.tables[binding_.table(group)].columns()[binding_.columns()[step]].name;
  parts_[group].layer->refuse(row, column, concat(column == kNoColumn ? name + ": " : "", shown, ' ', complaint));
}

}  // namespace metcodes::writing
