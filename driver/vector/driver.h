#pragma once

#include <gdal_priv.h>

#include <memory>

namespace metcodes::driver {

/// Registers the drivers BUFR, CREX and METAR.
void register_observation_drivers();
void register_metar_driver();

/// A driver with what those three have in common.
std::unique_ptr<GDALDriver> observation_driver(const char* name, const char* long_name);

}  // namespace metcodes::driver
