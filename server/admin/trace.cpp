#include "server/admin/trace.hpp"

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"
#include "server/admin/trace_ladder.hpp"
#include "server/trace/capture_file.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {
namespace {

using FoundExcerpt = Result<TraceExcerpt, http::Response>;

boost::json::object trace_item(const TraceSummary& trace) {
  return {{"mcptt_id", trace.user.str()}, {"active", trace.active}, {"until", timestamp(trace.until)},
          {"entries", trace.entries},     {"octets", trace.octets}, {"dropped", trace.dropped}};
}

http::Response no_trace_of(const McpttId& user) {
  return http::problem(404, "this node has no trace of " + user.str());
}

Result<std::chrono::seconds, http::Response> trace_length_in(std::string_view body) {
  constexpr std::chrono::seconds longest = std::chrono::days(7);
  std::chrono::seconds length = 1h;
  if (trim(body).empty()) return length;
  const auto members = json_object_in(body);
  if (!members) return fail(members);
  for (const auto& [name, value] : *members) {
    if (name != "seconds") return tl::unexpected(http::problem(400, "the only member is seconds", name));
    length = std::chrono::seconds(value.is_int64() ? value.get_int64() : 0);
  }
  if (length >= 1s && length <= longest) return length;
  return tl::unexpected(http::problem(
      400, "seconds must be a whole number from 1 to " + std::to_string(longest.count()), "seconds"));
}

http::Response start_trace(const Exchange& asked, std::chrono::seconds length) {
  Tracer& tracer = asked.node.tracer();
  if (asked.node.directory().profile(asked.user) == nullptr)
    return http::problem(404, "no profile is stored for " + asked.user.str());
  const bool is_new = !tracer.store().summary_of(asked.user);
  if (!tracer.start(asked.user, length))
    return http::problem(409, "as many traces are running as trace.users allows; delete one first");
  audit(asked, {"trace_started", "seconds=" + std::to_string(length.count())});
  auto response = json_response(trace_item(*tracer.store().summary_of(asked.user)));
  response.status = is_new ? 201 : 200;
  return response;
}

void put_trace(Exchange exchange) {
  const auto length = trace_length_in(exchange.body);
  if (!length) return exchange.respond(length.error());
  on_signalling_loop(std::move(exchange), [length = *length](const Exchange& asked) {
    asked.respond(start_trace(asked, length));
  });
}

void delete_trace(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](const Exchange& asked) {
    if (!asked.node.tracer().discard(asked.user)) return asked.respond(no_trace_of(asked.user));
    audit(asked, {"trace_deleted"});
    asked.respond({.status = 204});
  });
}

void get_traces(const Exchange& exchange) {
  Parameters parameters(exchange);
  const std::size_t limit = parameters.limit();
  const McpttId after = parameters.user("after");
  if (parameters.fault()) return exchange.respond(*parameters.fault());

  auto traces = exchange.node.tracer().store().summaries();
  std::erase_if(traces, [&](const TraceSummary& trace) { return trace.user <= after; });
  const bool more = traces.size() > limit;
  if (more) traces.resize(limit);
  boost::json::array items;
  items.reserve(traces.size());
  for (const auto& trace : traces) items.push_back(trace_item(trace));
  exchange.respond(page_response(std::move(items), more ? traces.back().user.str() : ""));
}

// Of the user in the path, or else of the call in the query.
FoundExcerpt excerpt_for(const Exchange& exchange) {
  const TraceStore& store = exchange.node.tracer().store();
  const auto call = exchange.parameter("call_id");
  if (!exchange.user.empty()) {
    auto excerpt = store.of_user(exchange.user, call);
    if (!excerpt) return tl::unexpected(no_trace_of(exchange.user));
    return std::move(*excerpt);
  }
  if (call.empty()) return tl::unexpected(http::problem(400, "call_id must name a call", "call_id"));
  auto excerpt = store.of_call(call);
  if (!excerpt.entries.empty()) return excerpt;
  return tl::unexpected(http::problem(
      404, "no trace on this node has that call; trace one of its parties, and have it repeated"));
}

void get_ladder(const Exchange& exchange) {
  Parameters parameters(exchange);
  const std::size_t limit = parameters.limit();
  const auto cursor = parameters.text("after");
  const auto after = cursor.empty() ? 0 : parse_number<std::uint64_t>(cursor);
  if (!after) parameters.refuse_cursor();
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  const auto excerpt = excerpt_for(exchange);
  exchange.respond(excerpt ? json_response(ladder_page(*excerpt, *after, limit)) : excerpt.error());
}

void get_capture(const Exchange& exchange) {
  const auto excerpt = excerpt_for(exchange);
  if (!excerpt) return exchange.respond(excerpt.error());
  exchange.respond({.content_type = "application/x-pcapng",
                    .headers = {{"Content-Disposition", R"(attachment; filename="trace.pcapng")"}},
                    .body = write_capture_file(excerpt->entries)});
}

}  // namespace

AdminRoutes trace_routes() {
  return {{"GET", "/api/v1/traces", get_traces, "limit after"},
          {"GET", "/api/v1/users/{user}/trace", get_ladder, "call_id limit after"},
          {"PUT", "/api/v1/users/{user}/trace", put_trace, ""},
          {"DELETE", "/api/v1/users/{user}/trace", delete_trace, ""},
          {"GET", "/api/v1/users/{user}/trace.pcap", get_capture, "call_id"},
          {"GET", "/api/v1/ladder", get_ladder, "call_id limit after"},
          {"GET", "/api/v1/ladder.pcap", get_capture, "call_id"}};
}

}  // namespace mcptt::server
