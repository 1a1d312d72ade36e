#include "codec/observations/writing/message_form.h"

#include <array>
#include <charconv>

#include "codec/error.h"
#include "tables/observations/table.h"

namespace metcodes::writing {
namespace {

constexpr auto kFigures = std::to_array<std::pair<std::string_view, int Header::*>>({
    {"centre", &Header::centre},
    {"subcentre", &Header::subcentre},
    {"update_sequence", &Header::update_sequence},
    {"category", &Header::category},
    {"subcategory", &Header::subcategory},
    {"local_subcategory", &Header::local_subcategory},
    {"master_version", &Header::master_version},
    {"local_version", &Header::local_version},
});

int figure(std::string_view text, int least, int most) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least || value > most)
    fail("its metadata gives \"", text, "\" as a figure of the template; give TEMPLATE, and -nomd");
  return value;
}

}  // namespace

std::string descriptor_list(std::span<const Descriptor> descriptors) {
  std::string list;
  for (const Descriptor descriptor : descriptors) list.append(list.empty() ? "" : ",").append(descriptor.digits());
  return list;
}

std::string form_text(const Header& header) {
  std::string text = header.code == Code::crex ? "code=CREX" : "code=BUFR";
  text.append(" descriptors=").append(descriptor_list(header.descriptors));
  for (const auto& [name, member] : kFigures)
    if (header.*member >= 0) text.append(" ").append(name).append("=").append(std::to_string(header.*member));
  return text.append(header.observed ? " observed=1" : " observed=0")
      .append(header.compressed ? " compressed=1" : " compressed=0");
}

Header read_form(std::string_view text) {
  constexpr int kLastDescriptor = 399'999, kLastCrexCentre = 99'999;
  Header header;
  for (const std::string_view word : tables::words(text)) {
    const auto [name, value] = tables::name_and_value(word);
    if (name == "code") header.code = value == "CREX" ? Code::crex : Code::bufr;
    if (name == "observed") header.observed = value != "0";
    if (name == "compressed") header.compressed = value != "0";
    if (name == "descriptors")
      for (const std::string_view code : tables::words(value, ","))
        header.descriptors.emplace_back(figure(code, 0, kLastDescriptor));
    for (const auto& [known, member] : kFigures)
      if (name == known) header.*member = figure(value, 0, kLastCrexCentre);
  }
  return header;
}

}  // namespace metcodes::writing
