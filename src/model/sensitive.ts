/** What a service shows for media that it hides without a warning of the author's own. */
export const SENSITIVE = "Sensitive content";
