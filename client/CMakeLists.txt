mcptt_library(mcptt_client_audio audio PUBLIC mcptt_media PRIVATE PkgConfig::speech)
