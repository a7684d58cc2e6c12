// Only one process can have the database open, so the owner's commands ask a running service through a Unix socket.
// The request is one line of JSON. The answer is a line for each thing to print, and one that says how it ended.
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { removeTree } from "../../../files/disk";
import { codeOf, messageOf, UserError } from "../../../model/problem";
import { logError } from "../../shared/log";
import type { ServiceFolder } from "../../store/folder";
import type { Command, CommandRunner, Terminal } from "./terminal";

type Printing = Exclude<keyof Terminal, "drain">;
type Frame = [Printing | "failed" | "done", string];

const SOCKET = "status-git-control.sock";
/** Systems cut a socket's path short a little beyond this. */
const MAX_PATH_BYTES = 100;

/** After `sudo -u`, a process may have started in a directory that it cannot enter. It has no use for that one. */
function returnTo(directory: string): void {
  try {
    process.chdir(directory);
  } catch (error) {
    if (codeOf(error) !== "EACCES") throw error;
  }
}

/** Calls `use` with the socket's path. One that is too long is named from inside its folder. */
function withSocketPath<T>(folder: ServiceFolder, use: (path: string) => T): T {
  const path = join(folder.path, SOCKET);
  if (Buffer.byteLength(path) <= MAX_PATH_BYTES) return use(path);
  const earlier = process.cwd();
  process.chdir(folder.path);
  try {
    return use(SOCKET);
  } finally {
    returnTo(earlier);
  }
}

/** From Node 24, `readline` also ends a line at the two separators that JSON leaves as they are. */
function lineOf(value: Frame | Command): string {
  return `${JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029")}\n`;
}

async function* linesOf(socket: Socket): AsyncGenerator<string> {
  const lines = createInterface({ input: socket });
  // Either side may go away at any time, which ends the lines.
  lines.on("error", () => undefined);
  socket.on("error", () => undefined).on("close", () => lines.close());
  try {
    yield* lines;
  } catch {
    return;
  }
}

function terminalOf(socket: Socket, send: (frame: Frame) => void): Terminal {
  return {
    print: (line) => send(["print", line]),
    printError: (line) => send(["printError", line]),
    printDataPart: (json) => send(["printDataPart", json]),
    drain: () => new Promise((resolve) => socket.write("", () => setImmediate(resolve))),
  };
}

async function serve(socket: Socket, run: CommandRunner): Promise<void> {
  const send = (frame: Frame): void => void socket.write(lineOf(frame));
  for await (const line of linesOf(socket)) {
    try {
      await run(JSON.parse(line) as Command, terminalOf(socket, send));
      send(["done", ""]);
    } catch (error) {
      if (!(error instanceof UserError)) logError(error);
      send(["failed", messageOf(error)]);
    }
    break;
  }
  socket.destroySoon();
}

/**
 * Takes commands until the returned function is called. That waits for those under way, and after `grace` milliseconds
 * cuts off any whose caller has stalled. The caller of this holds the folder's lock.
 */
export async function listenForCommands(
  folder: ServiceFolder,
  run: CommandRunner,
): Promise<(grace: number) => Promise<void>> {
  const [path, running] = [join(folder.path, SOCKET), new Map<Socket, Promise<void>>()];
  removeTree(path);
  const server = createServer((socket) => {
    running.set(
      socket,
      serve(socket, run).finally(() => running.delete(socket)),
    );
  });
  await once(
    withSocketPath(folder, (it) => server.listen(it)),
    "listening",
  );
  chmodSync(path, folder.fileMode);
  return async (grace) => {
    withSocketPath(folder, () => server.close());
    const cutting = setTimeout(() => running.forEach((_, socket) => socket.destroy()), grace);
    await Promise.all(running.values());
    clearTimeout(cutting);
  };
}

/** Has the running service carry out a command. Returns false if none is listening. */
export async function sendCommand(
  folder: ServiceFolder,
  command: Command,
  terminal: Terminal,
): Promise<boolean> {
  const socket = withSocketPath(folder, (path) => connect(path));
  try {
    await once(socket, "connect");
  } catch (error) {
    if (["ENOENT", "ECONNREFUSED"].includes(codeOf(error) ?? "")) return false;
    throw error;
  }
  socket.write(lineOf(command));
  for await (const line of linesOf(socket)) {
    if (!line.endsWith('"]')) break;
    const [kind, text] = JSON.parse(line) as Frame;
    if (kind === "done") return true;
    if (kind === "failed") throw new UserError(text);
    terminal[kind](text);
  }
  throw new UserError(
    "the service stopped before it had answered. See whether the command took effect, or run it again.",
  );
}
