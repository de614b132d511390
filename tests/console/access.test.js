import assert from "node:assert/strict";

import { goes, shows, suite } from "./browser.js";
import { userPath } from "./site.js";

suite("Signing in, and trouble", {
  async "a wrong token is explained, and the right one leads to the page that was asked for"(t) {
    t.expectFailure("401");
    await t.page.goto(`${t.site.origin}/console/#/aliases`);
    await t.page.getByLabel("Token").fill("wrong");
    await t.page.keyboard.press("Enter");
    await shows(t.alert, "does not accept that token");
    await t.page.keyboard.type(t.site.token);
    await t.page.keyboard.press("Enter");
    await shows(t.rows, "medic");

    await t.button("Sign out").click();
    await shows(t.page.getByLabel("Token"));
    assert.equal(await t.page.evaluate(() => sessionStorage.length), 0);
  },

  async "signing out with edits asks first"(t) {
    await t.open(userPath("dave"));
    await t.page.getByLabel("Display name").fill("Unsaved");
    await t.button("Sign out").click();
    await t.button("Cancel").click();
    assert.equal(await t.page.getByLabel("Display name").inputValue(), "Unsaved");
    await t.button("Sign out").click();
    await t.button("Leave").click();
    await shows(t.page.getByRole("heading"), "Sign in");
  },

  async "a token that has changed is asked for over the page, whose edits stay"(t) {
    t.expectFailure("net::ERR_");
    t.expectFailure("401");
    const dialog = t.page.getByRole("dialog");
    await t.open(userPath("dave"));
    await t.page.getByLabel("Display name").fill("Kept");
    await t.site.restartWithNewToken();
    await shows(dialog, "The token has changed");
    await t.button("Cancel").click();
    await shows(dialog, "Leave without saving?");
    await t.button("Cancel").click();
    await t.page.getByLabel("New token").fill("wrong");
    await t.button("Continue").click();
    await shows(dialog, "does not accept that token");
    await t.page.getByLabel("New token").fill(t.site.token);
    await t.button("Continue").click();
    await t.button("Save").click();
    await shows(t.page.getByRole("status"), "was saved");
    assert.equal((await t.site.profile("dave")).display_name, "Kept");
  },

  async "a token in the address is taken out of it, and kept by the tab alone"({ page, site, main }) {
    await page.goto(`${site.origin}/#token=${site.token}`);
    await shows(main, "Overview");
    assert.equal(page.url(), `${site.origin}/console/#/`);
    assert.deepEqual(await page.evaluate(() => [localStorage.length, document.cookie]), [0, ""]);
    await page.reload();
    await shows(main, "Overview");
    await page.goBack();
    assert.equal(page.url(), "about:blank");
  },

  async "the read-only token sees everything, and can change nothing"(t) {
    const { bob } = await t.site.call();
    await bob.does("activate medic", "aliases");
    await t.open("users", t.site.readToken);
    await shows(t.page.getByRole("complementary"), "Read-only");
    const controls = {
      users: [t.button("Add user")],
      live: [t.button(/^Release/)],
      aliases: [t.button(/^Take away/)],
      [userPath("bob")]: [t.checkbox("Make private calls"), t.page.getByLabel("Forward to"), t.button("Delete")],
      [userPath("bob", "/devices")]: [t.button("Designate"), t.button("Log off everywhere")],
      [userPath("bob", "/trace")]: [t.button("Trace for an hour")],
    };
    for (const [path, barred] of Object.entries(controls)) {
      await t.open(path, t.site.readToken);
      for (const control of barred) assert.ok(await control.isDisabled(), `${control} on ${path}`);
    }
  },

  async "a server that goes away is announced, and found again"(t) {
    t.expectFailure("net::ERR_");
    await t.open("users");
    await shows(t.rows, "alice");
    await t.site.server.kill();
    await shows(t.alert, "The server does not answer", "keeps trying");
    await shows(t.rows, "alice");
    await t.site.start();
    await goes(t.alert);
  },

  async "while the database is down, a save fails and its edits wait"(t) {
    t.expectFailure("503");
    await t.open(userPath("dave"));
    await t.checkbox("Make emergency calls").check();
    t.site.fillDisk(true);
    await t.site.client("bob");
    await shows(t.alert, "The database is down", "Calls go on");
    await t.button("Save").click();
    await shows(t.alert, "Not saved");

    t.site.fillDisk(false);
    await t.site.server.prints("event=store_up");
    await t.button("Save").click();
    await shows(t.page.getByRole("status"), "was saved");
    assert.equal((await t.site.profile("dave")).permissions["allow-emergency-private-call"], true);
  },

  async "an unknown page or user says so"(t) {
    t.expectFailure("404");
    await t.open("nowhere/%zz");
    await shows(t.main, "No such page");
    await t.open(userPath("nobody"));
    await shows(t.main, "No such user");
  },
});
