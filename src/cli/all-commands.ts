import { EVERYDAY_COMMANDS, runProgram } from "./program";

void runProgram(
  new Map([
    ["setup", async () => (await import("./setup")).addSetupCommand],
    ["doctor", async () => (await import("./doctor")).addDoctorCommand],
    ["install", async () => (await import("./install")).addInstallCommand],
    ["init", async () => (await import("./init")).addInitCommand],
    ...EVERYDAY_COMMANDS,
    ["list", async () => (await import("./list")).addListCommand],
    ["shrink", async () => (await import("./shrink")).addShrinkCommand],
    ["check", async () => (await import("./check")).addCheckCommand],
    ["serve", async () => (await import("./serve")).addServeCommand],
    ["pair", async () => (await import("./pair")).addPairCommand],
    ["token", async () => (await import("./token")).addTokenCommand],
    ["follow", async () => (await import("./following")).addFollowingCommands],
    ["timeline", async () => (await import("./timeline")).addTimelineCommands],
    ["responses", async () => (await import("./responses")).addResponsesCommand],
    ["account", async () => (await import("./account")).addAccountCommand],
    ["move-domain", async () => (await import("./move-domain")).addMoveDomainCommand],
    ["backup", async () => (await import("./backup")).addBackupCommand],
    ["restore", async () => (await import("./restore")).addRestoreCommand],
    ["read", async () => (await import("./read")).addReadCommand],
    ["import", async () => (await import("./import")).addImportCommand],
    ["leave-mastodon", async () => (await import("./leave-mastodon")).addLeaveMastodonCommand],
    ["export", async () => (await import("./export")).addExportCommand],
    ["completion", async () => (await import("./completion")).addCompletionCommand],
  ]),
);
