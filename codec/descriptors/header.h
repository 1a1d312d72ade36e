#pragma once

#include <cstdint>
#include <vector>

#include "codec/calendar.h"
#include "codec/io/signature.h"
#include "tables/entries.h"

namespace metcodes {

using tables::Descriptor;

/// What a BUFR or CREX message says about itself before its data. A figure that its edition lacks is -1.
struct Header {
  Code code = Code::bufr;
  int edition = 0;
  int master_table = 0;
  int master_version = 0;
  int local_version = 0;
  int centre = -1;
  int subcentre = -1;
  int update_sequence = -1;
  int category = -1;
  int subcategory = -1;  ///< the international one
  int local_subcategory = -1;
  Time time = kNoTime;  ///< the typical time of the data
  int subsets = -1;
  bool observed = true;
  bool compressed = false;
  bool check_digits = false;  ///< CREX only
  std::vector<Descriptor> descriptors;
  Bytes data;  ///< the data section without its own header; it points into the message
};

}  // namespace metcodes
