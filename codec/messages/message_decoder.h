#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "codec/descriptors/message.h"
#include "codec/limits.h"
#include "tables/user_tables.h"

namespace metcodes {

struct InterpreterMemory;

/// The tables that earlier messages of a file have defined; null if there are none.
using CarriedTables = std::shared_ptr<const tables::Definitions>;

/// Reads the sections before the data of a complete BUFR or CREX message. Throws DecodeError.
void read_header(Code code, Bytes bytes, Header& header);

/// Whether the message may define tables for those after it (data category 11).
bool may_carry_tables(const Header& header);

/// `before` plus whatever `message` defines. Throws DecodeError for a definition that makes no sense.
CarriedTables add_carried_tables(const CarriedTables& before, const Message& message);

/// What Table A in `carried` calls a message; empty if it does not list it.
std::string carried_description(const tables::Definitions& carried, const Header& header);

/// Decodes BUFR and CREX, and keeps the plans that it compiles. One thread uses it at a time.
class MessageDecoder {
 public:
  /// `user_tables` may be null.
  MessageDecoder(std::shared_ptr<const tables::UserTables> user_tables, const Limits& limits);

  /// Decodes the whole of a complete message, or throws DecodeError or tables::TableError.
  void decode(Code code, Bytes bytes, const CarriedTables& carried, Message& message);

 private:
  struct Compiled {
    std::vector<std::shared_ptr<const Plan>> plans;  // to try in turn
    std::string error;                               // why there is none
    CarriedTables carried;                           // its address is part of the key
  };

  const Compiled& plans_for(const Header& header, const CarriedTables& carried);

  std::shared_ptr<const tables::UserTables> user_tables_;
  Limits limits_;
  std::shared_ptr<InterpreterMemory> memory_;
  std::unordered_map<std::string, Compiled> plans_;
  std::size_t cached_bytes_ = 0;
  std::string key_;
};

}  // namespace metcodes
