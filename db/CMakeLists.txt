mcptt_library(mcptt_db . PUBLIC mcptt_base PRIVATE SQLite::SQLite3 Threads::Threads)
