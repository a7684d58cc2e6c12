import { SaxesParser } from "saxes";

/** Parses strictly, with a parser that none of our writers share: `{ name, attributes, children, text }`. */
export function parseStrictly(xml) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ children: [], text: "" }];
  const addText = (text) => open.forEach((element) => (element.text += text));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    const values = Object.fromEntries(Object.values(attributes).map((it) => [it.name, it.value]));
    const element = { name, attributes: values, children: [], text: "" };
    element.all = (wanted) => element.children.filter((child) => child.name === wanted);
    element.one = (wanted) => element.all(wanted)[0];
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.write(xml).close();
  return open[0].children[0];
}
