# What `cmake --install` and `cpack -G DEB` put in place.
include(CMakePackageConfigHelpers)

install(TARGETS metcodes)
install(FILES sql/metcodes.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs/ TYPE DOC)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/metcodes)
install(TARGETS metcodes_library EXPORT metcodes INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES codec/api/metcodes.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/metcodes)
install(EXPORT metcodes NAMESPACE metcodes:: FILE metcodesConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(metcodesConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/metcodesConfigVersion.cmake DESTINATION ${package_dir})

# GDAL looks in one folder, whatever our prefix. `cmake --install --prefix` can change the prefix, so the choice
# is made while installing.
get_target_property(gdal_library GDAL::GDAL LOCATION)
cmake_path(GET gdal_library PARENT_PATH gdal_library_dir)
set(METCODES_PLUGIN_DIR ${gdal_library_dir}/gdalplugins CACHE PATH
    "Where GDAL looks for plugins; used when the prefix is /usr or /usr/local")
install(CODE "set(gdal_plugin_dir [[${METCODES_PLUGIN_DIR}]])")
install(CODE [[
  if(CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?/?$")
    set(metcodes_plugin_dir "${gdal_plugin_dir}")
  else()
    get_filename_component(metcodes_plugin_dir "${CMAKE_INSTALL_PREFIX}/lib/gdalplugins" ABSOLUTE)
  endif()
  file(INSTALL "$<TARGET_FILE:gdal_metcodes>" TYPE MODULE DESTINATION "${metcodes_plugin_dir}")
  if(NOT metcodes_plugin_dir STREQUAL gdal_plugin_dir)
    message(STATUS "For GDAL to find the plugin: "
                   "export GDAL_DRIVER_PATH=\"${metcodes_plugin_dir}:\${GDAL_DRIVER_PATH:-${gdal_plugin_dir}}\"")
  endif()
]])

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON) # so that the rule above sees the real prefix
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "The metcodes project")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Opens GRIB2 satellite fields as rasters, and BUFR, CREX, METAR and TAF reports
as features, in GDAL and QGIS, and writes GRIB2 and BUFR. The metcodes command
loads them into a GeoPackage or into PostgreSQL.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON) # GDAL's library has another name in each release, which ties us to this one
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsqlite3-0 (>= 3.35)") # for SQL syntax, which the linked symbols don't show
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gdal-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "qgis, sqlite3")
include(CPack)
