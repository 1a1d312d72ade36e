#include "driver/vector/arrow.h"

#include <algorithm>
#include <array>

#include "codec/error.h"
#include "codec/observations/meaning/geometry.h"

namespace metcodes::driver {
namespace {

// A consumer may move a child out and release it after its parent, so each node holds a share of everything.
template <typename Node>
struct Tree {
  std::vector<Node> children;
  std::vector<Node*> pointers;
};

template <typename Node, typename Owner>
void release(Node* node) {
  for (Node* child : std::span(node->children, static_cast<std::size_t>(node->n_children)))
    if (child->release != nullptr) child->release(child);
  node->release = nullptr;
  delete static_cast<std::shared_ptr<Owner>*>(node->private_data);
}

template <typename Node, typename Owner>
void hand_over(const std::shared_ptr<Owner>& owner, Node& root) {
  std::vector<std::unique_ptr<std::shared_ptr<Owner>>> shares;
  for (Node& child : owner->children) {
    owner->pointers.push_back(&child);
    shares.push_back(std::make_unique<std::shared_ptr<Owner>>(owner));
  }
  root.private_data = new std::shared_ptr<Owner>(owner);
  root.release = release<Node, Owner>;
  root.n_children = std::ssize(owner->children);
  root.children = owner->pointers.data();
  for (std::size_t index = 0; index < shares.size(); ++index) {
    owner->children[index].private_data = shares[index].release();
    owner->children[index].release = release<Node, Owner>;
  }
}

struct SchemaOwner : Tree<ArrowSchema> {
  std::vector<std::unique_ptr<std::string>> texts;
};

const char* format_of(ColumnType type) {
  switch (field_type(type)) {
    case OFTInteger:
      return "i";
    case OFTInteger64:
      return "l";
    case OFTString:
      return "u";
    case OFTDateTime:
      return "tsm:UTC";
    default:
      return "g";
  }
}

// One pair of key and value, each after its length.
std::string wkb_metadata() {
  std::string metadata;
  const auto put = [&](std::int32_t number) { metadata.append(reinterpret_cast<const char*>(&number), sizeof number); };
  put(1);
  for (const std::string_view text : {"ARROW:extension:name", "ogc.wkb"}) {
    put(static_cast<std::int32_t>(text.size()));
    metadata += text;
  }
  return metadata;
}

class Arrays : public Tree<ArrowArray> {
 public:
  Arrays(std::shared_ptr<const Batch> batch, std::size_t first, std::size_t count, std::size_t columns)
      : batch_(std::move(batch)), first_(first), count_(count), buffers_(columns + 1) {
    children.reserve(columns);
  }

  const void** no_buffers() { return buffers_.back().data(); }

  void add_fids(std::span<const GIntBig> fids) {
    auto* const values = allocate<GIntBig>(count_);
    std::ranges::copy(fids, values);
    add_child(2).buffers[1] = values;
  }

  void add_field(const Field& field) {
    const std::span<const Cell> cells = batch_->column(field.column).subspan(first_, count_);
    ArrowArray& child = add_child(field.type == ColumnType::text ? 3 : 2);
    mark_nulls(child, [&](std::size_t row) { return cells[row].is_null(); });
    if (child.null_count == child.length) {
      child.buffers[1] = child.buffers[2] = zeros();
      return;
    }
    switch (field.type) {
      case ColumnType::integer:
        child.buffers[1] = convert<std::int32_t>(cells, [](Cell cell) { return cell.integer<std::int32_t>(); });
        break;
      case ColumnType::big_integer:
        child.buffers[1] = convert<std::int64_t>(cells, [](Cell cell) { return cell.integer<std::int64_t>(); });
        break;
      case ColumnType::time:
        child.buffers[1] = convert<std::int64_t>(cells, [](Cell cell) { return milliseconds(cell.whole()); });
        break;
      case ColumnType::text:
        add_bytes(child, [&](std::size_t row) {
          return cells[row].is_null() ? std::string_view() : batch_->text(cells[row]);
        });
        break;
      default:
        child.buffers[1] = cells.data();
    }
  }

  void add_geometry() {
    ArrowArray& child = add_child(3);
    const std::span<const Point> points = batch_->points().subspan(first_, count_);
    const bool has_outlines = batch_->has_outlines();
    mark_nulls(child, [&](std::size_t row) {
      return !points[row].exists() && !(has_outlines && batch_->outline(first_ + row) != nullptr);
    });
    if (!has_outlines) return add_points(child, points);
    std::array<char, kPointWkbSize> wkb{};
    add_bytes(child, [&](std::size_t row) -> std::string_view {
      if (const Outline* const outline = batch_->outline(first_ + row)) return outline->wkb;
      write_point_wkb(points[row], wkb.data());
      return {wkb.data(), points[row].exists() ? wkb.size() : 0};
    });
  }

 private:
  template <typename Value>
  Value* allocate(std::size_t count) {
    return reinterpret_cast<Value*>(
        memory_.emplace_back(std::make_unique_for_overwrite<std::uint64_t[]>(count * sizeof(Value) / 8 + 1)).get());
  }

  // Serves as every buffer of the columns that are all null, which in satellite data are many.
  const void* zeros() {
    if (zeros_.empty()) zeros_.resize(count_ + 1);
    return zeros_.data();
  }

  ArrowArray& add_child(int buffers) {
    return children.emplace_back(ArrowArray{.length = static_cast<std::int64_t>(count_),
                                            .n_buffers = buffers,
                                            .buffers = buffers_[children.size()].data()});
  }

  template <typename IsNull>
  void mark_nulls(ArrowArray& child, const IsNull& is_null) {
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < count_; ++row) nulls += is_null(row) ? 1 : 0;
    child.null_count = static_cast<std::int64_t>(nulls);
    if (nulls == count_) child.buffers[0] = zeros();
    if (nulls == 0 || nulls == count_) return;
    auto* const valid = allocate<std::uint8_t>(count_ / 8 + 1);
    child.buffers[0] = valid;
    for (std::size_t first = 0; first < count_; first += 8) {
      unsigned bits = 0;
      for (std::size_t bit = 0; bit < std::min<std::size_t>(8, count_ - first); ++bit)
        bits |= (is_null(first + bit) ? 0U : 1U) << bit;
      valid[first / 8] = static_cast<std::uint8_t>(bits);
    }
  }

  template <typename Value, typename Convert>
  const Value* convert(std::span<const Cell> cells, const Convert& one) {
    auto* const values = allocate<Value>(count_);
    for (std::size_t row = 0; row < count_; ++row) values[row] = cells[row].is_null() ? 0 : one(cells[row]);
    return values;
  }

  static void check_offset(std::size_t size) {
    if (size > std::numeric_limits<std::int32_t>::max())
      fail("a column of one batch passes 2 GiB; lower MAX_FEATURES_IN_BATCH");
  }

  template <typename BytesOf>
  void add_bytes(ArrowArray& child, const BytesOf& bytes_of) {
    auto* const offsets = allocate<std::int32_t>(count_ + 1);
    std::size_t size = 0;
    offsets[0] = 0;
    for (std::size_t row = 0; row < count_; ++row)
      offsets[row + 1] = static_cast<std::int32_t>(size += bytes_of(row).size());
    check_offset(size);
    char* const bytes = allocate<char>(size);
    for (std::size_t row = 0; row < count_; ++row) std::ranges::copy(bytes_of(row), bytes + offsets[row]);
    child.buffers[1] = offsets;
    child.buffers[2] = bytes;
  }

  void add_points(ArrowArray& child, std::span<const Point> points) {
    check_offset(count_ * kPointWkbSize);
    auto* const offsets = allocate<std::int32_t>(count_ + 1);
    char* const bytes = allocate<char>(count_ * kPointWkbSize);
    std::int32_t size = offsets[0] = 0;
    for (std::size_t row = 0; row < count_; ++row) {
      write_point_wkb(points[row], bytes + size);
      offsets[row + 1] = size += points[row].exists() ? kPointWkbSize : 0;
    }
    child.buffers[1] = offsets;
    child.buffers[2] = bytes;
  }

  std::shared_ptr<const Batch> batch_;
  std::size_t first_, count_;
  std::vector<std::array<const void*, 3>> buffers_;
  std::vector<std::unique_ptr<std::uint64_t[]>> memory_;
  std::vector<std::uint64_t> zeros_;
};

}  // namespace

void export_schema(const ArrowColumns& columns, const OGRFeatureDefn& definition, ArrowSchema& out) {
  const auto owner = std::make_shared<SchemaOwner>();
  const auto keep = [&](std::string text) {
    return owner->texts.emplace_back(std::make_unique<std::string>(std::move(text)))->c_str();
  };
  if (columns.fid) owner->children.push_back({.format = "l", .name = "OGC_FID"});
  for (const Field& field : columns.fields)
    owner->children.push_back({.format = format_of(field.type),
                               .name = keep(definition.GetFieldDefn(field.index)->GetNameRef()),
                               .flags = ARROW_FLAG_NULLABLE});
  if (columns.geometry)
    owner->children.push_back(
        {.format = "z", .name = "wkb_geometry", .metadata = keep(wkb_metadata()), .flags = ARROW_FLAG_NULLABLE});
  out = {.format = "+s", .name = ""};
  hand_over(owner, out);
}

void export_rows(const ArrowColumns& columns, const std::shared_ptr<const Batch>& batch, std::size_t first,
                 std::span<const GIntBig> fids, ArrowArray& out) {
  const auto arrays = std::make_shared<Arrays>(batch, first, fids.size(), columns.fields.size() + 2);
  if (columns.fid) arrays->add_fids(fids);
  for (const Field& field : columns.fields) arrays->add_field(field);
  if (columns.geometry) arrays->add_geometry();
  out = {.length = std::ssize(fids), .n_buffers = 1, .buffers = arrays->no_buffers()};
  hand_over(arrays, out);
}

}  // namespace metcodes::driver
