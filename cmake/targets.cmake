# A folder is a target: every .cpp file in it belongs to that target.

add_library(mcptt_options INTERFACE)
target_include_directories(mcptt_options INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
# Designated initialisers leave members at their defaults on purpose.
set(warnings
  -Wall -Wextra -Wpedantic -Wconversion $<IF:$<CXX_COMPILER_ID:GNU>,-Wshadow=local,-Wno-sign-conversion>
  -Wno-missing-field-initializers)
target_compile_options(mcptt_options INTERFACE "$<BUILD_INTERFACE:${warnings}>")

function(mcptt_sources result folder)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# mcptt_library(NAME FOLDER [PUBLIC dependency...] [PRIVATE dependency...])
function(mcptt_library name folder)
  mcptt_sources(sources ${folder})
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC mcptt_options ${ARGN})
  file(RELATIVE_PATH from_root ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_target_properties(${name} PROPERTIES MCPTT_FOLDER ${from_root})
endfunction()

# mcptt_program(NAME FOLDER dependency...)
function(mcptt_program name folder)
  mcptt_sources(sources ${folder})
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE mcptt_options ${ARGN})
  target_compile_definitions(${name} PRIVATE MCPTT_VERSION="${PROJECT_VERSION}")
endfunction()
