mcptt_library(mcptt_client_audio audio PUBLIC mcptt_media PRIVATE PkgConfig::speech)
mcptt_library(mcptt_client engine PUBLIC mcptt_media mcptt_policy mcptt_sip)
