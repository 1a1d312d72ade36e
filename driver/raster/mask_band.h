// For a band whose producer stores numbers in place of values. The band must outlive these.
#pragma once

#include <gdal_priv.h>

#include <vector>

namespace metcodes::driver {

/// The band's values, with NaN for those numbers.
class TrueValues final : public GDALRasterBand {
 public:
  TrueValues(GDALRasterBand& band, std::vector<double> no_data);

  /// Fills a whole block of doubles.
  CPLErr IReadBlock(int block_x, int block_y, void* out) override;

 private:
  GDALRasterBand& band_;
  std::vector<double> no_data_;
};

/// 0 where the band has one of those numbers or is missing, and 255 elsewhere.
class MaskBand final : public GDALRasterBand {
 public:
  MaskBand(GDALRasterBand& band, std::vector<double> no_data);

  bool IsMaskBand() const override { return true; }
  GDALMaskValueRange GetMaskValueRange() const override { return GMVR_0_AND_255_ONLY; }

  GDALRasterBand& true_values() { return values_; }

 protected:
  CPLErr IReadBlock(int block_x, int block_y, void* out) override;

 private:
  TrueValues values_;
  std::vector<double> block_;
};

}  // namespace metcodes::driver
