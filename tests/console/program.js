// One of the project's programs, running.

import { spawn } from "node:child_process";
import { EventEmitter, on, once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const patienceMs = 20_000;

const programs = process.env.MCPTT_PROGRAMS ?? join(root, "build/bin");

export class Program {
  output = "";
  #read = 0;
  #over = false;
  #news = new EventEmitter();

  constructor(name, options, folder) {
    // It ends even if this process is killed, and outlives a limit on the size of its files.
    const wrapper = ["--ignore-signal=XFSZ", "setpriv", "--pdeathsig", "KILL"];
    this.process = spawn("env", [...wrapper, join(programs, name), ...options], { cwd: folder });
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        this.output += text;
        this.#news.emit("news");
      });
    }
    this.ended = once(this.process, "close").then(([status]) => {
      this.#over = true;
      this.#news.emit("news");
      return status;
    });
  }

  /** Waits for the text, in what follows the last that was waited for. */
  async prints(text) {
    const news = on(this.#news, "news", { signal: AbortSignal.timeout(patienceMs) });
    try {
      while (!this.output.includes(text, this.#read) && !this.#over) await news.next();
    } catch (error) {
      if (error.name !== "AbortError") throw error;
    }
    await news.return();
    const place = this.output.indexOf(text, this.#read);
    if (place < 0) throw new Error(`There is no ${text} in:\n${this.output}`);
    this.#read = place + text.length;
  }

  async kill() {
    this.process.kill("SIGKILL");
    await this.ended;
  }
}

export class Client extends Program {
  hears(event) {
    return this.prints(`"event":"${event}"`);
  }

  /** Types a command, and waits for the event that it leads to. */
  async does(command, event) {
    this.process.stdin.write(`${command}\n`);
    await this.hears(event);
  }
}
