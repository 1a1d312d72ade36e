#include "sql/sqlite/rtree.h"

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace metcodes::sql::sqlite {
namespace {

// Fewer rows would make leaves so wide that most queries have to read them.
constexpr std::size_t kFewestToPack = 1000;

// A node is its depth (in the root only) and its count in two bytes each, then the entries, all big-endian.
constexpr std::size_t kNodeHeader = 4;
constexpr std::size_t kEntrySize = 24;
constexpr std::int64_t kRoot = 1;

using Entries = std::span<RtreeEntry>;

Box bounds(std::span<const RtreeEntry> entries) {
  Box box = entries.front().box();
  for (const RtreeEntry& entry : entries) box = box.joined(entry.box());
  return box;
}

// The margin keeps the boxes of fixed stations and of straight tracks comparable.
double area(const Box& box) {
  constexpr double kMargin = 0.01;
  return (box.max_x - box.min_x + kMargin) * (box.max_y - box.min_y + kMargin);
}

// Moves the first `count` entries to one side of a cut across the longer axis.
void cut(Entries entries, std::size_t count, const Box& box) {
  const auto middle = entries.begin() + static_cast<std::ptrdiff_t>(count);
  if (box.max_x - box.min_x >= box.max_y - box.min_y) {
    std::nth_element(entries.begin(), middle, entries.end(),
                     [](const auto& a, const auto& b) { return a.min_x + a.max_x < b.min_x + b.max_x; });
  } else {
    std::nth_element(entries.begin(), middle, entries.end(),
                     [](const auto& a, const auto& b) { return a.min_y + a.max_y < b.min_y + b.max_y; });
  }
}

// The rows of the module's table that gives each row's leaf.
class LeafOfRow final : public RowSource {
 public:
  explicit LeafOfRow(std::size_t count) : pairs(count) {}
  bool next() noexcept override { return ++row_ <= pairs.size(); }
  Value get(std::size_t column) noexcept override { return pairs[row_ - 1][column]; }

  std::vector<std::array<std::int64_t, 2>> pairs;

 private:
  std::size_t row_ = 0;
};

class Packer {
 public:
  Packer(Connection& connection, const std::string& name)
      : connection_(connection),
        name_(name),
        read_("SELECT data FROM " + quote(name + "_node") + " WHERE nodeno = $1"),
        write_("INSERT OR REPLACE INTO " + quote(name + "_node") + " VALUES ($1, $2)") {
    last_node_ = connection.find_integer("SELECT max(nodeno) FROM " + quote(name + "_node")).value_or(kRoot);
    branch(kRoot);
  }

  void add(RowFeed& feed, std::vector<RtreeEntry> rows) {
    if (depth_ == 0) {  // the root is still a leaf
      std::vector<RtreeEntry>& root = branch(kRoot);
      rows.insert(rows.begin(), root.begin(), root.end());
      root.clear();
      depth_ = 1;
    }
    LeafOfRow leaves(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      leaves.pairs[i][0] = std::exchange(rows[i].id, static_cast<std::int64_t>(i));
    pack(rows, leaves);

    const std::array<std::string, 2> columns{"rowid", "nodeno"};
    feed.insert(name_ + "_rowid", columns, leaves, RowFeed::OnConflict::replace);
    for (const auto& [node, entries] : branches_) write(node, entries);
    const std::string set_parent = "INSERT OR REPLACE INTO " + quote(name_ + "_parent") + " VALUES ($1, $2)";
    for (const auto& [node, parent] : new_parents_) connection_.run(set_parent, node, parent);
  }

 private:
  std::size_t capacity() const { return (data_.size() - kNodeHeader) / kEntrySize; }

  // Halves the rows, whose ids are places in `leaves`, until each part fills a leaf.
  void pack(Entries rows, LeafOfRow& leaves) {
    const Box box = bounds(rows);
    if (const std::size_t leaf_count = (rows.size() + capacity() - 1) / capacity(); leaf_count > 1) {
      const std::size_t half = rows.size() * (leaf_count / 2) / leaf_count;
      cut(rows, half, box);
      pack(rows.first(half), leaves);
      pack(rows.subspan(half), leaves);
      return;
    }
    const std::int64_t leaf = ++last_node_;
    for (RtreeEntry& row : rows) {
      auto& pair = leaves.pairs[row.id];
      row.id = pair[0];
      pair[1] = leaf;
    }
    write(leaf, rows);
    hang(RtreeEntry::around(leaf, box));
  }

  void hang(const RtreeEntry& leaf) {
    const auto sibling = insert(kRoot, depth_, leaf);
    if (!sibling) return;
    // The root keeps its number, so what is left in it moves down.
    const RtreeEntry rest = new_branch(branch(kRoot));
    branch(kRoot).clear();
    adopt(kRoot, rest);
    adopt(kRoot, *sibling);
    ++depth_;
  }

  // Returns the new sibling of `node` if it had to be split.
  std::optional<RtreeEntry> insert(std::int64_t node, std::uint64_t height, const RtreeEntry& leaf) {
    std::vector<RtreeEntry>& entries = branch(node);
    if (height == 1) {
      adopt(node, leaf);
    } else {
      if (entries.empty()) damaged();
      const auto cost = [&](const RtreeEntry& entry) {
        return std::pair(area(entry.box().joined(leaf.box())) - area(entry.box()), area(entry.box()));
      };
      RtreeEntry& child = *std::min_element(entries.begin(), entries.end(),
                                            [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
      if (child.id == kRoot || child.id == node) damaged();
      const auto sibling = insert(child.id, height - 1, leaf);
      child = RtreeEntry::around(child.id, bounds(branch(child.id)));
      if (sibling) adopt(node, *sibling);
    }
    if (entries.size() <= capacity()) return std::nullopt;
    const std::size_t half = entries.size() / 2;
    cut(entries, half, bounds(entries));
    const RtreeEntry sibling = new_branch(Entries(entries).subspan(half));
    entries.resize(half);
    return sibling;
  }

  RtreeEntry new_branch(Entries entries) {
    const std::int64_t node = ++last_node_;
    branches_[node];
    for (const RtreeEntry& entry : entries) adopt(node, entry);
    return RtreeEntry::around(node, bounds(entries));
  }

  void adopt(std::int64_t parent, const RtreeEntry& child) {
    branch(parent).push_back(child);
    new_parents_[child.id] = parent;
  }

  std::vector<RtreeEntry>& branch(std::int64_t node) {
    const auto [found, is_new] = branches_.try_emplace(node);
    std::vector<RtreeEntry>& entries = found->second;
    if (!is_new) return entries;
    constexpr std::uint64_t kDeepest = 40;  // as in SQLite
    const std::string blob = connection_.find_text(read_, node).value_or("");
    const Bytes data = as_bytes(blob);
    if (data.size() < kNodeHeader + 2 * kEntrySize) damaged();
    if (node == kRoot) {
      data_.resize(data.size());
      depth_ = big_endian(data, 0, 2);
    }
    const std::size_t count = big_endian(data, 2, 2);
    if (data.size() != data_.size() || count > capacity() || depth_ > kDeepest) damaged();
    for (std::size_t at = kNodeHeader; entries.size() < count; at += kEntrySize) {
      const auto coordinate = [&](std::size_t i) {
        return std::bit_cast<float>(static_cast<std::uint32_t>(big_endian(data, at + 8 + 4 * i, 4)));
      };
      entries.push_back({static_cast<std::int64_t>(big_endian(data, at, 8)), coordinate(0), coordinate(1),
                         coordinate(2), coordinate(3)});
    }
    return entries;
  }

  void write(std::int64_t node, std::span<const RtreeEntry> entries) {
    auto out = data_.begin();
    const auto put = [&](std::uint64_t value, int size) {
      for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) *out++ = static_cast<std::uint8_t>(value >> shift);
    };
    put(node == kRoot ? depth_ : 0, 2);
    put(entries.size(), 2);
    for (const RtreeEntry& entry : entries) {
      put(entry.id, 8);
      for (const float value : {entry.min_x, entry.max_x, entry.min_y, entry.max_y})
        put(std::bit_cast<std::uint32_t>(value), 4);
    }
    std::fill(out, data_.end(), 0);
    connection_.run(write_, node, Bytes(data_));
  }

  [[noreturn]] void damaged() const { throw ArchiveError("the spatial index " + name_ + " is damaged"); }

  Connection& connection_;
  std::string name_;
  std::string read_, write_;
  std::vector<std::uint8_t> data_;  // as long as every node
  std::uint64_t depth_ = 0;
  std::int64_t last_node_ = kRoot;
  std::map<std::int64_t, std::vector<RtreeEntry>> branches_;  // the nodes above the leaves that have changed
  std::map<std::int64_t, std::int64_t> new_parents_;
};

}  // namespace

RtreeEntry RtreeEntry::around(std::int64_t id, const Box& box) {
  const auto below = [](double value) {
    const auto rounded = static_cast<float>(value);
    return rounded > value ? std::nextafter(rounded, -std::numeric_limits<float>::infinity()) : rounded;
  };
  return {id, below(box.min_x), -below(-box.max_x), below(box.min_y), -below(-box.max_y)};
}

void add_to_rtree(Connection& connection, RowFeed& feed, const std::string& name, std::vector<RtreeEntry> rows) {
  if (rows.size() >= kFewestToPack) {
    Packer(connection, name).add(feed, std::move(rows));
  } else if (!rows.empty()) {
    const std::string insert = "INSERT INTO " + quote(name) + " VALUES ($1, $2, $3, $4, $5)";
    for (const RtreeEntry& row : rows) {
      const Box box = row.box();
      connection.run(insert, row.id, box.min_x, box.max_x, box.min_y, box.max_y);
    }
  }
}

}  // namespace metcodes::sql::sqlite
