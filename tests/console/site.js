// A real mcpttd on loopback, with the sample users, and clients for it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { Client, Program, root } from "./program.js";

export const id = (name) => `sip:${name}@mcptt.example.org`;
export const userPath = (name, rest = "") => `users/${encodeURIComponent(id(name))}${rest}`;

export class Site {
  folder = mkdtempSync(join(tmpdir(), "mcpttd-console-"));
  // With the characters of base64 that an address could mangle.
  token = `${randomBytes(16).toString("hex")}+/=`;
  readToken = randomBytes(16).toString("hex");
  #programs = [];
  #relays = [];

  async open() {
    const secret = randomBytes(32).toString("hex");
    const files = { "token.secret": secret, "admin.token": this.token, "read.token": this.readToken };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text, { mode: 0o600 });
    for (let tries = 1; ; tries++) {
      this.#choosePorts();
      try {
        await this.start();
        break;
      } catch (error) {
        if (tries === 10 || !error.message.includes("already in use")) throw error;
      }
    }
    const samples = join(root, "config/samples");
    const importer = this.#run(Program, "mcpttctl", ["--config", "mcpttd.toml", "import", samples]);
    assert.equal(await importer.ended, 0, importer.output);
  }

  // Above the ports of the other tests, and below those that the system hands out.
  #choosePorts() {
    this.port = 30_000 + 64 * randomInt(40);
    this.origin = `http://127.0.0.1:${this.port + 1}`;
    const settings = `domain = "mcptt.example.org"
      sip.listen = ["tcp:127.0.0.1:${this.port}"]
      media.addresses = ["127.0.0.1"]
      media.ports = "${this.port + 4}-${this.port + 63}"
      auth.hs256_secret_file = "token.secret"
      database.url = "sqlite:state.db"
      cluster = { name = "node-1", drain = 0 }
      admin = { listen = "127.0.0.1:${this.port + 1}", token_file = "admin.token", read_token_file = "read.token" }`;
    writeFileSync(join(this.folder, "mcpttd.toml"), settings);
  }

  #run(Kind, name, options) {
    this.#programs.push(new Kind(name, options, this.folder));
    return this.#programs.at(-1);
  }

  async start() {
    this.server = this.#run(Program, "mcpttd", ["--config", "mcpttd.toml"]);
    await this.server.prints("event=started");
  }

  async close() {
    await Promise.all(this.#programs.map((program) => program.kill()));
    for (const relay of this.#relays) relay.close();
    rmSync(this.folder, { recursive: true });
  }

  async restartWithNewToken() {
    await this.server.kill();
    this.token = randomBytes(16).toString("hex");
    writeFileSync(join(this.folder, "admin.token"), this.token);
    await this.start();
  }

  /** While the disk is full, the server can write to no file. */
  fillDisk(full) {
    execFileSync("prlimit", [`--pid=${this.server.process.pid}`, `--fsize=${full ? 0 : "unlimited"}:`]);
  }

  /** An authorised client. */
  async client(user, ...options) {
    const server = options.includes("--server") ? [] : ["--server", `127.0.0.1:${this.port}`];
    const own = ["--json", "--user", user, "--secret-file", "token.secret"];
    const client = this.#run(Client, "mcptt-client", [...own, ...server, ...options]);
    await client.hears("authorised");
    return client;
  }

  /** Alice and Bob, in a call. */
  async call(options = "") {
    const [alice, bob] = await Promise.all([this.client("alice"), this.client("bob")]);
    await alice.does(`call bob ${options}`, "connected");
    return { alice, bob };
  }

  /** The address of a way to the server that adds a header to each INVITE. */
  async relayAdding(header) {
    const relay = createServer((client) => {
      const server = connect(this.port, "127.0.0.1");
      client.setEncoding("latin1");
      client.on("data", (text) => server.write(text.replace(/^INVITE .*\r\n/m, `$&${header}\r\n`), "latin1"));
      server.pipe(client);
      client.on("error", () => server.destroy()).on("close", () => server.destroy());
      server.on("error", () => client.destroy());
    });
    this.#relays.push(relay.listen(0, "127.0.0.1"));
    await once(relay, "listening");
    return `127.0.0.1:${relay.address().port}`;
  }

  /** What another administrator does, or sees. */
  async api(method, path, body, headers) {
    const response = await fetch(`${this.origin}/api/v1/${path}`, {
      method,
      body: body && JSON.stringify(body),
      headers: {
        Authorization: `Bearer ${this.token}`,
        Accept: "application/json",
        "Content-Type": method === "PATCH" ? "application/merge-patch+json" : "application/json",
        ...headers,
      },
    });
    const text = await response.text();
    assert.ok(response.ok, `${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  profile(name) {
    return this.api("GET", userPath(name, "/profile"));
  }

  patch(name, patch) {
    return this.api("PATCH", userPath(name, "/profile"), patch);
  }

  addUser(name, profile = {}) {
    return this.api("PATCH", userPath(name, "/profile"), profile, { "If-None-Match": "*" });
  }

  trace(name) {
    return this.api("PUT", userPath(name, "/trace"));
  }
}
