#include "driver/raster/cube_dataset.h"

#include <algorithm>
#include <set>

#include "driver/raster/cube_array.h"

namespace metcodes::driver {
namespace {

// Dimensions, coordinates and attributes are held by GDAL's MEM driver.
std::shared_ptr<GDALGroup> memory_group() {
  GDALDriver* memory = GetGDALDriverManager()->GetDriverByName("MEM");
  const std::unique_ptr<GDALDataset> dataset(memory != nullptr ? memory->CreateMultiDimensional("", nullptr, nullptr)
                                                               : nullptr);
  if (!dataset) fail("arrays need GDAL's MEM driver, which is not loaded");
  return dataset->GetRootGroup();
}

template <typename Member>
std::vector<std::string> names_of(const std::vector<std::shared_ptr<Member>>& members) {
  std::vector<std::string> names(members.size());
  std::transform(members.begin(), members.end(), names.begin(), [](const auto& member) { return member->GetName(); });
  return names;
}

template <typename Member>
std::shared_ptr<Member> find_named(const std::vector<std::shared_ptr<Member>>& members, const std::string& name) {
  const auto found =
      std::find_if(members.begin(), members.end(), [&](const auto& member) { return member->GetName() == name; });
  return found == members.end() ? nullptr : *found;
}

class Group final : public GDALGroup {
 public:
  Group(const std::string& parent, const std::string& name) : GDALGroup(parent, name) {}

  std::vector<std::string> GetMDArrayNames(CSLConstList) const override { return names_of(arrays); }
  std::shared_ptr<GDALMDArray> OpenMDArray(const std::string& name, CSLConstList) const override {
    return find_named(arrays, name);
  }
  std::vector<std::string> GetGroupNames(CSLConstList) const override { return names_of(groups); }
  std::shared_ptr<GDALGroup> OpenGroup(const std::string& name, CSLConstList) const override {
    return find_named(groups, name);
  }
  std::vector<std::shared_ptr<GDALDimension>> GetDimensions(CSLConstList) const override { return dimensions; }
  std::vector<std::shared_ptr<GDALAttribute>> GetAttributes(CSLConstList options) const override {
    return memory->GetAttributes(options);
  }

  static std::shared_ptr<Group> create(const std::string& parent, const std::string& name,
                                       std::shared_ptr<GDALGroup> memory) {
    auto group = std::make_shared<Group>(parent, name);
#if METCODES_GROUPS_KNOW_THEMSELVES
    group->SetSelf(group);
#endif
    group->memory = std::move(memory);
    return group;
  }

  std::shared_ptr<GDALGroup> memory;  ///< its twin, of the same full name
  std::vector<std::shared_ptr<GDALMDArray>> arrays;
  std::vector<std::shared_ptr<GDALGroup>> groups;
  CubeArray::Dimensions dimensions;
};

// Fills a group with the cubes of one grid.
class GroupBuilder {
 public:
  explicit GroupBuilder(Group& group) : group_(group) {}

  void build(const RasterFile& file, std::vector<grib2::Raster> rasters) {
    std::vector<grib2::Cube> cubes = grib2::arrange_in_cubes(rasters);
    const auto grid =
        std::make_shared<CubeGrid>(CubeGrid{std::make_unique<RasterDataset>(file), group_.memory, memory_group()});
    const std::vector<GDALDataType> types = types_of(cubes, rasters, file.options);
    grid->fields->add_bands(std::move(rasters), types);
    for (CSLConstList item = grid->fields->GetMetadata(); item != nullptr && *item != nullptr; ++item) {
      const std::string text = *item;
      set_attribute(*group_.memory, text.substr(0, text.find('=')), text.substr(text.find('=') + 1));
    }
    std::vector<CubeArray::Dimensions> dimensions(cubes.size());
    for (std::size_t i = 0; i < cubes.size(); ++i)
      for (const grib2::Axis& axis : cubes[i].axes) dimensions[i].push_back(dimension_of(axis));
    const auto rows = map_dimension(*grid->fields, false), columns = map_dimension(*grid->fields, true);
    for (std::size_t i = 0; i < cubes.size(); ++i) {
      dimensions[i].insert(dimensions[i].end(), {rows, columns});
      const std::string name = unique_name(cubes[i].name);
      group_.arrays.push_back(
          CubeArray::create(group_.GetFullName(), name, grid, std::move(cubes[i]), std::move(dimensions[i])));
    }
  }

 private:
  // Each array has the type that suits its own fields.
  static std::vector<GDALDataType> types_of(const std::vector<grib2::Cube>& cubes,
                                            const std::vector<grib2::Raster>& rasters, const RasterOptions& options) {
    std::vector<GDALDataType> types(rasters.size());
    for (const grib2::Cube& cube : cubes) {
      GDALDataType type = GDT_Byte;
      for (const auto& cell : cube.cells) type = GDALDataTypeUnion(type, type_of(rasters[cell.second], options));
      for (const auto& cell : cube.cells) types[cell.second] = type;
    }
    return types;
  }

  // `name`, or else name_2, name_3 and so on. Some formats take no account of case.
  std::string unique_name(const std::string& name) {
    for (int& count = uses_[name];;) {
      std::string candidate = ++count == 1 ? name : concat(name, '_', count);
      if (names_.insert(CPLString(candidate).tolower()).second) return candidate;
    }
  }

  std::shared_ptr<GDALDimension> add_dimension(const std::string& name, const char* type, const char* direction,
                                               std::size_t size) {
    auto dimension = group_.memory->CreateDimension(unique_name(name), type, direction, size);
    if (!dimension) fail("GDAL can't hold the dimension ", name);
    return group_.dimensions.emplace_back(dimension);
  }

  std::shared_ptr<GDALMDArray> add_variable(const std::string& name, const std::shared_ptr<GDALDimension>& dimension,
                                            const grib2::Coordinate& coordinate, const char* standard_name) {
    const auto type = GDALExtendedDataType::Create(GDT_Float64);
    const auto variable = group_.memory->CreateMDArray(name, {dimension}, type);
    const GUInt64 start = 0;
    const std::size_t count = coordinate.values.size();
    if (!variable || !variable->Write(&start, &count, nullptr, nullptr, type, coordinate.values.data()))
      fail("GDAL can't hold the coordinate ", name);
    variable->SetUnit(coordinate.unit);
    set_attribute(*variable, "long_name", coordinate.title);
    if (standard_name != nullptr) set_attribute(*variable, "standard_name", standard_name);
    if (name == dimension->GetName()) dimension->SetIndexingVariable(variable);
    return group_.arrays.emplace_back(variable);
  }

  // Arrays share a dimension if they agree in all of it.
  std::shared_ptr<GDALDimension> dimension_of(const grib2::Axis& axis) {
    for (const auto& [known, dimension] : axes_)
      if (known == axis) return dimension;
    const grib2::Coordinate& coordinate = axis.coordinate;
    const bool is_time = coordinate.name == "time";
    const char* type = is_time ? GDAL_DIM_TYPE_TEMPORAL : coordinate.name == "level" ? GDAL_DIM_TYPE_VERTICAL : "";
    auto dimension = add_dimension(coordinate.name, type, is_time ? "FUTURE" : "", coordinate.values.size());
    add_variable(dimension->GetName(), dimension, coordinate,
                 is_time                       ? "time"
                 : coordinate.name == "member" ? "realization"
                                               : nullptr);
    for (const grib2::Coordinate& companion : axis.companions)
      add_variable(unique_name(dimension->GetName() + companion.name), dimension, companion, nullptr);
    axes_.emplace_back(axis, dimension);
    return dimension;
  }

  // The centres of the pixels. A grid with no place has dimensions with no coordinates.
  std::shared_ptr<GDALDimension> map_dimension(RasterDataset& fields, bool is_x) {
    const int size = is_x ? fields.GetRasterXSize() : fields.GetRasterYSize();
    const grib2::Placement* place = fields.placement();
    if (place == nullptr) return add_dimension(is_x ? "x" : "y", "", "", size);
    struct Label {
      const char *name, *title, *unit, *standard_name;
    };
    constexpr Label kLabels[][2] = {
        {{"y", "y coordinate of projection", "m", "projection_y_coordinate"},
         {"x", "x coordinate of projection", "m", "projection_x_coordinate"}},
        {{"lat", "latitude", "degrees_north", "latitude"}, {"lon", "longitude", "degrees_east", "longitude"}},
        {{"rlat", "Rotated latitude", "degrees", "grid_latitude"},
         {"rlon", "Rotated longitude", "degrees", "grid_longitude"}}};
    const Label& label = kLabels[place->is_geographic() ? 1 : place->is_rotated() ? 2 : 0][is_x ? 1 : 0];
    grib2::Coordinate coordinate{label.name, label.title, label.unit, std::vector<double>(size)};
    for (int i = 0; i < size; ++i)
      coordinate.values[i] = is_x ? place->west + (i + 0.5) * place->step_x : place->north - (i + 0.5) * place->step_y;
    auto dimension = add_dimension(label.name, is_x ? GDAL_DIM_TYPE_HORIZONTAL_X : GDAL_DIM_TYPE_HORIZONTAL_Y,
                                   is_x ? "EAST" : "NORTH", size);
    add_variable(dimension->GetName(), dimension, coordinate, label.standard_name);
    return dimension;
  }

  Group& group_;
  std::set<std::string> names_;
  std::map<std::string, int> uses_;
  std::vector<std::pair<grib2::Axis, std::shared_ptr<GDALDimension>>> axes_;
};

class CubeDataset final : public GDALDataset {
 public:
  CubeDataset(const std::string& name, std::shared_ptr<GDALGroup> root) : root_(std::move(root)) {
    GDALDataset::SetDescription(name.c_str());
  }

  std::shared_ptr<GDALGroup> GetRootGroup() const override { return root_; }

 private:
  std::shared_ptr<GDALGroup> root_;
};

}  // namespace

std::unique_ptr<GDALDataset> make_cube_dataset(const RasterFile& file, std::vector<std::vector<grib2::Raster>> grids) {
  const auto root = Group::create("", "/", memory_group());
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const std::string name = concat("grid_", i + 1);
    const auto group = grids.size() == 1 ? root : Group::create("/", name, root->memory->CreateGroup(name));
    if (!group->memory) fail("GDAL can't hold the group ", name);
    GroupBuilder(*group).build(file, std::move(grids[i]));
    if (group != root) root->groups.push_back(group);
  }
  return std::make_unique<CubeDataset>(file.name, root);
}

}  // namespace metcodes::driver
