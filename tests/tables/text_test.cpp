#include "tables/text.h"

#include <gtest/gtest.h>

namespace metcodes::tables {

TEST(Text, AStrayByteDoesNotSpoilTheUtf8AroundIt) {
  EXPECT_EQ(as_utf8("\u00E9 \x89 \xE9"), "\u00E9 \u2030 \u00E9");
  EXPECT_EQ(as_utf8("\xC0\xAF"), "\u00C0\u00AF");  // an overlong form is not UTF-8
}

TEST(Text, Utf16KeepsCharactersBeyondTheBasicPlane) {
  EXPECT_EQ(plain_text(std::string("\xFF\xFE\x3C\xD8\x27\xDF\r\0\n\0", 10)), "\U0001F327\n");
}

}  // namespace metcodes::tables
