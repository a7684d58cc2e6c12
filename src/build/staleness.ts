import { Aspect, type FileOutput, type GroupOutput, type Output } from "../render/outputs/output";

/** What to do with the files of the last build and of this one. */
export interface Verdicts {
  /** Its reads have changed, or it is new. `existed` tells whether the last build had it. */
  stale: (output: FileOutput, existed: boolean) => void;
  fresh: (output: FileOutput) => void;
  gone: (output: FileOutput) => void;
  /** All of a stale group's members have had their verdict. */
  groupDone?: (group: GroupOutput) => void;
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Lists and plain objects are compared by what they hold. A record is only ever equal to itself. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((it, index) => isSame(it, b[index]));
  if (a instanceof Aspect) return b instanceof Aspect && (a.record === b.record || isSame(a.value, b.value));
  if (!isPlain(a) || !isPlain(b)) return false;
  for (const key in a) if (!isSame(a[key], b[key])) return false;
  for (const key in b) if (a[key] === undefined && b[key] !== undefined) return false;
  return true;
}

function membersOf(output: Output | undefined): Iterable<Output> {
  return output && "members" in output ? output.members() : [];
}

/** The one place that decides what is stale: an output whose reads differ from those of its namesake in `before`. */
export function compareOutputs(before: Iterable<Output>, after: Iterable<Output>, verdicts: Verdicts): void {
  const unmatched = new Map<string, Output>();
  for (const output of before) unmatched.set(output.name, output);

  for (const output of after) {
    const old = unmatched.get(output.name);
    if (old) unmatched.delete(output.name);
    const isFresh = old !== undefined && isSame(old.reads, output.reads);
    if ("paths" in output) {
      if (isFresh) verdicts.fresh(output);
      else verdicts.stale(output, old !== undefined);
    } else if (!isFresh) {
      compareOutputs(membersOf(old), output.members(), verdicts);
      verdicts.groupDone?.(output);
    }
  }

  for (const old of unmatched.values()) {
    if ("paths" in old) verdicts.gone(old);
    else compareOutputs(old.members(), [], verdicts);
  }
}
