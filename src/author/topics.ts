import { decodeBytes } from "../model/decode";
import { quoted } from "../model/problem";
import type { Workspace } from "./workspace";

const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³])(?= *(?:\.|$))/i;

/** As they are spelt in the committed `topic` directory. */
export async function topicDirectoryNames(workspace: Workspace): Promise<string[]> {
  const { stdout } = await workspace.attempt(["ls-tree", "-z", "--name-only", "HEAD:topic"]);
  return decodeBytes(stdout).text.split("\0").filter(Boolean);
}

/** The same name, if Windows can hold it. */
export function portableTopic(topic: string): string {
  const name = topic.replace(/[<>:"\\|?*]+(?=[^<>:"\\|?*. ])/g, (_, place) => (place === 0 ? "" : "-"));
  return (
    name
      .replace(/[<>:"\\|?*]/g, "")
      .replace(/[. ]+$/, "")
      .replace(WINDOWS_DEVICE, "$&-topic") || "topic"
  );
}

/** Why a topic that is about to be made would trouble a clone on another system, if so. */
export async function newTopicWarning(workspace: Workspace, topic: string): Promise<string | undefined> {
  const known = (await topicDirectoryNames(workspace)).map((name) => name.normalize());
  if (known.includes(topic)) return undefined;
  const portable = portableTopic(topic);
  if (portable !== topic)
    return `git cannot check out the new topic ${quoted(topic)} on Windows. A name such as ${quoted(portable)} works everywhere.`;
  const twin = known.find((name) => name.toLowerCase() === topic.toLowerCase());
  return (
    twin &&
    `Windows and macOS cannot tell the new topic ${quoted(topic)} from ${quoted(twin)}. Use that name, or another.`
  );
}
