// BUFR to rows. A mutation would mostly break the lengths of sections, so an input that is not a file is put into a
// sound message. It is: a byte for the layout and compression; the subsets; the master version; the number of
// descriptors; the descriptors; the data. observation_seeds.py writes seeds.
#include "tests/fuzz/read_layers.h"

namespace {

using namespace metcodes;

constexpr std::size_t kPrefix = 4;

std::string octets(std::initializer_list<std::size_t> values) { return {values.begin(), values.end()}; }
std::string length_of(std::size_t size) { return octets({size >> 16, size >> 8, size}); }
std::string section(const std::string& body) { return length_of(body.size() + 3) + body; }

std::string wrap(Bytes input, const std::string& descriptors, const std::string& data) {
  const std::size_t category = (input[0] & 0x20) != 0 ? 11 : 0;
  const std::string body =
      section(octets({0, 0, 98, 0, 0, 0, 0, category, 0, 0, input[2], 1, 7, 232, 3, 10, 12, 0, 0})) +
      section(octets({0, 0, input[1], input[0] & 0x40U}) + descriptors) + section('\0' + data);
  return "BUFR" + length_of(body.size() + 12) + '\4' + body + "7777";
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const Bytes input(bytes, size);
  if (size <= kPrefix || as_text(input).starts_with("BUFR")) {
    fuzz::read_layers(Code::bufr, input, static_cast<unsigned>(size));
    return 0;
  }
  const std::string descriptors(as_text(input).substr(kPrefix, 2 * input[3]));
  std::string data(as_text(input).substr(kPrefix + descriptors.size()));
  const std::string problem = fuzz::read_layers(Code::bufr, as_bytes(wrap(input, descriptors, data)), input[0]);
  if (const std::size_t end = problem.find(" bytes of section 4 are left"); end != std::string::npos)
    data.resize(data.size() - std::stoul(problem.substr(problem.rfind(' ', end - 1))));
  else if (problem.find("section 4 ends") != std::string::npos)
    data.resize(data.size() + 2048);
  else
    return 0;
  fuzz::read_layers(Code::bufr, as_bytes(wrap(input, descriptors, data)), input[0]);
  return 0;
}
