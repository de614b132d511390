find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are compiled without optimisation: they spend their time in the product's code.
add_compile_options(-O0)

mcptt_library(mcptt_test_files files PUBLIC mcptt_base GTest::gmock)
target_compile_definitions(mcptt_test_files PRIVATE MCPTT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
mcptt_library(mcptt_simulation simulation PUBLIC mcptt_base)

mcptt_library(mcptt_test_system system PUBLIC mcptt_client mcptt_node mcptt_simulation mcptt_test_files)

add_custom_target(simulated_tests)

# mcptt_test(FOLDER [REAL] dependency...) makes the program test_FOLDER, with "/" written as "_". Unless it is
# marked REAL, for real sockets or programs, it also runs under the sanitizers.
function(mcptt_test folder)
  cmake_parse_arguments(test REAL "" "" ${ARGN})
  string(REPLACE "/" "_" name test_${folder})
  mcptt_program(${name} ${folder} mcptt_test_files GTest::gmock_main ${test_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  set(label real)
  if(NOT test_REAL)
    set(label simulated)
    add_dependencies(simulated_tests ${name})
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 120 LABELS ${label})
endfunction()

mcptt_test(stack/base mcptt_base)
mcptt_test(stack/net REAL mcptt_net mcptt_simulation)
mcptt_test(stack/http REAL mcptt_http)
mcptt_test(stack/bodies mcptt_bodies)
mcptt_test(stack/sip mcptt_test_system)
mcptt_test(stack/media mcptt_media)
mcptt_test(stack/security mcptt_security OpenSSL::Crypto)
mcptt_test(policy mcptt_policy)
mcptt_test(config mcptt_config)
mcptt_test(db mcptt_db SQLite::SQLite3 Threads::Threads)
mcptt_test(server/media mcptt_server_media mcptt_simulation)
mcptt_test(client/audio mcptt_client_audio)
mcptt_test(server/registry mcptt_test_system)
mcptt_test(server/admin mcptt_admin mcptt_test_system Boost::json)
mcptt_test(client/engine mcptt_test_system)
mcptt_test(services/private_call mcptt_test_system)

mcptt_test(programs REAL mcptt_client_cli)
target_compile_definitions(test_programs PRIVATE MCPTT_PROGRAMS="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(test_programs programs)
mcptt_test(services/aliases mcptt_test_system)
mcptt_test(services/first_to_answer mcptt_test_system)
mcptt_test(services/emergency mcptt_test_system)
mcptt_test(services/redirection mcptt_test_system)
mcptt_test(services/remote_and_call_back mcptt_test_system)
