# cmake -DFILES=a;b -DOUTPUT=file.cpp -P embed.cmake: defines built_in_file() for these files.
set(rows "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  file(READ ${path} octets HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" octets "${octets}")
  string(APPEND rows "  if (name == \"${name}\") return \"${octets}\"sv;\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"server/admin/built_in_files.hpp\"

std::optional<std::string_view> mcptt::server::built_in_file(std::string_view name) {
  using namespace std::string_view_literals;
${rows}  return std::nullopt;
}
")
