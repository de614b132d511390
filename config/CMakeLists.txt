mcptt_library(mcptt_config . PUBLIC mcptt_base)
