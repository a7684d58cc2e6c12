import { png } from "./images.js";

export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
export const OLD = "https://m.example";

/** A link as Mastodon writes one for an address. */
export const shortened = (url) =>
  `<a href="${url}" rel="nofollow noopener"><span class="invisible">https://</span><span class="">${url.slice(8)}</span><span class="invisible"></span></a>`;
export const hashtag = (name) =>
  `<a href="${OLD}/tags/${name}" class="mention hashtag" rel="tag">#<span>${name}</span></a>`;

/** A public post, of the day `number` in January 2023. */
export function toot(number, content, more) {
  const object = {
    ...{
      id: `${OLD}/users/ann/statuses/${number}`,
      url: `${OLD}/@ann/${number}`,
      type: "Note",
      to: [PUBLIC],
    },
    ...{ published: `2023-01-${String(number).padStart(2, "0")}T10:00:00Z`, content, ...more },
  };
  return { type: "Create", object };
}

export const collectionOf = (...orderedItems) => JSON.stringify({ orderedItems });

/** The files of a whole archive. `actor` changes its profile. */
export function accountFiles(actor, posts = [toot(1, "<p>First.</p>")]) {
  return {
    "outbox.json": collectionOf(...posts),
    "actor.json": JSON.stringify({
      ...{ id: `${OLD}/users/ann`, type: "Person", preferredUsername: "ann", name: "Ann" },
      summary: "<p>Notes from the harbour.</p>",
      attachment: [{ type: "PropertyValue", name: "Boat", value: "Heron" }],
      ...{
        icon: { type: "Image", url: "avatar.png" },
        image: { type: "Image", url: "header.png" },
        ...actor,
      },
    }),
    "avatar.png": png(8, 8),
    "header.png": png(30, 10),
  };
}
