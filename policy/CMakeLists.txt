mcptt_library(mcptt_policy . PUBLIC mcptt_base mcptt_media mcptt_sip)
