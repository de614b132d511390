#include "server/admin/record_lists.hpp"

#include <fmt/format.h>

#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"
#include "server/admin/store_reading.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

// Peers wrote some of this text.
json::object record_texts(std::initializer_list<std::pair<std::string_view, std::string_view>> members) {
  json::object item;
  for (const auto& [name, text] : members) item[name] = http::valid_utf8(text);
  return item;
}

json::object record_item(const db::CallEntry& call) {
  auto item = record_texts({{"id", call.id},
                            {"node", call.node},
                            {"role", call.role},
                            {"call_id", call.call_id},
                            {"charging_id", call.charging_id},
                            {"caller", call.caller},
                            {"callee", call.callee},
                            {"callers_alias", call.callers_alias},
                            {"called_alias", call.called_alias},
                            {"service", call.service},
                            {"outcome", call.outcome},
                            {"reason", call.reason},
                            {"redirections", call.redirections}});
  item.insert({{"status", call.status},
               {"warning", call.warning},
               {"emergency", call.emergency},
               {"started", fine_timestamp(call.started)},
               {"answered", fine_timestamp(call.answered)},
               {"ended", fine_timestamp(call.ended)}});
  return item;
}

json::object record_item(const db::AuditEntry& change) {
  auto item = record_texts({{"id", change.id},
                            {"node", change.node},
                            {"source", change.source},
                            {"action", change.action},
                            {"subject", change.subject},
                            {"detail", change.detail}});
  item["time"] = fine_timestamp(change.time);
  return item;
}

db::RecordRange record_range(Parameters& parameters) {
  db::RecordRange range{parameters.time("since"), parameters.time("until"), {}, {parameters.limit()}};
  const auto cursor = parameters.text("after");
  const auto time = parse_number<std::int64_t>(cut(cursor, '.').first);
  const auto number = parse_number<std::int64_t>(cut(cursor, '.').second);
  if (time && number) {
    range.after = {*time, *number};
  } else if (!cursor.empty()) {
    parameters.refuse_cursor();
  }
  return range;
}

template <class Find>
void list_records(Exchange exchange, Find find) {
  with_store(std::move(exchange), db::Aside::search,
             [find = std::move(find)](Exchange& request, db::Store& store) -> Result<> {
               const auto page = find(store);
               if (!page) return fail(page);
               json::array items;
               items.reserve(page->entries.size());
               for (const auto& entry : page->entries) items.push_back(record_item(entry));
               const auto next =
                   page->next ? fmt::format("{}.{}", page->next->microseconds, page->next->number) : "";
               request.respond(page_response(std::move(items), next));
               return {};
             });
}

void get_call_records(Exchange exchange) {
  Parameters parameters(exchange);
  const db::CallQuery query{.range = record_range(parameters),
                            .user = parameters.user("user").str(),
                            .caller = parameters.user("caller").str(),
                            .callee = parameters.user("callee").str(),
                            .call_id = parameters.text("call_id"),
                            .outcome = parameters.text("outcome"),
                            .warning = static_cast<int>(parameters.number("warning", 1, 999).value_or(0)),
                            .only_failed = parameters.flag("failed")};
  if (!query.outcome.empty() && std::ranges::count(outcome_names, query.outcome) == 0)
    parameters.refuse("outcome", fmt::format("must be one of {}", fmt::join(outcome_names, ", ")));
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  list_records(std::move(exchange), [query](db::Store& store) { return store.find_calls(query); });
}

void get_audit_records(Exchange exchange) {
  Parameters parameters(exchange);
  const auto subject = parameters.text("subject");
  const db::AuditQuery query{record_range(parameters), canonical_uri(subject).value_or(subject),
                             parameters.text("action")};
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  list_records(std::move(exchange), [query](db::Store& store) { return store.find_audit_entries(query); });
}

}  // namespace

AdminRoutes record_routes() {
  return {{"GET", "/api/v1/call-records", get_call_records,
           "user caller callee outcome warning call_id failed since until limit after"},
          {"GET", "/api/v1/audit-records", get_audit_records, "subject action since until limit after"}};
}

}  // namespace mcptt::server
