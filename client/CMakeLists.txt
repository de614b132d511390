mcptt_library(mcptt_client_audio audio PUBLIC mcptt_media PRIVATE PkgConfig::speech)
mcptt_library(mcptt_client engine PUBLIC mcptt_protection mcptt_media mcptt_policy mcptt_sip
  PRIVATE OpenSSL::Crypto)
mcptt_library(mcptt_client_cli cli PUBLIC mcptt_cli mcptt_client mcptt_client_audio mcptt_http mcptt_kms_client)

mcptt_program(mcptt-client cli/main mcptt_client_cli)
add_dependencies(programs mcptt-client)

# Only so that it is linted. A test builds it as its users do, against the installed library.
mcptt_program(place_call ../examples/place_call mcptt_client mcptt_client_audio mcptt_net)
set_target_properties(place_call PROPERTIES EXCLUDE_FROM_ALL ON)
