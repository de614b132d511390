mcptt_library(mcptt_server_media media PUBLIC mcptt_media mcptt_protection)
mcptt_library(mcptt_trace trace PUBLIC mcptt_config mcptt_server_media PRIVATE Boost::json pugixml::pugixml)
mcptt_library(mcptt_registry registry PUBLIC mcptt_config mcptt_db mcptt_policy mcptt_protection mcptt_trace)
mcptt_library(mcptt_records records PUBLIC mcptt_config mcptt_db mcptt_policy mcptt_trace)
mcptt_library(mcptt_seam seam PUBLIC mcptt_config mcptt_policy mcptt_sip)
# These three meet only in seam/.
mcptt_library(mcptt_participating participating PUBLIC mcptt_records mcptt_registry mcptt_seam mcptt_server_media)
mcptt_library(mcptt_controlling controlling PUBLIC mcptt_records mcptt_registry mcptt_seam mcptt_server_media)
mcptt_library(mcptt_peers peers PUBLIC mcptt_records mcptt_registry mcptt_seam)
mcptt_library(mcptt_cluster cluster PUBLIC mcptt_participating mcptt_peers)
mcptt_library(mcptt_node node PUBLIC mcptt_cluster mcptt_controlling)

# The console's files go in as they are written, so nothing but CMake is needed.
file(GLOB built_in CONFIGURE_DEPENDS admin/*.json ../console/*.html ../console/*.css ../console/*.js ../console/*.svg)
add_custom_command(OUTPUT built_in_files.cpp DEPENDS ${built_in} ../cmake/embed.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DFILES=${built_in}" -DOUTPUT=built_in_files.cpp -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
add_library(mcptt_built_in_files STATIC built_in_files.cpp)
target_include_directories(mcptt_built_in_files PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(mcptt_built_in_files PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
mcptt_library(mcptt_admin admin PUBLIC mcptt_http mcptt_node
  PRIVATE mcptt_built_in_files Boost::json prometheus-cpp::core pugixml::pugixml)
target_compile_definitions(mcptt_admin PRIVATE MCPTT_VERSION="${PROJECT_VERSION}")

# mimalloc replaces glibc's allocator, which took an eighth of the time of a call.
mcptt_program(mcpttd mcpttd mcptt_admin mcptt_kms_client mcptt_cli mcptt_jwks mcptt_net mimalloc)
mcptt_program(mcpttctl mcpttctl ${csv_library} mcptt_security mcptt_cli mcptt_config mcptt_db mcptt_http mcptt_policy Boost::json)
mcptt_program(mcptt-kms kms mcptt_cli mcptt_http mcptt_jwks mcptt_kms)
add_dependencies(programs mcpttd mcpttctl mcptt-kms)
