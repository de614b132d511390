#include "db/postgres_link.hpp"

#include <libpq-fe.h>
#include <openssl/ssl.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <span>

#include "stack/base/text.hpp"

namespace mcptt::db::postgres {
namespace {

bool poll_for(std::span<pollfd> descriptors, Duration longest) {
  const auto start = std::chrono::steady_clock::now();
  for (auto left = longest;; left = longest - (std::chrono::steady_clock::now() - start)) {
    const auto milliseconds = std::chrono::ceil<std::chrono::milliseconds>(left).count();
    const int ready = poll(descriptors.data(), descriptors.size(),
                           static_cast<int>(std::clamp<std::int64_t>(milliseconds, 0, INT_MAX)));
    if (ready >= 0 || errno != EINTR) return ready > 0;
  }
}

// libpq quotes a URL that it cannot read. It also takes a part of a password with a bare @, / or ? for a
// host, a port or a database, which its errors name.
Result<> check_url(const std::string& url) {
  const auto rest = std::string_view(url).substr(url.find("//") + 2);
  if (const auto at = rest.rfind('@'); at != std::string_view::npos && rest.find_first_of("@/?") != at)
    return fail("in its URL, write @ as %40, and in a password also / as %2F and ? as %3F");
  auto* options = PQconninfoParse(url.c_str(), nullptr);
  if (options == nullptr)
    return fail(
        "its URL is not postgresql://USER:PASSWORD@HOST:PORT/NAME?OPTION=VALUE with options of libpq");
  PQconninfoFree(options);
  return {};
}

}  // namespace

void Release::operator()(pg_conn* handle) const { PQfinish(handle); }
void Release::operator()(pg_result* answer) const { PQclear(answer); }

Result<Link> Link::connect(const std::string& url) {
  if (const auto sound = check_url(url); !sound) return fail(sound);
  // The URL overrides what comes before it.
  constexpr std::array names{"connect_timeout", "target_session_attrs", "fallback_application_name",
                             "keepalives_idle", "keepalives_interval",  "keepalives_count",
                             "dbname",          "client_encoding",      static_cast<const char*>(nullptr)};
  const std::array<const char*, names.size()> values{"2", "read-write", "mcpttd",    "2",
                                                     "1", "3",          url.c_str(), "UTF8"};
  // Only this form of connecting limits the time for each host and then goes on to the next.
  Link link(PQconnectdbParams(names.data(), values.data(), 1));
  auto* handle = link.handle();
  if (PQstatus(handle) != CONNECTION_OK || PQsetnonblocking(handle, 1) != 0 ||
      PQenterPipelineMode(handle) != 1)
    return fail(link.last_error());
  // By default notices go to standard error, past the log.
  PQsetNoticeProcessor(
      handle, [](void* /*context*/, const char* /*notice*/) {}, nullptr);
  return link;
}

std::string Link::last_error() const {
  std::string one_line;
  for (const auto line : split(PQerrorMessage(handle()), "\n"))
    one_line.append(one_line.empty() ? "" : "; ").append(line);
  return one_line;
}

Result<Answer> Link::next_answer(Duration silence) {
  while (PQisBusy(handle()) == 1) {
    const int unsent = PQflush(handle());
    if (unsent < 0) return fail(last_error());
    if (PQisBusy(handle()) == 0) break;  // sending also reads
    if (!becomes_ready(unsent == 0 ? POLLIN : POLLIN | POLLOUT, silence))
      return fail("the database does not answer");
    if (PQconsumeInput(handle()) == 0) return fail(last_error());
  }
  if (PQstatus(handle()) != CONNECTION_OK) return fail(last_error());
  return Answer(PQgetResult(handle()));
}

bool Link::take_input() {
  while (becomes_ready(POLLIN, 0s)) {
    if (PQconsumeInput(handle()) == 0) return false;
  }
  return true;
}

bool Link::take_notifications() {
  bool any = false;
  while (auto* notification = PQnotifies(handle())) {
    PQfreemem(notification);
    any = true;
  }
  return any;
}

bool Link::becomes_ready(short events, Duration longest) const {
  // poll() cannot see the rest of a TLS record that libpq had no room for.
  const auto* tls = static_cast<const SSL*>(PQsslStruct(handle(), "OpenSSL"));
  if (tls != nullptr && SSL_pending(tls) > 0) return true;
  pollfd descriptor{PQsocket(handle()), events, 0};
  return poll_for({&descriptor, 1}, longest);
}

void await_readable(int one, int other, Duration longest) {
  std::array descriptors{pollfd{one, POLLIN, 0}, pollfd{other, POLLIN, 0}};
  poll_for(descriptors, longest);
}

}  // namespace mcptt::db::postgres
