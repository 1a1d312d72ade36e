#pragma once

namespace metcodes::driver {

/// Registers the drivers BUFR and CREX.
void register_observation_drivers();

}  // namespace metcodes::driver
