find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are compiled without optimisation: they spend their time in the product's code.
add_compile_options(-O0)

mcptt_library(mcptt_test_files files PUBLIC mcptt_base GTest::gmock)
target_compile_definitions(mcptt_test_files PRIVATE MCPTT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
mcptt_library(mcptt_simulation simulation PUBLIC mcptt_base)

# mcptt_test(FOLDER dependency...) makes the program test_FOLDER, with "/" written as "_".
function(mcptt_test folder)
  string(REPLACE "/" "_" name test_${folder})
  mcptt_program(${name} ${folder} mcptt_test_files GTest::gmock_main ${ARGN})
  if(NOT TARGET ${name})
    return()
  endif()
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 120)
endfunction()

mcptt_test(stack/base mcptt_base)
mcptt_test(stack/net mcptt_net mcptt_simulation)
mcptt_test(stack/http mcptt_http)
mcptt_test(stack/bodies mcptt_bodies)
mcptt_test(stack/sip mcptt_sip mcptt_simulation)
mcptt_test(stack/media mcptt_media)
mcptt_test(stack/security mcptt_security OpenSSL::Crypto)
mcptt_test(policy mcptt_policy)
mcptt_test(config mcptt_config)
mcptt_test(db mcptt_db SQLite::SQLite3 Threads::Threads)
mcptt_test(server/media mcptt_server_media mcptt_simulation)
mcptt_test(client/audio mcptt_client_audio)
