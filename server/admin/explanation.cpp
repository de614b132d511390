#include "server/admin/explanation.hpp"

#include <algorithm>

#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

tl::unexpected<http::Response> bad_question(const std::string& name, const std::string& cause) {
  return tl::unexpected(http::problem(400, name + " " + cause, name));
}

Result<Question, http::Response> read_question(const Exchange& exchange) {
  using Action = Question::Action;
  Question question;
  const std::map<std::string, McpttId*> users{
      {"from", &question.from}, {"to", &question.to}, {"party", &question.party}};
  for (const auto& [name, user] : users) {
    const std::string text = exchange.parameter(name);
    const auto id = name == "party" && text.empty() ? McpttId() : McpttId::parse(text);
    if (!id) return bad_question(name, "must be a sip: or tel: URI");
    *user = *id;
  }
  const std::map<std::string, Action> actions{{"", Action::call},
                                              {"call", Action::call},
                                              {"transfer", Action::transfer},
                                              {"forwarding", Action::forwarding}};
  const auto action = actions.find(exchange.parameter("action"));
  if (action == actions.end()) return bad_question("action", "must be call, transfer or forwarding");
  question.action = action->second;
  if (question.action == Action::call && !question.party.empty())
    return bad_question("party", "goes only with a transfer or a forwarding");
  const std::string alias = exchange.parameter("alias");
  if (!alias.empty() && alias != "true" && alias != "false")
    return bad_question("alias", "must be true or false");
  question.to_alias = alias == "true";
  const std::map<std::string, sip::Commencement> modes{{"", {}},
                                                       {"automatic", {.requested = AnswerMode::automatic}},
                                                       {"manual", {.requested = AnswerMode::manual}},
                                                       {"forced", {.privileged = AnswerMode::automatic}}};
  const auto mode = modes.find(exchange.parameter("mode"));
  if (mode == modes.end()) return bad_question("mode", "must be automatic, manual or forced");
  question.commencement = mode->second;
  question.callers_alias = FunctionalAlias::parse(exchange.parameter("as"));
  if (!question.callers_alias && !exchange.parameter("as").empty())
    return bad_question("as", "must be a sip: or tel: URI");
  return question;
}

boost::json::object explanation_as_json(const Explanation& found) {
  boost::json::object answer{{"allowed", found.decision.has_value()}};
  if (!found.decision) {
    const sip::Refusal& refusal = found.decision.error();
    answer["status"] = refusal.status;
    answer["warning"] = nullptr;
    if (refusal.warning != sip::Warning::none) answer["warning"] = static_cast<int>(refusal.warning);
    answer["reason"] = refusal.explain();
  }
  answer["element"] = found.element.empty() ? boost::json::value() : boost::json::value(found.element);
  answer["ends_at"] = found.ends_at.empty() ? boost::json::value() : boost::json::value(found.ends_at.str());
  answer["summary"] = found.summary;
  auto& steps = answer["steps"].emplace_array();
  for (const auto& step : found.steps)
    steps.emplace_back(boost::json::object{{"ok", step.ok}, {"text", step.text}});
  return answer;
}

void get_explanation(Exchange exchange) {
  auto question = read_question(exchange);
  if (!question) return exchange.respond(question.error());
  on_signalling_loop(std::move(exchange), [question = std::move(*question)](Exchange& request) {
    request.respond(json_response(explanation_as_json(request.node.explain(question))));
  });
}

}  // namespace

AdminRoutes explanation_routes() {
  return {{"GET", "/api/v1/explain", get_explanation, "from to action party alias mode as"}};
}

}  // namespace mcptt::server
