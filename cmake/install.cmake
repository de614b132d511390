# cmake --install: the components server, tools and library. The .deb packages are made of the first two.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS mcpttd COMPONENT server)
# Whoever has run the sample or the containers has secrets in these folders, which must stay behind.
install(DIRECTORY config/samples DESTINATION ${CMAKE_INSTALL_DATADIR}/mcpttd COMPONENT server
  FILES_MATCHING PATTERN *.xml PATTERN *.csv PATTERN mcpttd.toml)
install(DIRECTORY deploy/ DESTINATION ${CMAKE_INSTALL_DATADIR}/mcpttd/deploy COMPONENT server
  PATTERN cluster EXCLUDE PATTERN *_test.yml EXCLUDE)
install(TARGETS mcpttctl mcptt-client mcptt-kms COMPONENT tools)

# mcptt_export(TARGET): installs it with its folder's headers, and likewise our libraries that it links.
function(mcptt_export target)
  get_target_property(exported ${target} EXPORT_NAME)
  if(exported)
    return()
  endif()
  string(REGEX REPLACE "^mcptt_" "" name ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT mcptt COMPONENT library)
  get_target_property(folder ${target} MCPTT_FOLDER)
  if(folder)
    install(DIRECTORY ${folder}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mcptt/${folder} COMPONENT library
      FILES_MATCHING PATTERN *.hpp)
  endif()
  get_target_property(linked ${target} LINK_LIBRARIES)
  list(FILTER linked INCLUDE REGEX "^mcptt_")
  foreach(library IN LISTS linked)
    mcptt_export(${library})
  endforeach()
endfunction()

target_include_directories(mcptt_options INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/mcptt>)
target_compile_features(mcptt_options INTERFACE $<INSTALL_INTERFACE:cxx_std_20>)
foreach(library mcptt_client mcptt_client_audio mcptt_net mcptt_kms_client)
  mcptt_export(${library})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mcptt)
write_basic_package_version_file(mcptt-config-version.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT mcptt NAMESPACE mcptt:: FILE mcptt-targets.cmake DESTINATION ${package_folder} COMPONENT library)
install(FILES cmake/mcptt-config.cmake ${PROJECT_BINARY_DIR}/mcptt-config-version.cmake
  DESTINATION ${package_folder} COMPONENT library)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/mcptt COMPONENT library)
