#include "codec/bufr/header.h"

#include "codec/error.h"

namespace metcodes {
namespace {

constexpr std::size_t kSection0 = 8, kSection5 = 4;
constexpr int kUnknown = 255;

// Takes the next section from `rest`.
Bytes take_section(Bytes& rest, int number, std::size_t shortest) {
  if (rest.size() < shortest) fail("section ", number, " is missing");
  const std::size_t length = big_endian(rest, 0, 3);
  if (length < shortest || length > rest.size())
    fail("section ", number, " declares ", length, " bytes, where ", shortest, " to ", rest.size(), " are possible");
  const Bytes section = rest.first(length);
  rest = rest.subspan(length);
  return section;
}

// Editions 2 and 3 give the year of the century. Some centres wrote 100 for 2000 and counted on from there.
int full_year(int year) {
  constexpr int kPivot = 70;
  return year < kPivot ? 2000 + year : 1900 + year;
}

// Returns whether section 2 is present.
bool read_section1_of_edition4(Bytes section, Header& header) {
  header.centre = static_cast<int>(big_endian(section, 4, 2));
  header.subcentre = static_cast<int>(big_endian(section, 6, 2));
  header.update_sequence = section[8];
  header.category = section[10];
  header.subcategory = section[11];
  header.local_subcategory = section[12];
  header.master_version = section[13];
  header.local_version = section[14];
  const int year = static_cast<int>(big_endian(section, 15, 2));
  header.time = to_time({year <= 100 ? full_year(year) : year, section[17], section[18], section[19], section[20],
                         section[21] == kUnknown ? 0 : section[21]})
                    .value_or(kNoTime);
  return (section[9] & 0x80) != 0;
}

bool read_section1_of_early_edition(Bytes section, Header& header) {
  header.centre = header.edition == 2 ? static_cast<int>(big_endian(section, 4, 2)) : section[5];
  header.subcentre = header.edition == 2 ? -1 : section[4];
  header.update_sequence = section[6];
  header.category = section[8];
  header.subcategory = -1;
  header.local_subcategory = section[9];
  header.master_version = section[10];
  header.local_version = section[11];
  header.time =
      section[12] == kUnknown
          ? kNoTime
          : to_time({full_year(section[12]), section[13], section[14], section[15], section[16]}).value_or(kNoTime);
  return (section[7] & 0x80) != 0;
}

}  // namespace

void read_bufr_header(Bytes message, Header& header) {
  if (message.size() < kSection0 + kSection5) fail("it is too short to hold any section");
  header.code = Code::bufr;
  header.check_digits = false;
  header.edition = message[7];
  Bytes rest = message.subspan(kSection0, message.size() - kSection0 - kSection5);

  const Bytes identification = take_section(rest, 1, header.edition >= 4 ? 22 : 17);
  header.master_table = identification[3];
  if (header.edition >= 4 ? read_section1_of_edition4(identification, header)
                          : read_section1_of_early_edition(identification, header))
    take_section(rest, 2, 4);

  const Bytes description = take_section(rest, 3, 7);
  header.subsets = static_cast<int>(big_endian(description, 4, 2));
  header.observed = (description[6] & 0x80) != 0;
  header.compressed = (description[6] & 0x40) != 0;
  header.descriptors.clear();
  for (std::size_t at = 7; at + 2 <= description.size(); at += 2)
    header.descriptors.emplace_back(description[at] >> 6, description[at] & 0x3FU, description[at + 1]);
  while (!header.descriptors.empty() && header.descriptors.back() == Descriptor()) header.descriptors.pop_back();

  header.data = take_section(rest, 4, 4).subspan(4);
}

void write_bufr_message(const Header& header, const BufrData& data, std::vector<std::uint8_t>& message) {
  constexpr std::size_t kSection1 = 22, kEdition = 4;
  const std::size_t section3 = 7 + 2 * header.descriptors.size(), section4 = 4 + data.bytes.size();
  message.clear();
  // A figure that the header lacks is -1, and so becomes all ones, which is missing.
  const auto put = [&](std::int64_t figure, int bytes, const char* what = "a figure") {
    if (figure >> 8 * bytes > 0) fail(what, " is ", figure, ", but BUFR holds 0 to ", (1 << 8 * bytes) - 1);
    while (bytes-- > 0) message.push_back(static_cast<std::uint8_t>(figure >> 8 * bytes));
  };
  const auto put_text = [&](std::string_view text) {
    for (const char letter : text) put(letter, 1);
  };
  put_text("BUFR");
  put(kSection0 + kSection1 + section3 + section4 + kSection5, 3, "the length of a message");
  put(kEdition, 1);

  put(kSection1, 3);
  put(header.master_table, 1);
  put(header.centre, 2, "the centre");
  put(std::max(header.subcentre, 0), 2, "the subcentre");
  put(std::max(header.update_sequence, 0), 1);
  put(0, 1);
  for (const int figure : {header.category, header.subcategory, header.local_subcategory}) put(figure, 1, "a category");
  for (const int figure : {header.master_version, header.local_version}) put(figure, 1, "a table's version");
  const CivilTime time = header.time == kNoTime ? CivilTime{0, 0, 0} : to_civil(header.time);
  put(time.year, 2);
  for (const int figure : {time.month, time.day, time.hour, time.minute, time.second}) put(figure, 1);

  put(section3, 3);
  put(0, 1);
  put(data.subsets, 2);
  put((header.observed ? 0x80 : 0) | (data.compressed ? 0x40 : 0), 1);
  for (const Descriptor descriptor : header.descriptors) {
    if (descriptor.x() > 0x3F || descriptor.y() > 0xFF) fail("BUFR has no descriptor ", descriptor.text());
    put(static_cast<unsigned>(descriptor.kind()) << 14 | descriptor.x() << 8 | descriptor.y(), 2);
  }

  put(section4, 3);
  put(0, 1);
  message.insert(message.end(), data.bytes.begin(), data.bytes.end());
  put_text("7777");
}

}  // namespace metcodes
