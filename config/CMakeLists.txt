mcptt_library(mcptt_config . PUBLIC mcptt_base mcptt_security mcptt_tls PRIVATE PkgConfig::toml)
