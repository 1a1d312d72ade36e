#include "codec/observations/schema/products.h"

#include <algorithm>
#include <array>

#include "codec/error.h"
#include "codec/observations/schema/names.h"

namespace metcodes {
namespace {

struct Product {
  std::uint32_t sequence;
  const char* name;
  const char* title;
  /// WMO has changed some sequences. The plain name is for their forms in these master versions, whatever comes later.
  std::array<int, 2> versions = {39};
};

constexpr auto kProducts = std::to_array<Product>({
    {307022, "ground_gnss", "Ground-based GNSS delays"},
    {307051, "metar", "METAR"},
    {307056, "taf", "TAF"},
    {307073, "climat", "CLIMAT"},
    {307074, "climat_daily", "Daily values for CLIMAT"},
    {307079, "synop_coastal", "SYNOP from coastal stations"},
    {307080, "synop", "SYNOP"},
    {307081, "synop_ra1", "SYNOP, Region I"},
    {307082, "synop_ra2", "SYNOP, Region II"},
    {307083, "synop_ra3", "SYNOP, Region III"},
    {307084, "synop_ra4", "SYNOP, Region IV"},
    {307086, "synop_ra6", "SYNOP, Region VI"},
    {307090, "synop_mobil", "SYNOP MOBIL"},
    {307091, "aws_hourly", "Hourly automatic weather stations"},
    {307092, "aws_minutes", "Automatic weather stations, by the minute"},
    {307096, "synop_hourly", "SYNOP with hourly data"},
    {308008, "buoy", "BUOY", {13}},
    {308009, "ship", "SHIP"},
    {308010, "trackob", "TRACKOB"},
    {308013, "climat_ship", "CLIMAT SHIP"},
    {308014, "ship_vos", "Voluntary observing ships"},
    {308015, "waveob", "WAVEOB by frequency"},
    {308016, "waveob_by_wave_number", "WAVEOB by wave number"},
    {309021, "wind_profiler", "Wind profiler"},
    {309050, "pilot", "PILOT by pressure"},
    {309051, "pilot_by_height", "PILOT by height"},
    {309052, "temp", "TEMP"},
    {309053, "temp_drop", "TEMP DROP"},
    {309054, "climat_temp", "CLIMAT TEMP"},
    {309055, "temp_by_height", "High-resolution TEMP by height"},
    {309056, "temp_descent", "Radiosonde descent"},
    {309057, "temp_precise", "TEMP with finer pressure and height"},
    {310008, "atovs", "ATOVS radiances"},  // made for HIRS, but centres put AMSU and MHS in it too
    {310009, "atovs_amsu_a", "ATOVS AMSU-A"},
    {310010, "atovs_mhs", "ATOVS AMSU-B and MHS"},
    {310014, "motion_vectors", "Atmospheric motion vectors"},
    {310020, "satellite_ozone", "Retrieved ozone, as from SCIAMACHY"},
    {310023, "clear_sky_radiance", "Geostationary clear-sky radiances"},
    {310025, "ssmis", "SSMIS"},
    {310026, "radio_occultation", "Radio occultation"},
    {310027, "all_sky_radiance", "Geostationary all-sky radiances"},
    {310030, "mipas_gomos", "MIPAS and GOMOS"},
    {310050, "airs", "AIRS with AMSU-A and HSB"},
    {310055, "airs_components", "AIRS principal components"},
    {310060, "cris", "CrIS"},
    {310061, "atms", "ATMS"},
    {310077, "motion_vectors_v2", "Atmospheric motion vectors"},
    {311001, "aircraft", "Aircraft reports"},
    {311010, "amdar", "AMDAR"},
    {312021, "ers_wind", "ERS scatterometer winds"},
    {312026, "quikscat", "QuikSCAT"},
    {312028, "seawinds", "SeaWinds"},
    {312045, "aatsr_sst", "AATSR sea surface temperature"},
    {312050, "meris", "MERIS"},
    {312051, "asar_cross_spectra", "ASAR cross spectra"},
    {312052, "ra2", "RA2 radar altimeter"},
    {312053, "asar_wave_spectra", "ASAR wave spectra"},
    {312058, "ascat_l1b", "ASCAT level 1b"},
    {312061, "ascat", "ASCAT", {39, 13}},  // they differ in one element
    {312070, "smos", "SMOS"},
    {315003, "profiling_float", "Profiling floats"},
    {315004, "xbt", "XBT profiles"},
    {315007, "ocean_profile", "Ocean profiles from ships"},
    {315008, "moored_buoy", "Moored buoys"},
    {315009, "drifting_buoy", "Drifting buoys"},
    {316003, "sigwx_jet", "SIGWX jet streams"},
    {316004, "sigwx_turbulence", "SIGWX turbulence"},
    {316005, "sigwx_storm", "SIGWX storms"},
    {316006, "sigwx_cloud", "SIGWX cloud"},
    {316007, "sigwx_front", "SIGWX fronts"},
    {316008, "sigwx_tropopause", "SIGWX tropopause"},
    {316009, "sigwx_icing", "SIGWX icing"},
    {316011, "sigwx_volcano", "SIGWX volcanoes"},
    {316034, "sigmet_ash", "SIGMET, volcanic ash"},
    {316035, "sigmet_thunderstorm", "SIGMET, thunderstorm"},
    {316036, "sigmet_cyclone", "SIGMET, tropical cyclone"},
    {316037, "sigmet_turbulence", "SIGMET, turbulence"},
    {316038, "sigmet_icing", "SIGMET, icing"},
    {316039, "sigmet_wave_dust", "SIGMET, mountain wave, dust or sand"},
    {316040, "sigmet_cancellation", "SIGMET cancellation"},
    {316050, "radob", "RADOB"},
    {316052, "sarep", "SAREP"},
    {316060, "squall_line", "Squall line of three points"},
    {316061, "squall_line_long", "Squall line of more than three points"},
    {316082, "cyclone_track", "Tropical cyclone tracks"},
    {340001, "iasi_l1c", "IASI level 1c"},
    {340005, "jason2_ogdr", "Jason-2 OGDR"},
    {340007, "iasi_l1c_v2", "IASI level 1c"},
    {340008, "iasi_components", "IASI principal components"},
    {340010, "jason2_ogdr_v2", "Jason-2 OGDR"},
});

// A name for whatever holds one of `any_of`, and one of `and_any_of` if that is given. The first rule to fit counts.
struct Rule {
  const char* name;
  std::array<std::uint32_t, 8> any_of, and_any_of = {};
  const char* title = "";
};

// These stand in for the data category, which centres set differently for one template.
constexpr auto kKinds = std::to_array<Rule>({
    {"table_definitions", {10, 30}, {}, "Table definitions"},
    {"radio_occultation", {15037}, {}, "Radio occultation"},
    {"motion_vectors", {2023}, {11001, 11003}, "Atmospheric motion vectors"},
    {"altimeter", {1007}, {22070, 22156, 22021}, "Satellite altimetry"},
    {"satellite_radiance", {1007}, {12063, 12163, 14044, 14045, 14046, 12075, 12076}, "Satellite radiances"},
    {"satellite", {1007, 2019}, {}, "Satellite observations"},
    {"cyclone", {1025, 1026, 1027}, {}, "Tropical cyclones"},
    {"synoptic_features", {8011, 8005}, {}, "Synoptic features"},
    {"sounding", {8001, 8042, 8006, 2011, 2003}, {}, "Soundings"},
    {"aircraft", {1006, 1008, 8004, 8009}, {}, "Aircraft reports"},
    {"radar", {21001, 21014, 21036, 2135}, {}, "Radar"},
    {"surface_sea", {1005, 1011, 1087, 1012}, {20003, 20010}, "Observations at sea"},
    {"surface_land", {1001, 1015, 1018, 1019}, {20003, 20010}, "Observations on land"},
    {"ocean", {7062, 7063, 7064, 7065, 22062, 22064}, {}, "Ocean observations"},
    {"surface_sea", {1005, 1011, 1087, 1012, 22038}, {}, "Observations at sea"},
    {"surface_land", {1001, 1002, 1015, 1018, 1019, 1063, 1102, 1128}, {}, "Observations on land"},
});

constexpr auto kGroups = std::to_array<Rule>({
    {"cluster", {25085}},  // of the imager's pixels in a sounder's field of view
    {"channel", {5042, 2150, 2153}},
    {"wind_shear", {11061, 11062}},
    {"bending_angle", {15037}},
    {"refractivity", {15036}},
    {"cloud_direction", {20054}},
    {"cloud_below", {20014, 20017}, {8002}},
    {"cloud", {20011, 20012, 20013}, {8002}},
    {"wind", {21104}},
    {"outline", {8040}, {33042}},
    {"waveband", {22080}},
    {"table_b", {13}},
    {"table_d", {10}},
    {"member", {30}},
    {"feature", {8011, 8005}},
    {"level", {8001, 8042, 8006}},
    {"point", {5001, 5002}},
    {"level", {7002, 7003, 7004, 7006, 7007, 7009, 7010}},
    {"level", {7061, 7062, 7063, 7064, 7065, 10004, 10007}},
});

bool fits(const Rule& rule, const std::vector<std::uint32_t>& sorted_codes) {
  const auto is_held = [&](std::uint32_t code) { return code != 0 && std::ranges::binary_search(sorted_codes, code); };
  return std::ranges::any_of(rule.any_of, is_held) &&
         (rule.and_any_of[0] == 0 || std::ranges::any_of(rule.and_any_of, is_held));
}

const Rule* first_fit(std::span<const Rule> rules, std::vector<std::uint32_t> codes) {
  std::ranges::sort(codes);
  const auto found = std::ranges::find_if(rules, [&](const Rule& rule) { return fits(rule, codes); });
  return found == rules.end() ? nullptr : &*found;
}

std::string_view first_words(std::string_view key) {
  constexpr std::size_t kLongest = 20;
  if (key.size() <= kLongest) return key;
  key = key.substr(0, std::min(key.rfind('_', kLongest), kLongest));
  for (const std::string_view dangling : {"_the", "_non", "_of", "_at", "_in", "_to", "_for", "_from", "_and", "_or"})
    if (key.ends_with(dangling)) key.remove_suffix(dangling.size());
  return key;
}

// The template as numbers: a descriptor's code; or the brackets of a group, the first with its count or factor.
using Signature = std::vector<std::uint64_t>;

Signature signature_of(const std::vector<Token>& tokens) {
  Signature signature;
  for (const Token& token : tokens) {
    if (token.in_quality || token.kind == Token::Kind::turn) continue;
    const std::uint64_t bracket = token.kind == Token::Kind::open ? 1 : token.kind == Token::Kind::close ? 2 : 0;
    signature.push_back(bracket << 60 | std::uint64_t{token.count} << 20 | token.descriptor.code());
  }
  return signature;
}

struct Form {
  const Product* product;
  Signature signature;
  bool has_plain_name;
};

// Each product in each form that a master version has given it.
std::vector<Form> list_forms() {
  std::vector<Form> forms;
  for (const Product& product : kProducts) {
    const Descriptor sequence(product.sequence);
    for (int version = tables::kFirstCompleteVersion; version <= tables::newest_master_version(); ++version) {
      const tables::TableSet tables({.master_version = version});
      if (!tables.sequence(sequence)) continue;
      try {
        const Expansion expansion = expand({&sequence, 1}, tables, Limits());
        const auto is_covered = [&](int named) { return named >= version && named <= expansion.valid_until; };
        forms.push_back({&product, signature_of(expansion.tokens), std::ranges::any_of(product.versions, is_covered)});
        version = std::max(version, expansion.valid_until);
      } catch (const DecodeError&) {
        continue;  // this version has the sequence but not all its members
      }
    }
  }
  return forms;
}

TemplateName plain_name(const Product& product) {
  TemplateName name{product.name, product.title};
  const Descriptor sequence(product.sequence);
  if (product.versions[1] != 0)
    for (const int version : product.versions)
      name.forms.push_back(compile({&sequence, 1}, tables::TableSet({.master_version = version}), Limits()));
  return name;
}

std::string identity(const Plan& plan, const Signature& signature) {
  std::string text;
  for (const std::uint64_t number : signature) text += std::to_string(number) + ' ';
  for (const Step& step : plan.steps) {
    if (step.in_quality || step.op != Op::value || !step.descriptor.is_local()) continue;
    const tables::Element& element = plan.element(step);
    text.append(element.key).append(step.encoding.is_text ? "'" : "[").append(element.unit) += ']';
  }
  return text;
}

}  // namespace

TemplateName name_template(const Plan& plan) {
  static const std::vector<Form> forms = list_forms();
  const Signature signature = signature_of(plan.tokens);
  const Form* best = nullptr;
  for (const Form& form : forms) {
    if (form.has_plain_name && form.signature == signature) return plain_name(*form.product);
    if ((best == nullptr || form.signature.size() > best->signature.size()) &&
        std::search(signature.begin(), signature.end(), form.signature.begin(), form.signature.end()) !=
            signature.end())
      best = &form;
  }

  TemplateName name{"reports", "Reports"};
  std::vector<std::uint32_t> codes;
  for (const Step& step : plan.steps)
    if (step.op == Op::value && !step.in_quality) codes.push_back(step.descriptor.code());
  if (best != nullptr)
    name = {best->product->name, best->product->title};
  else if (const Rule* kind = first_fit(kKinds, codes))
    name = {kind->name, kind->title};
  if (!plan.description.empty()) name.title = plan.description;
  name.name += '_' + short_hash(identity(plan, signature));
  return name;
}

std::string name_group(const Plan& plan, std::span<const std::uint32_t> steps) {
  std::vector<std::uint32_t> codes;
  for (const std::uint32_t step : steps) codes.push_back(plan.steps[step].descriptor.code());
  if (const Rule* rule = first_fit(kGroups, codes)) return rule->name;
  if (steps.empty()) return "group";

  // Else the first words of the first measured element: classes 1 to 9 only say where, when and how.
  constexpr unsigned kTimeClass = 4, kFirstMeasuredClass = 10;
  constexpr Descriptor kTimeSignificance(0, 8, 21), kDimension(0, 8, 7);
  const auto measured = std::ranges::find_if(steps, [&](std::uint32_t step) {
    const unsigned x = plan.steps[step].descriptor.x();
    return x >= kFirstMeasuredClass && x != kQualifierClass && x != kQualityClass;
  });
  const Step& first = plan.steps[measured == steps.end() ? steps.front() : *measured];
  if (first.descriptor.x() == kTimeClass || first.descriptor == kTimeSignificance) return "period";
  if (first.descriptor == kDimension) return "shape";
  return std::string(first_words(plan.element(first).key));
}

}  // namespace metcodes
