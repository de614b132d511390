#include "db/postgres_values.hpp"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <boost/locale/utf.hpp>
#include <climits>

namespace mcptt::db::postgres {
namespace {

// An array begins with five words: dimensions, flags, element type, length, first index.
constexpr std::size_t word = 4;

void put_word(std::string& out, std::size_t at, std::size_t value) {
  boost::endian::store_big_u32(reinterpret_cast<unsigned char*>(&out[at]), static_cast<std::uint32_t>(value));
}

bool is_ascii_without_nul(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) bits |= static_cast<unsigned char>(c | (c - 1));
  return bits < 0x80;
}

}  // namespace

void append_text(std::string& out, std::string_view text) {
  namespace utf = boost::locale::utf;
  if (is_ascii_without_nul(text)) {
    out += text;
    return;
  }
  while (!text.empty()) {
    const char* next = text.data();
    const auto character = utf::utf_traits<char>::decode(next, text.data() + text.size());
    const bool good = character != 0 && character != utf::illegal && character != utf::incomplete;
    const std::size_t length = good ? static_cast<std::size_t>(next - text.data()) : 1;
    out += good ? text.substr(0, length) : "\xef\xbf\xbd";
    text.remove_prefix(length);
  }
}

void append_integer(std::string& out, std::int64_t number) {
  const auto big = boost::endian::native_to_big(number);
  out.append(reinterpret_cast<const char*>(&big), sizeof big);
}

Array::Array(unsigned element_type) : bytes_(5 * word, '\0') {
  put_word(bytes_, 0, 1);
  put_word(bytes_, 2 * word, element_type);
  put_word(bytes_, 4 * word, 1);
}

void Array::add(const sql::Parameter& element) {
  ++count_;
  const auto start = bytes_.size();
  bytes_.append("\xff\xff\xff\xff", word);  // the length of NULL
  if (std::holds_alternative<sql::Null>(element)) return;
  if (const auto* number = std::get_if<std::int64_t>(&element))
    append_integer(bytes_, *number);
  else
    append_text(bytes_, std::get<std::string_view>(element));
  put_word(bytes_, start, bytes_.size() - start - word);
}

sql::Blob Array::parameter() {
  put_word(bytes_, 3 * word, count_);
  return {bytes_};
}

void Arguments::assign(sql::Parameters parameters) {
  const auto count = parameters.size();
  types.assign(count, 0);
  values.assign(count, nullptr);
  lengths.assign(count, 0);
  formats.assign(count, 1);
  if (buffers.size() < count) buffers.resize(count);
  octets = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto& parameter = parameters[i];
    if (std::holds_alternative<sql::Null>(parameter)) continue;
    buffers[i].clear();
    if (const auto* number = std::get_if<std::int64_t>(&parameter)) {
      types[i] = bigint_type;
      append_integer(buffers[i], *number);
    } else if (const auto* text = std::get_if<std::string_view>(&parameter)) {
      types[i] = text_type;
      append_text(buffers[i], *text);
    }
    // libpq takes a null pointer for NULL, and an empty view may hold one.
    const auto* blob = std::get_if<sql::Blob>(&parameter);
    const std::string_view bytes = blob != nullptr && !blob->bytes.empty() ? blob->bytes : buffers[i];
    values[i] = bytes.data();
    lengths[i] = static_cast<int>(std::min<std::size_t>(bytes.size(), INT_MAX));
    octets += bytes.size();
  }
}

}  // namespace mcptt::db::postgres
