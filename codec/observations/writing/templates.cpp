#include "codec/observations/writing/templates.h"

#include <algorithm>

#include "codec/observations/writing/message_form.h"
#include "tables/observations/table.h"

namespace metcodes::writing {
namespace {

using tables::TableRow;

// CREX's edition 1 names no centre, and is read with the local elements of this one's table 1.
constexpr int kEcmwf = 98;

// By the first sequence that categories.tsv knows.
void set_category(Header& header) {
  static const std::vector<TableRow> rows = tables::observation_table("categories.tsv");
  for (const Descriptor descriptor : header.descriptors) {
    for (const TableRow& row : rows) {
      if (!tables::Figures(row, row[0]).contains(descriptor.code())) continue;
      header.category = static_cast<int>(row.number(row[1]));
      if (!row[2].empty()) header.subcategory = static_cast<int>(row.number(row[2]));
      return;
    }
  }
}

tables::TableSet tables_of(const Header& header, const TemplateTables& tables) {
  return tables::TableSet({header.code == Code::crex, header.master_version, header.centre,
                           std::max(header.subcentre, 0), header.local_version},
                          tables.user, may_carry_tables(header) ? nullptr : tables.carried);
}

[[noreturn]] void refuse_quality(const Header& header) {
  const auto first = std::ranges::find_if(header.descriptors, [](Descriptor descriptor) {
    return descriptor.kind() == Descriptor::Kind::operation && is_bitmap_operator(descriptor);
  });
  const bool can_be_cut = first != header.descriptors.begin() && first != header.descriptors.end();
  fail("its template has quality operators (2 22 to 2 37), which can't be written",
       can_be_cut ? "; to leave the quality information out, give TEMPLATE=" : "",
       can_be_cut ? descriptor_list({header.descriptors.begin(), first}) : "");
}

}  // namespace

std::optional<Header> product_header(std::string_view name) {
  static const std::vector<TableRow> rows = tables::observation_table("product_names.tsv");
  const auto row = std::ranges::find_if(rows, [&](const TableRow& each) { return each[1] == name; });
  if (row == rows.end()) return std::nullopt;
  Header header{.master_version = static_cast<int>(row->number(tables::split((*row)[2], ',').front()))};
  header.descriptors.emplace_back(static_cast<std::uint32_t>(row->number((*row)[0])));
  set_category(header);
  return header;
}

Header template_header(std::string_view list) {
  Header header{.master_version = kUsualMasterVersion};
  const auto add = [&](std::string_view word) {
    if (const std::optional<Header> product = product_header(tables::lower_case(word))) {
      header.master_version = product->master_version;
      header.descriptors.push_back(product->descriptors.front());
      return true;
    }
    const std::optional<Descriptor> descriptor = Descriptor::parse(word);
    if (descriptor) header.descriptors.push_back(*descriptor);
    return descriptor.has_value();
  };
  // A blank may stand within a descriptor, or between two.
  for (const std::string_view piece : tables::words(list, ",")) {
    if (add(tables::trimmed(piece))) continue;
    for (const std::string_view word : tables::words(piece))
      if (!add(word))
        fail("TEMPLATE has \"", word, "\", which is neither a product such as synop nor a descriptor such as 307080");
  }
  if (header.descriptors.empty()) fail("TEMPLATE is empty");
  set_category(header);
  return header;
}

std::shared_ptr<const Plan> compile_for_writing(Header& header, bool keeps_version, const TemplateTables& tables) {
  const std::vector<Descriptor> given = header.descriptors;
  std::shared_ptr<const Plan> crex;
  if (header.code == Code::crex) {
    crex = compile(given, tables_of(header, tables), tables.limits);
    header.code = Code::bufr;
    header.master_version = kUsualMasterVersion;
  }
  for (;;) {
    try {
      if (crex) header.descriptors = bufr_descriptors(given, *crex, tables_of(header, tables), tables.limits);
      std::shared_ptr<const Plan> plan = compile(header.descriptors, tables_of(header, tables), tables.limits);
      if (plan->has_quality) refuse_quality(header);
      return plan;
    } catch (const UnknownDescriptor& unknown) {
      if (crex && unknown.descriptor.is_local() && header.centre < 0) {
        header.centre = kEcmwf;
        header.local_version = 1;
        continue;
      }
      const std::optional<int> later = tables::first_version_with(unknown.descriptor, header.master_version + 1);
      if (!later || keeps_version) throw;
      header.master_version = *later;
    }
  }
}

}  // namespace metcodes::writing
