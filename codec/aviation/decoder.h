// Decodes one METAR, SPECI or TAF.
#pragma once

#include "codec/aviation/cursor.h"
#include "codec/aviation/report.h"

namespace metcodes::aviation {

/// `bytes` are those of a Frame from Splitter. Groups that are not understood go into Report::unparsed, so it throws
/// DecodeError only for other bytes. Decoding into the same Report again reuses its memory.
void decode(Bytes bytes, Report& report);

/// The parts of decode. Each reads what follows the opening, into a report that has its time.
void read_metar(Groups groups, Report& report);
void read_taf(Groups groups, Report& report);

}  // namespace metcodes::aviation
