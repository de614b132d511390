mcptt_library(mcptt_config . PUBLIC mcptt_base mcptt_security PRIVATE PkgConfig::toml)
