// Headless Chromium, as an operator uses it.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, describe, it } from "node:test";

import { chromium } from "playwright-core";

import { patienceMs } from "./program.js";
import { Site } from "./site.js";

export function launch() {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = places.find(existsSync);
  assert.ok(executablePath, "There is no chromium on PATH.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Waits until the element, or one of several, is shown with all the texts. */
export async function shows(locator, ...texts) {
  try {
    const matching = texts.reduce((found, hasText) => found.filter({ hasText }), locator);
    await matching.filter({ visible: true }).first().waitFor();
  } catch {
    assert.fail(`${locator} does not show ${texts.join(", ")}:\n${await locator.page().locator("body").innerText()}`);
  }
}

export const goes = (locator) => locator.waitFor({ state: "hidden" });

export const hasFocus = (locator) => shows(locator.and(locator.page().locator(":focus")));

function toolsFor(site, page, expected) {
  const named = (role) => (name) => page.getByRole(role, { name, exact: typeof name === "string" });
  return {
    site,
    page,
    button: named("button"),
    link: named("link"),
    region: named("region"),
    checkbox: (name) => page.getByRole("checkbox", { name }),
    rows: page.locator("tbody tr"),
    alert: page.getByRole("alert"),
    main: page.getByRole("main"),
    /** Chromium logs each failed request as an error. */
    expectFailure: (text) => expected.push(text),
    /** Signs in, and goes to the page. */
    async open(path, token = site.token) {
      await page.addInitScript((text) => sessionStorage.setItem("mcpttd.token", text), token);
      await page.goto(`${site.origin}/console/#/${path}`);
    },
  };
}

/**
 * Each test has a server and a tab of its own. It also fails for any error in the browser's console, and for any
 * request that leaves the server's origin.
 */
export function suite(title, tests) {
  describe(title, { concurrency: 2 }, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser.close());

    for (const [name, test] of Object.entries(tests)) {
      it(name, async () => {
        const site = new Site();
        const page = await browser.newPage({ viewport: { width: 1360, height: 850 }, timezoneId: "Asia/Tokyo" });
        const [faults, expected] = [[], []];
        page.setDefaultTimeout(patienceMs);
        page.on("pageerror", (error) => faults.push(error.stack));
        page.on("request", (request) => new URL(request.url()).origin === site.origin || faults.push(request.url()));
        page.on("console", (message) => {
          const text = message.text();
          const foreseen = text.startsWith("Failed to load resource") && expected.some((part) => text.includes(part));
          if (message.type() === "error" && !foreseen) faults.push(`${text} (${message.location().url})`);
        });
        try {
          await site.open();
          await test(toolsFor(site, page, expected));
          assert.deepEqual(faults, []);
        } finally {
          await page.close();
          await site.close();
        }
      });
    }
  });
}
