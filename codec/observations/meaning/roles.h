#pragma once

#include "codec/observations/meaning/locus.h"
#include "tables/entries.h"

namespace metcodes {

struct ElementRole {
  Role role = Role::none;
  float unit = 1;  ///< seconds or months in one unit of a time
};

/// What an element may do to the locus. Its neighbours in the template can still change that.
ElementRole role_of(const tables::Element& element);

}  // namespace metcodes
