# Builds against a conda environment, with its compiler or the system's.
list(PREPEND CMAKE_PREFIX_PATH ${METCODES_CONDA_PREFIX})
set(ENV{PKG_CONFIG_LIBDIR} ${METCODES_CONDA_PREFIX}/lib/pkgconfig) # never the system's
set(CMAKE_INSTALL_LIBDIR lib)

# Its libraries need its own libstdc++, which may be newer than the compiler's.
link_directories(${METCODES_CONDA_PREFIX}/lib)
set(CMAKE_INSTALL_RPATH ${METCODES_CONDA_PREFIX}/lib)
