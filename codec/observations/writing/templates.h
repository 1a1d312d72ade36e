// The template that messages are written with, from the option TEMPLATE or from a source's own.
#pragma once

#include <optional>

#include "codec/descriptors/plan.h"
#include "codec/messages/message_decoder.h"

namespace metcodes::writing {

/// The version that product names stand for. Decoders have had it since 2022.
inline constexpr int kUsualMasterVersion = 39;

/// The header for a product such as "synop": its descriptors, master version and data category.
std::optional<Header> product_header(std::string_view name);

/// The same for "synop", "301150,307080" or "301150,synop". Throws DecodeError.
Header template_header(std::string_view list);

struct TemplateTables {
  const tables::UserTables* user = nullptr;
  CarriedTables carried;
  Limits limits;
};

/// Makes `header` one of BUFR, and compiles its descriptors. Unless `keeps_version`, it gets the first master version
/// from its own on that has them all. Throws DecodeError, also for quality operators.
std::shared_ptr<const Plan> compile_for_writing(Header& header, bool keeps_version, const TemplateTables& tables);

/// BUFR's descriptors for the values of a CREX plan: the same sequences if they hold them without loss, else the
/// elements one by one, with operators where CREX is finer. Throws DecodeError.
std::vector<Descriptor> bufr_descriptors(std::span<const Descriptor> crex_descriptors, const Plan& crex,
                                         const tables::TableSet& bufr, const Limits& limits);

}  // namespace metcodes::writing
