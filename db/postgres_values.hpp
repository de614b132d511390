#pragma once

#include <string>
#include <vector>

#include "db/sql.hpp"

// Values in the binary form of PostgreSQL's protocol.
namespace mcptt::db::postgres {

constexpr unsigned bigint_type = 20;
constexpr unsigned text_type = 25;

// PostgreSQL refuses a text with NUL or bad UTF-8. Each such octet becomes U+FFFD.
void append_text(std::string& out, std::string_view text);
void append_integer(std::string& out, std::int64_t number);

// An array of integers or of texts, as one parameter. The statement must cast it to bigint[] or text[].
class Array {
 public:
  explicit Array(unsigned element_type);

  void add(const sql::Parameter& element);
  bool empty() const { return count_ == 0; }
  // Lasts until the next add().
  sql::Blob parameter();

 private:
  std::string bytes_;
  std::size_t count_ = 0;
};

// The parameters of one statement as libpq takes them. It holds views of blobs.
struct Arguments {
  void assign(sql::Parameters parameters);

  std::vector<unsigned> types;  // 0 leaves it to the statement
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> formats;
  std::vector<std::string> buffers;
  std::size_t octets = 0;
};

}  // namespace mcptt::db::postgres
