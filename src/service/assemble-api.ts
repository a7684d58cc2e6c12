// The routes and the owner's commands. Each takes from the parts what its own type names.
import type { Hono } from "hono";
import { createApp } from "./api/app";
import { Authenticator } from "./api/auth/authenticator";
import { accessCommands } from "./api/control/access-commands";
import { accountCommands } from "./api/control/account-commands";
import { domainCommands } from "./api/control/domain-commands";
import { followingCommands } from "./api/control/following-commands";
import { healthCommand } from "./api/control/health-command";
import { privateCommands } from "./api/control/private-commands";
import { readingCommands } from "./api/control/reading-commands";
import { responsesCommands } from "./api/control/responses-commands";
import { snapshotCommand } from "./api/control/snapshot-command";
import type { CommandRunner } from "./api/control/terminal";
import { addPrivateFiles } from "./api/files/private-files";
import { addMediaProxy } from "./api/files/proxy";
import { addAuthorization } from "./api/indieauth/authorization";
import { addTokens } from "./api/indieauth/tokens";
import { addMastodonApi } from "./api/mastodon/api";
import { addMicropub } from "./api/micropub/endpoint";
import { addMedia } from "./api/micropub/media";
import { PrivateEntries } from "./api/micropub/private";
import { UploadAddresses } from "./api/micropub/uploads";
import { addAppCalls } from "./api/owner-app/calls";
import { addResponses } from "./api/pages/responses";
import { addSigningIn } from "./api/pages/signing-in";
import { addWritingPage } from "./api/pages/writing";
import type { Parts } from "./assemble-core";
import { setUpWebmention } from "./channels/webmention/setup";

export function assembleRoutes(parts: Parts): Hono {
  const { site, access, activityPub, channels } = parts;
  const app = createApp(site);
  const uploads = new UploadAddresses(parts.uploads, site.url);
  const needs = {
    ...parts,
    siteUrl: site.url,
    auth: new Authenticator(access, site.url),
    uploads,
    privateEntries: new PrivateEntries(parts.privatePosting, uploads),
  };
  const apis = [
    addSigningIn,
    addWritingPage,
    addAppCalls,
    addResponses,
    addMicropub,
    addMedia,
    addAuthorization,
    addTokens,
  ];
  for (const add of [...apis, addPrivateFiles, addMediaProxy, addMastodonApi]) add(app, needs);
  channels.push(setUpWebmention(app, parts));
  // Last, since ActivityPub answers any address that is left.
  activityPub.addRoutes(app, parts);
  return app;
}

export function assembleCommands(parts: Parts): CommandRunner {
  const { site, store, access, activityPub, publisher, reminder } = parts;
  const forAccount = {
    siteUrl: site.url,
    followerList: store.followers,
    mover: activityPub.profile,
    keys: activityPub.keys,
    domainMove: activityPub.domainMove,
  };
  const commands = new Map<string, CommandRunner>([
    ["account", accountCommands({ ...parts, ...forAccount })],
    ["responses", responsesCommands(parts)],
    ["domain", domainCommands({ ...parts, ...activityPub })],
    ["snapshot", snapshotCommand({ ...parts, keys: activityPub.keys })],
    ["health", healthCommand(parts)],
    ...followingCommands(parts),
    ...readingCommands(parts),
    ...privateCommands(parts),
  ]);
  const otherCommands = accessCommands(access, site.url);
  return async (command, terminal) => {
    const [name = ""] = command.words;
    if (name === "account" || name === "responses") await publisher.refresh();
    await (commands.get(name) ?? otherCommands)(command, terminal);
    // `responses` is where the owner sees what waits, and `parent` and `domain` are steps of other commands.
    const line = reminder.save();
    if (line && !["responses", "parent", "domain"].includes(name)) terminal.printError(line);
  };
}
