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

std::string format_of(ColumnType type, const ArrowOptions& options) {
  switch (field_type(type)) {
    case OFTInteger:
      return "i";
    case OFTInteger64:
      return "l";
    case OFTString:
      return "u";
    case OFTDateTime:
      return options.times_as_text ? "u" : "tsm:" + options.time_zone;
    default:
      return "g";
  }
}

using Metadata = std::vector<std::pair<std::string, std::string>>;

// The number of pairs, then each key and value after its length.
std::string encoded(const Metadata& metadata) {
  std::string bytes;
  const auto put = [&](std::size_t size) {
    const auto number = static_cast<std::int32_t>(size);
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  put(metadata.size());
  for (const auto& [key, value] : metadata) {
    put(key.size());
    bytes += key;
    put(value.size());
    bytes += value;
  }
  return bytes;
}

// What GDAL needs to make the field again.
Metadata metadata_of(const OGRFieldDefn& field, const ArrowOptions& options) {
  Metadata metadata;
  if (field.GetType() == OFTDateTime && options.times_as_text) metadata.emplace_back("GDAL:OGR:type", "DateTime");
  if (*field.GetAlternativeNameRef() != '\0')
    metadata.emplace_back("GDAL:OGR:alternative_name", field.GetAlternativeNameRef());
  if (!field.GetDomainName().empty()) metadata.emplace_back("GDAL:OGR:domain_name", field.GetDomainName());
  return metadata;
}

Metadata metadata_of(const OGRGeomFieldDefn& field, const ArrowOptions& options) {
  if (!options.geoarrow) return {{"ARROW:extension:name", "ogc.wkb"}};
  char* text = nullptr;
  const OGRErr result = field.GetSpatialRef()->exportToPROJJSON(&text, nullptr);
  const std::unique_ptr<char, decltype(&VSIFree)> crs(text, VSIFree);
  if (result != OGRERR_NONE) fail("PROJ can't describe WGS 84 for GeoArrow");
  return {{"ARROW:extension:name", "geoarrow.wkb"}, {"ARROW:extension:metadata", concat("{\"crs\":", text, "}")}};
}

// As GDAL writes times: with milliseconds only if there are any.
std::string_view time_text(Time time, std::array<char, kIsoTimeLength>& buffer) {
  constexpr std::string_view kWholeSecond = ".000Z";
  write_iso_time(time, buffer.data());
  const std::string_view text(buffer.data(), buffer.size());
  if (!text.ends_with(kWholeSecond)) return text;
  const std::size_t end = text.size() - kWholeSecond.size();
  buffer.at(end) = 'Z';
  return text.substr(0, end + 1);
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

  void add_field(const Field& field, bool times_as_text) {
    const std::span<const Cell> cells = batch_->column(field.column).subspan(first_, count_);
    ArrowArray& child =
        add_child(field.type == ColumnType::text || (field.type == ColumnType::time && times_as_text) ? 3 : 2);
    if (mark_nulls(child, [&](std::size_t row) { return cells[row].is_null(); }) == count_) {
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
        if (times_as_text) return add_time_texts(child, cells);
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
    mark_nulls(child, [&](std::size_t row) { return !has_geometry(*batch_, first_ + row); });
    if (!batch_->has_outlines()) return add_points(child, points);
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

  // Returns the number of nulls. The array does not state it, because ogr2ogr's -limit shortens an array and leaves
  // that number as it was.
  template <typename IsNull>
  std::size_t mark_nulls(ArrowArray& child, const IsNull& is_null) {
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < count_; ++row) nulls += is_null(row) ? 1 : 0;
    child.null_count = nulls == 0 ? 0 : -1;
    if (nulls == count_) child.buffers[0] = zeros();
    if (nulls == 0 || nulls == count_) return nulls;
    auto* const valid = allocate<std::uint8_t>(count_ / 8 + 1);
    child.buffers[0] = valid;
    for (std::size_t first = 0; first < count_; first += 8) {
      unsigned bits = 0;
      for (std::size_t bit = 0; bit < std::min<std::size_t>(8, count_ - first); ++bit)
        bits |= (is_null(first + bit) ? 0U : 1U) << bit;
      valid[first / 8] = static_cast<std::uint8_t>(bits);
    }
    return nulls;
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

  void add_time_texts(ArrowArray& child, std::span<const Cell> cells) {
    std::array<char, kIsoTimeLength> buffer{};
    std::string_view text;
    Time time = kNoTime;
    add_bytes(child, [&](std::size_t row) {
      if (cells[row].is_null()) return std::string_view();
      if (cells[row].whole() != time) text = time_text(time = cells[row].whole(), buffer);
      return text;
    });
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

ArrowOptions ArrowOptions::read(CSLConstList options) {
  const char* const zone = CSLFetchNameValueDef(options, "TIMEZONE", "UTC");
  const char* const encoding = CSLFetchNameValueDef(options, "GEOMETRY_METADATA_ENCODING", "OGC");
  if (!EQUAL(encoding, "OGC") && !EQUAL(encoding, "GEOARROW"))
    CPLError(CE_Warning, CPLE_NotSupported, "GEOMETRY_METADATA_ENCODING is OGC or GEOARROW, not %s", encoding);
  const GIntBig most_rows = CPLAtoGIntBig(CSLFetchNameValueDef(options, "MAX_FEATURES_IN_BATCH", "65536"));
  return {.fid = CPLFetchBool(options, "INCLUDE_FID", true),
          .most_rows = static_cast<std::size_t>(std::max<GIntBig>(most_rows, 1)),
          .times_as_text = CPLFetchBool(options, "DATETIME_AS_STRING", false),
          .time_zone = EQUAL(zone, "unknown") ? ""
                       : EQUAL(zone, "mixed") ? "UTC"
                                              : zone,
          .geoarrow = EQUAL(encoding, "GEOARROW")};
}

void export_schema(const ArrowColumns& columns, const OGRFeatureDefn& definition, ArrowSchema& out) {
  const auto owner = std::make_shared<SchemaOwner>();
  const auto keep = [&](std::string text) {
    return owner->texts.emplace_back(std::make_unique<std::string>(std::move(text)))->c_str();
  };
  const ArrowOptions& options = columns.options;
  if (options.fid) owner->children.push_back({.format = "l", .name = "OGC_FID"});
  for (const Field& field : columns.fields) {
    const OGRFieldDefn& described = *definition.GetFieldDefn(field.index);
    owner->children.push_back({.format = keep(format_of(field.type, options)),
                               .name = keep(described.GetNameRef()),
                               .metadata = keep(encoded(metadata_of(described, options))),
                               .flags = ARROW_FLAG_NULLABLE});
  }
  if (columns.geometry)
    owner->children.push_back({.format = "z",
                               .name = "wkb_geometry",
                               .metadata = keep(encoded(metadata_of(*definition.GetGeomFieldDefn(0), options))),
                               .flags = ARROW_FLAG_NULLABLE});
  out = {.format = "+s", .name = ""};
  hand_over(owner, out);
}

void export_rows(const ArrowColumns& columns, const std::shared_ptr<const Batch>& batch, std::size_t first,
                 std::span<const GIntBig> fids, ArrowArray& out) {
  const auto arrays = std::make_shared<Arrays>(batch, first, fids.size(), columns.fields.size() + 2);
  if (columns.options.fid) arrays->add_fids(fids);
  for (const Field& field : columns.fields) arrays->add_field(field, columns.options.times_as_text);
  if (columns.geometry) arrays->add_geometry();
  out = {.length = std::ssize(fids), .n_buffers = 1, .buffers = arrays->no_buffers()};
  hand_over(arrays, out);
}

}  // namespace metcodes::driver
