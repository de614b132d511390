mcptt_library(mcptt_db . PUBLIC mcptt_base PRIVATE Boost::headers OpenSSL::SSL PostgreSQL::PostgreSQL SQLite::SQLite3 Threads::Threads)
