# find_package(dnepsa) gives dnepsa::dnepsa, the shared library, and on Linux dnepsa::static.
if(TARGET dnepsa::dnepsa)
  return()
endif()
# The header is beside the lib that was searched, or else beside the one that it links to, as /lib does to /usr/lib.
get_filename_component(_dnepsa "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT EXISTS "${_dnepsa}/include/dnepsa.h")
  get_filename_component(_dnepsa "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  get_filename_component(_dnepsa "${_dnepsa}/../../.." ABSOLUTE)
endif()

add_library(dnepsa::dnepsa SHARED IMPORTED)
set_target_properties(dnepsa::dnepsa PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_dnepsa}/include")
if(WIN32)
  set_target_properties(dnepsa::dnepsa PROPERTIES
    IMPORTED_LOCATION "${_dnepsa}/bin/libdnepsa.dll"
    IMPORTED_IMPLIB "${_dnepsa}/lib/libdnepsa.lib")
else()
  set_target_properties(dnepsa::dnepsa PROPERTIES
    IMPORTED_LOCATION "${_dnepsa}/lib/libdnepsa.so.1"
    IMPORTED_SONAME libdnepsa.so.1)
  add_library(dnepsa::static STATIC IMPORTED)
  set_target_properties(dnepsa::static PROPERTIES
    IMPORTED_LOCATION "${_dnepsa}/lib/libdnepsa.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_dnepsa}/include"
    INTERFACE_LINK_LIBRARIES m)
endif()
unset(_dnepsa)
