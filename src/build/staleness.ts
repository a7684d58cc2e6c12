import { Aspect, type FileOutput, type GroupOutput, type Output } from "../render/outputs/output";

/** Callbacks for the result of comparing the last build's outputs with this one's. */
export interface StalenessHandlers {
  /** The output is new, or its reads have changed. `existed` is whether the last build had it. */
  stale: (output: FileOutput, existed: boolean) => void;
  fresh: (output: FileOutput) => void;
  gone: (output: FileOutput) => void;
  /** Called once all members of a stale group have been compared. */
  groupDone?: (group: GroupOutput) => void;
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Compares arrays and plain objects by value, and records by identity. */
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

/**
 * The only place that decides staleness: an output is stale if its reads differ from those of the same output in
 * `before`.
 */
export function compareOutputs(
  before: Iterable<Output>,
  after: Iterable<Output>,
  handlers: StalenessHandlers,
): void {
  const unmatched = new Map<string, Output>();
  for (const output of before) unmatched.set(output.name, output);

  for (const output of after) {
    const old = unmatched.get(output.name);
    if (old) unmatched.delete(output.name);
    const isFresh = old !== undefined && isSame(old.reads, output.reads);
    if ("paths" in output) {
      if (isFresh) handlers.fresh(output);
      else handlers.stale(output, old !== undefined);
    } else if (!isFresh) {
      compareOutputs(membersOf(old), output.members(), handlers);
      handlers.groupDone?.(output);
    }
  }

  for (const old of unmatched.values()) {
    if ("paths" in old) handlers.gone(old);
    else compareOutputs(old.members(), [], handlers);
  }
}
