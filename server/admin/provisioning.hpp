#pragma once

#include "server/admin/exchange.hpp"

// The routes that change what is stored, and read it back.
namespace mcptt::server {

void get_profile(Exchange exchange);
void put_profile(Exchange exchange);
void delete_profile(Exchange exchange);
void delete_bindings(Exchange exchange);

void get_designated_device(Exchange exchange);
void put_designated_device(Exchange exchange);
void delete_designated_device(Exchange exchange);

void get_service_config(Exchange exchange);
void put_service_config(Exchange exchange);

}  // namespace mcptt::server
