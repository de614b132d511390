find_package(benchmark REQUIRED)

# With the server's allocator.
mcptt_program(bench_fan_out fan_out mcptt_node benchmark::benchmark mimalloc)
mcptt_program(bench_sessions sessions mcptt_cli mcptt_client mcptt_http mcptt_security)
add_dependencies(bench_sessions mcpttd)
set_target_properties(bench_fan_out bench_sessions PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
