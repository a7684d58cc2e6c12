import { isUtf8 } from "node:buffer";
import { UserError } from "../model/problem";
import { describeSize, isStrayFile, nameOf } from "../model/tree";

export interface Member {
  size: number;
  load: () => Promise<Buffer>;
}

/** What was given is not damaged but the wrong thing, and the message says what to give instead. */
export class WrongInput extends UserError {}

const MOST_MEMBERS = 2_000_000;
/** For a file of posts, which is held in memory whole. */
export const LARGEST_DATA_FILE = 512 << 20;
/** A feed is parsed whole, which takes many times its size. */
export const LARGEST_FEED = 128 << 20;
/** Copying can change the case of a name. These files say what is private, so none may be missed for that. */
const DATA_FILE = /\.(?:js|json|csv)$/i;

/** The limit to name for a file that is too large to look into. */
export function limitByName(name: string): number {
  return /\.(?:car|js)$|(?:^|\/)outbox\.json$/i.test(name) ? LARGEST_DATA_FILE : LARGEST_FEED;
}

function plainName(writtenName: string): string {
  return writtenName.replaceAll("\\", "/").replace(/^(?:\.\/)+/, "");
}

/**
 * The plain files of a folder or an archive. A name is only ever a key here and never a path
 * to open, so nothing that an archive says can reach outside it.
 */
export class Container {
  /** The files of posts that were not UTF-8, and did not say what they were. */
  readonly guessedAt = new Set<string>();
  private readonly members = new Map<string, Member>();
  /** By composed name, as macOS packs names decomposed while the posts name them as typed. */
  private readonly decomposed = new Map<string, Member>();
  private readonly dataFilesInLowerCase = new Map<string, Member>();
  private sortedNames: string[] | undefined;

  constructor(readonly close: () => void = () => undefined) {}

  add(writtenName: string, member: Member): void {
    const name = plainName(writtenName);
    if (/^\/|(?:^|\/)(?:\.\.|\.git|__MACOSX)\//.test(name)) return;
    if (this.members.size >= MOST_MEMBERS) throw new UserError(`it holds more than ${MOST_MEMBERS} files`);
    this.members.set(name, member);
    if (name !== name.normalize()) this.decomposed.set(name.normalize(), member);
    if (DATA_FILE.test(name)) this.dataFilesInLowerCase.set(name.toLowerCase(), member);
    this.sortedNames = undefined;
  }

  /** A second name for a file that was added before. */
  addHardLink(writtenName: string, target: string): void {
    const member = this.members.get(plainName(target));
    if (member) this.add(writtenName, member);
  }

  /** In a fixed order, whatever order they were packed in, and without what file managers leave beside them. */
  names(): readonly string[] {
    return (this.sortedNames ??= [...this.members.keys()]
      .filter((name) => this.members.size === 1 || !isStrayFile(nameOf(name)))
      .sort());
  }

  sizeOf(name: string): number | undefined {
    return this.member(name)?.size;
  }

  /** As `read`, for a file that is going to be decoded. */
  async readText(name: string, limit = LARGEST_DATA_FILE): Promise<Buffer> {
    const bytes = await this.read(name, limit);
    const namesItsEncoding = /^(?:\xFF\xFE|\xFE\xFF|<\?xml[^>]*encoding=.(?!utf))/i.test(
      bytes.toString("latin1", 0, 100),
    );
    if (!namesItsEncoding && !isUtf8(bytes)) this.guessedAt.add(name);
    return bytes;
  }

  async read(name: string, limit: number): Promise<Buffer> {
    const member = this.member(name);
    if (!member) throw new UserError(`${name} is not in the archive`);
    if (member.size > limit) {
      throw new UserError(
        `${name} is ${describeSize(member.size)}, over the limit of ${describeSize(limit)}`,
      );
    }
    return member.load();
  }

  private member(name: string): Member | undefined {
    const composed = name.normalize();
    return (
      this.members.get(name) ??
      this.members.get(composed) ??
      this.decomposed.get(composed) ??
      this.dataFilesInLowerCase.get(name.toLowerCase())
    );
  }
}
