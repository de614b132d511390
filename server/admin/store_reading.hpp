#pragma once

#include "db/store.hpp"
#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Runs `work` beside the signalling loop, where it may wait and parse but must not touch the node. If it
// fails, or there is no store to be had, the answer is 503.
void with_store(Exchange exchange, db::Aside lane, std::function<Result<>(Exchange&, db::Store&)> work);

// The profile of the user in the path, or without one the service configuration.
using StoredDocument = std::optional<std::string>;
void with_document(Exchange exchange, std::function<void(Exchange&, const StoredDocument&)> work);
http::Response no_such_document(const Exchange& exchange);
// For one that has been changed behind the server's back.
http::Response unreadable_profile(const Error& error);

// What a GET makes of that document. It gets the ETag, and becomes a 304 if the client has it already.
void show_document(Exchange exchange, std::function<http::Response(const std::string& xml)> show);

}  // namespace mcptt::server
