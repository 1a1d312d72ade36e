// The rows of a standard layer that depend on one another: a storm's track, a squall line, the horizontal sections of a
// volume, and the heights of a sounding.
#pragma once

#include "codec/observations/rows/standard_rows.h"

namespace metcodes::standard {

/// Rewrites one subset's rows. `texts` holds their texts.
void give_shape(Report::Shape shape, const Layer& layer, const Batch& texts, SubsetRows& subset);

}  // namespace metcodes::standard
