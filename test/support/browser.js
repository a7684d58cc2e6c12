import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import { afterFile } from "./after-file.js";
import { findProgram } from "./programs.js";

export const HAS_BROWSER = Boolean(findProgram("chromium"));

const LOOPBACK = ["127.0.0.1", "localhost"];
const QUIET = ["background-networking", "component-update", "sync", "quic"].map((it) => `--disable-${it}`);
const UNWANTED = [
  // These features are half of a page's cost: an invisible address bar, and preallocated processes and frames.
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton",
  "PreloadTopChromeWebUI,SpareRendererForSitePerProcess,RenderDocument",
  // Playwright's own choices, which this list replaces.
  "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,LensOverlay",
  "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,MediaRouter,PaintHolding",
  "NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch,ThirdPartyStoragePartitioning",
].join();
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

let launching;

/** Launches one browser for all of a worker's files. Playwright closes it when the worker ends. */
function launch() {
  return chromium.launch({
    executablePath: findProgram("chromium"),
    args: [
      ...QUIET,
      `--host-resolver-rules=MAP * ~NOTFOUND, ${LOOPBACK.map((it) => `EXCLUDE ${it}`).join(", ")}`,
      "--no-proxy-server",
      "--no-first-run",
      "--disable-gpu",
      "--disable-software-rasterizer",
      `--disable-features=${UNWANTED}`,
    ],
  });
}

/** A page that can reach loopback only. Script errors and requests to other hosts gather in `page.faults`. */
export async function newPage(options = {}) {
  launching ??= launch();
  const context = await (await launching).newContext(options);
  afterFile(() => context.close());
  return newTab(context);
}

/** Opens another page like `newPage`'s, with the cookies and storage of `context`. */
export async function newTab(context) {
  const page = await context.newPage();
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  page.on("dialog", (dialog) => (page.faults.push("a script opened a dialog"), dialog.dismiss()));
  page.on("request", (request) => {
    const { protocol, hostname } = new URL(request.url());
    if (protocol.startsWith("http") && !LOOPBACK.includes(hostname)) page.faults.push(request.url());
  });
  return page;
}

export async function accessibilityFaults(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}
