// The rows of a standard layer whose geometry or extent comes from several others: a storm's track, a squall line,
// and the horizontal sections of a volume.
#pragma once

#include "codec/observations/rows/standard_rows.h"

namespace metcodes::standard {

/// Rewrites one subset's rows. `texts` holds their texts.
void give_shape(Report::Shape shape, const Layer& layer, const Batch& texts, SubsetRows& subset);

}  // namespace metcodes::standard
