#include "driver/source/zip_products.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>

#include "driver/source/quietly.h"

namespace metcodes::driver {
namespace {

std::string extension_of(const std::string& member) { return CPLString(CPLGetExtension(member.c_str())).tolower(); }

bool comes_with_a_product(const std::string& member) {
  constexpr std::string_view kExtensions[] = {"xml",  "json",   "txt", "md",  "html", "pdf", "md5",
                                              "sha1", "sha256", "idx", "png", "jpg",  "jpeg"};
  return std::find(std::begin(kExtensions), std::end(kExtensions), extension_of(member)) != std::end(kExtensions);
}

// The files of a folder and of those in it; false if there are too many for a delivery of a few products.
bool list_members(const std::string& folder, int& allowance, std::vector<std::string>& members) {
  const CPLStringList names(VSIReadDirEx(folder.c_str(), allowance + 1));
  if ((allowance -= names.size()) < 0) return false;
  for (int i = 0; i < names.size(); ++i) {
    const std::string name = names[i], member = std::string(folder).append("/").append(name);
    VSIStatBufL status;
    if (name.starts_with('.') || name == "__MACOSX" || VSIStatL(member.c_str(), &status) != 0) continue;
    if (!VSI_ISDIR(status.st_mode))
      members.push_back(member);
    else if (!list_members(member, allowance, members))
      return false;
  }
  return true;
}

}  // namespace

std::vector<std::string> zip_products(const std::string& path) {
  const Quietly quietly;
  int allowance = 128;
  std::vector<std::string> members;
  if (!list_members("/vsizip/{" + path + "}", allowance, members)) return {};
  if (members.size() > 1) std::erase_if(members, comes_with_a_product);
  const auto is_alike = [&](const std::string& member) { return extension_of(member) == extension_of(members[0]); };
  return std::all_of(members.begin(), members.end(), is_alike) ? members : std::vector<std::string>();
}

}  // namespace metcodes::driver
