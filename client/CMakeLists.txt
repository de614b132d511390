mcptt_library(mcptt_client_audio audio PUBLIC mcptt_media PRIVATE PkgConfig::speech)
mcptt_library(mcptt_client engine PUBLIC mcptt_protection mcptt_media mcptt_policy mcptt_sip
  PRIVATE OpenSSL::Crypto)
mcptt_library(mcptt_client_cli cli PUBLIC mcptt_cli mcptt_client mcptt_client_audio mcptt_http mcptt_kms_client)

mcptt_program(mcptt-client cli/main mcptt_client_cli)
add_dependencies(programs mcptt-client)
