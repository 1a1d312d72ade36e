// Tells a file of reports from other text, which may quote some.
#pragma once

#include "codec/io/bytes.h"

namespace metcodes::aviation {

enum class Content {
  no_reports,  ///< but nothing against them: binary messages, or other bulletins
  reports,
  other_text  ///< prose, a table or a program
};

/// What the start of a file's text is.
Content content_of(Bytes head);

}  // namespace metcodes::aviation
