#pragma once

#include <string>
#include <variant>
#include <vector>

#include "db/activation.hpp"
#include "db/binding.hpp"
#include "stack/base/identity.hpp"

// Every write to the store. A put replaces the record with the same key; deleting what is absent succeeds.
namespace mcptt::db {

struct PutProfile {
  McpttId user;
  std::string xml;  // kept octet for octet
};

// Takes the user's bindings, designation and activations with it.
struct DeleteProfile {
  McpttId user;
};

struct PutServiceConfiguration {
  std::string xml;
};

struct DeleteServiceConfiguration {};

struct PutBinding {
  Binding binding;
};

struct DeleteBinding {
  McpttId user;
  ClientId client;
};

struct DeleteBindings {
  McpttId user;
};

// The device that takes a user's private calls.
struct Designation {
  McpttId user;
  ClientId client;

  bool operator==(const Designation&) const = default;
};

struct PutDesignation {
  McpttId user;
  ClientId client;
};

struct DeleteDesignation {
  McpttId user;
};

// All that the user holds; with none, it deletes.
struct PutActivations {
  McpttId user;
  std::vector<Activation> activations;
};

using Change =
    std::variant<PutProfile, DeleteProfile, PutServiceConfiguration, DeleteServiceConfiguration, PutBinding,
                 DeleteBinding, DeleteBindings, PutDesignation, DeleteDesignation, PutActivations>;

}  // namespace mcptt::db
