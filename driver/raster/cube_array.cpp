#include "driver/raster/cube_array.h"

#include <gdal_rat.h>

#include <algorithm>
#include <cctype>

#include "driver/guard.h"
#include "driver/raster/band_metadata.h"

namespace metcodes::driver {
namespace {

void set_numbers(GDALIHasAttribute& owner, const char* name, GDALDataType type, const std::vector<double>& numbers) {
  const auto attribute = owner.CreateAttribute(name, {numbers.size()}, GDALExtendedDataType::Create(type));
  if (!attribute || !attribute->Write(numbers.data(), numbers.size())) fail("GDAL can't hold the attribute ", name);
}

// CF's words for classes have no spaces or punctuation.
std::string as_word(const std::string& name) {
  std::string word;
  for (const char c : name) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0)
      word += c;
    else if (!word.empty() && !word.ends_with('_'))
      word += '_';
  }
  return word.substr(0, word.find_last_not_of('_') + 1);
}

void set_legend(GDALIHasAttribute& owner, GDALRasterBand& band) {
  const GDALRasterAttributeTable* classes = band.GetDefaultRAT();
  if (classes == nullptr || classes->GetRowCount() == 0) return;
  std::vector<double> figures;
  std::string meanings, colours;
  for (int row = 0; row < classes->GetRowCount(); ++row) {
    const auto number = [&](GDALRATFieldUsage usage) {
      return classes->GetValueAsInt(row, classes->GetColOfUsage(usage));
    };
    figures.push_back(number(GFU_MinMax));
    meanings += " " + as_word(classes->GetValueAsString(row, classes->GetColOfUsage(GFU_Name)));
    colours += CPLSPrintf(" #%02x%02x%02x", number(GFU_Red), number(GFU_Green), number(GFU_Blue));
  }
  set_numbers(owner, "flag_values", band.GetRasterDataType(), figures);
  set_attribute(owner, "flag_meanings", meanings.substr(1));
  set_attribute(owner, "flag_colors", colours.substr(1));
}

}  // namespace

void set_attribute(GDALIHasAttribute& owner, const std::string& name, const std::string& text) {
  const auto attribute = owner.CreateAttribute(name, {}, GDALExtendedDataType::CreateString());
  if (!attribute || !attribute->Write(text.c_str())) fail("GDAL can't hold the attribute ", name);
}

CubeArray::CubeArray(const std::string& group, const std::string& name, std::shared_ptr<CubeGrid> grid,
                     grib2::Cube cube, Dimensions dimensions)
    : GDALAbstractMDArray(group, name),
      GDALMDArray(group, name),
      grid_(std::move(grid)),
      cube_(std::move(cube)),
      dimensions_(std::move(dimensions)),
      type_(GDALExtendedDataType::Create(first_band().GetRasterDataType())),
      unit_(first_band().GetUnitType()) {
  const double no_data = first_band().GetNoDataValue();
  GDALCopyWords(&no_data, GDT_Float64, 0, &no_data_, type_.GetNumericDataType(), 0, 1);
}

std::shared_ptr<CubeArray> CubeArray::create(const std::string& group, const std::string& name,
                                             std::shared_ptr<CubeGrid> grid, grib2::Cube cube, Dimensions dimensions) {
  std::shared_ptr<CubeArray> array(new CubeArray(group, name, std::move(grid), std::move(cube), std::move(dimensions)));
  array->SetSelf(array);
  array->describe();
  return array;
}

void CubeArray::describe() {
  attributes_ = grid_->attributes->CreateGroup(GetName());
  if (!attributes_) fail("GDAL can't hold the attributes of ", GetName());
  set_attribute(*attributes_, "long_name", cube_.title);
  set_legend(*attributes_, first_band());
  if (const auto marks = no_data_values(grid_->fields->rasters()[cube_.cells.begin()->second]); !marks.empty())
    set_numbers(*attributes_, "missing_value", type_.GetNumericDataType(), marks);
  for (CSLConstList item = first_band().GetMetadata(); *item != nullptr; ++item) {
    const std::string_view text = *item;
    const std::string key(text.substr(0, text.find('='))), value(text.substr(key.size() + 1));
    const bool is_shared = std::all_of(cube_.cells.begin(), cube_.cells.end(), [&](const auto& cell) {
      const char* other = band(cell.second).GetMetadataItem(key.c_str());
      return other != nullptr && other == value;
    });
    if (is_shared) set_attribute(*attributes_, key, value);
  }
}

std::vector<std::shared_ptr<GDALAttribute>> CubeArray::GetAttributes(CSLConstList options) const {
  return attributes_->GetAttributes(options);
}

std::shared_ptr<OGRSpatialReference> CubeArray::GetSpatialRef() const {
  const OGRSpatialReference* of_fields = grid_->fields->GetSpatialRef();
  if (of_fields == nullptr) return nullptr;
  std::shared_ptr<OGRSpatialReference> crs(of_fields->Clone());
  // For each of the system's axes, an array gives the number of its dimension.
  const int columns = static_cast<int>(dimensions_.size()), rows = columns - 1;
  const bool is_x_first = of_fields->GetDataAxisToSRSAxisMapping().front() == 1;
  crs->SetDataAxisToSRSAxisMapping(is_x_first ? std::vector{columns, rows} : std::vector{rows, columns});
  return crs;
}

std::vector<GUInt64> CubeArray::GetBlockSize() const {
  constexpr GUInt64 kMostValues = 1 << 20;
  std::vector<GUInt64> block(dimensions_.size(), 1);
  block.back() = std::min(dimensions_.back()->GetSize(), kMostValues);
  block[block.size() - 2] = std::min(dimensions_[block.size() - 2]->GetSize(), kMostValues / block.back());
  return block;
}

bool CubeArray::IRead(const GUInt64* start, const std::size_t* count, const GInt64* step, const GPtrDiff_t* stride,
                      const GDALExtendedDataType& out_type, void* out) const {
  return guarded(GetFilename(), false, [&] {
    if (out_type.GetClass() != GEDTC_NUMERIC) fail("its fields can be read only as numbers");
    std::vector<Span> spans;
    for (std::size_t i = 0; i < dimensions_.size(); ++i) {
      const bool is_one = count[i] == 1;  // its step and stride may then be anything
      const auto size = static_cast<GInt64>(out_type.GetSize());
      spans.push_back({static_cast<GInt64>(start[i]), static_cast<GInt64>(count[i]), is_one ? 1 : step[i],
                       is_one ? size : stride[i] * size});
    }
    std::vector<std::size_t> cell;
    return read(spans, cell, out_type.GetNumericDataType(), static_cast<GByte*>(out));
  });
}

// Goes through the dimensions that follow those in `cell`.
bool CubeArray::read(const std::vector<Span>& spans, std::vector<std::size_t>& cell, GDALDataType type,
                     GByte* out) const {
  const Span& span = spans[cell.size()];
  if (cell.size() == cube_.axes.size()) {
    const auto found = cube_.cells.find(cell);
    return read_field(found == cube_.cells.end() ? nullptr : &band(found->second), span, spans.back(), type, out);
  }
  for (GInt64 i = 0; i < span.count; ++i) {
    cell.push_back(span.start + i * span.step);
    if (!read(spans, cell, type, out + i * span.spacing)) return false;
    cell.pop_back();
  }
  return true;
}

// A null `field` is one that the file lacks.
bool CubeArray::read_field(GDALRasterBand* field, Span rows, Span columns, GDALDataType type, GByte* out) const {
  const bool is_dense =
      columns.spacing == GDALGetDataTypeSizeBytes(type) && rows.spacing >= columns.count * columns.spacing;
  if (field != nullptr && rows.step == 1 && columns.step == 1 && is_dense)
    return field->RasterIO(GF_Read, columns.start, rows.start, columns.count, rows.count, out, columns.count,
                           rows.count, type, columns.spacing, rows.spacing, nullptr) == CE_None;
  const GInt64 reach = (columns.count - 1) * columns.step, left = columns.start + std::min<GInt64>(reach, 0);
  const int width = static_cast<int>(std::abs(reach)) + 1;
  std::vector<double> line(width), picked(columns.count, first_band().GetNoDataValue());
  for (GInt64 y = 0; y < rows.count; ++y) {
    if (field != nullptr) {
      if (field->RasterIO(GF_Read, left, rows.start + y * rows.step, width, 1, line.data(), width, 1, GDT_Float64, 0, 0,
                          nullptr) != CE_None)
        return false;
      for (GInt64 x = 0; x < columns.count; ++x) picked[x] = line[columns.start - left + x * columns.step];
    }
    // GDALCopyWords takes a spacing as an int.
    const GInt64 at_once = std::abs(columns.spacing) <= INT_MAX ? columns.count : 1;
    for (GInt64 x = 0; x < columns.count; x += at_once)
      GDALCopyWords64(&picked[x], GDT_Float64, sizeof(double), out + y * rows.spacing + x * columns.spacing, type,
                      at_once == 1 ? 0 : static_cast<int>(columns.spacing), at_once);
  }
  return true;
}

}  // namespace metcodes::driver
