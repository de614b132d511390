mcptt_library(mcptt_server_media media PUBLIC mcptt_media mcptt_protection)
mcptt_library(mcptt_registry registry PUBLIC mcptt_config mcptt_db mcptt_policy mcptt_protection)
mcptt_library(mcptt_records records PUBLIC mcptt_config mcptt_db mcptt_policy)
mcptt_library(mcptt_seam seam PUBLIC mcptt_config mcptt_policy mcptt_sip)
# These three meet only in seam/.
mcptt_library(mcptt_participating participating PUBLIC mcptt_records mcptt_registry mcptt_seam mcptt_server_media)
mcptt_library(mcptt_controlling controlling PUBLIC mcptt_records mcptt_registry mcptt_seam mcptt_server_media)
mcptt_library(mcptt_peers peers PUBLIC mcptt_records mcptt_registry mcptt_seam)
mcptt_library(mcptt_cluster cluster PUBLIC mcptt_participating mcptt_peers)
mcptt_library(mcptt_node node PUBLIC mcptt_cluster mcptt_controlling)
mcptt_library(mcptt_admin admin PUBLIC mcptt_http mcptt_node PRIVATE Boost::json prometheus-cpp::core)

# mimalloc replaces glibc's allocator, which took an eighth of the time of a call.
mcptt_program(mcpttd mcpttd mcptt_admin mcptt_kms_client mcptt_cli mcptt_jwks mcptt_net mimalloc)
mcptt_program(mcpttctl mcpttctl mcptt_cli mcptt_config mcptt_db mcptt_http mcptt_policy Boost::json)
mcptt_program(mcptt-kms kms mcptt_cli mcptt_http mcptt_jwks mcptt_kms)
add_dependencies(programs mcpttd mcpttctl mcptt-kms)
