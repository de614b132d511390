-- A dump of schema version 1, which every later version must read whole. Never change it.
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE mcpttd_schema (version INTEGER NOT NULL) STRICT;
INSERT INTO mcpttd_schema VALUES(1);
CREATE TABLE profiles (mcptt_id TEXT PRIMARY KEY, xml BLOB NOT NULL) STRICT;
INSERT INTO profiles VALUES('sip:alice@example.org',X'3c702f3e');
CREATE TABLE service_configuration (id INTEGER PRIMARY KEY CHECK (id = 1), xml BLOB NOT NULL) STRICT;
INSERT INTO service_configuration VALUES(1,X'3c732f3e');
CREATE TABLE designations (mcptt_id TEXT PRIMARY KEY, client_id TEXT NOT NULL) STRICT, WITHOUT ROWID;
INSERT INTO designations VALUES('sip:alice@example.org','urn:uuid:00000000-0000-4000-8000-000000000001');
CREATE TABLE bindings (
  mcptt_id TEXT NOT NULL,
  client_id TEXT NOT NULL,
  public_identity TEXT NOT NULL,
  authorised_at INTEGER NOT NULL,
  registered_until INTEGER,
  published_until INTEGER,
  entity_tag TEXT NOT NULL,
  answer_mode TEXT,
  flow_listener TEXT,
  flow_remote TEXT,
  flow_connection INTEGER,
  route TEXT NOT NULL,
  PRIMARY KEY (mcptt_id, client_id)
) STRICT, WITHOUT ROWID;
INSERT INTO bindings VALUES('sip:alice@example.org','urn:uuid:00000000-0000-4000-8000-000000000001','tel:+15550100',1800000000123456,1800000600123456,6094967295123456,'0042','manual','tcp:[::1]:5060','[2001:db8::7]:65535',-2,'sip:scscf.example.org;lr');
COMMIT;
