#pragma once

#include <string>
#include <vector>

namespace metcodes::driver {

/// The virtual paths of the members of a ZIP file that may be products, without the manifests, checksums and previews
/// that come with one. Empty if they are of several kinds, as the files of a shapefile are.
std::vector<std::string> zip_products(const std::string& path);

}  // namespace metcodes::driver
