#include "codec/io/message_hash.h"

#include <gtest/gtest.h>

namespace metcodes {
namespace {

TEST(MessageHash, IsXxh3) {  // xxHash's published value for no input
  EXPECT_EQ(hash_message(Code::bufr, {}), (MessageHash{0x99AA06D3014798D8, 0x6001C324468D497F}));
}

TEST(MessageHash, OfCrexDoesNotDependOnLineEnds) {
  const auto hash = [](std::string_view text) { return hash_message(Code::crex, as_bytes(text)); };
  EXPECT_EQ(hash("07 2000++\r\r\n7777"), hash("07\n2000++ 7777"));
  EXPECT_NE(hash("07 2000++ 7777"), hash("07 2001++ 7777"));
}

}  // namespace
}  // namespace metcodes
