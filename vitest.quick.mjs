import config from "./vitest.config.mjs";

// The model, the build, every published byte and the three commands, with no server or browser.
const include = [
  "test/{model,build}/*.test.js",
  "test/site/{data,expected}.test.js",
  "test/hook/{push,look}.test.js",
  "test/cli/edit.test.js",
  "test/archive/released.test.js",
];

export default { test: { ...config.test, include } };
