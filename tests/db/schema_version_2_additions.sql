-- What a database of schema version 2 holds beyond schema_version_1.sql. Never change it.
UPDATE mcpttd_schema SET version = 2;
CREATE TABLE activations (
  mcptt_id TEXT NOT NULL,
  alias TEXT NOT NULL,
  client_id TEXT NOT NULL,
  since INTEGER NOT NULL,
  PRIMARY KEY (mcptt_id, alias)
) STRICT, WITHOUT ROWID;
INSERT INTO activations VALUES ('sip:alice@example.org', 'sip:medic@x', 'urn:uuid:00000000-0000-4000-8000-000000000001', 1767261600000001);
