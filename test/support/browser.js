import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import { afterFile } from "./after-file.js";
import { findProgram } from "./programs.js";

export const HAS_BROWSER = Boolean(findProgram("chromium"));

const QUIET = ["background-networking", "component-update", "sync", "quic"].map((it) => `--disable-${it}`);
const UNWANTED = [
  // Half of a page's cost: an address bar that nobody sees, and processes and frames made ahead of need.
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton",
  "PreloadTopChromeWebUI,SpareRendererForSitePerProcess,RenderDocument",
  // Playwright's own choices, which this list replaces.
  "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,LensOverlay",
  "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,MediaRouter,PaintHolding",
  "NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch,ThirdPartyStoragePartitioning",
].join();
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

let launching;

async function launch() {
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: [
      ...QUIET,
      "--no-first-run",
      "--disable-gpu",
      "--disable-software-rasterizer",
      `--disable-features=${UNWANTED}`,
    ],
  });
  afterFile(() => {
    launching = undefined;
    return browser.close();
  });
  return browser;
}

/** A page that can reach loopback only. Script errors and requests to other hosts gather in `page.faults`. */
export async function newPage(options = {}) {
  launching ??= launch();
  const page = await (await launching).newPage(options);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  page.on("dialog", (dialog) => (page.faults.push("a script opened a dialog"), dialog.dismiss()));
  await page.route(
    ({ hostname }) => !["127.0.0.1", "localhost"].includes(hostname),
    (route) => (page.faults.push(route.request().url()), route.abort()),
  );
  return page;
}

export async function accessibilityFaults(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => window.axe.run());
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
