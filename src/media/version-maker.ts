import type { UnsavedVersion } from "../model/picture-versions";
import { messageOf } from "../model/problem";
import { MissingLibrary } from "./libraries";
import { makeVersions } from "./make-versions";

/** Returns a picture's smaller versions, if it can. `name` is for messages. */
export type VersionMaker = (name: string, picture: Buffer) => Promise<UnsavedVersion[]>;

export function describeUnreadable(name: string, error: unknown): string {
  return `${name} cannot be read, so it has no smaller versions (${messageOf(error).split("\n")[0]}). Save it again from an editor.`;
}

/** Returns a maker for commands that must succeed even without versions. It warns of a missing library only once. */
export function bestEffortVersionMaker(warn: (message: string) => void): VersionMaker {
  let isMissing = false;
  return async (name, picture) => {
    try {
      return await makeVersions(picture);
    } catch (error) {
      if (!(error instanceof MissingLibrary)) warn(describeUnreadable(name, error));
      else if (!isMissing)
        warn(`pictures go out at full size, as ${error.message} Then run status-git shrink.`);
      isMissing ||= error instanceof MissingLibrary;
      return [];
    }
  };
}
