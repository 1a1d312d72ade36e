#include "codec/observations/schema/domain.h"
#include "driver/vector/dataset.h"

namespace metcodes::driver {

const std::string& ObservationDataset::domain_for(const tables::CodeTable& codes, const std::string& title) {
  if (!m_oMapFieldDomains.contains(codes.name)) {
    std::vector<OGRCodedValue> values;
    values.reserve(codes.meanings.size() + 2);  // GDAL adds an end mark
    const auto add = [&](std::int64_t figure, const char* meaning) {
      values.push_back({CPLStrdup(std::to_string(figure).c_str()), CPLStrdup(meaning)});
    };
    if (codes.meanings.empty() || codes.meanings.front().first > kUnusedFigure) add(kUnusedFigure, kUnusedMeaning);
    for (const auto& [figure, meaning] : codes.meanings) add(figure, meaning.c_str());
    m_oMapFieldDomains[codes.name] =
        std::make_unique<OGRCodedFieldDomain>(codes.name, title, OFTInteger, OFSTNone, std::move(values));
  }
  return codes.name;
}

}  // namespace metcodes::driver
