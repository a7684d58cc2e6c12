import { boxesIn, boxNamed, numberReader, type Box } from "./boxes";

/** Returns the 1-based indexes of an item's properties in the list that all items share. */
function propertyIndexes(associations: Buffer, item: number): number[] {
  const next = numberReader(associations);
  const [version, flags] = [next(1), next(3)];
  for (let entries = next(4); entries > 0; entries--) {
    const id = next(version < 1 ? 2 : 4);
    const places = Array.from({ length: next(1) }, () => (flags & 1 ? next(2) & 0x7fff : next(1) & 0x7f));
    if (id === item) return places;
  }
  return [];
}

/** Returns all properties of an AVIF or HEIC file, and those of its main picture. Throws if `head` is too short. */
export function propertiesIn(head: Buffer): { all: Box[]; main: Box[] } {
  const meta = boxNamed(head, "meta")?.subarray(4);
  const [main, properties] = [boxNamed(meta, "pitm"), boxNamed(meta, "iprp")];
  const [list, associations] = [boxNamed(properties, "ipco"), boxNamed(properties, "ipma")];
  if (!main || !list || !associations) return { all: [], main: [] };
  const places = propertyIndexes(associations, main.readUIntBE(4, main[0] === 0 ? 2 : 4));
  const all = [...boxesIn(list)];
  return { all, main: all.filter((_, index) => places.includes(index + 1)) };
}

/** Whether the main picture is shown a quarter turn from how it is stored. */
export function isAvifSideways(head: Buffer): boolean {
  const turn = propertiesIn(head).main.find(({ type }) => type === "irot");
  return (turn?.content[0] ?? 0) % 2 === 1;
}
