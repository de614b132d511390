find_package(benchmark REQUIRED)

# With the server's allocator.
mcptt_program(bench_fan_out fan_out mcptt_node benchmark::benchmark mimalloc)
set_target_properties(bench_fan_out PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
