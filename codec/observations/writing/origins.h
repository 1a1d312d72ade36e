// The messages that a layer's rows come from: their forms and typical times. The drivers give these as metadata,
// which GDAL copies with the layer:
//
//   FORM_1, FORM_2 ...  by message_form.h
//   MESSAGES            "ID:FORM:TIME,...": 12 hexadecimal digits of message_id, and seconds since 1970
//   UNLISTED            how many more there are, as the list is bounded
//
// An archive has them in its table of messages.
#pragma once

#include <unordered_map>

#include "codec/io/byte_source.h"
#include "codec/messages/message_decoder.h"
#include "codec/observations/writing/table_reader.h"

namespace metcodes::writing {

inline constexpr const char* kOriginsDomain = "BUFR";
inline constexpr std::string_view kArchiveMessages = "metcodes_messages";

/// The metadata of each layer of subsets in the RELATIONAL layout, by its name. It decodes one message of each form.
std::map<std::string, Items> survey_origins(ByteSource& source, Code code, MessageDecoder decoder);

/// All that is needed of an archive's `original`: its form_text. Empty unless it is BUFR or CREX.
std::string form_of_original(Bytes message);

struct Origin {
  Header header;     ///< with no descriptors if they are not known
  double place = 0;  ///< among the messages of the source
};

class Origins {
 public:
  /// `archive` is the table kArchiveMessages, or null. Throws DecodeError for metadata that makes no sense.
  Origins(TableReader& layer, TableReader* archive);

  /// Whether the source gives the descriptors of the layer's rows.
  bool has_template();

  Origin of(const SourceRow& row);

 private:
  struct Listed {
    std::size_t form;
    Time time;
  };

  bool from_archive(const SourceRow& row, Origin& origin);
  Header unlisted(const SourceRow& row);

  TableReader& layer_;
  TableReader* archive_;
  std::vector<Header> forms_;
  std::unordered_map<std::uint64_t, Listed> listed_;
};

}  // namespace metcodes::writing
