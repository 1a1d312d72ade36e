#include "codec/api/file_reader.h"
#include "codec/grib2/field_reader.h"
#include "codec/grib2/product.h"

namespace metcodes {
namespace {

class FieldView final : public GribField {
 public:
  /// Throws for a field that is no raster, or whose packing we can't read.
  FieldView(FileReader& file, const Frame& frame, const grib2::Field& field)
      : file_(file),
        place_(file.place(frame)),
        field_(field),
        grid_(grib2::read_grid(field.grid, {}, file.limits())),
        product_(grib2::read_product(field)),
        level_(grib2::level_text(product_, field.centre())) {
    std::vector<std::string> warnings = grid_.warnings;
    warnings.insert(warnings.end(), {product_.doubt, grib2::inspect_packing(field).doubt});
    for (const std::string& warning : warnings)
      if (!warning.empty()) warning_.append(warning_.empty() ? "" : "; ").append(warning);
  }

  std::string_view name() const override { return product_.name; }
  std::string_view unit() const override { return product_.unit; }
  std::string_view level() const override { return level_; }
  std::optional<Instant> reference_time() const override { return to_instant(product_.reference_time); }
  std::optional<Instant> valid_time() const override { return to_instant(product_.valid_time()); }

  std::size_t width() const override { return grid_.layout.width; }
  std::size_t height() const override { return grid_.layout.height; }
  std::string_view crs() const override { return grid_.placement ? grid_.placement->crs : std::string_view(); }
  std::optional<std::array<double, 6>> geotransform() const override {
    const auto& place = grid_.placement;
    if (!place) return std::nullopt;
    return std::array<double, 6>{place->west, place->step_x, 0, place->north, 0, -place->step_y};
  }
  std::string_view warning() const override { return warning_; }

  std::vector<double> values() const override {
    return or_error(place_, [&] {
      const grib2::Layout& layout = grid_.layout;
      grib2::FieldReader reader(file_, field_, layout);
      reader.decode(1);
      std::vector<double> result(width() * height());
      reader.read({0, 0, layout.width, layout.height}, result.data(), layout.width);
      return result;
    });
  }

 private:
  FileReader& file_;
  std::string place_;
  const grib2::Field& field_;
  grib2::Grid grid_;
  grib2::Product product_;
  std::string level_, warning_;
};

}  // namespace

void v1::read_grib_fields(const std::string& path, const std::function<void(const GribField&)>& visit,
                          const ProblemHandler& on_problem) {
  FileReader file(path, Code::grib2, Code::grib1, on_problem);
  bool found = false;
  for (Frame frame; file.next(frame);) {
    std::vector<grib2::Field> fields;
    file.attempt(frame, [&] {
      if (frame.code == Code::grib1) throw Error("GRIB edition 1 is not supported");
      fields = grib2::read_fields(file, {frame.offset, frame.length});
    });
    for (const auto& field : fields) {
      std::optional<FieldView> view;
      file.attempt(frame, [&] { view.emplace(file, frame, field); });
      if (!view) continue;
      found = true;
      visit(*view);
    }
  }
  if (!found) file.fail_as_unreadable("GRIB2");
}

}  // namespace metcodes
