// Preloaded into the service: its wall clock is a day ahead for as long as the file CLOCK_AHEAD_WHILE exists.
const { existsSync } = require("node:fs");

const { now } = Date;
Date.now = () => now() + (existsSync(process.env.CLOCK_AHEAD_WHILE) ? 86_400_000 : 0);
