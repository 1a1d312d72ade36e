#include "codec/grib2/product_writer.h"

#include "codec/grib2/product_blocks.h"
#include "codec/grib2/section_writer.h"

namespace metcodes::grib2 {
namespace {

void set_figure(SectionWriter& section, std::size_t octet, std::size_t count, std::optional<int> figure,
                std::string_view option) {
  if (figure) section.set(octet, count, *figure, option);
}

void set_time(SectionWriter& section, std::size_t octet, Time time) {
  if (!in_calendar(time)) fail("its time is outside the years 1 to 9999");
  const CivilTime civil = to_civil(time);
  section.set(octet, 2, civil.year);
  octet += 2;
  for (const int figure : {civil.month, civil.day, civil.hour, civil.minute, civil.second})
    section.set(octet++, 1, figure);
}

// A unit of code table 4.4, and a count.
void set_period(SectionWriter& section, std::size_t octet, Time period) {
  const auto [figure, unit] = period % kHour == 0     ? std::pair(1, kHour)
                              : period % kMinute == 0 ? std::pair(0, kMinute)
                                                      : std::pair(13, kSecond);
  const Time count = period / unit;
  section.set(octet, 1, figure);
  section.set_signed(octet + 1, 4, static_cast<double>(count), "its forecast time");
}

bool has_band(const SpectralBand& band) { return band.series || band.satellite || band.instrument || band.wave_number; }

class ProductDraft {
 public:
  explicit ProductDraft(const ProductRequest& request) : request_(request) {
    const Time known = request.reference_time != kNoTime ? request.reference_time : request.original_time;
    reference_ = known != kNoTime ? known : request.valid_time;
    if (reference_ == kNoTime) fail("it has no time; give one with the option TIME, as TIME=2024-03-10T12:00");
    // With only a valid time, the field is taken to start where its interval does.
    if (known == kNoTime) reference_ -= request.interval.value_or(0);
    section_.set(6, 2, 0);
    if (request.template_number) {
      set_template(*request.template_number);
      section_.set_bytes(10, request.octets);
    } else {
      start_template();
    }
    section_.set(10, 1, request.parameter[1], "the category of PARAMETER");
    section_.set(11, 1, request.parameter[2], "the number of PARAMETER");
  }

  Field finish() {
    const Product original =
        read_product(field(request_.original_time != kNoTime ? request_.original_time : reference_));
    if ((request_.statistic || request_.interval) && number_ <= 1) add_interval();
    find_blocks();
    write_times(original);
    if (request_.surface) write_surfaces();
    if (has_band(request_.band)) write_band();
    return field(reference_);
  }

 private:
  void set_template(int number) {
    number_ = number;
    section_.set(8, 2, number, "its product template");
  }

  void start_template() {
    const bool is_forecast = request_.reference_time != kNoTime && request_.valid_time != kNoTime &&
                             request_.valid_time != request_.reference_time;
    set_template(!has_band(request_.band) ? 0 : is_forecast ? 32 : 31);
    const SatelliteTemplate* form = find_satellite_template(number_);
    section_.set_missing(form != nullptr ? form->count + form->band_size : 34, 1);
    if (form != nullptr) section_.set(form->count, 1, 1);
    if (form == nullptr || form->is_simulated()) set_period(section_, 18, 0);
  }

  // Template 4.0 becomes 4.8, and 4.1 becomes 4.11.
  void add_interval() {
    if (!request_.statistic || !request_.interval) fail("the options STATISTIC and INTERVAL go together");
    const std::size_t at = number_ == 0 ? 35 : 38;
    set_template(number_ == 0 ? 8 : 11);
    section_.set(at + 7, 1, 1);
    section_.set(at + 8, 4, 0);
    section_.set(at + 13, 1, 2);  // successive forecast times of one run (code table 4.11)
    section_.set(at + 20, 4, 0);
  }

  void find_blocks() {
    const Section section = section_.finish();
    if (const SatelliteTemplate* form = find_satellite_template(number_)) {
      if (form->is_simulated()) time_ = 18;
      if (form->has_interval)
        interval_ = form->count + section.u8(form->count) * form->band_size + 2 + 2 * form->member_size;
    } else if (const auto blocks = find_product_blocks(section, request_.origin.centre.value_or(0))) {
      time_ = blocks->time;
      surfaces_ = blocks->time + 5;
      interval_ = blocks->interval;
    }
  }

  void require(std::size_t octet, const char* options) const {
    if (octet == 0)
      fail("product template 4.", number_, " has no room for ", options,
           request_.template_number ? "; SOURCE_TEMPLATE=NO chooses another than the source's" : "");
  }

  void write_times(const Product& original) {
    if (request_.statistic || request_.interval) require(interval_, "STATISTIC or INTERVAL");
    if (request_.statistic) section_.set(interval_ + 12, 1, *request_.statistic, "STATISTIC");
    if (time_ == 0) {
      if (request_.valid_time == kNoTime) return;
      if (request_.reference_time != kNoTime && request_.reference_time != request_.valid_time)
        require(0, "a TIME that is not its REF_TIME");
      if (find_satellite_template(number_) == nullptr) require(0, "TIME");
      reference_ = request_.valid_time;
      return;
    }
    const Time shift = reference_ - original.reference_time;
    if (request_.valid_time == kNoTime && !request_.interval) {
      if (original.interval_end != kNoTime && shift != 0) set_time(section_, interval_, original.interval_end + shift);
      return;
    }
    const bool had_interval = original.interval_end != kNoTime && original.forecast_time != kNoTime;
    const Time length = request_.interval.value_or(had_interval ? original.interval_end - original.forecast_time : 0);
    const Time valid = request_.valid_time != kNoTime ? request_.valid_time : original.valid_time() + shift;
    set_period(section_, time_, valid - length - reference_);
    if (interval_ == 0) return;
    set_time(section_, interval_, valid);
    if (request_.interval) set_period(section_, interval_ + 14, length);
  }

  void write_surfaces() {
    require(surfaces_, "LEVEL");
    std::size_t at = surfaces_;
    for (const auto& surface : {request_.surface, request_.second_surface}) {
      section_.set_missing(at, 6);
      if (surface) {
        section_.set(at, 1, surface->type, "the type of LEVEL");
        section_.set_scaled(at + 1, surface->value, "LEVEL");
      }
      at += 6;
    }
  }

  void write_band() {
    const SatelliteTemplate* form = find_satellite_template(number_);
    const SpectralBand& band = request_.band;
    if (form == nullptr) return require(0, "SATELLITE, INSTRUMENT or WAVELENGTH");
    const std::size_t count = section_.finish().u8(form->count);
    if (count == 0 || (count > 1 && band.wave_number)) require(0, "one channel");
    for (std::size_t at = form->count + 1; at <= form->count + count * form->band_size; at += form->band_size) {
      set_figure(section_, at, 2, band.series, "SATELLITE_SERIES");
      set_figure(section_, at + 2, 2, band.satellite, "SATELLITE");
      set_figure(section_, at + 4, number_ == 30 ? 1 : 2, band.instrument, "INSTRUMENT");
      if (band.wave_number) section_.set_scaled(at + form->wave_number, band.wave_number, "its wave number");
    }
  }

  Field field(Time reference) const {
    constexpr int kMasterTable = 36;  // the release of our tables
    const Origin& origin = request_.origin;
    SectionWriter identification(1);
    set_figure(identification, 6, 2, origin.centre, "CENTRE");
    identification.set(8, 2, origin.subcentre.value_or(0), "SUBCENTRE");
    identification.set(10, 1, origin.master_table.value_or(kMasterTable));
    identification.set(11, 1, origin.local_table.value_or(0));
    set_figure(identification, 12, 1, origin.significance, "the significance of its time");
    set_time(identification, 13, reference);
    identification.set_missing(20, 2);
    set_figure(identification, 20, 1, origin.status, "its production status");
    set_figure(identification, 21, 1, origin.type, "its type of data");
    return {
        .discipline = request_.parameter[0], .identification = identification.finish(), .product = section_.finish()};
  }

  const ProductRequest& request_;
  SectionWriter section_{4};
  int number_ = 0;
  Time reference_;
  std::size_t time_ = 0, surfaces_ = 0, interval_ = 0;  // the octets of these blocks; 0 if the template has none
};

}  // namespace

Field write_product(const ProductRequest& request) { return ProductDraft(request).finish(); }

}  // namespace metcodes::grib2
