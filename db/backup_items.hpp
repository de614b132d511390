#pragma once

#include "db/change.hpp"

// The kinds of line in a backup, and their fields in order. Any change to these needs a new version.
namespace mcptt::db::backup {

struct Starts {
  std::uint64_t count = 0;
};

template <class T>
struct Item;

template <>
struct Item<PutServiceConfiguration> {
  static constexpr std::string_view name = "service-configuration";
  static void fields(auto& item, auto& field) { field("xml", item.xml); }
};

template <>
struct Item<PutProfile> {
  static constexpr std::string_view name = "profile";
  static void fields(auto& item, auto& field) {
    field("user", item.user);
    field("xml", item.xml);
  }
};

template <>
struct Item<Designation> {
  static constexpr std::string_view name = "designation";
  static void fields(auto& item, auto& field) {
    field("user", item.user);
    field("client", item.client);
  }
};

template <>
struct Item<Binding> {
  static constexpr std::string_view name = "binding";
  static void fields(auto& item, auto& field) {
    field("user", item.user);
    field("client", item.client);
    field("identity", item.identity);
    field("authorised_at", item.authorised_at);
    field("registered_until", item.registered_until);
    field("published_until", item.published_until);
    field("entity_tag", item.entity_tag);
    field("answer_mode", item.answer_mode);
    field("flow", item.flow);
    field("route", item.route);
    field("sharing_token", item.sharing_token);
    field("sealed_key", item.sealed_key);
    field("node", item.node);
  }
};

template <>
struct Item<Activation> {
  static constexpr std::string_view name = "activation";
  static void fields(auto& item, auto& field) {
    field("user", item.user);
    field("alias", item.alias);
    field("client", item.client);
    field("since", item.since);
  }
};

template <>
struct Item<CallEntry> {
  static constexpr std::string_view name = "call";
  static void fields(auto& item, auto& field) {
    field("id", item.id);
    field("node", item.node);
    field("role", item.role);
    field("call_id", item.call_id);
    field("charging_id", item.charging_id);
    field("caller", item.caller);
    field("callee", item.callee);
    field("callers_alias", item.callers_alias);
    field("called_alias", item.called_alias);
    field("service", item.service);
    field("emergency", item.emergency);
    field("started", item.started);
    field("answered", item.answered);
    field("ended", item.ended);
    field("outcome", item.outcome);
    field("status", item.status);
    field("warning", item.warning);
    field("reason", item.reason);
    field("redirections", item.redirections);
  }
};

template <>
struct Item<AuditEntry> {
  static constexpr std::string_view name = "audit";
  static void fields(auto& item, auto& field) {
    field("id", item.id);
    field("time", item.time);
    field("node", item.node);
    field("source", item.source);
    field("action", item.action);
    field("subject", item.subject);
    field("detail", item.detail);
  }
};

template <>
struct Item<Starts> {
  static constexpr std::string_view name = "starts";
  static void fields(auto& item, auto& field) { field("count", item.count); }
};

}  // namespace mcptt::db::backup
