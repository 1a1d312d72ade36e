// A message's form: what its sections 1 and 3 say, but for the time and the number of subsets. As a text it goes into
// the metadata of a layer, so that BUFR can be made from a copy of that layer.
//
//   code=BUFR descriptors=301150,307080 centre=99 subcentre=0 category=0 ... compressed=0
#pragma once

#include <string>

#include "codec/descriptors/header.h"

namespace metcodes::writing {

std::string form_text(const Header& header);

/// Throws DecodeError.
Header read_form(std::string_view text);

/// "301150,307080"
std::string descriptor_list(std::span<const Descriptor> descriptors);

}  // namespace metcodes::writing
