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
    {45, {.time = 31, .member = 48, .constituent = 12}},
    {46, {.time = 31, .interval = 48, .constituent = 12}},
    {47, {.time = 31, .member = 48, .interval = 51, .constituent = 13}},
    {48, {.time = 42, .constituent = 12}},
    {49, {.time = 42, .member = 59, .constituent = 12}},
    {50, {.time = 31, .constituent = 12}},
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
    {76, {.time = 21, .constituent = 12}},
    {77, {.time = 21, .member = 38, .constituent = 12}},
    {78, {.time = 21, .interval = 38, .constituent = 12}},
    {79, {.time = 21, .member = 38, .interval = 41, .constituent = 12}},
    {80, {.time = 43, .constituent = 12}},
    {81, {.time = 43, .member = 60, .constituent = 12}},
    {82, {.time = 32, .interval = 49, .constituent = 12}},
    {83, {.time = 32, .member = 49, .interval = 52, .constituent = 13}},
    {84, {.time = 32, .member = 49, .interval = 52, .constituent = 12}},
    {85, {.time = 31, .member = 48, .interval = 51, .constituent = 12}},
    {86, {.time = 18}},
    {87, {.time = 18, .interval = 39}},
    {89, {.time = 23}},
    {90, {.time = 23, .interval = 44}},
    {103, {.time = 29}},
    {104, {.time = 29, .member = 46}},
    {105, {.time = 18, .interval = 35}},
    {106, {.time = 18, .interval = 35}},
    {107, {.time = 18, .interval = 35}},
    {108, {.time = 29}},
    {109, {.time = 29, .member = 46}},
    {110, {.time = 29, .interval = 46}},
    {111, {.time = 29, .member = 46, .interval = 49}},
    {112, {.time = 18, .interval = 35}},
    {117, {.time = 18, .member = 35, .member_size = 4}},
    {118, {.time = 18, .member = 35, .interval = 44, .member_size = 4}},
    {119, {.time = 18, .probability = 42}},
    {120, {.time = 18, .interval = 53, .probability = 42}},
    {121, {.time = 18, .probability = 42}},
    {122, {.time = 18, .interval = 53, .probability = 42}},
    {123, {.time = 18, .interval = 35}},
    {124, {.time = 43, .constituent = 12}},
    {125, {.time = 43, .member = 60, .constituent = 12}},
    {126, {.time = 43, .interval = 60, .constituent = 12}},
    {127, {.time = 43, .member = 60, .interval = 63, .constituent = 12}},
    {128, {.time = 18}},
    {129, {.time = 18, .member = 35}},
    {130, {.time = 18, .derived = 35}},
    {131, {.time = 18, .probability = 37}},
    {132, {.time = 18}},
    {133, {.time = 23}},
    {134, {.time = 18, .interval = 39}},
    {135, {.time = 23, .interval = 44}},
    {136, {.time = 18, .probability = 42}},
    {137, {.time = 18, .derived = 35}},
    {138, {.time = 18, .interval = 47, .derived = 35}},
    {139, {.time = 29}},
    {140, {.time = 29, .member = 46, .member_size = 4}},
    {144, {.time = 29, .interval = 46}},
    {145, {.time = 29, .member = 46, .interval = 55, .member_size = 4}},
    {152, {.time = 20, .member = 37, .constituent = 12, .member_size = 4}},
    {154, {.time = 18, .member = 35, .member_size = 4}},
    {155, {.time = 18, .member = 35, .interval = 51, .member_size = 4}},
};

}  // namespace

std::optional<ProductBlocks> find_product_blocks(const Section& section) {
  const int number = section.u16(8);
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

}  // namespace metcodes::grib2
