find_package(benchmark REQUIRED)

# With the server's allocator.
mcptt_program(bench_fan_out fan_out mcptt_node benchmark::benchmark mimalloc)
mcptt_program(bench_sessions sessions mcptt_cli mcptt_client mcptt_http mcptt_security)
add_dependencies(bench_sessions mcpttd)
set_target_properties(bench_fan_out bench_sessions PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

mcptt_program(bench_users users mcptt_cli mcptt_db)
add_dependencies(bench_users mcpttd)
set_target_properties(bench_users PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

mcptt_program(bench_keys keys mcptt_keys)
set_target_properties(bench_keys PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# wolfSSL is under the GPL, so no program that is shipped may link it.
option(MCPTT_BENCH_WOLFSSL "Measure wolfSSL beside our own code in bench_keys" OFF)
if(MCPTT_BENCH_WOLFSSL)
  pkg_check_modules(wolfssl REQUIRED IMPORTED_TARGET wolfssl)
  target_link_libraries(bench_keys PRIVATE PkgConfig::wolfssl)
  target_compile_definitions(bench_keys PRIVATE MCPTT_BENCH_WOLFSSL)
endif()
