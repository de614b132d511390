# Builds against the installed library: cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(place_call LANGUAGES CXX)

find_package(mcptt 0.1 REQUIRED)

add_executable(place_call place_call.cpp)
target_link_libraries(place_call PRIVATE mcptt::client mcptt::client_audio mcptt::net)
