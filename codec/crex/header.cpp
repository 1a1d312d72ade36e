#include "codec/crex/header.h"

#include <algorithm>
#include <string>

#include "codec/error.h"

namespace metcodes {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// A group of section 1: a letter and its digits.
struct Group {
  char letter;
  std::string_view digits;

  int part(std::size_t first, std::size_t count) const {
    int number = 0;
    for (const char digit : digits.substr(first, count)) number = number * 10 + (digit - '0');
    return number;
  }

  [[noreturn]] void refuse() const {
    fail("section 1 has a group \"", letter, digits.substr(0, 16), "\" that CREX does not define");
  }

  void require(std::size_t length) const {
    if (digits.size() != length || !std::ranges::all_of(digits, is_digit)) refuse();
  }
};

// Edition 1 has Ttteevv. Edition 2 adds BUFR's master version and the local version, Ttteevvbbww.
void read_tables(const Group& group, Header& header) {
  const bool is_long = group.digits.size() > 6;
  group.require(is_long ? 10 : 6);
  header.master_table = group.part(0, 2);
  header.edition = group.part(2, 2);
  header.master_version = group.part(is_long && group.part(6, 2) != 0 ? 6 : 4, 2);
  header.local_version = is_long ? group.part(8, 2) : 0;
  if (header.edition != 1 && header.edition != 2)
    fail("it is of CREX edition ", header.edition, "; editions 1 and 2 can be read");
}

Descriptor read_descriptor(const Group& group) {
  if (group.letter == 'C' && group.digits.starts_with("02-")) {
    const Group scale{'C', group.digits.substr(3)};
    scale.require(2);
    return {2, tables::kCrexNegativeScaleClass, static_cast<unsigned>(scale.part(0, 2))};
  }
  group.require(5);
  return {static_cast<unsigned>(std::string_view("BRCD").find(group.letter)), static_cast<unsigned>(group.part(0, 2)),
          static_cast<unsigned>(group.part(2, 3))};
}

void read_group(const Group& group, Header& header, CivilTime& time) {
  switch (group.letter) {
    case 'T':
      return read_tables(group, header);
    case 'A':
      group.require(group.digits.size() > 3 ? 6 : 3);
      header.category = group.part(0, 3);
      if (group.digits.size() > 3) header.subcategory = group.part(3, 3);
      return;
    case 'P':
      group.require(8);
      header.centre = group.part(0, 5);
      header.subcentre = group.part(5, 3);
      return;
    case 'U':
      group.require(2);
      header.update_sequence = group.part(0, 2);
      return;
    case 'S':
      group.require(3);
      header.subsets = group.part(0, 3);
      return;
    case 'Y':
      group.require(8);
      time = {group.part(0, 4), group.part(4, 2), group.part(6, 2)};
      return;
    case 'H':
      group.require(4);
      time.hour = group.part(0, 2);
      time.minute = group.part(2, 2);
      return;
    case 'E':
      group.require(0);
      header.check_digits = true;
      return;
    case 'B':
    case 'R':
    case 'C':
    case 'D':
      header.descriptors.push_back(read_descriptor(group));
      return;
    default:
      group.refuse();
  }
}

}  // namespace

void read_crex_header(Bytes message, Header& header) {
  const std::string_view text = as_text(message);
  const std::size_t start = text.find("++"), end = start == std::string_view::npos ? start : text.find("++", start + 2);
  if (end == std::string_view::npos) fail("section 1 does not end in ++");
  header = Header{.code = Code::crex, .data = message.subspan(end + 2)};

  // Each group starts with a letter, so it does not matter where lines break.
  std::string section(text.substr(start + 2, end - start - 2));
  std::erase_if(section, [](char letter) { return kCrexBlanks.find(letter) != std::string_view::npos; });
  CivilTime time{.year = 0};
  for (std::string_view rest = section; !rest.empty();) {
    const std::size_t length = std::min(rest.find_first_not_of("0123456789-", 1), rest.size());
    read_group({rest.front(), rest.substr(1, length - 1)}, header, time);
    rest.remove_prefix(length);
  }
  if (header.edition == 0) fail("section 1 has no T group to name its tables");
  header.time = to_time(time).value_or(kNoTime);
}

}  // namespace metcodes
