#include "codec/grib2/product_blocks.h"

namespace metcodes::grib2 {
namespace {

struct Template {
  int number;
  ProductBlocks blocks;
  // A list that comes before the time: the octet that counts its items, and the size of one.
  int list_count = 0, item_size = 0;
};

constexpr Template kTemplates[] = {
    {0, {.time = 18}},
    {1, {.time = 18, .member = 35}},
    {2, {.time = 18, .derived = 35}},
    {3, {.time = 18, .derived = 35}},
    {4, {.time = 18, .derived = 35}},
    {5, {.time = 18, .probability = 37}},
    {6, {.time = 18, .percentile = 35}},
    {7, {.time = 18}},
    {8, {.time = 18, .interval = 35}},
    {9, {.time = 18, .interval = 48, .probability = 37}},
    {10, {.time = 18, .interval = 36, .percentile = 35}},
    {11, {.time = 18, .member = 35, .interval = 38}},
    {12, {.time = 18, .interval = 37, .derived = 35}},
    {13, {.time = 18, .interval = 69, .derived = 35}},
    {14, {.time = 18, .interval = 65, .derived = 35}},
    {15, {.time = 18}},
    {40, {.time = 20, .constituent = 12}},
    {41, {.time = 20, .member = 37, .constituent = 12}},
    {42, {.time = 20, .interval = 37, .constituent = 12}},
    {43, {.time = 20, .member = 37, .interval = 40, .constituent = 12}},
    {45, {.time = 31, .member = 48, .constituent = 12, .size = 14}},
    {46, {.time = 31, .interval = 48, .constituent = 12, .size = 14}},
    {47, {.time = 31, .member = 48, .interval = 51, .constituent = 13, .size = 15}},
    {48, {.time = 42, .constituent = 12, .size = 14, .wavelength = 25}},
    {49, {.time = 42, .member = 59, .constituent = 12, .size = 14, .wavelength = 25}},
    {50, {.time = 31, .constituent = 12, .size = 14}},
    {51, {.time = 18}},
    {53, {.time = 22}, 13, 2},
    {54, {.time = 22, .member = 39}, 13, 2},
    {55, {.time = 24}},
    {56, {.time = 24, .member = 40}},  // it lacks the type of ensemble forecast
    {57, {.time = 27, .constituent = 12}, 20, 5},
    {58, {.time = 27, .member = 44, .constituent = 12}, 20, 5},
    {59, {.time = 24, .member = 41}},
    {60, {.time = 18, .member = 35}},
    {61, {.time = 18, .member = 35, .interval = 45}},
    {62, {.time = 24, .interval = 41}},
    {63, {.time = 24, .member = 41, .interval = 44}},
    {67, {.time = 27, .interval = 44, .constituent = 12}, 20, 5},
    {68, {.time = 27, .member = 44, .interval = 47, .constituent = 12}, 20, 5},
    {70, {.time = 23}},
    {71, {.time = 23, .member = 40}},
    {72, {.time = 23, .interval = 40}},
    {73, {.time = 23, .member = 40, .interval = 43}},
    {76, {.time = 21, .constituent = 12, .source = 14}},
    {77, {.time = 21, .member = 38, .constituent = 12, .source = 14}},
    {78, {.time = 21, .interval = 38, .constituent = 12, .source = 14}},
    {79, {.time = 21, .member = 38, .interval = 41, .constituent = 12, .source = 14}},
    {80, {.time = 43, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {81, {.time = 43, .member = 60, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {82, {.time = 32, .interval = 49, .constituent = 12, .source = 14, .size = 15}},
    {83, {.time = 32, .member = 49, .interval = 52, .constituent = 13, .source = 15, .size = 16}},
    {84, {.time = 32, .member = 49, .interval = 52, .constituent = 12, .source = 14, .size = 15}},
    {85, {.time = 31, .member = 48, .interval = 51, .constituent = 12, .size = 14}},
    {86, {.time = 18, .quantile = 35}},
    {87, {.time = 18, .interval = 39, .quantile = 35}},
    {89, {.time = 23, .quantile = 40}},
    {90, {.time = 23, .interval = 44, .quantile = 40}},
    {103, {.time = 29, .period = 12}},
    {104, {.time = 29, .member = 46, .period = 12}},
    {105, {.time = 18, .interval = 35}},
    {106, {.time = 18, .interval = 35}},
    {107, {.time = 18, .interval = 35}},
    {108, {.time = 29, .wavelength = 12}},
    {109, {.time = 29, .member = 46, .wavelength = 12}},
    {110, {.time = 29, .interval = 46, .wavelength = 12}},
    {111, {.time = 29, .member = 46, .interval = 49, .wavelength = 12}},
    {112, {.time = 18, .interval = 35}},
    {113, {.time = 42}, 17, 1},
    {114, {.time = 42, .interval = 59}, 17, 1},
    {115, {.time = 42, .member = 59, .member_size = 4}, 17, 1},
    {116, {.time = 42, .member = 59, .interval = 68, .member_size = 4}, 17, 1},
    {117, {.time = 18, .member = 35, .member_size = 4}},
    {118, {.time = 18, .member = 35, .interval = 44, .member_size = 4}},
    {119, {.time = 18, .probability = 42}},
    {120, {.time = 18, .interval = 53, .probability = 42}},
    {121, {.time = 18, .probability = 42}},
    {122, {.time = 18, .interval = 53, .probability = 42}},
    {123, {.time = 18, .interval = 35}},
    {124, {.time = 43, .constituent = 12, .source = 14}},
    {125, {.time = 43, .member = 60, .constituent = 12, .source = 14}},
    {126, {.time = 43, .interval = 60, .constituent = 12, .source = 14}},
    {127, {.time = 43, .member = 60, .interval = 63, .constituent = 12, .source = 14}},
    {128, {.time = 18}},
    {129, {.time = 18, .member = 35}},
    {130, {.time = 18, .derived = 35}},
    {131, {.time = 18, .probability = 37}},
    {132, {.time = 18, .quantile = 35}},
    {133, {.time = 23, .quantile = 40}},
    {134, {.time = 18, .interval = 39, .quantile = 35}},
    {135, {.time = 23, .interval = 44, .quantile = 40}},
    {136, {.time = 18, .probability = 42}},
    {137, {.time = 18, .derived = 35}},
    {138, {.time = 18, .interval = 47, .derived = 35}},
    {139, {.time = 29, .period = 12}},
    {140, {.time = 29, .member = 46, .period = 12, .member_size = 4}},
    {144, {.time = 29, .interval = 46, .period = 12}},
    {145, {.time = 29, .member = 46, .interval = 55, .period = 12, .member_size = 4}},
    {146, {.time = 18}},
    {147, {.time = 18, .interval = 35}},
    {148, {.time = 18, .member = 35, .member_size = 4}},
    {149, {.time = 18, .member = 35, .interval = 44, .member_size = 4}},
    {150, {.time = 18, .derived = 35}},
    {151, {.time = 18, .interval = 40, .derived = 35}},
    {152, {.time = 20, .member = 37, .constituent = 12, .member_size = 4}},
    {153, {.time = 20, .member = 37, .interval = 53, .constituent = 12, .member_size = 4}},
    {154, {.time = 18, .member = 35, .member_size = 4}},
    {155, {.time = 18, .member = 35, .interval = 51, .member_size = 4}},
    {156, {.time = 42, .interval = 59, .constituent = 12, .size = 14, .wavelength = 25}},
    {157,
     {.time = 42, .member = 59, .interval = 68, .constituent = 12, .size = 14, .wavelength = 25, .member_size = 4}},
    {158, {.time = 43, .interval = 60, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {159,
     {.time = 43,
      .member = 60,
      .interval = 69,
      .constituent = 12,
      .source = 14,
      .size = 15,
      .wavelength = 26,
      .member_size = 4}},
    {160, {.time = 29, .derived = 46, .period = 12}},
    {161, {.time = 29, .interval = 51, .derived = 46, .period = 12}},
    {162, {.time = 29, .probability = 53, .period = 12}},
    {163, {.time = 29, .interval = 64, .probability = 53, .period = 12}},
    {164, {.time = 29, .period = 12, .quantile = 46}},
    {165, {.time = 29, .interval = 50, .period = 12, .quantile = 46}},
    {166, {.time = 20, .derived = 37, .constituent = 12}},
    {167, {.time = 20, .interval = 42, .derived = 37, .constituent = 12}},
    {168, {.time = 31, .derived = 48, .constituent = 12, .size = 14}},
    {169, {.time = 42, .derived = 59, .constituent = 12, .size = 14, .wavelength = 25}},
    {170, {.time = 21, .derived = 38, .constituent = 12, .source = 14}},
    {171, {.time = 21, .interval = 43, .derived = 38, .constituent = 12, .source = 14}},
    {172, {.time = 43, .derived = 60, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {173, {.time = 32, .interval = 54, .derived = 49, .constituent = 12, .source = 14, .size = 15}},
    {174, {.time = 31, .interval = 53, .derived = 48, .constituent = 12, .size = 14}},
    {175, {.time = 42, .interval = 64, .derived = 59, .constituent = 12, .size = 14, .wavelength = 25}},
    {176, {.time = 43, .interval = 65, .derived = 60, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {177, {.time = 20, .constituent = 12, .quantile = 37}},
    {178, {.time = 20, .interval = 41, .constituent = 12, .quantile = 37}},
    {179, {.time = 31, .constituent = 12, .size = 14, .quantile = 48}},
    {180, {.time = 42, .constituent = 12, .size = 14, .wavelength = 25, .quantile = 59}},
    {181, {.time = 21, .constituent = 12, .source = 14, .quantile = 38}},
    {182, {.time = 21, .interval = 42, .constituent = 12, .source = 14, .quantile = 38}},
    {183, {.time = 43, .constituent = 12, .source = 14, .size = 15, .wavelength = 26, .quantile = 60}},
    {184, {.time = 32, .interval = 53, .constituent = 12, .source = 14, .size = 15, .quantile = 49}},
    {185, {.time = 31, .interval = 52, .constituent = 12, .size = 14, .quantile = 48}},
    {186, {.time = 42, .interval = 63, .constituent = 12, .size = 14, .wavelength = 25, .quantile = 59}},
    {187, {.time = 43, .interval = 64, .constituent = 12, .source = 14, .size = 15, .wavelength = 26, .quantile = 60}},
    {188, {.time = 20, .probability = 44, .constituent = 12}},
    {189, {.time = 20, .interval = 55, .probability = 44, .constituent = 12}},
    {190, {.time = 31, .probability = 55, .constituent = 12, .size = 14}},
    {191, {.time = 42, .probability = 66, .constituent = 12, .size = 14, .wavelength = 25}},
    {192, {.time = 21, .probability = 45, .constituent = 12, .source = 14}},
    {193, {.time = 21, .interval = 56, .probability = 45, .constituent = 12, .source = 14}},
    {194, {.time = 43, .probability = 67, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {195, {.time = 32, .interval = 67, .probability = 56, .constituent = 12, .source = 14, .size = 15}},
    {196, {.time = 31, .interval = 66, .probability = 55, .constituent = 12, .size = 14}},
    {197, {.time = 42, .interval = 77, .probability = 66, .constituent = 12, .size = 14, .wavelength = 25}},
    {198,
     {.time = 43, .interval = 78, .probability = 67, .constituent = 12, .source = 14, .size = 15, .wavelength = 26}},
    {199, {.time = 23, .derived = 40}},
    {200, {.time = 23, .interval = 45, .derived = 40}},
    {201, {.time = 23, .probability = 47}},
    {202, {.time = 23, .interval = 58, .probability = 47}},
};

constexpr SatelliteTemplate kSatelliteTemplates[] = {
    {30, 14, 10, 5},          {31, 14, 11, 6},           {32, 23, 11, 6},  {33, 23, 11, 6, 1},
    {34, 23, 11, 6, 1, true}, {35, 15, 11, 6},           {203, 14, 19, 8}, {204, 23, 19, 8},
    {205, 23, 19, 8, 4},      {206, 23, 19, 8, 4, true}, {207, 15, 19, 8}};

// JMA's templates for radar, nowcasts and analyses are WMO's with more octets at the end.
int standard_twin(int number, int centre) {
  if (centre != 34 && centre != 35) return number;
  if (number == 50000) return 0;
  return number == 50008 || number == 50009 || number == 50011 ? 8 : number;
}

}  // namespace

std::optional<ProductBlocks> find_product_blocks(const Section& section, int centre) {
  const int number = standard_twin(section.u16(8), centre);
  for (const Template& row : kTemplates) {
    if (row.number != number) continue;
    ProductBlocks blocks = row.blocks;
    const int list_size = row.list_count == 0 ? 0 : section.u8(row.list_count) * row.item_size;
    for (int* octet : {&blocks.time, &blocks.member, &blocks.interval})
      if (*octet != 0) *octet += list_size;
    return blocks;
  }
  return std::nullopt;
}

const SatelliteTemplate* find_satellite_template(int number) {
  for (const SatelliteTemplate& form : kSatelliteTemplates)
    if (form.number == number) return &form;
  return nullptr;
}

}  // namespace metcodes::grib2
