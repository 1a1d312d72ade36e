// Which layers of a source have a row for each subset, and so are written; the others are their children, or are
// left out.
#pragma once

#include "codec/observations/writing/origins.h"
#include "codec/observations/writing/subset_builder.h"

namespace metcodes::writing {

struct ChosenLayer {
  TableReader& reader;
  Origins origins;
  bool has_template;  ///< by its metadata, its archive or its name
};

/// `template_name` is that of the option TEMPLATE, or empty. Warns of layers that are left out, other than children.
/// Throws DecodeError if none is chosen.
std::vector<ChosenLayer> choose_layers(Layers& layers, const std::string& template_name, const Warn& warn);

/// After writing: warns of the columns, rows and child layers that went nowhere.
void warn_of_what_is_left(Layers& layers, const Warn& warn);

}  // namespace metcodes::writing
