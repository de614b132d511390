import assert from "node:assert/strict";

import { goes, hasFocus, shows, suite } from "./browser.js";
import { id, userPath } from "./site.js";

/** Runs in the page. The texts whose contrast is below the 4.5 of WCAG 2 level AA. */
function faintTexts() {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  function luminance(colours) {
    for (const colour of colours) {
      canvas.fillStyle = colour;
      canvas.fillRect(0, 0, 1, 1);
    }
    const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data].map((level) =>
      level <= 10 ? level / 3294.6 : ((level / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  }
  const layers = (node) => (node ? [...layers(node.parentElement), getComputedStyle(node).backgroundColor] : []);
  const hasText = (element) => [...element.childNodes].some((node) => node instanceof Text && node.data.trim());
  return [...document.body.querySelectorAll("*")]
    .filter((element) => hasText(element) && element.checkVisibility())
    .filter((element) => {
      const [ground, ink] = [luminance(layers(element)), luminance([getComputedStyle(element).color])];
      return Math.max(ground / ink, ink / ground) < 4.5;
    })
    .map((element) => element.textContent);
}

async function tabTo({ page }, locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press("Tab");
    const outline = await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle);
    assert.equal(outline, "solid", "the focus must be visible");
    if (await locator.evaluate((element) => element === document.activeElement)) return;
  }
  assert.fail(`Tab does not reach ${locator}`);
}

suite("Appearance and keyboard", {
  async "the theme follows the system until one is chosen, and the choice lasts"(t) {
    const isDark = () =>
      t.page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)) < 64);
    await t.open("aliases");
    await shows(t.rows);
    assert.equal(await isDark(), false);
    await t.page.emulateMedia({ colorScheme: "dark" });
    assert.equal(await isDark(), true);
    await t.page.getByLabel("Theme").selectOption("Light");
    assert.equal(await isDark(), false);
    await t.page.reload();
    await shows(t.rows);
    assert.equal(await isDark(), false);
  },

  async "every page is legible in both themes, and fits a telephone"(t) {
    await t.site.trace("alice");
    const { alice, bob } = await t.site.call("emergency");
    await bob.does("activate medic", "aliases");
    await t.site.client("dave");
    await alice.does("call dave", "call_failed");
    const [{ call_id }] = (await t.site.api("GET", "calls")).items;
    const pages = {
      overview: "IncomingPrivateCallList",
      live: "Connected",
      calls: "Refused",
      [`live/${encodeURIComponent(call_id)}`]: "INVITE",
      users: "Logged off",
      [userPath("bob")]: "has no effect",
      [userPath("bob", "/devices")]: "urn:uuid",
      [userPath("alice", "/trace")]: "PUBLISH",
      aliases: "Vacant",
      [`explain?from=${id("alice")}&to=${id("dave")}`]: "Decided by",
      audit: "Trace started",
    };
    await t.page.setViewportSize({ width: 375, height: 700 });
    for (const [path, text] of Object.entries(pages)) {
      await t.open(path);
      await shows(t.main, text);
      assert.equal(await t.page.evaluate(() => document.documentElement.scrollWidth), 375, path);
      for (const colorScheme of ["light", "dark"]) {
        await t.page.emulateMedia({ colorScheme });
        assert.deepEqual(await t.page.evaluate(faintTexts), [], `${path} in ${colorScheme}`);
      }
    }
  },

  async "a user is found and given a permission by keyboard alone"(t) {
    const { keyboard } = t.page;
    await t.open("overview");
    await tabTo(t, t.link("Users"));
    await keyboard.press("Enter");
    await hasFocus(t.main);
    await tabTo(t, t.page.getByLabel("Search"));
    await keyboard.type("dav");
    await goes(t.rows.nth(1));
    await tabTo(t, t.link("dave"));
    await keyboard.press("Enter");
    await tabTo(t, t.checkbox("Force an automatic answer"));
    await keyboard.press("Space");
    await keyboard.press("Enter");
    await shows(t.page.getByRole("status"), "was saved");
    await hasFocus(t.checkbox("Force an automatic answer"));
    assert.equal((await t.site.profile("dave")).permissions["allow-force-auto-answer"], true);
  },
});
