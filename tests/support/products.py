"""The sequences of the products that the driver must read, with the name of each one's layer."""
SEQUENCES = {
    310050: "airs", 310055: "airs_components", 310008: "atovs", 310009: "atovs_amsu_a", 310010: "atovs_mhs",
    340001: "iasi_l1c", 312061: "ascat", 310026: "radio_occultation", 340005: "jason2_ogdr", 312045: "aatsr_sst",
    310020: "satellite_ozone", 310030: "mipas_gomos", 312050: "meris", 312051: "asar_cross_spectra",
    312053: "asar_wave_spectra", 312052: "ra2", 310014: "motion_vectors", 310077: "motion_vectors_v2",
    310023: "clear_sky_radiance", 310027: "all_sky_radiance", 307080: "synop", 307081: "synop_ra1", 307082: "synop_ra2",
    307083: "synop_ra3", 307084: "synop_ra4", 307086: "synop_ra6", 307090: "synop_mobil", 308009: "ship",
    308010: "trackob", 307073: "climat", 308013: "climat_ship", 309054: "climat_temp", 309052: "temp",
    309057: "temp_precise", 311001: "aircraft", 311010: "amdar", 315003: "profiling_float", 315008: "moored_buoy",
    315009: "drifting_buoy", 316052: "sarep", 316050: "radob", 316034: "sigmet_ash", 316035: "sigmet_thunderstorm",
    316036: "sigmet_cyclone", 316037: "sigmet_turbulence", 316038: "sigmet_icing", 316039: "sigmet_wave_dust",
    316040: "sigmet_cancellation", 316003: "sigwx_jet", 316004: "sigwx_turbulence", 316006: "sigwx_cloud",
    316007: "sigwx_front", 316060: "squall_line", 316061: "squall_line_long",
}
