const FRONT_MATTER =
  /^(---|\+\+\+)[ \t]*\n((?:#.*\n|\n)*["']?\w[\w -]{0,60}["']?[ \t]*[:=][^]*?)\n\1[ \t]*(?:\n|$)/;
const FIELD = /^[ \t]*["']?(\w+)["']?[ \t]*[:=][ \t]*["']?([\w-]*)/gm;

const NO = /^(?:false|no|off|0)$/;
const YES_OR_A_DATE = /^(?:true|yes|on|1|\d{4}-.*)$/;
const OPEN = /^(?:public|publish|published|live)$/;

/** The fields that can hide a post, each with the values that leave it public. */
const PUBLIC_VALUES = new Map([
  ...["draft", "private", "hidden", "unlisted"].map((name) => [name, NO] as const),
  ...["published", "publish", "public"].map((name) => [name, YES_OR_A_DATE] as const),
  ...["status", "visibility"].map((name) => [name, OPEN] as const),
  ["password", /^$/],
]);

/** The YAML or TOML that a site generator reads from the top of a post. */
export function frontMatterOf(text: string): string | undefined {
  return FRONT_MATTER.exec(text)?.[2];
}

export function withholds(frontMatter: string): boolean {
  return [...frontMatter.toLowerCase().matchAll(FIELD)].some(
    ([, name = "", value = ""]) => PUBLIC_VALUES.get(name)?.test(value) === false,
  );
}
