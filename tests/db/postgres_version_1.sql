-- A PostgreSQL database of schema version 1, which every later version must read whole. Never change it.
CREATE TABLE mcpttd_schema (version bigint PRIMARY KEY);
INSERT INTO mcpttd_schema VALUES (1);
CREATE TABLE starts (id bigint PRIMARY KEY CHECK (id = 1), count bigint NOT NULL);
INSERT INTO starts VALUES (1, 41);
CREATE TABLE profiles (mcptt_id text COLLATE "C" PRIMARY KEY, xml bytea NOT NULL);
CREATE TABLE service_configuration (id bigint PRIMARY KEY CHECK (id = 1), xml bytea NOT NULL);
CREATE TABLE designations (mcptt_id text COLLATE "C" PRIMARY KEY, client_id text NOT NULL);
CREATE TABLE bindings (
  mcptt_id text COLLATE "C" NOT NULL,
  client_id text COLLATE "C" NOT NULL,
  public_identity text NOT NULL,
  authorised_at bigint NOT NULL,
  registered_until bigint,
  published_until bigint,
  entity_tag text NOT NULL,
  answer_mode text,
  flow_listener text,
  flow_remote text,
  flow_connection bigint,
  route text NOT NULL,
  sharing_token text,
  sealed_key bytea,
  node text NOT NULL,
  PRIMARY KEY (mcptt_id, client_id)
);
CREATE TABLE activations (
  mcptt_id text COLLATE "C" NOT NULL,
  alias text COLLATE "C" NOT NULL,
  client_id text NOT NULL,
  since bigint NOT NULL,
  PRIMARY KEY (mcptt_id, alias)
);
CREATE INDEX activations_by_alias ON activations (alias);
CREATE INDEX activations_by_age ON activations (since, mcptt_id, alias);
CREATE TABLE nodes (name text COLLATE "C" PRIMARY KEY, uri text NOT NULL);
CREATE TABLE call_records (
  number bigint GENERATED ALWAYS AS IDENTITY,
  id text COLLATE "C" PRIMARY KEY,
  node text NOT NULL,
  role text NOT NULL,
  call_id text NOT NULL,
  charging_id text NOT NULL,
  caller text NOT NULL,
  callee text NOT NULL,
  callers_alias text NOT NULL,
  called_alias text NOT NULL,
  service text NOT NULL,
  emergency bigint NOT NULL,
  started bigint NOT NULL,
  answered bigint,
  ended bigint NOT NULL,
  outcome text NOT NULL,
  status bigint NOT NULL,
  warning bigint NOT NULL,
  reason text NOT NULL,
  redirections text NOT NULL
);
CREATE INDEX call_records_by_end ON call_records (ended, number);
CREATE TABLE audit_records (
  number bigint GENERATED ALWAYS AS IDENTITY,
  id text COLLATE "C" PRIMARY KEY,
  time bigint NOT NULL,
  node text NOT NULL,
  source text NOT NULL,
  action text NOT NULL,
  subject text NOT NULL,
  detail text NOT NULL
);
CREATE INDEX audit_records_by_time ON audit_records (time, number);
CREATE TABLE change_counter (id bigint PRIMARY KEY CHECK (id = 1), last bigint NOT NULL);
INSERT INTO change_counter VALUES (1, 4);
CREATE TABLE change_log (
  kind text COLLATE "C" NOT NULL,
  key text COLLATE "C" NOT NULL,
  number bigint NOT NULL,
  PRIMARY KEY (kind, key)
);
CREATE INDEX change_log_by_number ON change_log (number);
INSERT INTO profiles VALUES ('sip:alice@example.org', '\x3c702f3e');
INSERT INTO service_configuration VALUES (1, '\x3c732f3e');
INSERT INTO designations VALUES ('sip:alice@example.org', 'urn:uuid:00000000-0000-4000-8000-000000000001');
INSERT INTO bindings VALUES ('sip:alice@example.org', 'urn:uuid:00000000-0000-4000-8000-000000000001', 'tel:+15550100', 1800000000123456, 1800000600123456, 6094967295123456, '0042', 'manual', 'tcp:[::1]:5060', '[2001:db8::7]:65535', -2, 'sip:scscf.example.org;lr', '0042', '\x0100ff', 'east');
INSERT INTO activations VALUES ('sip:alice@example.org', 'sip:medic@x', 'urn:uuid:00000000-0000-4000-8000-000000000001', 1000000);
INSERT INTO nodes VALUES ('east', 'sip:192.0.2.1:5060');
INSERT INTO call_records VALUES (DEFAULT, 'c1', 'east', 'originating', 'call@x', 'icid', 'sip:a@x', 'sip:b@x', 'sip:driver@x', 'sip:medic@x', 'private', 1, 1000001, 2000002, 3000003, 'answered', 200, 149, 'caller', 'immediate sip:c@x');
INSERT INTO audit_records VALUES (DEFAULT, 'a1', 4000004, 'east', '192.0.2.9', 'put-profile', 'sip:a@x', 'created');
INSERT INTO change_log VALUES ('nodes', '', 1), ('service', '', 2), ('devices', 'sip:alice@example.org', 3), ('profile', 'sip:alice@example.org', 4);
