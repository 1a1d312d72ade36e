#include "codec/io/scanner.h"

#include <gmock/gmock.h>

#include "codec/error.h"

namespace metcodes {
namespace {

using testing::ElementsAre;

std::string bufr(char length) {
  return std::string("BUFR\0\0", 6) + length + '\4' + std::string(length - 12, '\0') + "7777";
}

// "offset+length#number heading" for each frame.
std::vector<std::string> scan(const std::string& file) {
  MemorySource source(as_bytes(file));
  Scanner scanner(source, GribBytes::read);
  std::vector<std::string> found;
  for (Frame frame; scanner.next(frame);)
    found.push_back(concat(frame.offset, '+', frame.length, '#', frame.number, frame.heading));
  return found;
}

TEST(Scanner, FindsAMessageAtEveryDistance) {
  for (std::size_t gap = 0; gap < 4200; ++gap)
    ASSERT_THAT(scan(std::string(gap, 'R') + bufr(40)), ElementsAre(concat(gap, "+40#1")));
}

TEST(Scanner, AMessageCutByTheLengthOfTheNextDoesNotSwallowIt) {
  EXPECT_THAT(scan(bufr(100).substr(0, 60) + bufr(40)), ElementsAre("0+60#0", "60+40#1"));
}

TEST(Scanner, NumbersEachCodeByItself) {
  const std::string crex = "CREX++ T000101 A000 B01001++ 07++ 7777";
  EXPECT_THAT(scan(bufr(40) + crex + bufr(40)), ElementsAre("0+40#1", "40+38#1", "78+40#2"));
}

TEST(Scanner, AHeadingHoldsForItsBulletinOnly) {
  EXPECT_THAT(scan("ISMN01 ZZZZ 101200\r\r\n" + bufr(40) + bufr(40) + "\r\r\n\3" + bufr(40)),
              ElementsAre("21+40#1ISMN01 ZZZZ 101200", "61+40#2ISMN01 ZZZZ 101200", "105+40#3"));
}

}  // namespace
}  // namespace metcodes
